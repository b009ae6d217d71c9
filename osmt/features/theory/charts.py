"""The charts of the theory page."""

import math
from collections.abc import Sequence

import numpy as np

from osmt.evaluation.catalogue import policy_colour
from osmt.evaluation.formulas import FORMULAS
from osmt.evaluation.studies import Point
from osmt.evaluation.verdicts import Z_95
from osmt.features.compare.charts import measured_points
from osmt.figures.theme import Chart, EndLabel, Spec, as_formula, line_key, measured_line, theory_line
from osmt.model import theory
from osmt.support.palette import ACCENT, ALERT, NEUTRAL

# Each framework's share by the end of a finite run. Those for n → ∞ are in FORMULAS.
_FINITE_FORMULAS = {"attn3": "1 − γₙ₊₁", "attn2": "Σ γ R(γ) / n", "attn1": "1 − (1 − α/n)^{n}"}
# Each curve's label, colour and dashes. Those of ATTN1 share its colour, and so differ in their dashes.
_RUNGS = {
    "upper": ("Paper's ceiling", NEUTRAL, "dash"),
    "attn3": ("ATTN3", policy_colour("attn3"), "dash"),
    "attn3-repaired": ("Repaired ATTN3", policy_colour("attn3-repaired"), "longdash"),
    "attn2": ("ATTN2", policy_colour("attn2"), "dash"),
    "attn1": ("ATTN1", policy_colour("attn1"), "dash"),
    "two-sided-tight": ("Two-sided, tight", policy_colour("attn1"), "longdashdot"),
    "two-sided": ("Two-sided, the paper's", policy_colour("attn1"), "dot"),
}
WHAT_IS_PROVED = "ATTN1's curve is a guarantee, and those of ATTN2 and ATTN3 are the paper's ratios."


def framework_curves(alpha: float, R: theory.RFunction, rounds: int | None = None) -> Chart:
    """Draw the three frameworks' shares of the LP over time, each labelled with its formula."""
    curves = theory.curves(alpha, R, rounds)
    chart = _axes_of_shares(
        "The three frameworks", rounds, max(curves[name][-1] for name in _FINITE_FORMULAS)
    )
    chart.legend_height = 1
    for name, for_n in _FINITE_FORMULAS.items():
        label, colour, _ = _RUNGS[name]
        formula, curve = as_formula(for_n if rounds else FORMULAS[name].ratio), curves[name]
        equation = f"<b>{label}: {formula} = {curve[-1]:.4f}</b>"
        chart.traces += [
            theory_line(theory.times(rounds), curve, colour, label, width=4),
            theory_line([None], [None], colour, equation, width=4) | {"showlegend": True},
        ]
        chart.end_labels.append(EndLabel(curve[-1], label, colour))
    return chart


def ladder(alpha: float, R: theory.RFunction, rounds: int | None = None) -> Chart:
    """Draw every curve. Their ends rise from earlier papers' ratios, past this one's, to the ceilings."""
    curves = theory.curves(alpha, R, rounds)
    chart = _axes_of_shares("Ratios and ceilings", rounds, max(curve[-1] for curve in curves.values()))
    for name, (label, colour, dash) in _RUNGS.items():
        curve = curves[name]
        chart.traces.append(_dashed(theory_line(theory.times(rounds), curve, colour, label, width=3.5), dash))
        chart.end_labels.append(EndLabel(curve[-1], f"{label} {curve[-1]:.4f}", colour))
    ceiling = theory.HARD_INSTANCE_LIMIT
    chart.traces.append(_dashed(theory_line([0, 1], [ceiling] * 2, ACCENT, "True ceiling as n → ∞"), "dot"))
    chart.end_labels.append(EndLabel(ceiling, f"True ceiling {ceiling:.4f}", ACCENT))
    for paper, ratio in theory.EARLIER_RATIOS.items():
        chart.traces.append(_dashed(theory_line([0.9, 1], [ratio] * 2, NEUTRAL, paper), "dot"))
        chart.end_labels.append(EndLabel(ratio, f"{paper}: {ratio}", NEUTRAL, bold=False))
    return chart


