"""Lessons are TOML files: those in `texts/`, and then a teacher's own. docs/course.md has the format."""

import re
import tomllib
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

from osmt.features.course.addresses import opening_instance, read_address
from osmt.features.course.shapes import require_shape
from osmt.formats import load
from osmt.formats.samples import sample
from osmt.model.instance import Instance
from osmt.support.errors import InstanceError, quoted

_FILE_NAME = re.compile(r"(?:([0-9]+)-)?([a-z0-9][a-z0-9_-]*)")
_LESSON = {"title": str, "summary": str, "minutes?": int, "further?": bool, "part": [dict]}
_SLIDER = {"label": str, "edge": int, "p?": [float], "w?": [float]}
_PART = {
    "sample?": str,
    "instance?": str,
    "address?": str,
    "text?": str,
    "question?": str,
    "answer?": str,
    "short?": bool,
    "page?": str,
    "settings?": dict,
    "scene?": dict,
    "choices?": [{"text": str, "right?": bool, "reply?": str}],
    "guess?": {"value": str, "range": [float]},
    "challenge?": {"policy": str, "under": float, "beside": str, "hints": [str], "sliders?": [_SLIDER]},
}


@dataclass(frozen=True, kw_only=True, eq=False)
class Part:
    """One screen of a lesson: a story, a picture and a question."""

    place: str  # its file and number, for a message about a mistake
    instance: Instance
    address: str = ""  # of the app, from which the page and its settings then come
    text: str = ""
    question: str = ""
    answer: str = ""
    is_the_owners: bool = False  # whether it comes from a file of whoever runs osmt, and not from a visitor
    short: bool = False  # whether the short route stops here
    page: str = "learn"  # the page of the app that it is about
    settings: dict[str, str] = field(default_factory=dict)  # as in that page's address
    scene: dict[str, Any] = field(default_factory=dict)
    # The question takes one of these three.
    choices: list[dict[str, Any]] = field(default_factory=list)
    guess: dict[str, Any] = field(default_factory=dict)
    challenge: dict[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Lesson:
    """A titled list of parts."""

    title: str
    summary: str
    minutes: int
    further: bool  # than the class
    parts: tuple[Part, ...]


Course = dict[str, Lesson]  # by name


@cache
def lessons() -> Course:
    """Return the course's lessons by name. The file `2-greedy.toml` is the lesson "greedy"."""
    return read_lessons(Path(__file__).parent / "texts", further=False)


def choose_lessons(names: Collection[str]) -> Course:
    """Return the lessons that have these names, in the course's order, or all if none is named."""
    for name in names:
        if name not in lessons():
            raise InstanceError(f"There is no lesson named {quoted(name)}. There are {', '.join(lessons())}.")
    return {name: lesson for name, lesson in lessons().items() if not names or name in names}


def part_at(name: str, number: int) -> Part:
    """Return a lesson's part, counting from 1. A number past its end means its last part."""
    return lessons()[name].parts[:number][-1]


def read_lessons(folder: Path, further: bool = True) -> Course:
    """Read a folder's lessons, in the order of their numbers. `further` is for those that do not say."""
    if not (paths := [path for path in folder.glob("*.toml") if not path.name.startswith(".")]):
        raise InstanceError(f"There is no lesson in {folder}. It must be a folder with .toml files.")
    found: Course = {}
    for _, name, path in sorted(map(_numbered, paths)):
        if name in found:
            raise InstanceError(f"{path}: An earlier file is the lesson {quoted(name)} too. Rename one.")
        found[name] = _lesson(path, further)
    return found


@contextmanager
def mistakes_in(place: object) -> Iterator[None]:
    """Start the message of any mistake within with the place that it is in."""
    try:
        yield
    except InstanceError as error:
        raise InstanceError(f"{place}: {error}" if place else str(error)) from error


def _numbered(path: Path) -> tuple[int, str, Path]:
    """Return a lesson file's number, name and path."""
    if not (match := _FILE_NAME.fullmatch(path.stem)):
        raise InstanceError(
            f"{path}: A lesson's name goes into addresses, so it takes only a to z, digits, - and _, "
            "as in 1-prices.toml."
        )
    return int(match[1] or 0), match[2], path


def _lesson(path: Path, further: bool) -> Lesson:
    with mistakes_in(path):
        try:
            data = tomllib.loads(path.read_text(encoding="utf-8-sig"))
        except (OSError, ValueError) as error:
            raise InstanceError(f"It cannot be read as TOML in UTF-8: {error}") from error
    return lesson_from(data, str(path), path.parent, further)


def lesson_from(
    data: dict[str, Any], place: str, folder: Path | None = None, further: bool = False
) -> Lesson:
    """Check a lesson's contents, and return it. It has a `folder` if it was read from a file."""
    with mistakes_in(place):
        require_shape(data, _LESSON, "A lesson")
    parts = tuple(
        part_from(part, f"{place}, part {number}", folder) for number, part in enumerate(data["part"], 1)
    )
    minutes = data.get("minutes", len(parts))
    return Lesson(data["title"], data["summary"], minutes, data.get("further", further), parts)


def part_from(data: dict[str, Any], place: str, folder: Path | None = None) -> Part:
    """Check a part's contents, and return it."""
    with mistakes_in(place):
        require_shape(data, _PART, "A part")
        for key, value in data.get("settings", {}).items():
            require_shape(value, str, f"The setting {quoted(key)}")
        _require_question(data)
        if "address" in data and (
            data.keys() & {"page", "settings", "challenge"} or "name" in data.get("scene", ())
        ):
            raise InstanceError(
                "An 'address' takes the place of 'page', 'settings', 'challenge' and a scene's name."
            )
        fields = dict(data)
        named = None
        if "address" in data:
            fields["page"], fields["settings"], named = read_address(data["address"])
        fields["instance"] = _instance_of(fields, named, folder)
    fields.pop("sample", None)
    return Part(place=place, is_the_owners=folder is not None, **fields)


def _instance_of(data: dict[str, Any], named: Instance | None, folder: Path | None) -> Instance:
    """Return a part's instance. `named` is the one that its address names, if any."""
    given = data.keys() & {"sample", "instance"}
    if named and given:
        raise InstanceError("The address names its instance, so leave out 'sample' and 'instance'.")
    if "address" in data and not given:
        return named or opening_instance(data["page"])
    if given == {"sample"}:
        return sample(data["sample"])
    if given == {"instance"} and folder:
        return _beside(folder, data["instance"])
    raise InstanceError("A part needs a 'sample' or an 'instance' file, and not both.")


def _require_question(data: dict[str, Any]) -> None:
    """Refuse a part that lacks some of its words. One that shows a view of the app needs none."""
    forms = data.keys() & {"choices", "guess", "challenge"}
    needed = []
    if "address" not in data and "view" not in data.get("settings", ()):
        needed = ["text", "question", "answer"]
    elif forms or data.keys() & {"question", "answer"}:
        needed = ["question", "answer"]
    for key in needed:
        if key not in data:
            raise InstanceError(f"A part needs the key {quoted(key)}.")
    if len(forms) > 1:
        raise InstanceError("A question takes only one of 'choices', 'guess' and 'challenge'.")
    if "choices" in data and sum(choice.get("right", False) for choice in data["choices"]) != 1:
        raise InstanceError("Exactly one of the choices must have right = true.")


def _beside(folder: Path, name: str) -> Instance:
    """Load an instance from the lesson's own folder, and from nowhere else.

    A lesson may come from a colleague, and must not put another file into a public site.
    """
    if not name.isprintable() or not (folder / name).resolve().is_relative_to(folder.resolve()):
        raise InstanceError(f"The instance {quoted(name)} must be a file in the lesson's folder.")
    return load(folder / name)
