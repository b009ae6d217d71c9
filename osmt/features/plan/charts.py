"""An instance's edges, the LP's solution, and how full its constraints are."""

from dataclasses import replace

import numpy as np

from osmt.figures import captions
from osmt.figures.theme import Chart, Spec, as_label, faded, named_rows
from osmt.model.instance import Instance
from osmt.model.lp import FAMILIES, Constraint, Solution
from osmt.support.palette import ACCENT, NEUTRAL
from osmt.support.wording import number, shortened

MAX_GRAPH_VERTICES = 20
MAX_BARS = 16
_MAX_LABELLED_EDGES = 20
_MAX_CELLS = 150  # on each side of a heat map
_LIMITED = dict(zip(FAMILIES, ("stock", "timeout", "purchases", "patience"), strict=True))
_ALONG = np.linspace(0, 1, 25)
_EASED = _ALONG**2 * (3 - 2 * _ALONG)


def edges(instance: Instance) -> Chart:
    caption = f"{captions.of_instance(instance)} Each edge is drawn by its chance of success (p)."
    return replace(_by_edge(instance, instance.arrays.p, "p"), title="The instance", caption=caption)


def plan(solution: Solution) -> Chart:
    caption = f"{captions.of_solution(solution)} Each edge is drawn by its probes in a run (f)."
    return replace(_by_edge(solution.instance, solution.f, "f"), title="The LP's solution", caption=caption)


def fits_as_graph(instance: Instance) -> bool:
    return max(len(instance.offline), len(instance.online)) <= MAX_GRAPH_VERTICES


def _by_edge(instance: Instance, amounts: np.ndarray, symbol: str) -> Chart:
    return _graph(instance, amounts) if fits_as_graph(instance) else _heat_map(instance, amounts, symbol)


def _graph(instance: Instance, amounts: np.ndarray) -> Chart:
    a = instance.arrays
    type_y, item_y = (
        (np.arange(len(side)) + 0.5) / len(side) for side in (instance.online, instance.offline)
    )
    paths = type_y[a.type, None] + (item_y[a.item] - type_y[a.type])[:, None] * _EASED
    side = {"range": [1, 0], "showgrid": False, "ticklabelstandoff": 10}
    types = side | {"tickvals": type_y, "ticktext": [as_label(buyer.id) for buyer in instance.online]}
    items = side | {"tickvals": item_y, "ticktext": [as_label(item.id) for item in instance.offline]}
    chart = Chart("", {"visible": False, "range": [-0.03, 1.03]}, types)
    chart.right_axis = items

    # One trace for each of a few widths, since hundreds of traces are slow to build.
    widths = np.ceil(8 * amounts / (amounts.max(initial=0) or 1))
    boldest = 1.25 if len(paths) <= 30 else 0.45
    for width in np.unique(widths):
        style = {"color": faded(ACCENT, 0.65), "width": 1 + boldest * width}
        unused = {"color": faded(NEUTRAL, 0.7), "width": 1.5, "dash": "dot"}
        group = np.pad(paths[widths == width], ((0, 0), (0, 1)), constant_values=np.nan)
        x = np.tile(np.append(_ALONG, np.nan), len(group))
        line = {"mode": "lines", "line": style if width else unused, "hoverinfo": "skip"}
        chart.traces.append({"x": x, "y": group.ravel()} | line)
    size = 22 if max(len(type_y), len(item_y)) <= 12 else 14
    for column, y, colour, axis in ((0, type_y, NEUTRAL, "y"), (1, item_y, ACCENT, "y2")):
        dots = {"mode": "markers", "marker": {"size": size, "color": colour}, "hoverinfo": "skip"}
        chart.traces.append({"x": [column] * len(y), "y": y, "yaxis": axis, "cliponaxis": False} | dots)
    heading = {"yref": "paper", "y": 1, "yanchor": "bottom"}
    chart.notes += [heading | {"x": 0, "text": "Buyer types"}, heading | {"x": 1, "text": "Items"}]
    if np.count_nonzero(amounts) <= _MAX_LABELLED_EDGES:
        chart.notes += _edge_labels(amounts, paths)
    return chart


