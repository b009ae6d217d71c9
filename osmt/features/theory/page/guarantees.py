"""The views of the theory page."""

from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import streamlit as st

from osmt.blackbox.boxes import BOXES
from osmt.evaluation import budget, studies
from osmt.evaluation.bounds import bounds
from osmt.evaluation.catalogue import FRAMEWORKS
from osmt.features.theory import charts
from osmt.figures import captions
from osmt.figures.theme import Chart
from osmt.formats.samples import DEFAULT, sample
from osmt.model import theory
from osmt.shell import as_python, controls, elements, scripts, warm_up
from osmt.shell.visit import Visit
from osmt.support.wording import counted, listed, number, shortened

R_FORMULAS = {"uniform": "1 − x/2", "weighted": "(1 − e⁻ˣ)/x"}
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


def _box_controls(visit: Visit, wide: Any) -> _Claim:
    """The sliders that shape R need more room than the rest, so they go in `wide`."""
    elements.text(
        "A black box promises to reach each edge with a share of its planned chance (g).", kind="soft"
    )
    settings, shapes = visit.settings, R_FORMULAS | {"own": "Shape it"}

    def reshape(shape: str) -> None:
        settings.shape, settings.alpha = shape, None

    label = "R(x): the share under competition x"
    controls.choice(label, shapes, labelled=True, **controls.showing("shape", settings.shape, reshape))
    box = BOXES.get(settings.shape, BOXES["uniform"])
    R: theory.RFunction = box.R
    formula, python, reserve = f"R(x) = {R_FORMULAS[box.name]}", _R_IN_PYTHON[box.name], 230
    if settings.shape == "own":
        for place, cell in enumerate(wide.columns(len(_KNOTS))):
            bound = controls.bound_entry(visit, "heights", place)
            cell.slider(f"R({_KNOTS[place]})", 0.0, 1.0, step=0.025, format="%.3f", **bound)
        R = theory.piecewise_linear(list(settings.heights))
        formula = f"R runs straight through {', '.join(map(number, settings.heights))} at even steps of x"
        python, reserve = f"np.interp(x, np.linspace(0, 1, {len(_KNOTS)}), {list(settings.heights)})", 320
    alpha = box.alpha if settings.alpha is None else settings.alpha
    bound = controls.showing("alpha", alpha, partial(setattr, settings, "alpha"))
    st.slider("α: the share whatever the competition", 0.0, 1.0, step=0.01, format="%.3f", **bound)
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
    with side:
        claim = _box_controls(visit, picture)
        claim.draw(visit, charts.box_functions(claim.R), 390, "functions")
    with picture:
        claim.draw(visit, charts.guarantee_curves(claim.alpha, claim.R), claim.reserve)
        shares = theory.guarantees(claim.alpha, claim.R, None)
        elements.caption(
            f"As n → ∞, ATTN1 ends at 1 − e⁻ᵅ = {shares['attn1']:.4f}, ATTN2 at ∫e⁻ˣR(e⁻ˣ)dx = "
            f"{shares['attn2']:.4f} and ATTN3 at 1 − h(1) = {shares['attn3']:.4f}. ATTN2 keeps a share e⁻ˣ "
            "of the items safe, and ATTN3 a share h(x), where h′ = −h·R(h). “Two-sided” is ATTN1 when "
            "items have timeouts too. No guarantee can pass the true ceiling; the paper's is looser."
        )
    _offer(visit, toolbar, as_python.guarantees(claim.alpha, claim.python), "guarantees")


def _convergence(visit: Visit, toolbar: Any) -> None:
    side, picture = st.columns([1, 2], gap="medium")
    with side:
        claim = _box_controls(visit, picture)
    with picture:
        claim.draw(visit, charts.convergence(claim.alpha, claim.R), claim.reserve)
        short, limit = (theory.guarantees(claim.alpha, claim.R, rounds)["attn3"] for rounds in (10, None))
        elements.caption(
            "The labels give the limits, and a few rounds come close to them: with n = 10, ATTN3's "
            f"guarantee is {short:.4f} against {limit:.4f}. The true ceiling, which is tighter than the "
            "paper's, holds for the limits: a short run may promise more."
        )
    script = as_python.guarantees(claim.alpha, claim.python, charts.ROUND_COUNTS)
    _offer(visit, toolbar, script, "convergence")


def _ladder(visit: Visit, toolbar: Any) -> None:
    uniform, weighted = bounds(), bounds(black_box="weighted")
    elements.chart(visit, charts.ladder(uniform, weighted), reserve=240)
    elements.caption(
        f"The paper lifts the guarantee from {max(theory.EARLIER_RATIOS.values())} to "
        f"{uniform['attn3']:.2f}, and to {uniform['two-sided']:.2f} with timeouts on both sides. It proves "
        f"that none can pass 1 − 1/e = {uniform['upper']:.3f}. In fact, against this LP, none can pass "
        f"1 − ln(2 − 1/e) = {_CEILING:.3f}, all that the best policy earns on the hard instance. The "
        "weighted box, after Fata, Ma and Simchi-Levi, reaches that ceiling. It applies only where a buyer "
        "has patience for every edge or chances that add up to at most 1."
    )
    _offer(visit, toolbar, as_python.ladder(), "ladder")


def _hard_instance(visit: Visit, toolbar: Any) -> None:
    warm_up.wait_for_simulator()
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
    _offer(visit, toolbar, as_python.hard_instance(points, _HARD_RUNS), "hard instance")


def _sample_size(visit: Visit, toolbar: Any) -> None:
    warm_up.wait_for_simulator()
    usable = budget.exact_is_quick(visit.instance) and budget.exact_seconds(visit.instance) < 0.1
    instance = visit.instance if usable else sample(DEFAULT)
    errors = studies.calibration_errors(instance, _POPULATIONS)
    if min(errors) < 1e-9:
        usable, instance = False, sample(DEFAULT)
        errors = studies.calibration_errors(instance, _POPULATIONS)
    n, m = instance.rounds, len(instance.offline)
    chart = charts.sample_sizes(n, m, _POPULATIONS, errors)
    chart.caption = f"{captions.of_instance(instance)} ATTN2, uniform black box, the median of seeds 0 to 4."
    elements.chart(visit, chart, reserve=240)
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
    if not visit.settings.lesson:
        with toolbar:
            scripts.offer(instance, "sample size", as_python.sample_size(_POPULATIONS))


def _offer(visit: Visit, toolbar: Any, script: str, name: str) -> None:
    if not visit.settings.lesson:  # a lesson needs the room
        with toolbar:
            elements.python(script, name)


VIEWS = {
    "guarantees": ("Guarantees", _guarantees),
    "convergence": ("Convergence in n", _convergence),
    "ladder": ("Ladder of ratios", _ladder),
    "hard": ("The hard instance", _hard_instance),
    "samples": ("Sample size", _sample_size),
}
