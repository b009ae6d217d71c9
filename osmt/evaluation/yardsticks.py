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
from osmt.evaluation.result import Yardstick
from osmt.model.instance import Instance, require_instance
from osmt.model.lp import solve
from osmt.model.stock import Period
from osmt.offline import ceiling, induction
from osmt.offline.matching import mean_matching, sampling_steps
from osmt.offline.problem import problem_of
from osmt.planning.sequence_program import program_seconds, solve_program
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
_STEP_SECONDS = 1e-8
_ERRORS = 3  # a sampled mean serves as a bound once it has been moved by so many standard errors


class Effort(NamedTuple):
    runs: int = YARDSTICK_RUNS
    seed: int = 0
    steps: float = 2e8  # for any one table of the offline optimum
    seconds: float = 8  # for anything else, by the formulas of budget.py


_GAME_EFFORT = Effort(runs=500, steps=4e7, seconds=0.5)


def yardsticks(instance: Instance, runs: int = YARDSTICK_RUNS, seed: int = 0) -> dict[str, Yardstick]:
    """The LP, the sequence LP, the offline optimum and the best online policy, each as `low` and `high`.

    The two are equal where the value is known, and `stderr` is above 0 if it was sampled, from at most
    `runs` runs.
    """
    return {name: yardstick(instance, name, runs, seed) for name in YARDSTICKS}


def yardstick(instance: Instance, name: str, runs: int = YARDSTICK_RUNS, seed: int = 0) -> Yardstick:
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
    if not (isinstance(name, str) and name in YARDSTICKS):
        names = listed([*map(quoted, YARDSTICKS)], len(YARDSTICKS), " or ")
        raise InstanceError(f"A ratio is against {names}, not {quoted(name)}.")
    return name


def knowing(instance: Instance, buyers: Sequence[str]) -> Yardstick | None:
    """What a seller could expect who knew these buyers' types in advance, but none of their answers.

    None if they are of more types than an instance can have periods.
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
    """The work of the exact offline optimum."""
    return induction.steps(problem_of(instance), in_turn=False)


def exact_probes(instance: Instance, name: str) -> np.ndarray:
    """Per edge, the mean probes by which a yardstick other than the LP earns its value, whatever the work."""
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
    """Roughly, and on the high side."""
    if name == "lp":
        return 0.0
    problem, effort = problem_of(instance), Effort()
    program = program_seconds(instance)
    if name == "sequence-lp" or not problem.stars:
        return program
    if name == "optimal" and _policy_within(instance, effort) == "optimal":
        return budget.exact_seconds(instance)
    policy, solution = _policy_within(instance, effort), solve(instance)
    playing = budget.prepare_seconds(solution, policy, "uniform")
    playing += min(effort.runs * budget.run_seconds(solution, policy, "uniform"), effort.seconds)
    methods = (induction.steps(problem, False), induction.steps(problem, True), ceiling.steps(problem))
    tables = sum(steps for steps in methods if steps <= effort.steps) * _STEP_SECONDS
    if (problem.p == 1).all():
        return sampling_steps(problem, effort.runs) * _STEP_SECONDS + tables + playing * (name == "optimal")
    return tables + program + playing * (name == "optimal" or methods[1] > effort.steps)


def _sequence_lp(instance: Instance, effort: Effort) -> Yardstick:
    solution = solve(instance)
    if (problem_of(instance).patience == 1).all():  # then every sequence is one edge
        return Yardstick(solution.value, solution.value)
    if program_seconds(instance) > 5 * effort.seconds:
        return _between(_earned(instance, effort).at_least, solution.value)
    program = solve_program(lay_out(instance), solution)
    return _between(program.value, program.bound)


def _offline(instance: Instance, effort: Effort) -> Yardstick:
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
    usable = {u: min(count, instance.rounds) for u, count in instance.copies.items()}  # for fewer states
    earned = _earned(instance if usable == instance.copies else replace(instance, copies=usable), effort)
    if earned.is_optimal:
        return _between(earned.at_least, earned.at_least)
    offline = yardstick(instance, "offline", effort.runs, effort.seed)
    return _between(earned.at_least, min(offline.high + _ERRORS * offline.stderr, solve(instance).value))


class _Earned(NamedTuple):
    at_least: float
    is_optimal: bool


def _earned(instance: Instance, effort: Effort) -> _Earned:
    """By the best online policy that is within reach."""

    def find() -> _Earned:
        policy = _policy_within(instance, effort)
        job = prepare_job(instance, policy, "uniform", effort.seed)
        if policy == "optimal":
            return _Earned(float(exact.measure(job).earned.mean[-1]), True)
        runs = budget.runs_within(
            effort.seconds, budget.run_seconds(job.solution, policy, "uniform"), effort.runs
        )
        rewards = monte_carlo.measure(job, runs, effort.seed, default_workers()).rewards
        # Even if all runs agree, the next may earn nothing.
        error = math.hypot(rewards.std(ddof=1) / math.sqrt(runs), rewards.mean() / runs)
        return _Earned(max(float(rewards.mean()) - _ERRORS * error, 0.0), False)

    return cache.remembered(("earned online", instance.digest, effort), find)


def _policy_within(instance: Instance, effort: Effort) -> str:
    if not POLICIES["optimal"].obstacle(instance) and budget.exact_seconds(instance) <= effort.seconds:
        return "optimal"
    is_quick = budget.prepare_seconds(solve(instance), "priced", "uniform") <= effort.seconds
    return "priced" if is_quick else "greedy"


def _between(low: float, high: float) -> Yardstick:
    """Bounds that meet, but for rounding, are the value."""
    return Yardstick(float(high if low >= high * (1 - 1e-9) else low), float(high))
