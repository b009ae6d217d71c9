"""One number of an instance, and what changing it did to a result."""

import math
from dataclasses import replace
from typing import Literal, NamedTuple

import numpy as np

from osmt.evaluation.result import Result
from osmt.evaluation.verdicts import ratio_error
from osmt.formats.building import default_rounds
from osmt.model.instance import Instance

# A slider asks again and again, so a 95% interval would cry wolf too often.
_Z_NOISE = 3.0
_UNSEEN_RUNS = 3  # the rule of three: an effect on so few runs can have shown in none
_ROUNDING = 1e-9
_FIELDS = {"": ("rounds",), "offline": ("timeout",), "online": ("rate", "timeout"), "edges": ("p", "w")}


class Number(NamedTuple):
    """Where a number stands in an instance."""

    table: str  # "offline", "online", "edges", or "" for the rounds
    row: int
    field: str

    @property
    def is_whole(self) -> bool:
        return self.field in ("timeout", "rounds")

    def stands_in(self, instance: Instance) -> bool:
        is_known = self.field in _FIELDS.get(self.table, ())
        return is_known and (not self.table or self.row in range(len(getattr(instance, self.table))))

    def value_in(self, instance: Instance) -> float | None:
        return getattr(getattr(instance, self.table)[self.row] if self.table else instance, self.field)

    def set_in(self, instance: Instance, value: float | None, rounds_follow: bool = False) -> Instance:
        """A copy with this value. With `rounds_follow`, it has as many rounds as its rates add up to."""
        if not self.table:
            return replace(instance, rounds=int(value or 0))
        rows = list(getattr(instance, self.table))
        rows[self.row] = rows[self.row]._replace(**{self.field: value})
        changes: dict = {self.table: rows}
        if rounds_follow and self.field == "rate":
            changes["rounds"] = default_rounds(buyer.rate for buyer in rows)
        return replace(instance, **changes)


class Difference(NamedTuple):
    change: float  # of the ratio
    stderr: float
    verdict: Literal["real", "none", "within noise", "too few runs"]


def difference(before: Result, after: Result) -> Difference:
    """Runs with one seed meet the same buyers, so comparing them in pairs cancels most of their noise."""
    change = after.ratio - before.ratio
    if before.runs == after.runs > 1 and before.seed == after.seed:
        paired = after.solution.share(after.rewards) - before.solution.share(before.rewards)
        sampling = float(paired.std(ddof=1)) / math.sqrt(after.runs)
        stderr = math.hypot(sampling, _calibration_error(before), _calibration_error(after))
        unseen = _UNSEEN_RUNS * float(after.solution.share(after.rewards).std()) / after.runs
    else:
        stderr, unseen = math.hypot(ratio_error(before), ratio_error(after)), 0.0
    if before.exact and after.exact:
        return Difference(change, 0.0, "real" if abs(change) > _ROUNDING else "none")
    if before.warnings or after.warnings:
        return Difference(change, stderr, "too few runs")
    noise = _Z_NOISE * stderr + unseen + _ROUNDING
    return Difference(change, stderr, "real" if abs(change) > noise else "within noise")


def _calibration_error(result: Result) -> float:
    """The part of a ratio's error that all its runs share, so that pairing them cannot measure it."""
    squared = result.stderr**2 - float(result.measurement.earned.stderr[-1]) ** 2
    return math.sqrt(max(squared, 0)) / (result.lp_value or 1)


def same_numbers(first: Instance, second: Instance) -> bool:
    """Whether the two differ at most in their words."""
    return first.rounds == second.rounds and all(map(np.array_equal, first.arrays, second.arrays))


def only_change(before: Instance, after: Instance) -> Number | None:
    """The one number in which two instances differ, if there is just one."""
    changed = [Number("", 0, "rounds")] * (before.rounds != after.rounds)
    for table in ("offline", "online", "edges"):
        old, new = getattr(before, table), getattr(after, table)
        if len(old) != len(new):
            return None
        changed += [
            Number(table, row, field)
            for row in range(len(old))
            if old[row] != new[row]
            for field in old[row]._fields
            if getattr(old[row], field) != getattr(new[row], field)
        ]
    return changed[0] if len(changed) == 1 and changed[0].stands_in(after) else None