def _edge_labels(amounts: np.ndarray, paths: np.ndarray) -> list[Spec]:
    """Each label goes where its edge is clearest of the other edges and of the labels so far."""
    labels: list[Spec] = []
    for e in np.flatnonzero(amounts):
        room = np.abs(np.delete(paths, e, axis=0) - paths[e]).min(axis=0, initial=0.07)
        for other in labels:
            room -= (np.abs(_ALONG - other["x"]) < 0.11) & (np.abs(paths[e] - other["y"]) < 0.06)
        place = 3 + int(np.argmax((room - 0.01 * np.abs(_ALONG - 0.75))[3:-3]))
        look = {"bgcolor": "#5359D1", "font": {"color": "white"}, "borderpad": 2}
        labels.append(
            {"x": _ALONG[place], "y": paths[e, place], "text": f"<b>{number(amounts[e])}</b>"} | look
        )
    return labels


def _heat_map(instance: Instance, amounts: np.ndarray, symbol: str) -> Chart:
    a = instance.arrays
    sizes = (len(instance.online), len(instance.offline))
    bins = [np.linspace(0.5, size + 0.5, min(size, _MAX_CELLS) + 1) for size in sizes]
    heat = np.histogram2d(a.type + 1, a.item + 1, bins, weights=amounts)[0]
    trace = {"type": "heatmap", "z": np.where(heat > 0, heat, np.nan), "y": bins[0], "x": bins[1]}
    look = {
        "colorscale": [[0, faded(ACCENT, 0.35)], [1, "#D55E00"]],
        "colorbar": {"title": {"text": f"Σ{symbol}"}},
    }
    return Chart(
        "",
        {"title": "Items, by position", "showgrid": False},
        {"title": "Buyer types, by position", "autorange": "reversed", "showgrid": False},
        [
            trace
            | look
            | {"hovertemplate": symbol + " adds up to %{z:.3g} here<extra></extra>", "hoverongaps": False}
        ],
    )


def constraint_name(constraint: Constraint) -> str:
    return f"{shortened(constraint.vertex, 18)} · {_LIMITED[constraint.family]}"


def tightest_first(solution: Solution) -> list[Constraint]:
    return sorted(solution.constraints(), key=lambda c: (-c.dual, -round(c.used / c.capacity, 6)))


def constraint_bars(solution: Solution, chosen: Constraint | None = None) -> Chart:
    constraints = tightest_first(solution)[:MAX_BARS]
    if chosen and chosen not in constraints:
        constraints[-1] = chosen
    wide, narrow = _bars(constraints, chosen, narrow=False), _bars(constraints, chosen, narrow=True)
    return replace(wide, caption=captions.of_solution(solution), for_phone=narrow)


def _bars(constraints: list[Constraint], chosen: Constraint | None, narrow: bool) -> Chart:
    # On one line, the words at both ends would leave the bars no room on a phone.
    gap = "<br>" if narrow else " · "
    names = [f"{as_label(c.vertex, 16 if narrow else 18)}{gap}{_LIMITED[c.family]}" for c in constraints]
    names = [f"<b>▸ {name}</b>" if c == chosen else name for c, name in zip(constraints, names, strict=True)]
    rows = named_rows(names)
    x = {"title": "How full the constraint is", "tickformat": ".0%", "range": [0, 1]}
    chart = Chart("The LP's constraints", x, rows)
    figures = [
        f"{number(c.used)} of {number(c.capacity)}" + (f"{gap}<b>binds</b>, dual {number(c.dual)}" * c.binds)
        for c in constraints
    ]
    chart.right_axis = named_rows(figures)
    if narrow:
        chart.layout["height"] = 150 + 36 * len(constraints)
    chart.traces.append(
        {"type": "bar", "orientation": "h", "y": rows["tickvals"], "width": 0.66, "hoverinfo": "skip"}
        | {"x": [c.used / c.capacity for c in constraints]}
        | {"marker": {"color": [ACCENT if c.binds else faded(NEUTRAL, 0.5) for c in constraints]}}
    )
    chart.traces.append({"x": [None], "y": [None], "yaxis": "y2"})  # Plotly draws only axes in use
    return chart
