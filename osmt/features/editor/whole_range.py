"""Policies' ratios as one number of an instance runs through a range."""

import math
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import partial
from itertools import chain, combinations, islice, pairwise
from statistics import fmean
from typing import NamedTuple

import numpy as np

from osmt.evaluation import budget, studies
from osmt.evaluation.differences import difference
from osmt.evaluation.result import Result
from osmt.evaluation.verdicts import ratio_error
from osmt.features.editor.what_if import Number
from osmt.model.instance import Instance
from osmt.model.lp import Solution, solve
from osmt.support import cache, progress
from osmt.support.errors import InstanceError

_MOST_MARKS = 8  # of each kind
_MOST_SEARCHES = 3  # for crossings; the others are placed between their neighbours
_BISECTIONS = 8  # in a usual search
_FEW_POINTS = 6
_FEWER_RUNS = (5_000, 2_000, 1_000)
_DIGITS = 3  # of a mark's value


class Range(NamedTuple):
    """A number's values from `low` to `high`. For a timeout, `high` stands for no limit."""

    instance: Instance
    number: Number
    low: float
    high: float
    logarithmic: bool = False
    rounds_follow: bool = False
    is_rough: bool = False  # with no searches for marks
    points: int = 21

    def rougher(self) -> list["Range"]:
        """List cheaper ways to cover this range, the cheapest last."""
        return [self._replace(is_rough=True), self._replace(is_rough=True, points=_FEW_POINTS)]

    def at(self, x: float) -> Instance:
        """Return the instance in which the number is x."""
        unlimited = self.number.field == "timeout" and x == self.high
        return self.number.set_in(self.instance, None if unlimited else x, self.rounds_follow)

    def grid(self) -> list[float]:
        """List evenly spread values that make a valid instance; a lone rate cannot be 0, say."""
        spread = (np.geomspace if self.logarithmic else np.linspace)(self.low, self.high, self.points)
        values = {round(x) if self.number.is_whole else _rounded(x) for x in spread.tolist()}
        if self.number.field == "timeout":
            values.add(self.high - 1)
        valid = []
        for x in sorted(values):
            with suppress(InstanceError):
                self.at(x)
                valid.append(x)
        return valid

    def share(self, x: float) -> float:
        """Return how far along the range x is, from 0 at the low end to 1 at the high end."""
        low, x, high = np.log([self.low, x, self.high]) if self.logarithmic else (self.low, x, self.high)
        return float((x - low) / (high - low))

    def narrowed(self, low: float, high: float, like_low: Callable[[float], bool]) -> tuple[float, float]:
        """Bisect for where `like_low` stops holding, until both ends read the same."""
        while self.number.is_whole or _rounded(low) != _rounded(high):
            middle = (low + high) // 2 if self.number.is_whole else (low + high) / 2
            if middle == low or high - low < 1e-5 * (high if self.logarithmic else self.high):
                break
            low, high = (middle, high) if like_low(middle) else (low, middle)
        return low, high

    def mark(self, high: float) -> float:
        """Round a value that bisection has found to the digits that a mark shows."""
        return high if self.number.is_whole else _rounded(high)


class Point(NamedTuple):
    """A policy's ratio at one value."""

    x: float
    ratio: float
    stderr: float
    reliable: bool


class Crossing(NamedTuple):
    """A change of lead: `leader` earns more just below `x`, and `follower` from there on."""

    x: float
    leader: str
    follower: str
    exact: bool
    only: bool  # whether `leader` is ahead all the way up to `x`, and never again


class _Turn(NamedTuple):
    """Two measured values between which the lead changes."""

    low: float
    high: float
    exact: bool  # whether the ratios there are
    guess: Crossing


class Curves(NamedTuple):
    """All that is drawn over a range."""

    points: dict[str, list[Point]]
    plan_changes: list[float]
    more_plan_changes: bool
    crossings: list[Crossing]  # the most central first
    runs: int  # at each point; 0 if all are exact


def method_within(
    seconds: float, span: Range, policies: tuple[str, ...], method: studies.Method
) -> tuple[studies.Method, float]:
    """Choose the best method that takes about this long, or else a cheap one, and estimate its seconds.

    The estimate allows for every mark, since only the work itself shows how many there are.
    """
    solution, lp_seconds = solve(span.instance), budget.lp_seconds(span.instance)
    # The rounds or a timeout can make one end of a range far dearer than the present value.
    few = [span.at(x) for x in span._replace(points=_FEW_POINTS).grid()] or [span.instance]
    marks = 0 if span.is_rough else _MOST_MARKS + 1
    may_search = len(policies) > 1 and not span.is_rough and any(map(budget.exact_is_quick, few))
    values = span.high - span.low + 1 if span.number.is_whole else math.inf

    def cost(each: studies.Method) -> float:
        searches = _MOST_SEARCHES if may_search and each.exact_if_quick else 0
        # A search for a crossing takes only two of the policies.
        points = min(span.points + 2 * marks + searches * _BISECTIONS / 2, values)
        programs = min(span.points + (marks + searches) * _BISECTIONS, values)
        evaluating = fmean(studies.seconds_on(instance, solution, policies, each) for instance in few)
        return points * evaluating + programs * lp_seconds

    shorter = [method._replace(runs=min(method.runs, runs)) for runs in _FEWER_RUNS]
    choices = [method, *shorter, *(each._replace(exact_if_quick=False) for each in shorter)]
    costs = {each: cost(each) for each in choices}
    # A small saving is not worth a worse method.
    return next((each, its) for each, its in costs.items() if its <= max(seconds, 1.5 * min(costs.values())))


