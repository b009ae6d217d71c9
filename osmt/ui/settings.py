"""The settings that all pages share, and their form in a page's address."""

import re
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from typing import Any

from osmt import limits
from osmt.blackbox.boxes import BOXES
from osmt.errors import InstanceError, quoted, require_whole
from osmt.policies import FRAMEWORKS, POLICIES
from osmt.simulation.studies import SWEEPS
from osmt.teaching.lessons import lessons

MAX_SEED = 2**53 - 1  # a browser holds whole numbers exactly up to here
MAX_RUNS = 1_000_000


@dataclass
class Settings:
    """Share links hold these names, so a later release must go on reading each of them."""

    policies: tuple[str, ...] = FRAMEWORKS
    policy: str = "attn3"
    versus: str = ""
    seed: int = 0
    run: int = 0
    predict: bool = False
    box: str = "uniform"
    runs: int | None = None  # None chooses a number that feels instant
    exact: bool = True
    limit: bool = False
    view: str = ""  # a page shows its first view unless this names another of its own
    sweep: str = "rounds"
    lesson: str = ""
    part: int = 1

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
    return (
        ",".join(value) if isinstance(value, tuple) else str(int(value) if isinstance(value, bool) else value)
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
    "box": _one_of(BOXES),  # never module:object, which would import what a visitor names
    "runs": _whole(2, MAX_RUNS),
    "exact": _switch,
    "limit": _switch,
    "view": lambda text: text[:30],
    "sweep": _one_of(SWEEPS),
    "lesson": _one_of(lessons()),
    "part": _whole(1, 99),
}
