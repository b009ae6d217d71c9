"""The settings behind a chart's numbers, in the same words on the page and under a saved figure."""

from collections.abc import Sequence
from functools import partial

from osmt.blackbox.base import Star, label_of
from osmt.evaluation.chances import Chances
from osmt.evaluation.export import box_names
from osmt.evaluation.result import Result
from osmt.evaluation.verdicts import is_doubtful, is_impossible
from osmt.evaluation.yardsticks import YARDSTICKS
from osmt.model.instance import Instance
from osmt.model.lp import Solution
from osmt.support.wording import counted, listed, number, shortened, span

_NAME_LENGTH = 60


def of_instance(instance: Instance) -> str:
    """Name an instance and give its size."""
    return f"{shortened(instance.name, _NAME_LENGTH)}: {instance.size_in_words}."


def of_solution(solution: Solution) -> str:
    """Name an instance and give its LP's value."""
    return f"{of_instance(solution.instance)} The LP is {number(solution.value, 5)}."


def of_star(star: Star) -> str:
    """Give the numbers of one buyer's star."""
    g, p = (", ".join(map(number, values.tolist())) for values in (star.g, star.p))
    return f"One buyer, with g = {g}; p = {p}; and patience {star.patience}."


def of_results(results: Sequence[Result], intervals: bool = True) -> str:
    """Give the settings that made these results, with their method and the LP's value."""
    boxes = f"the {listed(names)}" if (names := box_names(results)) else "no"
    seeds = listed(list(dict.fromkeys(str(result.seed) for result in results)))
    name = shortened(results[0].solution.instance.name, _NAME_LENGTH)
    population = results[0].population
    calibration = f" Calibrated on {counted(population, 'run')}." if population else ""
    return (
        f"“{name}”, with {boxes} black box and seed {seeds}.{calibration} {of_methods(results, intervals)} "
        f"The LP is {number(results[0].lp_value, 5)}."
    )


def of_chances(found: Chances) -> str:
    """Give the settings that made these chances."""
    box = (
        f", with the {getattr(found.box, 'name', label_of(found.box))} black box"
        if found.about.uses_box
        else ""
    )
    method = "Exact values." if found.exact else f"From {counted(found.runs, 'run')}, with seed {found.seed}."
    return f"“{shortened(found.solution.instance.name, _NAME_LENGTH)}”{box}. {method}"


def of_yardstick(result: Result) -> str:
    """Give the value of a result's yardstick, and how it is known."""
    name, found = YARDSTICKS[result.against], result.yardstick
    value = span(found.low, found.high, partial(number, digits=5))
    return f"{name[0].upper()}{name[1:]} is {value}: {found.method}."


def with_doubts(results: Sequence[Result], intervals: bool = True) -> str:
    """Describe results for a saved figure, which leaves the page's warnings behind and so needs its own."""
    sentences = [of_results(results, intervals)]
    doubted = [result.about.label for result in results if is_doubtful(result) and not is_impossible(result)]
    if doubted:
        sentences.append(f"These runs are too few to judge {listed(doubted, len(doubted))}.")
    if any(map(is_impossible, results)):
        sentences.append("A mean above the LP is impossible.")
    return " ".join(sentences)


def of_methods(results: Sequence[Result], intervals: bool = True) -> str:
    """Say where the means come from. One policy is often simulated where the others are exact."""
    labels: dict[str, list[str]] = {}
    for result in results:
        labels.setdefault(_method(result), []).append(result.about.label)
    if len(labels) == 1:
        methods = next(iter(labels))
    else:
        methods = "; ".join(f"{method} for {listed(own)}" for method, own in labels.items())
    if all(result.exact for result in results):
        methods += ", with no sampling"
    elif intervals:
        methods += ", with 95% intervals"
    sentence = f"{methods[0].upper()}{methods[1:]}."
    if replaced := [result.runs for result in results if result.runs and result.method != "runs"]:
        sentence += f" {counted(max(replaced), 'run')} alone could miss a rare outcome."
    return sentence


def _method(result: Result) -> str:
    return {
        "runs": f"means of {counted(result.runs, 'simulated run')}",
        "exact": "exact values",
        "expected earnings": "the expected earnings of simulated shelves",
        "more runs": "means of further runs",
        "none": "no figure",
    }[result.method]
