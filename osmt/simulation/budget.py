"""Rough costs in seconds, known before any work starts, so that the app can choose or refuse a job.

The constants were fitted on one laptop-class core. They need only be right within a factor of about 3.
"""

import numpy as np

from osmt.blackbox.small_stars import WIDTH
from osmt.engine import safe_sets
from osmt.engine.subsets import NARROW
from osmt.model.instance import Instance
from osmt.model.lp import Solution
from osmt.policies import priced
from osmt.policies.calibration import default_population, odd_stretches
from osmt.policies.greedy import table_shapes
from osmt.simulation.catalogue import POLICIES

_QUICK_SECONDS = 0.15
_USUAL_RUNS, _FEWEST_RUNS = 5_000, 50


def lp_seconds(instance: Instance) -> float:
    vertices = min(len(instance.offline), len(instance.online))
    return 0.015 + len(instance.edges) * (7e-6 + vertices * 1.8e-8)


def exact_seconds(instance: Instance) -> float:
    """For the slowest policy, with its exact calibration or its backward induction."""
    return instance.rounds * 4e-4 + 1.6 * _induction_seconds(instance)


def exact_is_quick(instance: Instance) -> bool:
    return safe_sets.obstacle(instance) is None and exact_seconds(instance) < 2 * _QUICK_SECONDS


def run_seconds(solution: Solution, policy: str, box: str) -> float:
    instance, a = solution.instance, solution.instance.arrays
    if POLICIES[policy].uses_box:
        work = _order_seconds(solution, box) + (policy == "attn1") * _reach_seconds(solution, box)
        planning = work * ((_support(solution) > WIDTH) | (box != "uniform"))  # small stars are looked up
    elif policy == "sequence-lp":
        planning = np.bincount(a.type, solution.g, len(a.rate)) * 1.8e-8
    else:
        degree, length, columns = table_shapes(instance)
        planning = degree * (1.1e-8 + 1.5e-9 * columns) + length * 2.5e-8
    arrival = 3.5e-8 * (1 + len(a.rate) ** 0.5 / 16)  # larger tables miss the processor's cache
    edges = _support(solution).sum() if POLICIES[policy].uses_box else len(a.p)
    return float(a.rate @ (arrival + planning) + len(instance.offline) * 1e-8 + edges * 5e-10)


def prepare_seconds(solution: Solution, policy: str, box: str) -> float:
    instance = solution.instance
    if policy == "optimal":
        return _induction_seconds(instance)
    if policy == "priced":
        return 0.02 + priced.total_visits(instance) * 2.5e-8
    if policy == "sequence-lp":
        # Where every probe succeeds, the benchmark LP has already solved it.
        vertices = (len(instance.offline) + len(instance.online)) * bool((instance.arrays.p < 1).any())
        return 0.04 + vertices * 1.5e-3 * (1 + vertices / 20_000)
    if POLICIES[policy].calibrates:
        degree = _support(solution)
        wide = float(_reach_seconds(solution, box)[degree > NARROW].sum())
        per_knot = len(instance.offline) * 1.3e-8 + float(degree.sum()) * 2e-9 + wide
        knots = len(odd_stretches(instance.rounds)) - 1
        return default_population(degree, instance.rounds) * (
            run_seconds(solution, policy, box) + knots * per_knot
        )
    return 0.0


def usual_runs(solution: Solution, policies: tuple[str, ...], box: str) -> int:
    """A round number of runs that feels instant, where the instance allows that."""
    slowest = max(run_seconds(solution, policy, box) for policy in policies)
    return runs_within(4 * _QUICK_SECONDS, slowest, _USUAL_RUNS)


def runs_within(seconds: float, seconds_per_run: float, most: int) -> int:
    rounded = [lead * 10**power for power in range(1, 7) for lead in (1, 2, 5)]
    return max([_FEWEST_RUNS, *(runs for runs in rounded if runs <= min(most, seconds / seconds_per_run))])


def _induction_seconds(instance: Instance) -> float:
    sets = 2 ** min(len(instance.offline), safe_sets.MAX_ITEMS)
    return instance.rounds * sets * (len(instance.edges) + len(instance.online)) * 2.2e-8


def _support(solution: Solution) -> np.ndarray:
    """Per type, the edges that the LP uses."""
    return np.bincount(solution.instance.arrays.type[solution.g > 0], minlength=len(solution.instance.online))


def _order_seconds(solution: Solution, box: str) -> np.ndarray:
    """For one arrival of each type."""
    return _support(solution) * (2.3e-8 if box == "uniform" else 4e-8)


def _reach_seconds(solution: Solution, box: str) -> np.ndarray:
    """For one arrival of each type. The weighted box integrates one piece for each distinct g p."""
    a, degree = solution.instance.arrays, _support(solution)
    pieces: np.ndarray | int = 1
    if box == "weighted":
        distinct = np.unique((a.type + 1j * solution.g * a.p)[solution.g > 0])
        pieces = np.bincount(distinct.real.astype(int), minlength=len(degree))
    return degree * np.minimum(degree / 2 + 1, 8) * (5e-9 + pieces * 2e-9)
