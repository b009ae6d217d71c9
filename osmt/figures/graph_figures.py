"""An instance's graph where no script of ours runs: as a Plotly figure, and as plain SVG."""

from collections.abc import Sequence
from html import escape

import numpy as np

from osmt.figures import graph
from osmt.figures.theme import Chart, Spec, as_label, faded
from osmt.model.instance import Instance
from osmt.support.palette import ACCENT, NEUTRAL
from osmt.support.wording import shortened

MOST_NAMED = 30  # vertices on a side
_ALONG = np.linspace(0, 1, 25)  # the places on an edge that a label may take
_ROW, _LEFT, _RIGHT, _WIDTH = 40, 170, 330, 500  # of the SVG with names, in pixels


def _heights(instance: Instance, order: graph.Order | None = None) -> list[np.ndarray]:
    """Return how far down each buyer type and each item stands, from 0 to 1."""
    sides = order or (range(len(instance.online)), range(len(instance.offline)))
    return [(np.argsort(side) + 0.5) / len(side) for side in sides]


def as_chart(
    instance: Instance,
    amounts: np.ndarray,
    labels: Sequence[str],
    *,
    edges: np.ndarray | None = None,
    order: graph.Order | None = None,
    with_notes: bool = False,
) -> Chart:
    """Draw these edges, or all, each as wide as its amount and with its label, which may be empty."""
    type_y, item_y = _heights(instance, order)
    edges = np.arange(len(amounts)) if edges is None else edges
    left, right = type_y[instance.arrays.type[edges]], item_y[instance.arrays.item[edges]]
    chart = Chart("", {"visible": False, "range": [-0.04, 1.04]}, {})
    chart.traces += _wires(left, right, amounts[edges])

    axes = []
    sides = zip((type_y, item_y), (instance.online, instance.offline), graph.notes(instance), strict=True)
    for column, (y, vertices, notes) in enumerate(sides):
        names = [as_label(str(vertex[0])) for vertex in vertices]
        if with_notes:
            names = ["<br>".join([name, *own]) for name, own in zip(names, notes, strict=True)]
        axis: Spec = {"range": [1, 0], "showgrid": False, "ticklabelstandoff": 10, "tickvals": []}
        if len(y) <= MOST_NAMED:
            axis |= {"tickvals": y, "ticktext": names}
        if len(y) > MOST_NAMED / 2:
            axis["tickfont"] = {"size": 11}
        axes.append(axis)
        marker = {"size": float(np.clip(280 / len(y), 3, 22)), "color": ACCENT if column else NEUTRAL}
        dots = {"mode": "markers", "marker": marker, "text": names, "hoverinfo": "text", "cliponaxis": False}
        chart.traces.append({"x": [column] * len(y), "y": y, "yaxis": "y2" if column else "y"} | dots)
    chart.y, chart.right_axis = axes

    heading = {"yref": "paper", "y": 1, "yanchor": "bottom"}
    chart.notes += [heading | {"x": 0, "text": "Buyer types"}, heading | {"x": 1, "text": "Items"}]
    chart.notes += _place_labels(
        [labels[int(e)] for e in edges], left[:, None] + np.outer(right - left, _ALONG)
    )
    return chart


def _wires(left: np.ndarray, right: np.ndarray, amounts: np.ndarray) -> list[Spec]:
    """Draw edges in one trace for each of a few widths, since hundreds of traces are slow to build."""
    widths = np.ceil(8 * amounts / (amounts.max(initial=0) or 1))
    boldest = 1.0 if len(amounts) <= graph.SMALL_EDGES else 2.5 / len(amounts) ** 0.5
    traces = []
    for width in np.unique(widths):
        if width:
            style = {"color": faded(ACCENT, 0.65), "width": 0.7 + boldest * width}
        else:
            style = {"color": faded(NEUTRAL, 0.7), "width": 1.5, "dash": "dot"}
        y = np.column_stack([left, right, np.full(len(left), np.nan)])[widths == width]
        line = {"mode": "lines", "line": style, "hoverinfo": "skip"}
        traces.append({"x": np.tile([0, 1, np.nan], len(y)), "y": y.ravel()} | line)
    return traces


def _place_labels(labels: Sequence[str], paths: np.ndarray) -> list[Spec]:
    """Put each label where its edge is clearest of the other edges and of the labels so far."""
    placed: list[Spec] = []
    width = 0.02 + 0.025 * max([3, *map(len, labels)])
    for e in (e for e, label in enumerate(labels) if label):
        room = np.abs(np.delete(paths, e, axis=0) - paths[e]).min(axis=0, initial=0.05 + width / 5)
        for other in placed:
            room -= (np.abs(_ALONG - other["x"]) < width) & (np.abs(paths[e] - other["y"]) < 0.04 + width / 6)
        room -= 10 * (np.abs(_ALONG - 0.5) > max(0.44 - width / 2, 0)) + 0.01 * np.abs(_ALONG - 0.7)
        look = {"bgcolor": "#5359D1", "font": {"color": "white"}, "borderpad": 2}
        at = room.argmax()
        placed.append({"x": _ALONG[at], "y": paths[e, at], "text": f"<b>{labels[e]}</b>"} | look)
    return placed


def as_svg(instance: Instance) -> str:
    """Draw a small instance with its names and numbers, and each edge as wide as its chance."""
    height = _ROW * max(len(instance.offline), len(instance.online))
    parts = _svg_shapes(instance, _LEFT, _RIGHT, height, radius=7)
    sides = zip(_heights(instance), (instance.online, instance.offline), graph.notes(instance), strict=True)
    for (x, anchor), side in zip(((_LEFT - 14, "end"), (_RIGHT + 14, "start")), sides, strict=True):
        place = f'x="{x}" text-anchor="{anchor}" fill="currentColor"'
        for share, vertex, notes in zip(*side, strict=True):
            y, name = height * share, escape(shortened(str(vertex[0]), 20))
            parts += [
                f'<text {place} y="{y + (-1 if notes else 5):.0f}">{name}</text>',
                f'<text {place} y="{y + 13:.0f}" font-size="11" opacity="0.75">{", ".join(notes)}</text>',
            ]
    return (
        f'<svg width="{_WIDTH}" height="{height}" font-size="14" role="img" '
        f'aria-label="Buyer types and items, joined by edges">{"".join(parts)}</svg>'
    )


def as_thumbnail(instance: Instance) -> str:
    """Draw only the shape of a small instance, as an SVG file."""
    shapes = "".join(_svg_shapes(instance, 6, 114, 90, radius=4))
    return f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 120 90">{shapes}</svg>'


def _svg_shapes(instance: Instance, left: int, right: int, height: int, radius: int) -> list[str]:
    """Draw the edges, and the vertices over them."""
    a = instance.arrays
    type_y, item_y = (height * shares for shares in _heights(instance))
    shapes = [
        f'<path d="M{left},{start:.1f} {right},{end:.1f}" stroke="{ACCENT}" opacity="0.7" '
        f'stroke-width="{radius * (0.15 + 0.45 * p):.1f}"/>'
        for start, end, p in zip(type_y[a.type], item_y[a.item], a.p, strict=True)
    ]
    for x, heights, colour in ((left, type_y, NEUTRAL), (right, item_y, ACCENT)):
        shapes += [f'<circle cx="{x}" cy="{y:.1f}" r="{radius}" fill="{colour}"/>' for y in heights]
    return shapes
