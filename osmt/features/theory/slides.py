"""The theory's pictures as charts, for `osmt.plot`."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from osmt.blackbox.base import BlackBox
from osmt.evaluation.bounds import MAX_ROUNDS
from osmt.evaluation.result import Result
from osmt.features.theory.charts import WHAT_IS_PROVED, framework_curves, ladder
from osmt.features.theory.proof_picture import (
    Own,
    about_own,
    bounds_beside,
    describe_failure,
    outline_of_bounds,
    outline_of_own,
    own_curves,
)
from osmt.features.theory.proofs import COLOURS, PROOFS, failures
from osmt.figures.theme import Chart, EndLabel, faded, line_key, measured_line, theory_line
from osmt.model import theory
from osmt.support.errors import InstanceError, require_whole
from osmt.support.wording import listed


def of_box(box: BlackBox, rounds: int | None) -> dict[str, Callable[[], Chart]]:
    """Return, by view, the functions that draw a box's guarantees and their proofs."""
    n = None if rounds is None else require_whole("The number of rounds", rounds, 1, MAX_ROUNDS)
    proofs = {name: partial(_draw_proof, name, box.alpha, box.R, n) for name in PROOFS}
    caption = f"α = {box.alpha:.4g}, R(1) = {box.R(1.0):.4g}. {WHAT_IS_PROVED}"
    return {
        "guarantees": lambda: replace(ladder(box.alpha, box.R, n), caption=caption),
        "frameworks": lambda: replace(framework_curves(box.alpha, box.R, n), caption=caption),
        **proofs,
    }


def of_edge(results: Sequence[Result], edge: Any, name: str | None = None) -> Chart:
    """Lay an edge over the named proof, or else over that of the result's policy.

    With no edge named, it is the one that holds most of the LP's value.
    """
    result, instance = results[0], results[0].solution.instance
    policies = (
        [PROOFS[name].policy] if name else list(dict.fromkeys(proof.policy for proof in PROOFS.values()))
    )
    if len(results) > 1 or not result.about.built_in or result.policy not in policies:
        raise InstanceError(f"This view takes one result, of {listed(policies, len(policies), ' or ')}.")
    name = name or result.policy
    number = result.solution.find_edge(edge)
    own = own_curves(instance, number, [name], result.box, result.seed)
    return _draw_proof(name, result.box.alpha, result.box.R, instance.rounds, own)


def _draw_proof(
    name: str, alpha: float, R: theory.RFunction, rounds: int | None, own: Own | None = None
) -> Chart:
    proof, found = PROOFS[name], bounds_beside(own, name, alpha, R, rounds)
    x, safe, probed = outline_of_bounds(found, rounds)
    title = f"{proof.title}: an edge's share of its plan, {f'for n = {rounds}' if rounds else 'as n → ∞'}"
    figure = Chart(
        title, {"title": "Time (x = t / n)", "range": [0, 1]}, {"title": "Chance", "range": [0, 1.03]}
    )
    figure.caption = f"It is the area under safe × probed. α = {alpha:.4g}."
    if any(step.is_gap for step in proof.steps):
        figure.caption += " This area is the paper's ratio. Its proof has a gap, which attn3-repaired closes."
    shade = {"mode": "none", "fill": "tozeroy", "fillcolor": faded(COLOURS["area"], 0.3)}
    figure.traces.append(theory_line(x, safe * probed, COLOURS["area"], "safe × probed") | shade)
    figure.end_labels.append(EndLabel(safe[-1] * probed[-1], f"area {found.area:.3f}", COLOURS["area"]))
    for term, curve in (("safe", safe), ("probed", probed)):
        label = re.sub(r"\^\((.*?)\)", r"<sup>\1</sup>", getattr(proof, term))
        figure.traces.append(theory_line(x, curve, COLOURS[term], term, width=3.5))
        figure.end_labels.append(EndLabel(curve[-1], label, COLOURS[term]))
    if own:
        x, safe, probed = outline_of_own(own.curves[name])
        for term, curve in (("safe", safe), ("probed", probed), ("area", safe * probed)):
            figure.traces.append(measured_line(x, curve, COLOURS[term], f"this edge: {term}"))
        figure.traces += line_key("this edge", "the proof's bounds")
        figure.caption += f" {about_own(own, name)}"
        for step, failure in zip(proof.steps, failures(name, own.curves[name], found, R), strict=True):
            if failure:
                formula = re.sub(r"\[\w+\||\]", "", step.formula)
                figure.caption += f" The step “{formula}” fails. {describe_failure(failure)}"
                break
    return figure
