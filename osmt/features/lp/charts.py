"""An instance's edges, the LP's solution, and how full its constraints are."""

from dataclasses import replace

import numpy as np

from osmt.figures import captions, graph, graph_figures
from osmt.figures.theme import Chart, as_label, faded, named_rows
from osmt.model.instance import Instance
from osmt.model.lp import FAMILIES, Constraint, Solution, solve
from osmt.support.palette import ACCENT, NEUTRAL
from osmt.support.wording import number, shortened

MAX_BARS = 16
_MAX_LABELLED_EDGES = 20
_LIMITED = dict(zip(FAMILIES, ("stock", "timeout", "purchases", "patience"), strict=True))


def edges(instance: Instance) -> Chart:
    """Draw an instance, with each edge as wide as its chance."""
    caption = f"{captions.of_instance(instance)} Each edge is drawn by its chance of success (p)."
    return _draw_amounts(solve(instance), instance.arrays.p, "The instance", caption)


def plan(solution: Solution) -> Chart:
    """Draw the LP's solution, with each edge as wide as its probes."""
    caption = f"{captions.of_solution(solution)} Each edge is drawn by its probes in a run (f)."
    return _draw_amounts(solution, solution.f, "The LP's solution", caption)


def _draw_amounts(solution: Solution, amounts: np.ndarray, title: str, caption: str) -> Chart:
    """Draw the graph as the app does, with an amount for each edge."""
    drawn, order = graph.drawn_edges(solution), graph.order_of(solution)
    are_few = np.count_nonzero(amounts[drawn]) <= _MAX_LABELLED_EDGES
    labels = [number(x) if x and are_few else "" for x in amounts]
    chart = graph_figures.as_chart(solution.instance, amounts, labels, edges=drawn, order=order)
    if len(drawn) < len(amounts):
        caption += f" Of {len(amounts):,} edges, these are the {len(drawn):,} that the LP probes most."
    return replace(chart, title=title, caption=caption)


def constraint_name(constraint: Constraint) -> str:
    """Name a constraint by its vertex and by what it limits."""
    return f"{shortened(constraint.vertex, 18)} · {_LIMITED[constraint.family]}"


def tightest_first(solution: Solution) -> list[Constraint]:
    """List the constraints by falling dual, and then by how full they are."""
    return sorted(solution.constraints(), key=lambda c: (-c.dual, -round(c.used / c.capacity, 6)))


def constraint_bars(solution: Solution, chosen: Constraint | None = None) -> Chart:
    """Draw how full the tightest constraints are, always with the chosen one among them."""
    constraints = tightest_first(solution)[:MAX_BARS]
    if chosen and chosen not in constraints:
        constraints[-1] = chosen
    wide, narrow = _bars(constraints, chosen, narrow=False), _bars(constraints, chosen, narrow=True)
    return replace(wide, caption=captions.of_solution(solution), for_phone=narrow)


def _bars(constraints: list[Constraint], chosen: Constraint | None, narrow: bool) -> Chart:
    """Draw a bar for each constraint, for a wide screen or a narrow one."""
    # On one line, the words at both ends would leave the bars no room on a phone.
    gap = "<br>" if narrow else " · "
    names = [f"{as_label(c.vertex, 16 if narrow else 18)}{gap}{_LIMITED[c.family]}" for c in constraints]
    names = [f"<b>▸ {name}</b>" if c == chosen else name for c, name in zip(constraints, names, strict=True)]
    rows = named_rows(names)
    x = {"title": "How full the constraint is", "tickformat": ".0%", "range": [0, 1]}
    chart = Chart("The LP's constraints", x, rows)
    figures = [
        f"{number(c.used)} of {number(c.capacity)}"
        + (f"{gap}<b>binds</b>, dual {number(c.dual)}" if c.binds else "")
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
