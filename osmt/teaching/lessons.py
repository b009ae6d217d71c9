"""Lessons are the TOML files in `course/`, in the order of their names. docs/teaching.md has the format."""

import tomllib
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path


@dataclass(frozen=True)
class Part:
    page: str
    sample: str
    text: str
    question: str
    answer: str
    settings: dict[str, str] = field(default_factory=dict)  # as in a page's address


@dataclass(frozen=True)
class Lesson:
    title: str
    summary: str
    parts: tuple[Part, ...]


@cache
def lessons() -> dict[str, Lesson]:
    """By name: the file `3-greedy.toml` is the lesson "greedy"."""
    found = {}
    for path in sorted((Path(__file__).parent / "course").glob("*.toml")):
        data = tomllib.loads(path.read_text(encoding="utf-8"))
        parts = tuple(Part(**part) for part in data["part"])
        found[path.stem.split("-", 1)[-1]] = Lesson(data["title"], data["summary"], parts)
    return found
