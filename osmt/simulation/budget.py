"""Rough costs in seconds, known before any work starts, so that the app can choose or refuse a job.

The constants were fitted on one laptop-class core. They need only be right within a factor of about 3.
"""

import numpy as np

from osmt.blackbox.small_stars import WIDTH
from osmt.engine import safe_sets
from osmt.instance import Instance
from osmt.lp import Solution
from osmt.policies import POLICIES

_QUICK_SECONDS = 0.15
_USUAL_RUNS, _FEWEST_RUNS = 5_000, 50


def lp_seconds(instance: Instance) -> float:
    vertices = min(len(instance.offline), len(instance.online))
    return 0.01 + len(instance.edges) * (5e-6 + vertices * 1e-8)


def exact_seconds(instance: Instance) -> float:
    cells = 2 ** len(instance.offline) * (len(instance.edges) + len(instance.online))
    return instance.rounds * (2e-4 + cells * 1.5e-8)


def exact_is_quick(instance: Instance) -> bool:
    return safe_sets.obstacle(instance) is None and exact_seconds(instance) < 3 * _QUICK_SECONDS


def run_seconds(solution: Solution, policy: str, box: str) -> float:
    instance, a = solution.instance, solution.instance.arrays
    if POLICIES[policy].uses_box:
        per_arrival = _box_seconds(solution, box, with_reach=policy == "attn1")
    else:
        degree = np.bincount(a.type, minlength=len(a.rate))
        per_arrival = 6e-8 + degree * (1e-8 + 1e-9 * np.where(a.patience < degree, a.patience, 1))
    return float(a.rate @ per_arrival) + len(instance.offline) * 1e-8


def prepare_seconds(solution: Solution, policy: str, box: str) -> float:
    instance = solution.instance
    if policy == "optimal":
        return exact_seconds(instance)
    if policy == "priced":
        return min(5.0, 0.05 + instance.rounds * len(instance.edges) * 2e-5)
    if policy == "sequence-lp":
        return 20 * lp_seconds(instance)
    if POLICIES[policy].calibrates:  # by the smallest population, which large instances get
        return 0.1 + 200 * min(instance.rounds, 64) * float(
            _box_seconds(solution, box, with_reach=True).sum()
        )
    return 0.0


def usual_runs(solution: Solution, policies: tuple[str, ...], box: str) -> int:
    """A round number of runs that feels instant, where the instance allows that."""
    slowest = max(run_seconds(solution, policy, box) for policy in policies)
    return runs_within(4 * _QUICK_SECONDS, slowest, _USUAL_RUNS)


def runs_within(seconds: float, seconds_per_run: float, most: int) -> int:
    rounded = [lead * 10**power for power in range(1, 7) for lead in (1, 2, 5)]
    return max([_FEWEST_RUNS, *(runs for runs in rounded if runs <= min(most, seconds / seconds_per_run))])


def _box_seconds(solution: Solution, box: str, with_reach: bool) -> np.ndarray:
    """For one arrival of each type."""
    a = solution.instance.arrays
    degree = np.bincount(a.type[solution.g > 0], minlength=len(a.rate))
    pieces = np.maximum(degree / 2, 1) if box == "weighted" else 1
    reach = degree * np.minimum(degree / 2 + 1, 8) * pieces * 4e-9 if with_reach else 0
    return 6e-8 + (degree * 1.5e-8 + reach) * ((degree > WIDTH) | (box != "uniform"))
