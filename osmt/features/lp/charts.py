"""The figures of `osmt.plot`: an instance's edges, the LP's solution, and how full its constraints are."""

from dataclasses import replace

import numpy as np

from osmt.features.lp.program import RULES, tightest_first
from osmt.figures import captions, graph, graph_figures
from osmt.figures.theme import Chart, as_label, faded, named_rows
from osmt.model.instance import Instance
from osmt.model.lp import Constraint, Solution, solve
from osmt.support.palette import ACCENT, NEUTRAL
from osmt.support.wording import number

_MAX_BARS = 16
_MAX_LABELLED_EDGES = 20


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


def constraint_bars(solution: Solution) -> Chart:
    """Draw how full the tightest of the vertices' constraints are."""
    constraints = tightest_first(solution)[:_MAX_BARS]
    rows = named_rows([f"{as_label(c.vertex, 18)} · {RULES[c.family].limit}" for c in constraints])
    x = {"title": "How full the constraint is", "tickformat": ".0%", "range": [0, 1]}
    chart = Chart("The LP's constraints", x, rows, caption=captions.of_solution(solution))
    chart.right_axis = named_rows([_figures(constraint) for constraint in constraints])
    chart.traces.append(
        {"type": "bar", "orientation": "h", "y": rows["tickvals"], "width": 0.66, "hoverinfo": "skip"}
        | {"x": [c.used / c.capacity for c in constraints]}
        | {"marker": {"color": [ACCENT if c.binds else faded(NEUTRAL, 0.5) for c in constraints]}}
    )
    chart.traces.append({"x": [None], "y": [None], "yaxis": "y2"})  # Plotly draws only axes in use
    return chart


def _figures(constraint: Constraint) -> str:
    """Say how much of a constraint is used, and its dual if it binds."""
    used = f"{number(constraint.used)} of {number(constraint.capacity)}"
    return f"{used} · <b>binds</b>, dual {number(constraint.dual)}" if constraint.binds else used
