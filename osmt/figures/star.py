"""The charts of one star under a black box."""

from collections.abc import Sequence
from string import ascii_uppercase

import numpy as np

from osmt.blackbox.properties import Violation
from osmt.figures.theme import Chart, Spec, faded
from osmt.palette import ACCENT, ALERT, NEUTRAL
from osmt.simulation.one_star import Reach
from osmt.simulation.verdicts import Z_95

EDGE_NAMES = ascii_uppercase[:8]
_BOX_COLOURS = {"uniform": ACCENT, "weighted": "#1B9AAA"}


def rounding_bars(before: Sequence[float], after: Sequence[float], moved: Sequence[int]) -> Chart:
    y = {"title": "Chance of being picked", "range": [0, 1.12], "dtick": 0.25}
    chart = Chart("Rounding", _edge_axis(len(after)), y, layout={"barmode": "overlay"})
    words = {0.0: "✗ dropped", 1.0: "✓ picked"}
    colours = [ACCENT if e in moved else faded(NEUTRAL, 0.55) for e in range(len(after))]
    outline = {"color": "rgba(0,0,0,0)", "line": {"color": ACCENT, "width": 2}}
    chart.traces += [
        _bars(range(len(after)), after, {"color": colours}),
        _bars(moved, [before[e] for e in moved], outline) | {"name": "before this move", "showlegend": True},
    ]
    chart.notes += [
        {"x": e, "y": max(value, before[e]), "yanchor": "bottom"}
        | {"text": f"<b>{words.get(value, f'{value:.3g}')}</b>"}
        for e, value in enumerate(after)
    ]
    return chart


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


def offending_star(violation: Violation, reach: np.ndarray) -> Chart:
    star, culprit = violation.star, violation.edge
    details = [f"<br>g {g:.3f}<br>p {p:.3f}" for g, p in zip(star.g, star.p, strict=True)]
    x = _edge_axis(len(reach))
    x |= {"ticktext": [name + detail for name, detail in zip(x["ticktext"], details, strict=True)]}
    chart = Chart("The offending star", x | {"title": None}, {"title": "Chance of being probed"})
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
