"""The charts of one star under a black box."""

from collections.abc import Sequence
from itertools import cycle

import numpy as np

from osmt.blackbox.measuring import Measured
from osmt.evaluation.one_star import Reach, Trial
from osmt.evaluation.verdicts import Z_95
from osmt.figures.theme import Chart, EndLabel, Spec, as_label, faded, theory_line
from osmt.model.theory import RFunction
from osmt.support.palette import ACCENT, ALERT, NEUTRAL
from osmt.support.wording import number

EDGE_NAMES = tuple(f"e{digit}" for digit in "₁₂₃₄₅₆₇₈")
_SURELY = 5  # standard errors; there are thousands of dots
_BOX_COLOURS = (ACCENT, "#1B9AAA", "#C77D0A", "#B0479B", "#5B8C2A")  # in the order of the menu


def reach_ranges(g: np.ndarray, reaches: dict[str, Reach | None]) -> Chart:
    """Draw each edge's reach within its bounds, for each box by its title. A box that failed has None."""
    y = {"title": "Chance of being probed", "range": [0, min(1.03, 1.12 * g.max())]}
    chart = Chart("Probe chances", _edge_axis(len(g)), y, layout={"barmode": "overlay"})
    coloured = zip(reaches.items(), cycle(_BOX_COLOURS))
    shown = [(title, reach, colour) for (title, reach), colour in coloured if reach]
    room = 0.72 / max(len(shown), 2)
    for place, (title, reach, colour) in enumerate(shown):
        x = np.arange(len(g)) + (place - (len(shown) - 1) / 2) * room
        span = {"base": reach.lower, "width": room / 1.2, "name": as_label(title), "showlegend": True}
        errors = {"array": Z_95 * reach.measured.stderr, "color": colour, "width": 0}
        chart.traces += [
            _bars(x, g - reach.lower, {"color": faded(colour, 0.3)}) | span,
            *([] if reach.exact is None else [_dots(x, reach.exact, "exact", colour, "diamond-open", 22)]),
            _dots(x, reach.measured.mean, "measured", colour, "circle", 9) | {"error_y": errors},
        ]
    for name, symbol, size in (("exact", "diamond-open", 16), ("measured", "circle", 9)):
        chart.traces.append(_dots([None], [None], name, NEUTRAL, symbol, size) | {"showlegend": True})
    return chart


def claim_against_edges(trial: Trial, alpha: float, R: RFunction, own_measure: bool) -> Chart:
    """Draw each edge that a search tried, against the claimed α and R."""
    lowest, highest = min(trial.share.min(initial=0.5), alpha), trial.share.max(initial=1)
    y = {"title": "Chance of being probed ÷ g", "range": [lowest - 0.05, highest + 0.03]}
    measure = "Competition, in this box's own measure (λ)" if own_measure else "The edge's competition (λ)"
    chart = Chart("Every edge that was tried", {"title": measure, "range": [-0.02, 1.02]}, y)
    claimed = np.maximum([R(x) for x in trial.competition.tolist()], alpha)
    fails = trial.share + _SURELY * trial.stderr < claimed - 1e-9
    for edges, colour, symbol in ((~fails, faded(ACCENT, 0.45), "circle"), (fails, ALERT, "x")):
        dots = {
            "mode": "markers",
            "marker": {"color": colour, "symbol": symbol, "size": 7},
            "hoverinfo": "skip",
        }
        # Most edges fall on another's dot, and each dot slows the browser.
        at = np.unique(np.round([trial.competition[edges], trial.share[edges]], 3), axis=1)
        chart.traces.append({"x": at[0], "y": at[1]} | dots)
    grid = np.linspace(0, 1, 21).tolist()
    for name, heights in (("R(λ)", [R(x) for x in grid]), ("α", [alpha] * len(grid))):
        chart.traces.append(theory_line(grid, heights, NEUTRAL, name, width=3))
        chart.end_labels.append(EndLabel(heights[-1], name, NEUTRAL))
    return chart


def worst_star(measured: Measured, edge: int, claim: float, fails: bool) -> Chart:
    """Draw a star's reaches and the `claim` as shares of g, since the worst edge's g is often tiny."""
    star, colour = measured.star, ALERT if fails else ACCENT
    details = [f"<br>{number(g)}<br>{number(p)}" for g, p in zip(star.g, star.p, strict=True)]
    x = _edge_axis(len(star.g)) | {"title": "Each edge, its g and its p", "tickangle": 0}
    x["ticktext"] = [name + detail for name, detail in zip(EDGE_NAMES, details, strict=False)]
    chart = Chart("The worst star found", x, {"title": "Chance of being probed ÷ g"})
    colours = [colour if e == edge else faded(NEUTRAL, 0.55) for e in range(len(star.g))]
    errors = {"array": Z_95 * measured.stderr / star.g, "color": NEUTRAL, "visible": bool(measured.samples)}
    line = {"x": [edge - 0.42, edge + 0.42], "y": [claim] * 2, "mode": "lines", "name": "claimed"}
    chart.traces += [
        _bars(range(len(star.g)), measured.reach / star.g, {"color": colours}) | {"error_y": errors},
        line
        | {"line": {"color": ALERT if fails else NEUTRAL, "dash": "dash", "width": 3}, "showlegend": True},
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
