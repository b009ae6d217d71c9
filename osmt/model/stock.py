"""Copies of items, and periods of the rounds: the parts of an instance that most instances lack."""

import math
from collections.abc import Mapping, Sequence
from itertools import accumulate, pairwise
from typing import Any, NamedTuple, NoReturn

from osmt.support.errors import InstanceError, Problem


class Period(NamedTuple):
    """A stretch of rounds with rates of its own.

    Parameters
    ----------
    name : str
    rounds : int
        Its length. An instance's periods add up to its rounds.
    rates : mapping
        A rate for each buyer type that comes in it, by name. They are scaled to add up to its length.

    Examples
    --------
    >>> import osmt
    >>> day = [osmt.Period("morning", 3, {"early": 1}), osmt.Period("evening", 1, {"late": 1})]
    >>> instance = osmt.Instance(["seat"], ["early", "late"], [], 4, periods=day)
    >>> [buyer.rate for buyer in instance.online]
    [3.0, 1.0]
    """

    name: str
    rounds: int
    rates: Mapping[str, float]


class Rates(dict[str, Any]):
    """A dictionary that cannot change. A name that is left out has `DEFAULT`."""

    DEFAULT: Any = 0.0

    def __missing__(self, name: str) -> Any:
        return self.DEFAULT

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(frozenset(self.items()))

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (dict(self),)

    def _refuse(self, *_: Any, **__: Any) -> NoReturn:
        raise TypeError("An instance cannot be changed. Make another with dataclasses.replace.")

    __setitem__ = __delitem__ = __ior__ = clear = pop = popitem = setdefault = update = _refuse


class Copies(Rates):
    """The copies of each item, by name. One that is left out has a single copy."""

    DEFAULT = 1


class Periods(tuple[Period, ...]):
    """An instance's periods. Given to one with other rounds they are stretched, whereas a list must fit."""

    def stretched(self, rounds: int) -> list[Period]:
        """Fit the periods to so many rounds. Each keeps its share as nearly as it can, and at least one."""
        if rounds < len(self):
            cause = f"The {len(self):,} periods need a round each, but the instance has {rounds:,}."
            raise InstanceError(cause, (Problem("", None, "rounds", cause),))
        before, ends = sum(period.rounds for period in self), [0]
        for done, end in enumerate(accumulate(period.rounds for period in self), 1):
            ends.append(min(max(round(end * rounds / before), ends[-1] + 1), rounds - len(self) + done))
        return [
            period if stop - start == period.rounds else _resized(period, stop - start)
            for period, (start, stop) in zip(self, pairwise(ends), strict=True)
        ]


def visits_in(period: Period) -> dict[str, float]:
    """Return a period's rates, scaled to its length."""
    total = math.fsum(period.rates.values())
    return {
        v: rate if total == period.rounds else rate / total * period.rounds
        for v, rate in period.rates.items()
    }


def total_rates(periods: Sequence[Period]) -> Rates:
    """Add up each type's expected visits over the periods."""
    totals: dict[str, list[float]] = {}
    for period in periods:
        for v, visits in visits_in(period).items():
            totals.setdefault(v, []).append(visits)
    return Rates({v: math.fsum(visits) for v, visits in totals.items()})


def _resized(period: Period, rounds: int) -> Period:
    return Period(period.name, rounds, {v: x * rounds / period.rounds for v, x in visits_in(period).items()})
