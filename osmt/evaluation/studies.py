"""Evaluations as the app wants them: exact where that is quick, remembered, and costed beforehand."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any, Literal, NamedTuple, TypeVar

import numpy as np

from osmt.blackbox.boxes import BOXES
from osmt.engine.distribution import Distribution
from osmt.evaluation import budget, enumeration
from osmt.evaluation.branches import NotEnumerable
from osmt.evaluation.catalogue import POLICIES, Choice, Policy, find_policy
from osmt.evaluation.job import prepare_job
from osmt.evaluation.rehearsal import rehearse
from osmt.evaluation.result import Result
from osmt.evaluation.simulate import simulate
from osmt.evaluation.verdicts import ratio_error
from osmt.model import theory
from osmt.model.generators import hard_instance
from osmt.model.instance import Instance
from osmt.model.lp import Solution
from osmt.support import cache, limits, progress
from osmt.support.errors import InstanceError

T = TypeVar("T")

_MOST_ATTEMPT_SECONDS = 2  # spent on exact values for the sake of an estimate


class Method(NamedTuple):
    """How to evaluate: the runs to play where exact values are not quick, or not wanted."""

    runs: int
    seed: int = 0
    box: Any = "uniform"  # anything that `find_box` takes
    exact_if_quick: bool = True
    population: int | None = None  # the runs to calibrate on, unless that is left to the policy


class Point(NamedTuple):
    """A policy's ratio at one value x of a setting."""

    x: float
    ratio: float
    stderr: float
    guarantee: float | None
    exact: bool


class Sweep(NamedTuple):
    """A setting of a given instance that can be varied: its usual values, and the instance at one of them."""

    values: Callable[[Instance], list[float]]
    apply: Callable[[Instance, Any], Instance]


def evaluate(instance: Instance, policy: Any, method: Method, workers: int | None = None) -> Result:
    """Evaluate a policy by exact values if they are quick, and else by runs, and remember the result.

    Raises `InstanceError` if the policy fails, or if a rare sale leaves it with no figure.
    """
    record = find_policy(policy)
    is_quick = method.exact_if_quick and budget.exact_is_quick(instance, record, method.box)
    if is_quick and (result := _try_exact(instance, record, method)):
        return result
    how: dict[str, Any] = {"black_box": method.box, "population": method.population, "workers": workers}
    run = partial(simulate, instance, record, method.runs, method.seed, **how)
    result = _remembered(instance, record, method, run)
    if result.method == "none":
        raise InstanceError(result.warnings[0])
    return result


def _try_exact(instance: Instance, policy: Policy, method: Method) -> Result | Literal[False]:
    """Return a policy's exact values, or False if it branches too much. Either answer is remembered."""

    def attempt() -> Result | Literal[False]:
        with suppress(NotEnumerable), enumeration.at_most(budget.QUICK_CALLS):
            how = {"black_box": method.box, "population": method.population}
            return simulate(instance, policy, 1, method.seed, exact=True, **how)
        return False

    return _remembered(instance, policy, method._replace(runs=0), attempt)


def _remembered(instance: Instance, policy: Policy, method: Method, compute: Callable[[], T]) -> T:
    """Call `compute` once for these settings, if the policy and the box are in the app's menus."""
    # Code that is not in the catalogue may change between calls, and keep its name.
    if POLICIES.get(policy.name) is not policy or method.box not in tuple(BOXES):
        return compute()
    key = ("result", instance.digest, policy.name, method.box, method.seed, method.runs, method.population)
    return cache.remembered(key, compute)


def seconds_for(solution: Solution, policies: tuple[Choice, ...], method: Method) -> float:
    """Estimate the seconds that it takes to evaluate these policies."""
    return seconds_on(solution.instance, solution, policies, method)


def seconds_on(instance: Instance, like: Solution, policies: tuple[Choice, ...], method: Method) -> float:
    """Estimate the seconds that it takes to evaluate these policies, on an instance that is not yet solved.

    `like` is the solution of a similar instance.
    """
    length = instance.rounds / like.instance.rounds

    def seconds(policy: Policy) -> float:
        preparing = budget.prepare_seconds(like, policy, method.box) * (length if policy.built_in else 1)
        simulating = length * method.runs * budget.run_seconds(like, policy, method.box)
        is_quick = method.exact_if_quick and budget.exact_is_quick(instance, policy, method.box)
        if not is_quick or rehearse(like, policy).uses_memory:
            return preparing + simulating
        exactly = budget.exact_seconds(instance, policy) * budget.slowness(like, policy)
        if policy.twin:
            # Exact values calibrate the policy as they go.
            return exactly if policy.uses_box else preparing + exactly
        # If the attempt fails, the runs follow. Where they would cost more than it does, find out.
        finds_out = instance is like.instance and exactly < min(simulating, _MOST_ATTEMPT_SECONDS)
        if finds_out and _needs_no_runs(instance, policy, method):
            return preparing + exactly
        return preparing + exactly + simulating

    return sum(seconds(find_policy(policy)) for policy in policies)


