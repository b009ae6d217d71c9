"""The settings behind a chart's numbers, in the same words on the page and under a saved figure."""

from collections.abc import Sequence
from functools import partial

from osmt.blackbox.base import Star
from osmt.evaluation.export import box_names
from osmt.evaluation.result import Result
from osmt.evaluation.verdicts import is_doubtful, is_impossible
from osmt.evaluation.yardsticks import YARDSTICKS
from osmt.model.instance import Instance
from osmt.model.lp import Solution
from osmt.support.wording import counted, listed, number, shortened, span

_NAME_LENGTH = 60


def of_instance(instance: Instance) -> str:
    return f"{shortened(instance.name, _NAME_LENGTH)}: {instance.size_in_words}."


def of_solution(solution: Solution) -> str:
    return f"{of_instance(solution.instance)} The LP is {number(solution.value, 5)}."


def of_star(star: Star) -> str:
    g, p = (", ".join(map(number, values.tolist())) for values in (star.g, star.p))
    return f"One buyer, with g = {g}; p = {p}; and patience {star.patience}."


def of_results(results: Sequence[Result], intervals: bool = True) -> str:
    boxes = f"the {listed(names)}" if (names := box_names(results)) else "no"
    seeds = listed(list(dict.fromkeys(str(result.seed) for result in results)))
    name = shortened(results[0].solution.instance.name, _NAME_LENGTH)
    return (
        f"“{name}”, with {boxes} black box and seed {seeds}. {_method(results, intervals)} "
        f"The LP is {number(results[0].lp_value, 5)}."
    )


def of_yardstick(result: Result) -> str:
    name, found = YARDSTICKS[result.against], result.yardstick
    value = span(found.low, found.high, partial(number, digits=5))
    return f"{name[0].upper()}{name[1:]} is {value}: {found.method}."


def with_doubts(results: Sequence[Result], intervals: bool = True) -> str:
    """A saved figure leaves the page's warnings behind, so it needs one of its own."""
    doubted = [result.about.label for result in results if is_doubtful(result) and not is_impossible(result)]
    doubts = f" These runs are too few to judge {listed(doubted, len(doubted))}." if doubted else ""
    impossible = " A mean above the LP is impossible." * any(map(is_impossible, results))
    return of_results(results, intervals) + doubts + impossible


def _method(results: Sequence[Result], intervals: bool) -> str:
    """Policies may differ: one that runs in Python is often simulated where the others are exact."""
    counts = sorted({result.runs for result in results if not result.exact})
    if not counts:
        return "Exact values, with no sampling."
    errors = ", with 95% intervals" if intervals else ""
    if len({result.runs for result in results}) == 1:
        return f"Means of {counted(counts[0], 'simulated run')}{errors}."
    groups = [
        f"{counted(runs, 'simulated run')} for {listed([r.about.label for r in results if r.runs == runs])}"
        for runs in counts
    ]
    rest = "; the rest are exact" if any(result.exact for result in results) else ""
    return f"Means of {listed(groups, len(groups))}{errors}{rest}."
