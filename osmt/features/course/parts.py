"""All that the browser draws, as JSON-ready data. The app serves it, and `osmt publish` writes it down."""

import hashlib
import json
from contextlib import nullcontext
from pathlib import Path
from typing import Any

from osmt.features.course import games, mathematics, scenes
from osmt.features.course.addresses import address_in_app
from osmt.features.course.facts import Facts
from osmt.features.course.lessons import Course, Part, lessons, mistakes_in, read_lessons
from osmt.features.course.routes import routes
from osmt.shell import web, workload
from osmt.support import cache
from osmt.support.errors import InstanceError, quoted

Json = dict[str, Any]


def add_lessons(folder: Path) -> list[str]:
    """Add a teacher's lessons, each in place of any that has its name, and return their files' notices.

    Every part is computed, so that mistakes show now and not in class.
    """
    own = read_lessons(folder)
    for lesson in own.values():
        for part in lesson.parts:
            if content(part)["scene"]["name"] == "game":
                review(part)
    lessons().update(own)
    places: dict[str, str] = {}
    for lesson in own.values():
        for part in lesson.parts:
            for notice in part.instance.notices:
                places.setdefault(notice, part.place)
    return [f"{place}: {notice}" for notice, place in places.items()]


def outline(course: Course | None = None) -> Json:
    """Return the lessons' titles and scenes, and the routes through them."""
    course = course or lessons()
    return {
        "lessons": {
            name: {
                "title": lesson.title,
                "summary": lesson.summary,
                "scenes": [scenes.name_of(part) for part in lesson.parts],
            }
            for name, lesson in course.items()
        },
        "routes": {name: route._asdict() for name, route in routes(course).items()},
    }


def content(part: Part, deal: int | None = None) -> Json:
    """Return all that a part shows. `deal` is the seed of a game that a link asks for."""
    with mistakes_in(part.place), workload.unlimited() if part.is_the_owners else nullcontext():
        key = ("part", part) if part.is_the_owners else ("view", part.address, part.text)
        found = cache.remembered(key, lambda: _content(part))
        if deal is None or scenes.name_of(part) != "game":
            return found
        return found | {"scene": found["scene"] | games.tables(part.instance, scenes.settings_of(part), deal)}


def mistake_content(message: str) -> Json:
    """Return a part that only says why it has no picture."""
    return {"id": "", "story": "", "math": {}, "scene": {"name": "mistake", "message": message}}


def review(part: Part, deal: int | None = None, of_all: bool = False) -> Json:
    """Return what a game needs only once it is over."""
    with mistakes_in(part.place):
        about = part.instance, scenes.settings_of(part), deal
        return games.review_book(*about) | {"foresight": games.foresight(*about, of_all)}


def script(scene: str) -> Json:
    """Return the module that draws a scene, with its styles and whether it needs Plotly."""
    kind = scenes.SCENES[scene]
    return web.linked(kind.script)._asdict() | {"needsPlotly": kind.needs_plotly}


def _content(part: Part) -> Json:
    fill = Facts(part.instance).fill
    choices = [
        {"text": fill(c["text"]), "reply": fill(c.get("reply", "")), "right": c.get("right", False)}
        for c in part.choices
    ]
    asked = {
        "question": fill(part.question),
        "choices": choices,
        "guess": _guess(part) if part.guess else None,
        "hints": [fill(hint) for hint in part.challenge.get("hints", ())],
    }
    scene = scenes.scene_of(part)
    # A browser keeps its answer under this, and so forgets it if the teacher changes the question.
    identity = json.dumps([asked, part.challenge, part.instance.digest, part.settings]).encode()
    return asked | {
        "id": hashlib.sha256(identity).hexdigest()[:12],
        "story": fill(part.text),
        "answer": fill(part.answer),
        "math": mathematics.typeset(_texts_of(part)),
        "scene": scene,
        # A challenge has an address for each setting of its sliders.
        "inApp": None if part.challenge else address_in_app(part.instance, part.page, part.settings),
    }


def _texts_of(part: Part) -> list[str]:
    """List the texts of a part that may hold formulas."""
    choices = [choice.get(key, "") for choice in part.choices for key in ("text", "reply")]
    headings = [part.scene.get(key, "") for key in ("title", "caption")]
    return [part.text, part.question, part.answer, *choices, *part.challenge.get("hints", ()), *headings]


def _guess(part: Part) -> Json:
    """Describe a number to guess. The value's own format, such as "55%", sets its unit and digits."""
    facts, span = Facts(part.instance), part.guess["range"]
    shown = facts.fill(part.guess["value"])
    digits = shown.removesuffix("%")
    value = facts.number(digits)
    if len(span) != 2 or not (-1e15 < span[0] <= value <= span[1] < 1e15 and span[0] < span[1]):
        raise InstanceError(
            f"The guess's range must be two numbers with {shown} between, not {quoted(span)}."
        )
    return {
        "value": value,
        "digits": len(digits.partition(".")[2]),
        "unit": shown[len(digits) :],
        "range": span,
    }
