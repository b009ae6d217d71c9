"""The charts of one star under a black box."""

from collections.abc import Sequence

import numpy as np

from osmt.blackbox.properties import Violation
from osmt.evaluation.one_star import Reach, Trial
from osmt.evaluation.verdicts import Z_95
from osmt.figures.theme import Chart, EndLabel, Spec, faded, theory_line
from osmt.model.theory import RFunction
from osmt.support.palette import ACCENT, ALERT, NEUTRAL

EDGE_NAMES = tuple(f"e{digit}" for digit in "₁₂₃₄₅₆₇₈")
_BOX_COLOURS = {"uniform": ACCENT, "weighted": "#1B9AAA"}


def reach_ranges(g: np.ndarray, reaches: dict[str, Reach]) -> Chart:
    y = {"title": "Chance of being probed", "range": [0, min(1.03, 1.12 * g.max())]}
    chart = Chart("Probe chances", _edge_axis(len(g)), y, layout={"barmode": "overlay"})
    for place, (box, reach) in enumerate(reaches.items()):
        x, colour = np.arange(len(g)) + (place - (len(reaches) - 1) / 2) * 0.36, _BOX_COLOURS[box]
        span = {"base": reach.lower, "width": 0.3, "name": f"{box} box: from its bound to g"}
        errors = {"array": Z_95 * reach.measured.stderr, "color": colour, "width": 0}
        chart.traces += [
            _bars(x, g - reach.lower, {"color": faded(colour, 0.3)}) | span | {"showlegend": True},
            _dots(x, reach.exact, "exact", colour, "diamond-open", 22),
            _dots(x, reach.measured.mean, "measured", colour, "circle", 9) | {"error_y": errors},
        ]
    for name, symbol, size in (("exact", "diamond-open", 16), ("measured", "circle", 9)):
        chart.traces.append(_dots([None], [None], name, NEUTRAL, symbol, size) | {"showlegend": True})
    return chart


def claim_against_edges(trial: Trial, alpha: float, R: RFunction, own_measure: bool) -> Chart:
    y = {"title": "Chance of being probed ÷ g", "range": [min(alpha, 0.5) - 0.05, 1.03]}
    measure = "Competition, in this box's own measure (λ)" if own_measure else "The edge's competition (λ)"
    chart = Chart("Every edge that was tried", {"title": measure, "range": [-0.02, 1.02]}, y)
    fails = trial.share < np.maximum([R(x) for x in trial.competition.tolist()], alpha) - 1e-9
    for edges, colour, symbol in ((~fails, faded(ACCENT, 0.45), "circle"), (fails, ALERT, "x")):
        dots = {
            "mode": "markers",
            "marker": {"color": colour, "symbol": symbol, "size": 7},
            "hoverinfo": "skip",
        }
        chart.traces.append({"x": trial.competition[edges], "y": trial.share[edges]} | dots)
    grid = np.linspace(0, 1, 21).tolist()
    for name, heights in (("R(λ)", [R(x) for x in grid]), ("α", [alpha] * len(grid))):
        chart.traces.append(theory_line(grid, heights, NEUTRAL, name, width=3))
        chart.end_labels.append(EndLabel(heights[-1], name, NEUTRAL))
    return chart


def offending_star(violation: Violation, reach: np.ndarray) -> Chart:
    star, culprit = violation.star, violation.edge
    details = [f"<br>g {g:.2f}<br>p {p:.2f}" for g, p in zip(star.g, star.p, strict=True)]
    x = _edge_axis(len(reach))
    x |= {"ticktext": [name + detail for name, detail in zip(x["ticktext"], details, strict=True)]}
    chart = Chart(
        "The offending star", x | {"title": None, "tickangle": 0}, {"title": "Chance of being probed"}
    )
    colours = [ALERT if e == culprit else faded(NEUTRAL, 0.55) for e in range(len(reach))]
    claim = {"x": [culprit - 0.42, culprit + 0.42], "y": [violation.bound] * 2, "mode": "lines"}
    chart.traces += [
        _bars(range(len(reach)), reach, {"color": colours}),
        claim | {"line": {"color": ALERT, "dash": "dash", "width": 3}, "name": "claimed", "showlegend": True},
    ]
    return chart


def _edge_axis(count: int) -> Spec:
    ticks = {"tickvals": list(range(count)), "ticktext": list(EDGE_NAMES[:count])}
    return ticks | {"title": "Edge", "range": [-0.6, count - 0.4], "showgrid": False}


def _bars(x: Sequence | np.ndarray, y: Sequence | np.ndarray, marker: Spec) -> Spec:
    return {"type": "bar", "x": list(x), "y": list(y), "width": 0.64, "marker": marker, "hoverinfo": "skip"}


def _dots(
    x: Sequence | np.ndarray, y: Sequence | np.ndarray, name: str, colour: str, symbol: str, size: int
) -> Spec:
    marker = {"color": colour, "symbol": symbol, "size": size, "line": {"width": 2.5, "color": colour}}
    return {"x": x, "y": y, "mode": "markers", "marker": marker, "name": name, "hovertemplate": "%{y:.4f}"}
