"""An instance's edges, the LP's solution, and how full its constraints are."""

from dataclasses import replace

import numpy as np

from osmt.figures import captions, graph
from osmt.figures.theme import Chart, as_label, faded, named_rows
from osmt.model.instance import Instance
from osmt.model.lp import FAMILIES, Constraint, Solution
from osmt.support.palette import ACCENT, NEUTRAL
from osmt.support.wording import number, shortened

MAX_BARS = 16
_MAX_LABELLED_EDGES = 20
_MAX_CELLS = 150  # on each side of a heat map
_LIMITED = dict(zip(FAMILIES, ("stock", "timeout", "purchases", "patience"), strict=True))


def edges(instance: Instance) -> Chart:
    """Draw an instance, with each edge as strong as its chance."""
    caption = f"{captions.of_instance(instance)} Each edge is drawn by its chance of success (p)."
    return replace(_by_edge(instance, instance.arrays.p, "p"), title="The instance", caption=caption)


def plan(solution: Solution) -> Chart:
    """Draw the LP's solution, with each edge as strong as its probes."""
    caption = f"{captions.of_solution(solution)} Each edge is drawn by its probes in a run (f)."
    return replace(_by_edge(solution.instance, solution.f, "f"), title="The LP's solution", caption=caption)


def _by_edge(instance: Instance, amounts: np.ndarray, symbol: str) -> Chart:
    """Draw an amount for each edge: as a graph if that fits, and otherwise as a heat map."""
    if not graph.fits(instance):
        return _heat_map(instance, amounts, symbol)
    are_few = np.count_nonzero(amounts) <= _MAX_LABELLED_EDGES
    return graph.graph(instance, amounts, [number(x) if x and are_few else "" for x in amounts])


def _heat_map(instance: Instance, amounts: np.ndarray, symbol: str) -> Chart:
    """Draw the amounts summed over blocks of buyer types and items."""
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