def _needs_no_runs(instance: Instance, policy: Policy, method: Method) -> bool:
    """Say whether a Python policy turns out to have quick exact values, or to fail."""
    try:
        return bool(_try_exact(instance, policy, method))
    except InstanceError:  # it is left out
        return True


def _round_counts(instance: Instance) -> list[float]:
    """List the numbers of rounds from a quarter of the instance's to four times it."""
    return sorted(
        {min(max(round(instance.rounds * scale), 1), limits.MAX_ROUNDS) for scale in (0.25, 0.5, 1, 2, 4)}
    )


def _factors(instance: Instance, copies: int, rounds: int) -> list[float]:
    """List the factors, from 1 to 16, by which so many copies and rounds can grow within the limits."""
    most = min(limits.MAX_COPIES / copies, limits.MAX_ROUNDS / rounds)
    most = min(most, math.sqrt(limits.MAX_COPY_ROUNDS / (copies * instance.rounds)))
    return [factor for factor in (1, 2, 4, 8, 16) if factor <= most]


SWEEPS = {
    "rounds": Sweep(_round_counts, lambda instance, x: replace(instance, rounds=x)),
    "patience": Sweep(
        lambda _: [1, 2, 3, 4, 5],
        lambda instance, x: replace(instance, online=[v._replace(timeout=x) for v in instance.online]),
    ),
    "item-timeout": Sweep(
        lambda _: [1, 2, 3, 4, 6, 8],
        lambda instance, x: replace(instance, offline=[u._replace(timeout=x) for u in instance.offline]),
    ),
    "probability": Sweep(
        lambda _: [0.25, 0.5, 0.75, 1, 1.5, 2],
        lambda instance, x: replace(
            instance, edges=[e._replace(p=min(e.p * x, 1.0)) for e in instance.edges]
        ),
    ),
    "scale": Sweep(
        lambda instance: _factors(instance, int(instance.arrays.copies.sum()), instance.rounds),
        Instance.scaled,
    ),
    "copies": Sweep(
        lambda instance: _factors(instance, len(instance.offline), 1),
        lambda instance, x: replace(instance, copies={u.id: x for u in instance.offline}),
    ),
    "calibration": Sweep(lambda _: [1, 3, 10, 30, 100, 1_000], lambda instance, _: instance),
}


def hard_instance_points(sizes: tuple[int, ...] = (1, 2, 3, 5, 8, 16, 32, 64, 128)) -> list[Point]:
    """Measure the complete instance of each size under `plain`, which no policy can beat there."""

    def measure() -> list[Point]:
        points = []
        for done, n in enumerate(sizes):
            with progress.part("Measuring the hard instance", done, len(sizes)):
                points.append(_point(n, evaluate(hard_instance(n), "plain", Method(runs=128_000 // n))))
        return points

    return cache.remembered(("hard instance", sizes), measure)


def calibration_errors(instance: Instance, populations: tuple[int, ...], seeds: int = 5) -> list[float]:
    """Return ATTN2's calibration error for each size of population.

    The error is the largest relative miss of any item's exact chance of being safe; the median over seeds.
    """

    def largest_error(population: int, seed: int) -> float:
        prepared = prepare_job(instance, "attn2", "uniform", seed, population).prepared
        assert prepared is not None
        sets, error = Distribution(prepared.market), 0.0
        for target in theory.decay(1, instance.rounds)[:-1]:
            error = max(error, float(np.abs(sets.safe / target - 1).max()))
            sets.play_round(prepared.tables)
        return error

    return cache.remembered(
        ("calibration errors", instance.digest, populations, seeds),
        lambda: [
            float(np.median([largest_error(size, seed) for seed in range(seeds)])) for size in populations
        ],
    )


def _point(x: float, result: Result) -> Point:
    return Point(x, result.ratio, ratio_error(result), result.guarantee, result.exact)
