"""The charts of a search: the ratio as it falls, and the instance that holds the record."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from osmt.evaluation.catalogue import policy_colour
from osmt.evaluation.yardsticks import YARDSTICKS
from osmt.features.lab.summaries import name_of_theory
from osmt.features.lab.worst import Found, Search, Step
from osmt.figures import graph_figures
from osmt.figures.theme import Chart, EndLabel, Spec, faded, measured_line, theory_line
from osmt.support.palette import NEUTRAL
from osmt.support.wording import counted, in_full, number

MAX_GRAPH_EDGES = 6
_MOST_DOTS = 1_500


def descent(search: Search, steps: Sequence[Step]) -> Chart:
    """Draw the ratio of each instance that a search has tried, and the record as it falls."""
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
        name = name_of_theory([search.about.name])
        line = theory_line([*counts, x["range"][1]], [*floors, floors[-1]], NEUTRAL, name)
        chart.traces.append(line)
        chart.end_labels.append(EndLabel(record.guarantee, f"{record.guarantee:.4f}", NEUTRAL, bold=False))
        floor = min(floor, record.guarantee)
    chart.traces = [trace | {"showlegend": True} for trace in chart.traces]
    top = max(float(np.quantile(tried, 0.95)), lowest[0], floor + 0.02)
    chart.y["range"] = [max(floor - 0.08 * (top - floor), 0), top + 0.04 * (top - floor)]
    return chart


def record_graph(search: Search, record: Found) -> Chart:
    """Draw the record holder, with each edge as wide as its share of the yardstick."""
    labels = [f"p={in_full(edge.p)}, w={in_full(edge.w)}" for edge in record.instance.edges]
    chart = graph_figures.as_chart(record.instance, np.asarray(record.due), labels, with_notes=True)
    return replace(chart, title=record.instance.name, caption=caption_of(search, record))


def caption_of(search: Search, record: Found) -> str:
    """Say what was searched, and what the record is."""
    items, types, rounds, two_sided, copies, periods = search.shape
    timeouts = " with timeouts" if two_sided else ""
    shape = f"up to {counted(items, 'item')}{timeouts} and {counted(types, 'buyer type')}"
    if copies > 1:
        shape += f", with up to {copies} copies of an item,"
    length = counted(rounds, "round")
    if periods > 1:
        length += f" and {periods} periods"
    box = f"the {search.box_choice}" if search.about.uses_box else "no"
    return (
        f"Instances of {shape} in {length}, with {box} black box and seed {search.seed}. "
        f"The record is an exact {record.ratio:.4f} of {YARDSTICKS[search.against]}; "
        f"its LP is {number(record.lp_value, 5)}."
    )
