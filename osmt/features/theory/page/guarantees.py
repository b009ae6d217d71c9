"""The views of the theory page."""

from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import streamlit as st

from osmt.blackbox.boxes import BOXES
from osmt.evaluation import budget, studies
from osmt.evaluation.catalogue import FRAMEWORKS
from osmt.features.theory import charts, recipes
from osmt.figures import captions
from osmt.figures.theme import Chart
from osmt.formats.samples import DEFAULT, sample
from osmt.model import theory
from osmt.shell import controls, elements, scripts
from osmt.shell.settings import KEYS, ROUND_COUNTS, about_R
from osmt.shell.visit import Visit
from osmt.support.wording import counted, listed, number, shortened

_R_IN_PYTHON = {"uniform": "1 - x / 2", "weighted": "-np.expm1(-x) / x if x else 1.0"}
_CEILING = theory.HARD_INSTANCE_LIMIT
_HARD_RUNS = 128_000  # as studies.hard_instance_points shares them out
_KNOTS = ("0", "¼", "½", "¾", "1")
_POPULATIONS = (10, 30, 100, 300, 1_000, 3_000, 10_000)


class _Claim(NamedTuple):
    """What the visitor says that a black box promises."""

    alpha: float
    R: theory.RFunction
    formula: str
    python: str
    doubts: str
    reserve: int  # the height that its sliders and warnings take from the chart

    def draw(self, visit: Visit, chart: Chart, reserve: int, key: str = "chart") -> None:
        caption = f"α = {self.alpha:.4g}, and {self.formula}. {self.doubts}".strip()
        elements.chart(visit, replace(chart, caption=caption), reserve, key)


def box_controls(visit: Visit, wide: Any) -> _Claim:
    """The sliders that shape R need more room than the rest, so they go in `wide`."""
    elements.text("A black box promises each edge a share of its planned chance (g).", kind="soft")
    settings = visit.settings
    controls.setting(visit, "shape")
    name = settings.shape if settings.shape in BOXES else "uniform"
    box = BOXES[name]
    R: theory.RFunction = box.R
    formula, python, reserve = about_R(name), _R_IN_PYTHON.get(name, f"find_box({name!r}).R(x)"), 275
    if settings.shape == "own":
        for place, cell in enumerate(wide.columns(len(_KNOTS))):
            bound = controls.bind_entry(visit, "heights", place)
            cell.slider(f"R({_KNOTS[place]})", 0.0, 1.0, step=0.025, format="%.3f", **bound)
        R = theory.piecewise_linear(list(settings.heights))
        formula = f"R runs straight through {', '.join(map(number, settings.heights))} at even steps of x"
        python, reserve = f"np.interp(x, np.linspace(0, 1, {len(_KNOTS)}), {list(settings.heights)})", 365
    alpha = box.alpha if settings.alpha is None else settings.alpha
    controls.slider(visit, "alpha", alpha, step=0.01, format="%.3f")
    if alpha != box.alpha:
        reset = partial(controls.change_setting, visit, "alpha", None)
        controls.button(visit, f"Use this box's α, {box.alpha:.3g}", reset, type="tertiary")
    if doubts := _doubts(alpha, R):
        with wide:
            elements.note(doubts, "warning")
    return _Claim(alpha, R, formula, python, doubts, reserve + 75 * bool(doubts))


def _doubts(alpha: float, R: theory.RFunction) -> str:
    faults, shares = theory.broken_conditions(R), theory.guarantees(alpha, R, None)
    sentences = [f"{listed(faults)}. The theorems for ATTN2 and ATTN3 do not apply."] if faults else []
    best = max(("attn1",) if faults else FRAMEWORKS, key=shares.__getitem__)
    if round(shares[best], 4) > round(_CEILING, 4):
        sentences.append(
            f"No black box can keep this promise. It gives {best.upper()} {shares[best]:.4f} of the "
            f"LP, but on the hard instance no policy earns more than {_CEILING:.4f} as n → ∞."
        )
    return " ".join(sentences)


def _guarantees(visit: Visit, toolbar: Any) -> None:
    side, picture = st.columns([1, 2], gap="medium")
    rounds, change = visit.settings.n, partial(controls.change_setting, visit)
    with side:
        claim = box_controls(visit, picture)
        counts = {str(n or "∞"): n for n in ROUND_COUNTS}
        shown = controls.bind("n", str(rounds or "∞"), lambda text: change("n", counts[text]))
        st.select_slider(KEYS["n"].label, list(counts), **shown)
        claim.draw(visit, charts.box_functions(claim.R), 440, "functions")
    with picture:
        curves = st.container(gap="xsmall")
        fold = controls.bind("sample-size", visit.settings["sample-size"], partial(change, "sample-size"))
        with st.expander(KEYS["sample-size"].label, fold["value"], key=fold["key"], on_change="rerun"):
            if fold["value"]:
                return _sample_size(visit, toolbar)
    with curves:
        claim.draw(visit, charts.guarantee_curves(claim.alpha, claim.R, rounds), claim.reserve)
        elements.caption(_about_curves(claim, rounds))
    with toolbar:
        elements.python(recipes.guarantees(claim.alpha, claim.python, rounds), "guarantees")


def _about_curves(claim: _Claim, rounds: int | None) -> str:
    limits, shares = (theory.guarantees(claim.alpha, claim.R, n) for n in (None, rounds))
    if rounds:
        return (
            f"With n = {rounds}, ATTN3's guarantee is {shares['attn3']:.4f}, against {limits['attn3']:.4f} "
            "as n → ∞. The true ceiling and the earlier papers' ratios are limits, so a short run may "
            "promise more. “Two-sided” is ATTN1 when items have timeouts too."
        )
    return (
        f"As n → ∞, ATTN1 ends at 1 − e⁻ᵅ = {shares['attn1']:.4f}, ATTN2 at ∫e⁻ˣR(e⁻ˣ)dx = "
        f"{shares['attn2']:.4f} and ATTN3 at 1 − h(1) = {shares['attn3']:.4f}, where h′ = −h·R(h). "
        "“Two-sided” is ATTN1 when items have timeouts too. No guarantee can pass the true ceiling."
    )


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
