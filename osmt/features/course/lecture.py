"""A lecture: the views that a teacher has kept in their browser, made into a lesson."""

import re
import unicodedata
from typing import Any

import tomli_w

from osmt.features.course import app_views, mathematics, parts, scenes, site
from osmt.features.course.lessons import Part, lesson_from, mistakes_in, part_from
from osmt.features.course.shapes import require_shape
from osmt.support.errors import InstanceError

Json = dict[str, Any]

NAME = "_lecture"  # in the course's address. No lesson's file can have this name.
_VIEW = {"address": str, "caption": str}
_LECTURE = {"title": str, "views": [_VIEW]}


def describe(view: Json) -> Json:
    """Return a view's title, or else why it cannot be shown. Its picture is not computed."""
    try:
        part = _read_part(view, "")
        mathematics.typeset([part.text])
        return {"title": app_views.title_of(part.page, part.instance, scenes.settings_of(part))}
    except InstanceError as error:
        return {"mistake": str(error)}


def present(view: Json, number: int, deal: int | None) -> Json:
    """Return a view as the course draws it. One that fails says why, so that the lecture can go on."""
    try:
        part = _read_part(view, f"View {number}")
        content = parts.content(part, deal)
    except InstanceError as error:
        content = parts.mistake_content(str(error))
    return {"part": content, "script": parts.script(content["scene"]["name"])}


def review(view: Json, deal: int | None) -> Json:
    """Return what a view of the game needs once it is over."""
    return parts.review(_read_part(view, ""), deal)


def as_lesson_file(lecture: Json) -> Json:
    """Return the name and the text of the lecture's TOML file."""
    return {"name": f"{_name_of(lecture)}.toml", "text": tomli_w.dumps(_as_lesson(lecture))}


def as_web_page(lecture: Json) -> Json:
    """Return the name and the text of the one HTML file that holds the lecture."""
    name = _name_of(lecture)
    lesson = lesson_from(_as_lesson(lecture), "The lecture")
    return {"name": f"{name}.html", "text": site.one_page({name: lesson})}


def _as_lesson(lecture: Json) -> Json:
    """Return the lecture as the contents of a lesson's file."""
    with mistakes_in("The lecture"):
        require_shape(lecture, _LECTURE, "It")
    title = " ".join(lecture["title"].split()) or "My lecture"
    return {"title": title, "summary": "", "part": [_fields_of_part(view) for view in lecture["views"]]}


def _fields_of_part(view: Json) -> Json:
    """Return a view as a lesson's file holds it. A caption has no fields, so its braces are doubled."""
    text = mathematics.outside_formulas(view["caption"], lambda words: re.sub("[{}]", r"\g<0>\g<0>", words))
    return {"address": view["address"], "text": text}


def _read_part(view: Json, place: str) -> Part:
    require_shape(view, _VIEW, "A view")
    return part_from(_fields_of_part(view), place)


def _name_of(lecture: Json) -> str:
    """Make a lesson's name from the lecture's title. A number in front would set the lesson's order."""
    plain = unicodedata.normalize("NFKD", str(lecture.get("title", "")).lower()).encode("ascii", "ignore")
    return "-".join(re.findall("[a-z0-9]+", plain.decode())).lstrip("0123456789-")[:50] or "my-lecture"
