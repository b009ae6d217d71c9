"""Rough costs in seconds, known before any work starts, so that the app can choose or refuse a job.

A policy's entry gives its cost. One that has none, as a user's, may do anything, so it is timed.
"""

import math

import numpy as np

from osmt.blackbox.base import BlackBox
from osmt.engine import states
from osmt.evaluation import exact
from osmt.evaluation.catalogue import Choice, find_policy
from osmt.evaluation.costs import induction_seconds, python_run_seconds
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
    discards = (
        min(states.count_states(instance), states.MAX_STATES)
        * np.minimum(instance.arrays.copies - 1, 40).sum()
    )
    return instance.rounds * (4e-4 + float(discards) * 5e-9) + 1.6 * induction_seconds(instance)


def exact_is_quick(instance: Instance, policy: Choice = "attn3", box: str | BlackBox = "uniform") -> bool:
    """For a Python policy, whether it is worth trying: only the attempt shows how many branches it has."""
    if exact.obstacle(instance, policy, box) or exact_seconds(instance) >= 2 * _QUICK_SECONDS:
        return False
    return find_policy(policy).twin is not None or _cases(instance) <= QUICK_CALLS


def run_seconds(solution: Solution, choice: Choice, box: str) -> float:
    if cost := find_policy(choice).cost:
        return cost.run(solution, box)
    return python_run_seconds(solution.instance) * slowness(solution, choice)


def prepare_seconds(solution: Solution, choice: Choice, box: str) -> float:
    policy = find_policy(choice)
    return policy.cost.prepare(solution, box) if policy.cost else rehearsed(solution, policy).build_seconds


def slowness(solution: Solution, choice: Choice) -> float:
    """A policy's cost over a simple one's. It is coarse, so that the usual runs seldom hang on the clock."""
    times = rehearsed(solution, find_policy(choice)).run_seconds / python_run_seconds(solution.instance)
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
