"""The settings that all pages share, and their form in a page's address."""

import re
from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from osmt.blackbox.boxes import BOXES
from osmt.evaluation.catalogue import FRAMEWORKS, POLICIES
from osmt.evaluation.studies import SWEEPS, Method
from osmt.features.course.lessons import lessons
from osmt.support import limits
from osmt.support.errors import InstanceError, quoted, require_whole
from osmt.support.wording import counted

MAX_SEED = 2**53 - 1  # a browser holds whole numbers exactly up to here
MAX_RUNS = 1_000_000
MAX_STAR, LEAST_G = 8, 0.01
MOMENTS = ("sale", "pretend", "discard")


@dataclass
class Settings:
    """Share links hold these names, so a later release must go on reading each of them."""

    policies: tuple[str, ...] = FRAMEWORKS
    policy: str = "attn3"
    versus: str = ""
    seed: int = 0
    run: int = 0
    predict: bool = False
    step: str = ""  # where the player opens: a frame's number, or the first of MOMENTS
    words: str = "all"  # how many of the course's terms the player may use
    box: str = "uniform"
    runs: int | None = None  # None chooses a number that feels instant
    exact: bool = True
    limit: bool = False
    view: str = ""  # a page shows its first view unless this names another of its own
    sweep: str = "rounds"
    lesson: str = ""
    part: int = 1
    # The theory page's black box.
    shape: str = "uniform"
    heights: tuple[float, ...] = (1.0, 0.875, 0.75, 0.625, 0.5)  # R at even steps, where the shape is "own"
    alpha: float | None = None  # None takes it from the shape
    # The black-box page's star.
    g: tuple[float, ...] = (0.7, 0.5, 0.4, 0.4)
    p: tuple[float, ...] = (0.45, 0.3, 0.15, 0.1)
    patience: int = 2

    def method(self, runs: int) -> Method:
        return Method(runs, self.seed, self.box, self.exact)

    def as_query(self) -> dict[str, str]:
        """Only what differs from the defaults."""
        defaults = vars(Settings())
        return {name: _as_text(value) for name, value in vars(self).items() if value != defaults[name]}

    def adopt(self, query: Mapping[str, str]) -> list[str]:
        """Take every setting that can be read, and say why the others cannot."""
        messages = []
        for name in (name for name in _READERS if name in query):
            try:
                setattr(self, name, _READERS[name](query[name]))
            except InstanceError as error:
                messages.append(f"The link's setting '{name}' was left out. {error}")
        return messages


def _as_text(value: Any) -> str:
    if isinstance(value, tuple):
        return ",".join(map(_as_text, value))
    return (
        f"{value:.10g}" if isinstance(value, float) else str(int(value) if isinstance(value, bool) else value)
    )


def _one_of(options: Collection[str]) -> Callable[[str], str]:
    def read(text: str) -> str:
        if text not in options:
            raise InstanceError(f"It must be one of {', '.join(options)}, not {quoted(text)}.")
        return text

    return read


def _whole(low: int, high: int) -> Callable[[str], int]:
    return lambda text: require_whole(
        "It", int(text) if re.fullmatch("[0-9]{1,30}", text) else text, low, high
    )


def _chances(least: float, fewest: int, most: int) -> Callable[[str], tuple[float, ...]]:
    def read(text: str) -> tuple[float, ...]:
        with suppress(ValueError):
            values = tuple(map(float, text.split(",")))
            if fewest <= len(values) <= most and all(least <= value <= 1 for value in values):
                return values
        count = counted(most, "number") if fewest == most else f"up to {most} numbers"
        raise InstanceError(f"It must be {count} from {least} to 1, not {quoted(text)}.")

    return read


def _switch(text: str) -> bool:
    return _one_of(("0", "1"))(text) == "1"


def _policies(text: str) -> tuple[str, ...]:
    named = {_one_of(POLICIES)(name) for name in text.split(",") if name}
    return tuple(name for name in POLICIES if name in named)


_READERS: dict[str, Callable[[str], Any]] = {
    "policies": _policies,
    "policy": _one_of(POLICIES),
    "versus": _one_of(POLICIES),
    "seed": _whole(0, MAX_SEED),
    "run": _whole(0, limits.MAX_RUNS - 1),
    "predict": _switch,
    "step": lambda text: text if text in MOMENTS else str(_whole(0, 10**6)(text)),
    "words": _one_of(("plain", "lp", "box", "all")),
    "box": _one_of(BOXES),  # never module:object, which would import what a visitor names
    "runs": _whole(2, MAX_RUNS),
    "exact": _switch,
    "limit": _switch,
    "view": lambda text: text[:30],
    "sweep": _one_of(SWEEPS),
    "lesson": _one_of(lessons()),
    "part": _whole(1, 99),
    "shape": _one_of((*BOXES, "own")),
    "heights": _chances(0, 5, 5),
    "alpha": lambda text: _chances(0, 1, 1)(text)[0],
    "g": _chances(LEAST_G, 1, MAX_STAR),
    "p": _chances(0, 1, MAX_STAR),
    "patience": _whole(1, MAX_STAR),
}
