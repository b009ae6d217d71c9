"""The kinds of value that a setting can have. Each reads its own text, and raises ValueError on any other."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from osmt.support.wording import counted

NOTHING = "none"


def as_text(value: Any) -> str:
    """Write a setting's value as an address holds it."""
    if isinstance(value, tuple):
        return ",".join(map(as_text, value))
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    return NOTHING if value is None else str(int(value) if isinstance(value, bool) else value)


@dataclass(frozen=True)
class OneOf:
    """One value from a list, each with its label."""

    labelled: Mapping[Any, str] | Callable[[], Mapping[Any, str]]  # a function, where the list can grow

    @property
    def options(self) -> Mapping[Any, str]:
        return self.labelled() if callable(self.labelled) else self.labelled

    @property
    def rule(self) -> str:
        return f"one of {', '.join(filter(None, map(as_text, self.options)))}"

    def read(self, text: str) -> Any:
        options = list(self.options)
        return options[list(map(as_text, options)).index(text)]


class SomeOf(OneOf):
    """Any number of values from a list, kept in the list's order."""

    @property
    def rule(self) -> str:
        return f"some of {', '.join(self.options)}"

    def read(self, text: str) -> tuple[str, ...]:
        named = set(text.split(",")) - {""}
        if not named <= set(self.options):
            raise ValueError
        return tuple(name for name in self.options if name in named)


@dataclass(frozen=True)
class Number:
    """A number within bounds. It is whole if `low` is. With words for `empty`, it may be None."""

    low: float
    high: float
    empty: str = ""

    @property
    def rule(self) -> str:
        noun = "whole number" if isinstance(self.low, int) else "number"
        return f"a {noun} from {self.low:,} to {self.high:,}"

    def read(self, text: str) -> float | None:
        if self.empty and text.strip().lower() in ("", NOTHING):
            return None
        value = int(re.sub(r",(?=\d{3}\b)", "", text)) if isinstance(self.low, int) else float(text)
        if not self.low <= value <= self.high:
            raise ValueError
        return value


@dataclass(frozen=True)
class Numbers:
    """A list of numbers, with commas between."""

    each: Number
    fewest: int
    most: int

    @property
    def rule(self) -> str:
        count = counted(self.most, "number")
        if self.fewest < self.most:
            count = f"up to {count}"
        return f"{count} from {self.each.low:g} to {self.each.high:g}"

    def read(self, text: str) -> tuple[Any, ...]:
        values = tuple(map(self.each.read, text.split(",")))
        if not self.fewest <= len(values) <= self.most:
            raise ValueError
        return values


class Span(Numbers):
    """The two ends of a range, in rising order."""

    def __init__(self, low: float, high: float) -> None:
        super().__init__(Number(low, high), 2, 2)

    def read(self, text: str) -> tuple[Any, ...]:
        return tuple(sorted(super().read(text)))


@dataclass(frozen=True)
class Text:
    """A text that matches a pattern. `rule` says that in words."""

    pattern: str
    rule: str

    def read(self, text: str) -> str:
        if not re.fullmatch(self.pattern, text):
            raise ValueError
        return text


Kind = OneOf | Number | Numbers | Text
