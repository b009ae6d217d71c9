"""The charts of the theory page."""

import math
from collections.abc import Sequence

import numpy as np

from osmt.evaluation.studies import Point
from osmt.evaluation.verdicts import Z_95
from osmt.features.compare.charts import measured_points
from osmt.figures.theme import Chart, EndLabel, Spec, line_key, measured_line, named_rows, theory_line
from osmt.model import theory
from osmt.support.palette import ACCENT, ALERT, NEUTRAL, POLICY_COLOURS

BOUNDS = {
    "upper": ("Paper's ceiling", NEUTRAL),
    "attn3": ("ATTN3", POLICY_COLOURS["attn3"]),
    "attn2": ("ATTN2", POLICY_COLOURS["attn2"]),
    "attn1": ("ATTN1", POLICY_COLOURS["attn1"]),
    "two-sided": ("Two-sided", POLICY_COLOURS["attn1"]),
}
_SHARE = "Guaranteed share of the LP"
ROUND_COUNTS = (1, 2, 3, 4, 5, 7, 10, 15, 20, 30, 50, 100, 200, 500, 1000)


def guarantee_curves(alpha: float, R: theory.RFunction) -> Chart:
    x = {"title": "Time (x = t / n)", "range": [0, 1]}
    chart = Chart("Guarantees over time", x, {"title": _SHARE, "range": [0, 0.66]})
    for name, curve in theory.curves(alpha, R, None).items():
        _add_bound(chart, name, theory.LIMIT_GRID, curve, curve[-1])
    _add_true_ceiling(chart, [0, 1])
    return chart


def box_functions(R: theory.RFunction) -> Chart:
    x = theory.LIMIT_GRID
    chart = Chart(
        "R and the safe shares", {"title": "x", "range": [0, 1], "dtick": 0.5}, {"range": [0, 1.03]}
    )
    for name, values, colour in (
        ("R(x)", [R(point) for point in x.tolist()], ALERT),
        ("h(x)", theory.attn3_safe(R, None), POLICY_COLOURS["attn3"]),
        ("e⁻ˣ", theory.decay(1, None), POLICY_COLOURS["attn2"]),
    ):
        chart.traces.append(theory_line(x, values, colour, name, width=3.5))
        chart.end_labels.append(EndLabel(values[-1], name, colour))
    return chart


def convergence(alpha: float, R: theory.RFunction) -> Chart:
    x = {"title": "Rounds (n)", "type": "log", "tickvals": [1, 2, 5, 10, 20, 50, 100, 1000], "range": [0, 3]}
    chart = Chart("Convergence in n", x, {"title": _SHARE})
    finite, limits = (
        [theory.guarantees(alpha, R, n) for n in ROUND_COUNTS],
        theory.guarantees(alpha, R, None),
    )
    for name, limit in limits.items():
        _add_bound(chart, name, ROUND_COUNTS, [shares[name] for shares in finite], limit)
    _add_true_ceiling(chart, [ROUND_COUNTS[0], ROUND_COUNTS[-1]])
    chart.y["range"] = [max(min(limits.values()) - 0.08, 0), 0.8]
    return chart


def _add_bound(
    chart: Chart, name: str, x: Sequence | np.ndarray, y: Sequence | np.ndarray, end: float
) -> None:
    label, colour = BOUNDS[name]
    chart.traces.append(theory_line(x, y, colour, label, width=3.5))
    chart.end_labels.append(EndLabel(end, f"{label} {end:.4f}", colour))


def _add_true_ceiling(chart: Chart, span: Sequence[float]) -> None:
    ceiling = theory.HARD_INSTANCE_LIMIT
    line = theory_line(span, [ceiling] * 2, ACCENT, "True ceiling as n → ∞")
    chart.traces.append(line | {"line": line["line"] | {"dash": "dot"}})
    chart.end_labels.append(EndLabel(ceiling, f"True ceiling {ceiling:.4f}", ACCENT))


def ladder(uniform: dict[str, float], weighted: dict[str, float]) -> Chart:
    rungs = [
        *((paper, ratio, NEUTRAL, f"{ratio:.2f}") for paper, ratio in theory.EARLIER_RATIOS.items()),
        *(
            (label, shares[name], BOUNDS[name][1], f"{shares[name]:.4f}")
            for label, shares, name in (
                ("ATTN1, two-sided timeouts", uniform, "two-sided"),
                ("ATTN1", uniform, "attn1"),
                ("ATTN2", uniform, "attn2"),
                ("ATTN3", uniform, "attn3"),
                ("ATTN3, weighted box", weighted, "attn3"),
            )
        ),
    ]
    names, ratios, colours, texts = map(list, zip(*sorted(rungs, key=lambda rung: -rung[1]), strict=True))
    rows = named_rows(names)
    bars = {"type": "bar", "orientation": "h", "x": ratios, "y": rows["tickvals"], "width": 0.66}
    look: Spec = {"marker": {"color": colours}, "text": texts, "hoverinfo": "skip"}
    look |= {"insidetextanchor": "middle"}  # the longest bar ends on a ceiling's line
    look |= {"textposition": "inside", "textangle": 0, "textfont": {"color": "black", "weight": 600}}
    x = {"title": "Share of the LP that is guaranteed, as n → ∞", "range": [0, 0.7]}
    rows["range"][1] -= 1.6  # room for the ceilings' names
    chart = Chart("The ladder of ratios", x, rows, [bars | look])
    chart.caption = "The uniform black box, unless the weighted one is named."
    for ratio, whose, colour, side in (
        (theory.HARD_INSTANCE_LIMIT, "True", ACCENT, "right"),
        (uniform["upper"], "Paper's", NEUTRAL, "center"),
    ):
        chart.traces.append(theory_line([ratio] * 2, [rows["range"][0], -0.6], colour, f"{whose} ceiling"))
        words = {"text": f"{whose}<br>ceiling<br><b>{ratio:.4f}</b>", "xanchor": side, "yanchor": "bottom"}
        chart.notes.append({"x": ratio, "y": -0.6} | words)
    return chart


def hard_instance(points: Sequence[Point]) -> Chart:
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
        measured_points(points, POLICY_COLOURS["optimal"], "Probe every safe item"),
    ]
    chart.end_labels += [
        EndLabel(ceiling, f"Paper's ceiling {ceiling:.4f}", NEUTRAL, bold=False),
        EndLabel(points[-1].ratio, f"measured {with_margin(points[-1])}", POLICY_COLOURS["optimal"]),
        EndLabel(limit, f"True ceiling {limit:.4f}", ACCENT, bold=False),
    ]
    return chart


def with_margin(point: Point) -> str:
    return f"{point.ratio:.3f} ± {Z_95 * point.stderr:.3f}"


def sample_sizes(rounds: int, items: int, populations: Sequence[int], errors: Sequence[float]) -> Chart:
    log = {"type": "log", "dtick": 1, "exponentformat": "power"}
    chart = Chart("Sample size", log | {"title": "Calibration runs"}, log | {"title": "Relative error (ε)"})
    epsilons, colour = np.geomspace(0.01, 0.9, 40), POLICY_COLOURS["attn2"]
    asked = [theory.paper_sample_size(rounds, items, epsilon) for epsilon in epsilons]
    measured = measured_line(populations, errors, colour, "the error that we measure")
    chart.traces += [
        measured | {"mode": "lines+markers", "marker": {"size": 11, "color": colour}, "showlegend": True},
        theory_line(asked, epsilons, colour, "the paper's ln(2nm/ε)·3e/ε² runs") | {"showlegend": True},
    ]
    return chart
