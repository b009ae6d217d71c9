"""Lessons are the TOML files in `texts/`, in the order of their names. docs/teaching.md has the format."""

import tomllib
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any


@dataclass(frozen=True, kw_only=True)
class Part:
    sample: str
    text: str
    question: str
    answer: str
    page: str = "learn"
    settings: dict[str, str] = field(default_factory=dict)  # as in a page's address
    scene: dict[str, Any] = field(default_factory=dict)  # what the page "learn" shows
    # The question takes one of these three.
    choices: list[dict[str, Any]] = field(default_factory=list)
    guess: dict[str, Any] = field(default_factory=dict)
    challenge: dict[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Lesson:
    title: str
    summary: str
    minutes: int
    parts: tuple[Part, ...]


@cache
def lessons() -> dict[str, Lesson]:
    """By name: the file `2-greedy.toml` is the lesson "greedy"."""
    found = {}
    for path in sorted((Path(__file__).parent / "texts").glob("*.toml")):
        data = tomllib.loads(path.read_text(encoding="utf-8"))
        parts = tuple(Part(**part) for part in data["part"])
        minutes = data.get("minutes", len(parts))
        found[path.stem.split("-", 1)[-1]] = Lesson(data["title"], data["summary"], minutes, parts)
    return found


def stops() -> list[tuple[str, int]]:
    """The whole course in order: each lesson's name, with the number of each of its parts."""
    return [(name, i + 1) for name, lesson in lessons().items() for i in range(len(lesson.parts))]


def part_at(name: str, number: int) -> Part:
    """A number past the lesson's end means its last part."""
    return lessons()[name].parts[:number][-1]