def curves(span: Range, policies: tuple[str, ...], method: studies.Method) -> Curves:
    """Return the policies' curves over a range.

    They are remembered whatever the number's present value is, so that dragging it costs nothing more.
    """
    key = ("whole range", span.at(1).digest, *span[1:], policies, method)
    return cache.remembered(key, lambda: _measured(span, policies, method))


def _measured(span: Range, policies: tuple[str, ...], method: studies.Method) -> Curves:
    """Evaluate the policies on the grid, and find the crossings and the changes of the LP's plan."""
    results: dict[str, dict[float, Result]] = {policy: {} for policy in policies}

    def measure(values: list[float], names: Iterable[str] = policies) -> None:
        for done, x in enumerate(values):
            with progress.part("Drawing the whole range", done, len(values)):
                changed = span.at(x)
                for policy in names:
                    with suppress(InstanceError):  # the policy does not apply at this value
                        results[policy][x] = studies.evaluate(changed, policy, method)

    grid = [x for x in span.grid() if solve(span.at(x)).value > 0]
    # A ratio can jump where the LP's plan does, so both sides of each change are measured.
    brackets = [] if span.is_rough else list(islice(_plan_changes(span, grid), _MOST_MARKS + 1))
    measure(sorted({*grid, *chain(*brackets)}))
    turns = [turn for pair in combinations(policies, 2) for turn in _turns(span, pair, results)]
    # Crossings crowd at the ends of a range, such as next to p = 0, where they say the least.
    turns.sort(key=lambda turn: abs(span.share(turn.guess.x) - 0.5))
    searched = 0 if span.is_rough else _MOST_SEARCHES
    crossings = [_located(span, turn, method) for turn in turns[:searched]]
    crossings += [turn.guess for turn in turns[searched:_MOST_MARKS]]
    for crossing in crossings:
        measure([crossing.x], (crossing.leader, crossing.follower))
    return Curves(
        {policy: [_point(x, own[x]) for x in sorted(own)] for policy, own in results.items()},
        sorted({span.mark(high) for _, high in brackets[:_MOST_MARKS]}),
        len(brackets) > _MOST_MARKS,
        crossings,
        max((result.runs for own in results.values() for result in own.values()), default=0),
    )


def _point(x: float, result: Result) -> Point:
    return Point(x, result.ratio, ratio_error(result), not result.warnings)


def _plan_changes(span: Range, grid: list[float]) -> Iterator[tuple[float, float]]:
    """Yield a narrow bracket around each value at which the LP's plan changes."""

    def same_plan(x: float, y: float) -> bool:
        first, second = solve(span.at(x)), solve(span.at(y))
        if np.allclose(first.g, second.g, rtol=1e-7, atol=1e-12):
            return True
        # With a chance or a rate the plan drifts all the time. What counts is where it turns.
        return span.number.field not in ("w", "timeout") and _basis(first) == _basis(second)

    for start, end in pairwise(grid):
        while not same_plan(start, end):
            low, high = span.narrowed(start, end, partial(same_plan, start))
            # A constraint often binds at the very end of a range, such as p = 1, and nowhere near it.
            if span.number.is_whole or span.low < low < high < span.high:
                yield low, high
            start = high


def _basis(solution: Solution) -> tuple:
    """Return which edges are unused, which are always probed, and which constraints bind."""
    binding = [constraint.row for constraint in solution.vertex_constraints() if constraint.binds]
    return (solution.g == 0).tolist(), (solution.g >= 1 - 1e-9).tolist(), binding


def _turns(span: Range, pair: tuple[str, str], results: dict[str, dict[float, Result]]) -> Iterator[_Turn]:
    """Yield each place where one policy leads beyond noise on one side, and the other on the other."""
    first, second = (results[policy] for policy in pair)
    gaps = {x: difference(second[x], first[x]) for x in first if x in second}
    clear = [x for x, gap in gaps.items() if gap.verdict == "real"]
    turns = [(low, high) for low, high in pairwise(clear) if gaps[low].change * gaps[high].change < 0]
    for low, high in turns:
        leader, follower = pair if gaps[low].change > 0 else pair[::-1]
        x = low + (high - low) * gaps[low].change / (gaps[low].change - gaps[high].change)
        x = math.ceil(x) if span.number.is_whole else min(max(_rounded(x, 2), low), high)
        only = len(turns) == 1 and all(value in clear for value in gaps if value <= low)
        exact = all(own[end].exact for own in (first, second) for end in (low, high))
        yield _Turn(low, high, exact, Crossing(x, leader, follower, False, only))


def _located(span: Range, turn: _Turn, method: studies.Method) -> Crossing:
    """Find a crossing by bisection if the ratios are exact, and otherwise keep the guess."""
    if not turn.exact:
        return turn.guess  # a search would only chase the noise

    def leads(x: float) -> bool:
        pair = (turn.guess.leader, turn.guess.follower)
        ahead, behind = (studies.evaluate(span.at(x), policy, method).ratio for policy in pair)
        return ahead > behind + 1e-9

    return turn.guess._replace(x=span.mark(span.narrowed(turn.low, turn.high, leads)[1]), exact=True)


def _rounded(value: float, digits: int = _DIGITS) -> float:
    return float(f"{value:.{digits}g}")