def _axes_of_shares(subject: str, rounds: int | None, highest: float) -> Chart:
    """Start a chart of shares of the LP over time."""
    horizon = f"for n = {rounds}" if rounds else "as n → ∞"
    x = {"title": "Time (x = t / n)", "range": [0, 1]}
    y = {"title": "Share of the LP, at worst", "range": [0, max(highest + 0.04, 0.5)]}
    return Chart(f"{subject}, {horizon}", x, y)


def _dashed(line: Spec, dash: str) -> Spec:
    return line | {"line": line["line"] | {"dash": dash}}


def box_functions(R: theory.RFunction) -> Chart:
    """Draw R beside the safe shares that ATTN2 and ATTN3 keep."""
    x = theory.LIMIT_GRID
    chart = Chart(
        "R and the safe shares", {"title": "x", "range": [0, 1], "dtick": 0.5}, {"range": [0, 1.03]}
    )
    for name, values, colour in (
        ("R(x)", [R(point) for point in x.tolist()], ALERT),
        ("h(x)", theory.attn3_safe(R, None), policy_colour("attn3")),
        ("e⁻ˣ", theory.decay(1, None), policy_colour("attn2")),
    ):
        chart.traces.append(theory_line(x, values, colour, name, width=3.5))
        chart.end_labels.append(EndLabel(values[-1], name, colour))
    return chart


def hard_instance(points: Sequence[Point]) -> Chart:
    """Draw the best policy's measured ratio on the hard instance, against the two ceilings."""
    sizes = [int(point.x) for point in points]
    x = {
        "title": "Size (n)",
        "type": "log",
        "tickvals": sizes,
        "range": [-0.03, math.log10(sizes[-1]) + 0.03],
    }
    chart = Chart("The hard instance", x, {"title": "Share of the LP earned", "range": [0.45, 1.03]})
    ceiling, limit = 1 - 1 / math.e, theory.HARD_INSTANCE_LIMIT
    chart.traces += [
        *line_key("the best policy, measured", "theory"),
        theory_line(sizes, [theory.upper_curve(n)[-1] for n in sizes], NEUTRAL, "1 − (1 − 1/n)ⁿ"),
        theory_line([sizes[0], sizes[-1]], [limit] * 2, ACCENT, "1 − ln(2 − 1/e)"),
        measured_points(points, policy_colour("optimal"), "Probe every safe item"),
    ]
    chart.end_labels += [
        EndLabel(ceiling, f"Paper's ceiling {ceiling:.4f}", NEUTRAL, bold=False),
        EndLabel(points[-1].ratio, f"measured {with_margin(points[-1])}", policy_colour("optimal")),
        EndLabel(limit, f"True ceiling {limit:.4f}", ACCENT, bold=False),
    ]
    return chart


def with_margin(point: Point) -> str:
    """Write a measured ratio with its 95% margin."""
    return f"{point.ratio:.3f} ± {Z_95 * point.stderr:.3f}"


def sample_sizes(rounds: int, items: int, populations: Sequence[int], errors: Sequence[float]) -> Chart:
    """Draw the error of calibration against its runs: as measured, and as the paper's proof asks."""
    log = {"type": "log", "dtick": 1, "exponentformat": "power"}
    chart = Chart("Sample size", log | {"title": "Calibration runs"}, log | {"title": "Relative error (ε)"})
    epsilons, colour = np.geomspace(0.01, 0.9, 40), policy_colour("attn2")
    asked = [theory.paper_sample_size(rounds, items, epsilon) for epsilon in epsilons]
    measured = measured_line(populations, errors, colour, "the error that we measure")
    chart.traces += [
        measured | {"mode": "lines+markers", "marker": {"size": 11, "color": colour}, "showlegend": True},
        theory_line(asked, epsilons, colour, "the paper's ln(2nm/ε)·3e/ε² runs") | {"showlegend": True},
    ]
    return chart
