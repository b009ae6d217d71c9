"""The charts of a search: the ratio as it falls, and the instance that holds the record."""

from collections.abc import Sequence

import numpy as np

from osmt.evaluation.catalogue import policy_colour
from osmt.features.lab.worst import YARDSTICKS, Found, Search, Step
from osmt.figures.theme import Chart, EndLabel, Spec, faded, measured_line, theory_line
from osmt.model.instance import BuyerType, Item
from osmt.support.palette import ACCENT, NEUTRAL
from osmt.support.wording import counted, number

MAX_GRAPH_EDGES = 6
_MOST_DOTS = 1_500


def descent(search: Search, steps: Sequence[Step]) -> Chart:
    colour, record = policy_colour(search.about.name), steps[-1].record
    x: Spec = {"title": "Instances tried", "range": [0, max(search.evaluations, len(steps))]}
    y = {"title": f"Share of {YARDSTICKS[search.against]} earned"}
    chart = Chart(f"The worst case of {search.about.label}", x, y, caption=caption_of(search, record))
    counts, stride = np.arange(1, len(steps) + 1), 1 + len(steps) // _MOST_DOTS
    tried, lowest = (np.array([found.ratio for found in column]) for column in zip(*steps, strict=True))
    chart.traces += [
        {"x": counts[::stride].tolist(), "y": tried[::stride].round(5).tolist(), "mode": "markers"}
        | {"marker": {"size": 4, "color": faded(NEUTRAL, 0.45)}, "name": "one instance", "hoverinfo": "skip"},
        measured_line(counts, lowest, colour, "the record"),
    ]
    chart.traces[-1]["line"] |= {"shape": "hv", "color": colour, "width": 4}
    chart.end_labels.append(EndLabel(record.ratio, f"{record.ratio:.4f}", colour))
    floor = record.ratio
    if record.guarantee is not None:
        floors = [step.record.guarantee or np.nan for step in steps]
        line = theory_line([*counts, x["range"][1]], [*floors, floors[-1]], NEUTRAL, "guarantee")
        chart.traces.append(line)
        chart.end_labels.append(EndLabel(record.guarantee, f"{record.guarantee:.4f}", NEUTRAL, bold=False))
        floor = min(floor, record.guarantee)
    chart.traces = [trace | {"showlegend": True} for trace in chart.traces]
    top = max(float(np.quantile(tried, 0.95)), lowest[0], floor + 0.02)
    chart.y["range"] = [max(floor - 0.08 * (top - floor), 0), top + 0.04 * (top - floor)]
    return chart


def record_graph(search: Search, record: Found) -> Chart:
    """An edge is as wide as its share of the yardstick."""
    instance, a = record.instance, record.instance.arrays
    type_y, item_y = (
        (np.arange(len(side)) + 0.5) / len(side) for side in (instance.online, instance.offline)
    )
    side = {"range": [1, 0], "showgrid": False, "ticklabelstandoff": 8}
    types = side | {"tickvals": type_y, "ticktext": ["<br>".join(about(buyer)) for buyer in instance.online]}
    items = side | {"tickvals": item_y, "ticktext": ["<br>".join(about(item)) for item in instance.offline]}
    chart = Chart(
        instance.name, {"visible": False, "range": [-0.05, 1.05]}, types, caption=caption_of(search, record)
    )
    chart.right_axis = items
    ends = np.column_stack([type_y[a.type], item_y[a.item]])
    for edge, (left, right), due in zip(instance.edges, ends.tolist(), record.due, strict=True):
        line = {"color": faded(ACCENT, 0.6), "width": 2 + 10 * due}
        chart.traces.append(
            {"x": [0, 1], "y": [left, right], "mode": "lines", "line": line, "hoverinfo": "skip"}
        )
        x = _clear_place(left, right, ends, chart.notes)
        look = {"bgcolor": "#5359D1", "font": {"color": "white"}, "borderpad": 3}
        text = f"p {number(edge.p)} · w {number(edge.w)}"
        chart.notes.append({"x": x, "y": left + (right - left) * x, "text": text} | look)
    for column, y, colour, axis in ((0, type_y, NEUTRAL, "y"), (1, item_y, ACCENT, "y2")):
        dots = {
            "x": [column] * len(y),
            "y": y.tolist(),
            "yaxis": axis,
            "mode": "markers",
            "hoverinfo": "skip",
        }
        chart.traces.append(dots | {"marker": {"size": 22, "color": colour}, "cliponaxis": False})
    return chart


def about(vertex: BuyerType | Item) -> list[str]:
    """Its name, and its numbers."""
    is_type = isinstance(vertex, BuyerType)
    rate = [f"rate {number(vertex.rate, 4)}"] if isinstance(vertex, BuyerType) else []
    timeout = [f"{'patience' if is_type else 'timeout'} {vertex.timeout}"] if vertex.timeout else []
    return [vertex.id, *rate, *timeout]


def _clear_place(left: float, right: float, ends: np.ndarray, labels: list[Spec]) -> float:
    """Where along an edge its label is farthest from the other edges and their labels."""
    x = np.array([0.5, 0.36, 0.64, 0.24, 0.76])
    gaps = np.abs(ends[:, :1] + (ends[:, 1:] - ends[:, :1]) * x - (y := left + (right - left) * x))
    room = np.sort(gaps, axis=0)[1:].min(axis=0, initial=0.12)  # the nearest of all is the edge itself
    for label in labels:
        room -= (np.abs(x - label["x"]) < 0.45) & (np.abs(y - label["y"]) < 0.11)
    return float(x[room.round(6).argmax()])


def caption_of(search: Search, record: Found) -> str:
    items, types, rounds, two_sided = search.shape
    shape = f"up to {counted(items, 'item')}{' with timeouts' * two_sided} and {counted(types, 'buyer type')}"
    box = f"the {search.box_choice}" if search.about.uses_box else "no"
    return (
        f"Instances of {shape} in {counted(rounds, 'round')}, with {box} black box and seed {search.seed}. "
        f"The record is an exact {record.ratio:.4f} of {YARDSTICKS[search.against]}; "
        f"its LP is {number(record.lp_value, 5)}."
    )
