"""The one drawer of a bipartite graph in a figure: buyer types on the left, and items on the right."""

from collections.abc import Sequence

import numpy as np

from osmt.figures.theme import Chart, Spec, as_label, faded
from osmt.model.instance import Instance
from osmt.support.palette import ACCENT, NEUTRAL
from osmt.support.wording import in_full

MAX_VERTICES = 20
_ALONG = np.linspace(0, 1, 25)
_EASED = _ALONG**2 * (3 - 2 * _ALONG)


def fits(instance: Instance) -> bool:
    return max(len(instance.offline), len(instance.online)) <= MAX_VERTICES


def notes(instance: Instance) -> tuple[list[list[str]], list[list[str]]]:
    """The numbers of each buyer type, and of each item, in words."""
    types = [
        [f"rate {in_full(v.rate)}", *[f"patience {v.timeout}"] * bool(v.timeout)] for v in instance.online
    ]
    items = [
        [f"{copies:,} copies"] * (copies > 1) + [f"timeout {timeout}"] * bool(timeout)
        for _, timeout, copies in instance.rows("offline")
    ]
    return types, items


def layout(instance: Instance) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """From 0 to 1: the heights of the types and of the items, and the x and each edge's y of the paths."""
    a = instance.arrays
    type_y, item_y = ((np.arange(n) + 0.5) / n for n in (len(instance.online), len(instance.offline)))
    return type_y, item_y, _ALONG, type_y[a.type, None] + (item_y[a.item] - type_y[a.type])[:, None] * _EASED


def graph(instance: Instance, amounts: np.ndarray, labels: Sequence[str], with_notes: bool = False) -> Chart:
    """An edge is as wide as its amount. Its label may be empty."""
    type_y, item_y, _, paths = layout(instance)
    axes = [
        {"range": [1, 0], "showgrid": False, "ticklabelstandoff": 10, "tickvals": y}
        | {
            "ticktext": [
                "<br>".join([as_label(str(row[0])), *own * with_notes])
                for row, own in zip(side, words, strict=True)
            ]
        }
        for y, side, words in zip(
            (type_y, item_y), (instance.online, instance.offline), notes(instance), strict=True
        )
    ]
    chart = Chart("", {"visible": False, "range": [-0.04, 1.04]}, axes[0])
    chart.right_axis = axes[1]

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
    chart.notes += _placed(labels, paths)
    return chart


def _placed(labels: Sequence[str], paths: np.ndarray) -> list[Spec]:
    """Each label goes where its edge is clearest of the other edges and of the labels so far."""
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
