"""What a reward can be measured against: any policy ≤ best online ≤ offline optimum ≤ sequence LP ≤ LP.

Each is found by the best method that a count of the work allows, so an answer never depends on the clock.
"""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

import numpy as np

from osmt.engine.runner import default_workers
from osmt.engine.tables import lay_out
from osmt.evaluation import budget, exact, monte_carlo
from osmt.evaluation.catalogue import POLICIES
from osmt.evaluation.job import prepare_job
from osmt.evaluation.optimum import optimum
from osmt.evaluation.result import Yardstick
from osmt.model.arrival import full_shelf
from osmt.model.instance import Instance, require_instance
from osmt.model.lp import solve
from osmt.model.stock import Period
from osmt.offline import ceiling, induction
from osmt.offline.matching import mean_matching
from osmt.offline.problem import problem_of
from osmt.planning.sequence_program import solve_program
from osmt.support import cache, limits
from osmt.support.errors import InstanceError, quoted, require_whole
from osmt.support.wording import listed

YARDSTICKS = {
    "lp": "the LP",
    "sequence-lp": "the sequence LP",
    "offline": "the offline optimum",
    "optimal": "the best online policy",
}
YARDSTICK_RUNS = 2_000
_SEQUENCE_LP_SOLVES = 5  # the sequence LP takes about as long as so many benchmark LPs
_ERRORS = 3  # a sampled mean serves as a bound once it has been moved by so many standard errors


class Effort(NamedTuple):
    """How much work a yardstick may take."""

    runs: int = YARDSTICK_RUNS
    seed: int = 0
    steps: float = 2e8  # for any one table of the offline optimum
    seconds: float = 8  # for anything else, by the estimate of budget.py


_GAME_EFFORT = Effort(runs=500, steps=4e7, seconds=0.5)


def yardsticks(instance: Instance, runs: int = YARDSTICK_RUNS, seed: int = 0) -> dict[str, Yardstick]:
    """Find the four values that a policy's reward can be measured against.

    Parameters
    ----------
    instance : Instance
    runs : int
        The most runs to play, where a value has to be sampled.
    seed : int
        Fixes those runs.

    Returns
    -------
    dict
        For "lp", "sequence-lp", "offline" and "optimal" (the best online policy), a record of `low`, `high`
        and `stderr`. The first two are equal where the value is known, and the third is above 0 if it was
        sampled.

    Examples
    --------
    >>> import osmt
    >>> found = osmt.yardsticks(osmt.sample("shop"))
    >>> found["optimal"].high <= found["offline"].low <= found["lp"].low
    True
    """
    return {name: yardstick(instance, name, runs, seed) for name in YARDSTICKS}


def yardstick(instance: Instance, name: str, runs: int = YARDSTICK_RUNS, seed: int = 0) -> Yardstick:
    """Find one yardstick by its name, and remember it."""
    runs = require_whole("The number of runs", runs, 1, limits.MAX_RUNS)
    seed = require_whole("The seed", seed, 0, limits.MAX_SEED)
    find = {"sequence-lp": _sequence_lp, "offline": _offline, "optimal": _optimal}.get(
        require_yardstick(name)
    )
    lp_value, effort = solve(require_instance(instance)).value, Effort(runs, seed)
    if find is None or lp_value == 0:
        return Yardstick(lp_value, lp_value)
    return cache.remembered(("yardstick", instance.digest, name, effort), lambda: find(instance, effort))


def require_yardstick(name: object) -> str:
    """Return the name if it is a yardstick's, and otherwise raise `InstanceError`."""
    if not (isinstance(name, str) and name in YARDSTICKS):
        names = listed([*map(quoted, YARDSTICKS)], len(YARDSTICKS), " or ")
        raise InstanceError(f"A ratio is against {names}, not {quoted(name)}.")
    return name


