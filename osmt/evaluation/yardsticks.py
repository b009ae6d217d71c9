"""What a reward can be measured against: any policy ≤ best online ≤ offline optimum ≤ sequence LP ≤ LP.

Each is found by the best method that a count of the work allows, so an answer never depends on the clock.
"""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

from osmt.engine.runner import default_workers
from osmt.engine.sequence_program import program_seconds, solve_program
from osmt.engine.tables import lay_out
from osmt.evaluation import budget, exact, monte_carlo
from osmt.evaluation.catalogue import POLICIES
from osmt.evaluation.job import prepare_job
from osmt.evaluation.offline import ceiling, induction
from osmt.evaluation.offline.matching import mean_matching
from osmt.evaluation.offline.problem import problem_of
from osmt.model.instance import Instance, require_instance
from osmt.model.lp import solve
from osmt.model.stock import Period
from osmt.support import cache, limits
from osmt.support.errors import InstanceError, quoted, require_whole
from osmt.support.wording import listed, number

YARDSTICKS = {
    "lp": "the LP",
    "sequence-lp": "the sequence LP",
    "offline": "the offline optimum",
    "optimal": "the best online policy",
}
YARDSTICK_RUNS = 2_000
MOST_STEPS = 2e8  # for one method of the offline optimum; about two seconds
_GAME_STEPS = 4e7
_MOST_SECONDS = 20  # for anything else, by the formulas of budget.py
_ERRORS = 3  # a sampled mean serves as a bound once it has been moved by so many standard errors


class Yardstick(NamedTuple):
    """A value lies from `low` to `high`. They are equal where it is known, with a `stderr` if by sampling."""

    low: float
    high: float
    stderr: float = 0.0

    @property
    def is_known(self) -> bool:
        return self.low == self.high

    @property
    def method(self) -> str:
        if self.stderr:
            return f"a sample, with a standard error of {number(self.stderr, 2)}"
        return "an exact value" if self.is_known else "two bounds"

    def share(self, reward: float) -> tuple[float, float]:
        """The least and the most that a reward's share of it can be. No policy earns more than all of it."""
        low, high = (reward / end if end > 0 else 1.0 for end in (self.high, self.low))
        return low, max(low, min(high, 1.0))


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
    lp_value = solve(require_instance(instance)).value
    if find is None or lp_value == 0:
        return Yardstick(lp_value, lp_value)
    return cache.remembered(
        ("yardstick", instance.digest, name, runs, seed), lambda: find(instance, runs, seed)
    )


def require_yardstick(name: object) -> str:
    if not (isinstance(name, str) and name in YARDSTICKS):
        names = listed([*map(quoted, YARDSTICKS)], len(YARDSTICKS), " or ")
        raise InstanceError(f"A ratio is against {names}, not {quoted(name)}.")
    return name


def knowing(instance: Instance, buyers: Sequence[str]) -> Yardstick:
    """What a seller could expect who knew these buyers' types in advance, but none of their answers."""

    def find() -> Yardstick:
        stretches = [(v, len(list(same))) for v, same in groupby(buyers)]
        if len(stretches) > min(limits.MAX_PERIODS, len(instance.online) + 100):
            stretches = list(Counter(buyers).items())  # only a lower bound depends on their order
        periods = [Period(str(at), length, {v: length}) for at, (v, length) in enumerate(stretches)]
        known = replace(instance, rounds=len(buyers), periods=periods)
        return (
            _offline(known, YARDSTICK_RUNS, 0, _GAME_STEPS)
            if problem_of(known).stars
            else Yardstick(0.0, 0.0)
        )

    return cache.remembered(("knowing", instance.digest, tuple(buyers)), find)


def _sequence_lp(instance: Instance, runs: int, seed: int) -> Yardstick:
    solution = solve(instance)
    if (problem_of(instance).patience == 1).all():  # then every sequence is one edge
        return Yardstick(solution.value, solution.value)
    if program_seconds(instance) > 3 * _MOST_SECONDS:
        return _between(_earned(instance, runs, seed).at_least, solution.value)
    program = solve_program(lay_out(instance), solution)
    return _between(
        program.value, min(program.value / (1 - 1e-3 * (len(instance.edges) >= 2_000)), solution.value)
    )


def _offline(instance: Instance, runs: int, seed: int, most_steps: float = MOST_STEPS) -> Yardstick:
    problem, low = problem_of(instance), None
    is_one_probe = (problem.patience == 1).all()  # then nobody is called back
    if not is_one_probe and induction.steps(problem, in_turn=False) <= most_steps:
        return _between(value := induction.AnyOrder(problem).value, value)
    if induction.steps(problem, in_turn=True) <= most_steps:
        low = induction.in_turn(problem)
        if is_one_probe:
            return _between(low, low)
    if (problem.p == 1).all():
        mean, stderr = mean_matching(problem, runs, seed)
        return Yardstick(value := min(mean, solve(instance).value), value, stderr)
    high = _sequence_lp(instance, runs, seed).high
    if ceiling.steps(problem) <= most_steps:
        high = min(high, ceiling.ceiling(problem))
    return _between(_earned(instance, runs, seed).at_least if low is None else low, high)


def _optimal(instance: Instance, runs: int, seed: int) -> Yardstick:
    earned = _earned(instance, runs, seed)
    if earned.is_optimal:
        return _between(earned.at_least, earned.at_least)
    offline = yardstick(instance, "offline", runs, seed)
    return _between(earned.at_least, min(offline.high + _ERRORS * offline.stderr, solve(instance).value))


class _Earned(NamedTuple):
    at_least: float
    is_optimal: bool


def _earned(instance: Instance, runs: int, seed: int) -> _Earned:
    """By the best online policy that is within reach."""

    def find() -> _Earned:
        solution = solve(instance)
        if not POLICIES["optimal"].obstacle(instance) and budget.exact_seconds(instance) <= _MOST_SECONDS:
            job = prepare_job(instance, "optimal", "uniform", 0)
            return _Earned(float(exact.measure(job).earned.mean[-1]), True)
        policy = (
            "priced" if budget.prepare_seconds(solution, "priced", "uniform") <= _MOST_SECONDS else "greedy"
        )
        count = budget.runs_within(_MOST_SECONDS, budget.run_seconds(solution, policy, "uniform"), runs)
        job = prepare_job(instance, policy, "uniform", seed)
        rewards = monte_carlo.measure(job, count, seed, default_workers()).rewards
        # A loss that no run has met may still come about once in so many runs.
        error = math.hypot(rewards.std(ddof=1) / math.sqrt(count), rewards.mean() / count)
        return _Earned(max(float(rewards.mean()) - _ERRORS * error, 0.0), False)

    return cache.remembered(("earned online", instance.digest, runs, seed), find)


def _between(low: float, high: float) -> Yardstick:
    """Bounds that meet, but for rounding, are the value."""
    return Yardstick(float(high if low >= high * (1 - 1e-9) else low), float(high))
