"""Rough costs in seconds, known before any work starts, so that the app can choose or refuse a job.

The constants were fitted on one laptop-class core. They need only be right within a factor of about 3.
A user's policy may do anything, so it is timed.
"""

import math

import numpy as np

from osmt.blackbox.base import BlackBox
from osmt.engine import states
from osmt.engine.calibration import odd_stretches
from osmt.engine.population import population_sizes
from osmt.engine.price_tables import pricing_seconds, table_shapes
from osmt.engine.sequence_program import program_seconds
from osmt.engine.small_stars import WIDTH
from osmt.engine.subsets import NARROW
from osmt.evaluation import exact
from osmt.evaluation.catalogue import Choice, find_policy
from osmt.evaluation.rehearsal import rehearsed
from osmt.model.instance import Instance
from osmt.model.lp import Solution

QUICK_CALLS = 60_000  # of a Python policy, for its exact values
_QUICK_SECONDS = 0.15
_SIMPLE_ENOUGH = 3  # times the cost of a simple policy
_USUAL_RUNS, _FEWEST_RUNS = 5_000, 50


def lp_seconds(instance: Instance) -> float:
    vertices = min(len(instance.offline), len(instance.online))
    return 0.015 + len(instance.edges) * (7e-6 + vertices * 1.8e-8)


def exact_seconds(instance: Instance, policy: Choice = "attn3") -> float:
    """Every compiled policy counts as the slowest, with its exact calibration or its backward induction."""
    if find_policy(policy).twin is None:
        return min(10 * _cases(instance), QUICK_CALLS) * 2e-5
    return instance.rounds * 4e-4 + 1.6 * _induction_seconds(instance)


def exact_is_quick(instance: Instance, policy: Choice = "attn3", box: str | BlackBox = "uniform") -> bool:
    """For a Python policy, whether it is worth trying: only the attempt shows how many branches it has."""
    if exact.obstacle(instance, policy, box) or exact_seconds(instance) >= 2 * _QUICK_SECONDS:
        return False
    return find_policy(policy).twin is not None or _cases(instance) <= QUICK_CALLS


def run_seconds(solution: Solution, choice: Choice, box: str) -> float:
    instance, a, about = solution.instance, solution.instance.arrays, find_policy(choice)
    policy = about.name
    if about.twin is None:
        return _python_run_seconds(solution, about.uses_box) * slowness(solution, about)
    if about.uses_box:
        work = _order_seconds(solution, box) + (policy == "attn1") * _reach_seconds(solution, box)
        planning = work * ((_support(solution) > WIDTH) | (box != "uniform"))  # small stars are looked up
    elif policy in ("sequence-lp", "magician"):
        planning = np.bincount(a.type, solution.g, len(a.rate)) * 1.8e-8
    else:
        degree, length, columns = table_shapes(instance)
        planning = degree * (1.1e-8 + 1.5e-9 * columns) + length * 2.5e-8
    arrival = 3.5e-8 * (1 + len(a.rate) ** 0.5 / 16)  # larger tables miss the processor's cache
    edges = _support(solution).sum() if about.uses_box else len(a.p)
    return float(a.rate @ (arrival + planning) + len(instance.offline) * 1e-8 + edges * 5e-10)


def prepare_seconds(solution: Solution, choice: Choice, box: str) -> float:
    instance, policy = solution.instance, find_policy(choice)
    by_name = {"optimal": _induction_seconds, "priced": pricing_seconds, "sequence-lp": program_seconds}
    by_name["magician"] = program_seconds
    if policy.name in by_name:
        return by_name[policy.name](instance)
    if not policy.calibrates:
        return rehearsed(solution, policy).build_seconds
    degree, sizes = _support(solution), population_sizes(solution)
    measuring = degree * 2e-9 + _reach_seconds(solution, box) * (degree > NARROW)
    per_knot = sizes.max() * len(instance.offline) * 1.3e-8 + sizes @ measuring
    return float(
        sizes.max() * run_seconds(solution, policy, box)
        + (len(odd_stretches(instance.rounds)) - 1) * per_knot
    )


def slowness(solution: Solution, choice: Choice) -> float:
    """A policy's cost over a simple one's. It is coarse, so that the usual runs seldom hang on the clock."""
    times = rehearsed(solution, find_policy(choice)).run_seconds / _python_run_seconds(solution, False)
    return 1 if times < _SIMPLE_ENOUGH else 2 ** round(math.log2(times))


def usual_runs(solution: Solution, policies: tuple[Choice, ...], box: str) -> int:
    """A round number of runs that feels instant, where the instance allows that."""
    slowest = max(run_seconds(solution, policy, box) for policy in policies)
    return runs_within(4 * _QUICK_SECONDS, slowest, _USUAL_RUNS)


def runs_within(seconds: float, seconds_per_run: float, most: int) -> int:
    rounded = [lead * 10**power for power in range(1, 7) for lead in (1, 2, 5)]
    return max([_FEWEST_RUNS, *(runs for runs in rounded if runs <= min(most, seconds / seconds_per_run))])


def _cases(instance: Instance) -> float:
    return states.count_states(instance) * len(instance.online) * instance.rounds


def _induction_seconds(instance: Instance) -> float:
    a = instance.arrays
    degree = np.bincount(a.type, minlength=len(a.rate)).astype(float)
    if (a.item_timeout < instance.rounds).any():  # then every subset of a star is tried
        degree = degree * 2.0 ** np.minimum(degree - 1, states.MAX_ITEMS)
    count = min(states.count_states(instance), states.MAX_STATES)
    return instance.rounds * count * float(degree.sum() + len(degree)) * 2.2e-8


def _python_run_seconds(solution: Solution, repairs: bool) -> float:
    """Of a simple policy. The repair looks at every type and item in every round."""
    instance = solution.instance
    star = float(instance.arrays.rate[instance.arrays.type].sum()) / instance.rounds
    repair = 2e-5 + len(instance.offline) * 2e-6 + len(instance.online) * 3e-6 * (len(instance.offline) > 8)
    return 2e-5 + instance.rounds * (8e-6 + star * 3e-7 + repairs * repair)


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
