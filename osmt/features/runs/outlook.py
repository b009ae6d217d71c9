"""Where the runs are heading, and a sentence on why the paper's order shows on this instance, or does not."""

from contextlib import suppress
from typing import Literal

import numpy as np

from osmt.evaluation import budget, chances, enumeration
from osmt.evaluation.branches import NotEnumerable
from osmt.evaluation.catalogue import FRAMEWORKS
from osmt.evaluation.chances import Chances, drawn_items, drawn_rounds
from osmt.evaluation.job import prepare_job
from osmt.evaluation.served_code import stoppable
from osmt.features.runs.frames import Json, Lineup
from osmt.model.instance import Instance
from osmt.support import cache
from osmt.support.wording import listed, rounded_percent

JUDGED = (*FRAMEWORKS, "plain")  # the policies that the sentence compares, whichever have columns
JUDGED_RUNS = 400  # every probe counts at p w, so a few runs are enough
_TIE = 0.004  # a smaller lead is within the error of calibration and of those runs


def outlook(instance: Instance, lineup: Lineup) -> Json:
    """Return each column's exact values, or None where they are not quick, and the sentence."""

    def look() -> Json:
        headings = [_heading(instance, name, *lineup[1:]) for name in lineup.policies]
        return {"heading": headings, "sentence": _sentence(instance, JUDGED, *lineup[1:])}

    return cache.remembered(("outlook", instance.digest, lineup), look)


@stoppable
def _heading(instance: Instance, name: str, box: str, seed: int, population: int | None) -> Json | None:
    found = _exact_chances(instance, name, box, seed, population)
    if not found:
        return None
    return {"ratio": _ratio(found), "safe": found.safe[-1, drawn_items(instance)].round(4).tolist()}


def _exact_chances(
    instance: Instance, name: str, box: str, seed: int, population: int | None
) -> Chances | Literal[False]:
    """Return a policy's exact chances, or False if they are slow. It is calibrated as for `exact=True`."""

    def attempt() -> Chances | Literal[False]:
        job = prepare_job(instance, name, box, seed, population, exact=population is None)
        with suppress(NotEnumerable), enumeration.at_most(budget.QUICK_CALLS):
            return chances.measure(job, 0, seed, drawn_rounds(instance))
        return False

    key = ("exact chances", instance.digest, name, box, seed, population)
    return budget.exact_is_quick(instance, name, box) and cache.remembered(key, attempt)


def _ratio(found: Chances) -> float:
    return found.solution.share(float(found.edge_rewards.sum()))


@stoppable
def _sentence(
    instance: Instance, policies: tuple[str, ...], box: str, seed: int, population: int | None
) -> str:
    """Say whether ATTN3 earns the most here, and explain it by the edges on which the LP's value lies."""

    def sample(name: str) -> Chances:
        job = prepare_job(instance, name, box, seed, population)
        return chances.measure(job, JUDGED_RUNS, seed, drawn_rounds(instance))

    found = {name: _exact_chances(instance, name, box, seed, population) or sample(name) for name in policies}
    ratios = {name: _ratio(each) for name, each in found.items()}
    digits = 3 if all(each.exact for each in found.values()) else 2

    def named(names: list[str]) -> str:
        return listed([f"{_label(found[name])} ({ratios[name]:.{digits}f})" for name in names])

    rivals = sorted(ratios.keys() - {"attn3"}, key=lambda name: (-ratios[name], name))
    ahead = [name for name in rivals if ratios[name] > ratios["attn3"] + _TIE]
    level = [name for name in rivals if abs(ratios[name] - ratios["attn3"]) <= _TIE]
    where = _where_it_gains(found["attn3"], found[rivals[0]])
    if ahead:
        verb = "earns" if len(ahead) == 1 else "earn"
        lead = f"In the long run {named(ahead)} {verb} more than {named(['attn3'])}."
        return f"{lead} ATTN3 holds every edge down to protect the worst one. {where}"
    if level:
        lead = f"In the long run {named(['attn3'])} is about level with {named(level)}."
    else:
        lead = f"In the long run {named(['attn3'])} earns the most, before {named(rivals)}."
    return f"{lead} ATTN3 protects the worst edges. {where}"


def _where_it_gains(own: Chances, rival: Chances) -> str:
    """Say how much of the LP's value lies on the edges that one policy probes more often than its rival."""
    solution = own.solution
    gains = own.probes > rival.probes + _TIE * solution.f
    share = float(np.sum(solution.edge_values[gains])) / solution.value
    if not share:
        return f"Here it serves no edge better than {_label(rival)} does."
    return f"The edges on which it beats {_label(rival)} carry {rounded_percent(share)} of the value here."


def _label(found: Chances) -> str:
    return "no attenuation" if found.policy == "plain" else found.about.label