def foresight_value(instance: Instance, buyers: Sequence[str]) -> Yardstick | None:
    """Find what a seller could expect who knew these buyers' types in advance, but not their answers.

    Returns None if they are of more types than an instance can have periods.
    """
    rows = len(instance.offline) + len(instance.online) + len(instance.edges)
    most_periods = min(limits.MAX_PERIODS, limits.MAX_PERIOD_ROWS // rows)

    def find() -> Yardstick:
        stretches = [(v, len(list(same))) for v, same in groupby(buyers)]
        if len(stretches) > most_periods:
            stretches = list(Counter(buyers).items())  # only a lower bound depends on their order
        periods = [Period(str(at), length, {v: length}) for at, (v, length) in enumerate(stretches)]
        known = replace(instance, rounds=len(buyers), periods=periods)
        with cache.set_aside():
            return _offline(known, _GAME_EFFORT) if problem_of(known).stars else Yardstick(0.0, 0.0)

    key = ("knowing", instance.digest, tuple(buyers))
    return cache.remembered(key, find) if len(set(buyers)) <= most_periods else None


def offline_steps(instance: Instance) -> float:
    """Count the steps that the exact offline optimum takes."""
    return induction.steps(problem_of(instance), in_turn=False)


def exact_probes(instance: Instance, name: str) -> np.ndarray:
    """Return each edge's mean probes under a yardstick other than the LP, however long that takes."""
    a, probes = instance.arrays, np.zeros(len(instance.edges))
    if name == "optimal":
        return exact.measure(prepare_job(instance, name, "uniform", 0, exact=True)).probes.mean
    if name == "sequence-lp":
        market = lay_out(instance)
        probes[market.edges] = solve_program(market, solve(instance)).reach
    else:  # identical types share their probes by their rates
        problem = problem_of(instance)
        per_buyer = induction.AnyOrder(problem).probes() / problem.rate[problem.type]
        probes[problem.source >= 0] = per_buyer[problem.source[problem.source >= 0]]
    return probes * a.rate[a.type]


def yardstick_seconds(instance: Instance, name: str) -> float:
    """Estimate the seconds that finding a yardstick takes."""
    if name == "lp":
        return 0.0
    if name == "optimal" and _best_affordable_policy(instance, Effort()) == "optimal":
        return budget.exact_seconds(instance)
    seconds = _SEQUENCE_LP_SOLVES * budget.lp_seconds(instance)
    if name != "sequence-lp":
        seconds += budget.STEP_SECONDS * min(offline_steps(instance), Effort().steps)
    return seconds


def _sequence_lp(instance: Instance, effort: Effort) -> Yardstick:
    """Solve the sequence LP, or bound it where that would take too long."""
    solution = solve(instance)
    if (problem_of(instance).patience == 1).all():  # then every sequence is one edge
        return Yardstick(solution.value, solution.value)
    if _SEQUENCE_LP_SOLVES * budget.lp_seconds(instance) > 5 * effort.seconds:
        return _between(_earned(instance, effort).at_least, solution.value)
    program = solve_program(lay_out(instance), solution)
    return _between(program.value, program.bound)


def _offline(instance: Instance, effort: Effort) -> Yardstick:
    """Find the offline optimum by the first method that fits the effort: exactly, by sampling, or bounded."""
    problem, low = problem_of(instance), None
    is_one_probe = (problem.patience == 1).all()  # then nobody is called back
    if not is_one_probe and induction.steps(problem, in_turn=False) <= effort.steps:
        return _between(value := induction.AnyOrder(problem).value, value)
    if induction.steps(problem, in_turn=True) <= effort.steps:
        low = induction.in_turn(problem)
        if is_one_probe:
            return _between(low, low)
    if (problem.p == 1).all():
        mean, stderr = mean_matching(problem, effort.runs, effort.seed)
        return Yardstick(value := min(mean, solve(instance).value), value, stderr)
    high = _sequence_lp(instance, effort).high
    if ceiling.steps(problem) <= effort.steps:
        high = min(high, ceiling.ceiling(problem))
    return _between(_earned(instance, effort).at_least if low is None else low, high)


def _optimal(instance: Instance, effort: Effort) -> Yardstick:
    """Find the best online policy's reward, or bound it by a good policy and the offline optimum."""
    usable = {u: min(count, instance.rounds) for u, count in instance.copies.items()}  # for fewer states
    earned = _earned(instance if usable == instance.copies else replace(instance, copies=usable), effort)
    if earned.is_optimal:
        return _between(earned.at_least, earned.at_least)
    offline = yardstick(instance, "offline", effort.runs, effort.seed)
    return _between(earned.at_least, min(offline.high + _ERRORS * offline.stderr, solve(instance).value))


class _Earned(NamedTuple):
    """A reward that some online policy surely reaches, and whether none can do better."""

    at_least: float
    is_optimal: bool


def _earned(instance: Instance, effort: Effort) -> _Earned:
    """Measure the best online policy that fits the effort."""

    def find() -> _Earned:
        policy = _best_affordable_policy(instance, effort)
        if policy == "optimal":
            return _Earned(optimum(instance).value(1, full_shelf(instance)), True)
        job = prepare_job(instance, policy, "uniform", effort.seed)
        runs = budget.runs_within(
            effort.seconds, budget.run_seconds(job.solution, policy, "uniform"), effort.runs
        )
        rewards = monte_carlo.measure(job, runs, effort.seed, default_workers()).rewards
        # Even if all runs agree, the next may earn nothing.
        error = math.hypot(rewards.std(ddof=1) / math.sqrt(runs), rewards.mean() / runs)
        return _Earned(max(float(rewards.mean()) - _ERRORS * error, 0.0), False)

    return cache.remembered(("earned online", instance.digest, effort), find)


def _best_affordable_policy(instance: Instance, effort: Effort) -> str:
    if not POLICIES["optimal"].obstacle(instance) and budget.exact_seconds(instance) <= effort.seconds:
        return "optimal"
    is_quick = budget.prepare_seconds(solve(instance), "priced", "uniform") <= effort.seconds
    return "priced" if is_quick else "greedy"


def _between(low: float, high: float) -> Yardstick:
    """Return a yardstick with these bounds. Bounds that meet, but for rounding, are its value."""
    return Yardstick(float(high if low >= high * (1 - 1e-9) else low), float(high))
