"""The kinds of value that a setting can have. Each reads its own text, and raises ValueError on any other."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from osmt.support.wording import counted

NOTHING = "none"


def as_text(value: Any) -> str:
    if isinstance(value, tuple):
        return ",".join(map(as_text, value))
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    return NOTHING if value is None else str(int(value) if isinstance(value, bool) else value)


@dataclass(frozen=True)
class OneOf:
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
    """It is whole if `low` is. With words for `empty`, it may be None."""

    low: float
    high: float
    empty: str = ""

    @property
    def rule(self) -> str:
        return f"a {'whole ' * isinstance(self.low, int)}number from {self.low:,} to {self.high:,}"

    def read(self, text: str) -> float | None:
        if self.empty and text.strip().lower() in ("", NOTHING):
            return None
        value = int(re.sub(r",(?=\d{3}\b)", "", text)) if isinstance(self.low, int) else float(text)
        if not self.low <= value <= self.high:
            raise ValueError
        return value


@dataclass(frozen=True)
class Numbers:
    each: Number
    fewest: int
    most: int

    @property
    def rule(self) -> str:
        count = counted(self.most, "number")
        return f"{'up to ' * (self.fewest < self.most)}{count} from {self.each.low:g} to {self.each.high:g}"

    def read(self, text: str) -> tuple[Any, ...]:
        values = tuple(map(self.each.read, text.split(",")))
        if not self.fewest <= len(values) <= self.most:
            raise ValueError
        return values


class Span(Numbers):
    def __init__(self, low: float, high: float) -> None:
        super().__init__(Number(low, high), 2, 2)

    def read(self, text: str) -> tuple[Any, ...]:
        return tuple(sorted(super().read(text)))


@dataclass(frozen=True)
class Text:
    pattern: str
    rule: str

    def read(self, text: str) -> str:
        if not re.fullmatch(self.pattern, text):
            raise ValueError
        return text


Kind = OneOf | Number | Numbers | Text
