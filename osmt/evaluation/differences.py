"""The difference between two results, and its error."""

import math
from typing import Literal, NamedTuple

from osmt.evaluation.result import Result

# Sliders and tables ask again and again, so a 95% interval would cry wolf too often.
_Z_NOISE = 3.0
_UNSEEN_RUNS = 3  # the rule of three: an effect on so few runs can have shown in none
_ROUNDING = 1e-9


class Difference(NamedTuple):
    """How much one ratio exceeds another, and whether the runs can tell."""

    change: float  # of the ratio
    stderr: float
    verdict: Literal["real", "none", "within noise", "too few runs"]


def difference(before: Result, after: Result) -> Difference:
    """Measure how much the ratio of `after` exceeds that of `before`.

    Runs with one seed meet the same buyers, so comparing them in pairs cancels much of their noise. What
    is not paired counts as independent. One policy's calibrations on two similar instances err alike, so
    there the error is on the safe side.
    """
    change = after.ratio - before.ratio
    if before is after or (before.exact and after.exact):
        return Difference(change, 0.0, "real" if abs(change) > _ROUNDING else "none")
    if (
        before.method == after.method == "runs"
        and before.runs == after.runs > 1
        and before.seed == after.seed
    ):
        old, new = (result.solution.share(result.rewards) for result in (before, after))
        sampling = float((new - old).std(ddof=1)) / math.sqrt(after.runs)
        stderr = math.hypot(sampling, _calibration_error(before), _calibration_error(after))
        unseen = _UNSEEN_RUNS * float(new.std()) / after.runs
    else:
        stderr, unseen = math.hypot(*(each.stderr / (each.lp_value or 1) for each in (before, after))), 0.0
    if before.warnings or after.warnings:
        return Difference(change, stderr, "too few runs")
    noise = _Z_NOISE * stderr + unseen + _ROUNDING
    return Difference(change, stderr, "real" if abs(change) > noise else "within noise")


def _calibration_error(result: Result) -> float:
    """Return the part of a ratio's error that all its runs share, so that pairing cannot measure it."""
    squared = result.stderr**2 - float(result.measurement.earned.stderr[-1]) ** 2
    return math.sqrt(max(squared, 0)) / (result.lp_value or 1)
