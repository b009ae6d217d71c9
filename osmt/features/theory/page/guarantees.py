"""The views of the theory page."""

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from osmt.evaluation import budget, studies
from osmt.features.theory import charts, recipes
from osmt.features.theory.claims import Claim
from osmt.features.theory.page.claim_controls import choose_claim, describe, doubts_about
from osmt.figures import captions
from osmt.formats.samples import DEFAULT, sample
from osmt.model import theory
from osmt.shell import controls, elements, scripts
from osmt.shell.settings import KEYS, ROUND_COUNTS
from osmt.shell.visit import Visit
from osmt.support.wording import counted, number, shortened

_CEILING = theory.HARD_INSTANCE_LIMIT
_HARD_RUNS = 128_000  # as studies.hard_instance_points shares them out
_POPULATIONS = (10, 30, 100, 300, 1_000, 3_000, 10_000)


def _guarantees(visit: Visit, toolbar: Any) -> None:
    side, picture = st.container(key="theory-columns").columns([1, 3], gap="medium")
    rounds, change = visit.settings.n, partial(controls.change_setting, visit)
    with side, st.container(key="theory-claim"):
        claim = choose_claim(visit, picture)
        counts = {str(n or "∞"): n for n in ROUND_COUNTS}
        shown = controls.bind("n", str(rounds or "∞"), lambda text: change("n", counts[text]))
        st.select_slider(KEYS["n"].label, list(counts), **shown)
        elements.chart(
            visit, replace(charts.box_functions(claim.R), caption=describe(claim)), 470, "functions"
        )
    with picture:
        curves = st.container(gap="xsmall")
        fold = controls.bind("sample-size", visit.settings["sample-size"], partial(change, "sample-size"))
        with st.expander(KEYS["sample-size"].label, fold["value"], key=fold["key"], on_change="rerun"):
            if fold["value"]:
                return _sample_size(visit, toolbar)
    with curves:
        draw = charts.ladder if visit.settings.ladder else charts.framework_curves
        chart = replace(
            draw(claim.alpha, claim.R, rounds), caption=f"{describe(claim)} {charts.WHAT_IS_PROVED}"
        )
        elements.chart(visit, chart, _height_around_curves(claim))
        about = _about_ladder if visit.settings.ladder else _about_frameworks
        elements.caption(f"{charts.WHAT_IS_PROVED} {about(claim, rounds)}")
        label = "The gap in the proof for ATTN2 and ATTN3, and a repair →"
        controls.button(visit, label, partial(_open_the_gap, visit), type="tertiary")
    with toolbar:
        controls.setting(visit, "ladder", label_visibility="collapsed")
        elements.python(recipes.guarantees(claim, rounds), "guarantees")


def _open_the_gap(visit: Visit) -> None:
    visit.settings.view, visit.settings.proof = "proofs", "attn3"


def _height_around_curves(claim: Claim) -> int:
    """Return the pixels that the rest of the page takes from the chart."""
    height = 300
    if claim.heights:
        height += 90  # for R's sliders
    if doubts_about(claim):
        height += 75
    return height


def _about_frameworks(claim: Claim, rounds: int | None) -> str:
    if rounds:
        limit = theory.guarantees(claim.alpha, claim.R, None)["attn3"]
        return (
            "γ is the share of the items that each policy keeps safe. As n → ∞, the paper's ratio for ATTN3 "
            f"tends to {limit:.4f}."
        )
    return "ATTN2 keeps a share e⁻ˣ of the items safe, and ATTN3 a share h(x), where h′ = −h·R(h)."


def _about_ladder(claim: Claim, rounds: int | None) -> str:
    if rounds:
        ceiling = "The true ceiling and the earlier ratios are limits, so a short run may promise more."
    else:
        ceiling = "No guarantee can pass the true ceiling."
    return f"“Two-sided” is ATTN1 when items have timeouts too, where the paper proves α·e⁻ᵅ. {ceiling}"


def _hard_instance(visit: Visit, toolbar: Any) -> None:
    points = studies.hard_instance_points()
    method = f"Values are exact up to n = {max(p.x for p in points if p.exact):g}, and simulated beyond"
    settings = f"The LP is n. {method}: {_HARD_RUNS:,} ÷ n runs, seed 0, uniform black box, 95% intervals."
    elements.chart(visit, replace(charts.hard_instance(points), caption=settings), reserve=240)
    elements.caption(
        "There are n items, n buyer types and n rounds, and every offer succeeds with chance 1/n. The LP "
        f"promises n. Nothing beats offering all that is safe, yet at n = {points[-1].x:g} it earns "
        f"{charts.with_margin(points[-1])} of that: well under the paper's ceiling, 1 − (1 − 1/n)ⁿ. It "
        f"tends to 1 − ln(2 − 1/e) = {_CEILING:.4f}, the true ceiling on any guarantee against this LP. "
        f"{method}."
    )
    with toolbar:
        elements.python(recipes.hard_instance(points, _HARD_RUNS), "hard instance")


def _sample_size(visit: Visit, toolbar: Any) -> None:
    usable = budget.exact_is_quick(visit.instance) and budget.exact_seconds(visit.instance) < 0.1
    instance = visit.instance if usable else sample(DEFAULT)
    errors = studies.calibration_errors(instance, _POPULATIONS)
    if min(errors) < 1e-9:
        usable, instance = False, sample(DEFAULT)
        errors = studies.calibration_errors(instance, _POPULATIONS)
    n, m = instance.rounds, len(instance.offline)
    chart = charts.sample_sizes(n, m, _POPULATIONS, errors)
    chart.caption = f"{captions.of_instance(instance)} ATTN2, uniform black box, the median of seeds 0 to 4."
    elements.chart(visit, chart, reserve=335)
    stand_in = (
        "" if usable else " It stands in for your instance, whose error is zero or slow to find exactly."
    )
    elements.caption(
        "ATTN2 sets its discards from simulated runs; ε is the largest relative error in any item's chance "
        f"of being safe. On {shortened(instance.name)} (n = {counted(n, 'round')}, m = "
        f"{counted(m, 'item')}), {_POPULATIONS[2]} runs give ε = {number(errors[2], 2)}, the median of five "
        f"seeds. For that ε, the paper's proof asks for {number(theory.paper_sample_size(n, m, errors[2]))} "
        f"runs.{stand_in}"
    )
    with toolbar:
        scripts.show_as_python(instance, "sample size", recipes.sample_size(_POPULATIONS))


VIEWS = {"": _guarantees, "hard": _hard_instance}
