"""The views of the theory page."""

from functools import partial
from typing import Any

import streamlit as st

from osmt.blackbox.boxes import BOXES
from osmt.figures import guarantees
from osmt.formats.samples import DEFAULT, sample
from osmt.model import theory
from osmt.simulation import budget, studies
from osmt.simulation.bounds import bounds
from osmt.support.wording import counted, listed, number, shortened
from osmt.ui import controls, elements, warm_up
from osmt.ui.visit import Visit

R_FORMULAS = {"uniform": "1 − x/2", "weighted": "(1 − e⁻ˣ)/x"}
_KNOTS = ("0", "¼", "½", "¾", "1")
_POPULATIONS = (10, 30, 100, 300, 1_000, 3_000, 10_000)


def _box_controls(visit: Visit, wide: Any) -> tuple[float, theory.RFunction]:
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
    if settings.shape == "own":
        for place, cell in enumerate(wide.columns(len(_KNOTS))):
            bound = controls.bound_entry(visit, "heights", place)
            cell.slider(f"R({_KNOTS[place]})", 0.0, 1.0, step=0.025, format="%.3f", **bound)
        R = theory.piecewise_linear(list(settings.heights))
    alpha = box.alpha if settings.alpha is None else settings.alpha
    bound = controls.showing("alpha", alpha, partial(setattr, settings, "alpha"))
    st.slider("α: the share whatever the competition", 0.0, 1.0, step=0.01, format="%.3f", **bound)
    if faults := theory.broken_conditions(R):
        with wide:
            elements.note(f"{listed(faults)}. The theorems for ATTN2 and ATTN3 do not apply.", "warning")
    return alpha, R


def _reserve(visit: Visit) -> int:
    return 350 if visit.settings.shape == "own" else 230


def _guarantees(visit: Visit) -> None:
    side, picture = st.columns([1, 2], gap="medium")
    with side:
        alpha, R = _box_controls(visit, picture)
        elements.chart(visit, guarantees.box_functions(R), reserve=390, key="functions")
    with picture:
        elements.chart(visit, guarantees.guarantee_curves(alpha, R), _reserve(visit))
        shares = theory.guarantees(alpha, R, None)
        elements.caption(
            f"As n → ∞, ATTN1 ends at 1 − e⁻ᵅ = {shares['attn1']:.4f}, ATTN2 at ∫e⁻ˣR(e⁻ˣ)dx = "
            f"{shares['attn2']:.4f} and ATTN3 at 1 − h(1) = {shares['attn3']:.4f}. ATTN2 keeps a share e⁻ˣ "
            "of the items safe, and ATTN3 a share h(x), where h′ = −h·R(h). “Two-sided” is ATTN1 when "
            "items have timeouts too."
        )


def _convergence(visit: Visit) -> None:
    side, picture = st.columns([1, 2], gap="medium")
    with side:
        alpha, R = _box_controls(visit, picture)
    with picture:
        elements.chart(visit, guarantees.convergence(alpha, R), _reserve(visit))
        short, limit = (theory.guarantees(alpha, R, rounds)["attn3"] for rounds in (10, None))
        elements.caption(
            "The labels give the limits, and a few rounds come close to them: with n = 10, ATTN3's "
            f"guarantee is {short:.4f} against {limit:.4f}."
        )


def _ladder(visit: Visit) -> None:
    uniform, weighted = bounds(), bounds(black_box="weighted")
    elements.chart(visit, guarantees.ladder(uniform, weighted), reserve=220)
    elements.caption(
        f"The paper lifts the guarantee from {max(theory.EARLIER_RATIOS.values())} to "
        f"{uniform['attn3']:.2f}, and to {uniform['two-sided']:.2f} with timeouts on both sides. The "
        "weighted box, after Fata, Ma and Simchi-Levi, applies only where a buyer has patience for every "
        "edge or chances that add up to at most 1."
    )


def _hard_instance(visit: Visit) -> None:
    warm_up.wait_for_simulator()
    points = studies.hard_instance_points()
    elements.chart(visit, guarantees.hard_instance(points), reserve=220)
    elements.caption(
        "There are n items, n buyer types and n rounds, and every offer succeeds with chance 1/n. The LP "
        f"promises n. Nothing beats offering all that is safe, yet at n = {points[-1].x:g} it earns "
        f"{points[-1].ratio:.4f} of that: well under the paper's ceiling, and closing on "
        f"{theory.HARD_INSTANCE_LIMIT:.4f}. Values are exact up to n = "
        f"{max(point.x for point in points if point.exact):g}, and simulated beyond."
    )


def _sample_size(visit: Visit) -> None:
    warm_up.wait_for_simulator()
    usable = budget.exact_is_quick(visit.instance) and budget.exact_seconds(visit.instance) < 0.1
    instance = visit.instance if usable else sample(DEFAULT)
    errors = studies.calibration_errors(instance, _POPULATIONS)
    if min(errors) < 1e-9:
        usable, instance = False, sample(DEFAULT)
        errors = studies.calibration_errors(instance, _POPULATIONS)
    n, m = instance.rounds, len(instance.offline)
    elements.chart(visit, guarantees.sample_sizes(n, m, _POPULATIONS, errors), reserve=240)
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


VIEWS = {
    "guarantees": ("Guarantees", _guarantees),
    "convergence": ("Convergence in n", _convergence),
    "ladder": ("Ladder of ratios", _ladder),
    "hard": ("The hard instance", _hard_instance),
    "samples": ("Sample size", _sample_size),
}
