"""The LP beside its graph, as data for web/program.js. That needs no server, except to price another row."""

from typing import Any

import numpy as np

from osmt.features.lp import commentary
from osmt.features.lp.program import RULES, tightest_first
from osmt.figures import graph
from osmt.model.instance import Instance
from osmt.model.lp import BOUNDS, Solution, constraint_rows, gain_from_one_more, solve
from osmt.shell.settings import Settings

PARTS = ("solution", "dual", "table")
MOST_EDGES = 6_000  # about a megabyte for the browser

Scene = dict[str, Any]


def scene(instance: Instance, settings: Settings) -> Scene:
    """Describe the LP of an instance, open at the part and with the selection that the settings name."""
    solution = solve(instance)
    shown = _program(solution)
    shown |= {"part": settings.view if settings.view in PARTS else PARTS[0], "select": settings.select}
    place = settings.constraint
    if place is None and settings.view == "constraints":
        place = 1
    return shown | {"priced": place and _priced(solution, place)}


def _program(solution: Solution) -> Scene:
    """Describe the graph, and the rows of the LP and of its dual."""
    instance, a = solution.instance, solution.instance.arrays
    sent = np.sort(np.argsort(-solution.edge_values, kind="stable")[:MOST_EDGES])
    matrix, _ = constraint_rows(instance)
    worth, bound_duals = a.w * a.p, solution.bound_duals
    excess = matrix.T @ solution.duals + bound_duals - worth
    columns = {
        "place": np.arange(len(worth)),
        "p": a.p,
        "w": a.w,
        "g": solution.g,
        "rate": a.rate[a.type],
        "slack": np.where(solution.g < 1 - 1e-7, a.rate[a.type] - solution.f, 0),  # of its bound
        "dual": bound_duals,
        "excess": np.where(excess > 1e-7 * worth, excess, 0),  # the slack of its row in the dual
    }
    data = graph.graph_data(solution, sent)
    for name, column in columns.items():
        for edge, value in zip(data["edges"], column[sent].tolist(), strict=True):
            edge[name] = value
    return {
        "graph": data,
        "edgeCount": len(worth),
        "usedCount": int(np.count_nonzero(solution.f)),
        "pricedCount": int(np.count_nonzero(solution.duals) + np.count_nonzero(bound_duals)),
        "value": solution.value,
        "dualValue": solution.dual_value,
        "rules": {family: rule._asdict() for family, rule in RULES.items()},
        "boundFamily": BOUNDS,
        "rows": _rows(solution),
        "sentences": {
            "graph": commentary.describe_plan(solution, len(sent)),
            "solution": commentary.WHY_IT_IS_A_BOUND,
            "dual": commentary.ABOUT_THE_DUAL,
            "table": commentary.name_best_edge(solution),
        },
    }


def _rows(solution: Solution) -> list[dict[str, Any]]:
    """Describe each vertex's constraints. A row's `place` counts from the tightest, as an address does."""
    instance, a = solution.instance, solution.instance.arrays
    places = {constraint.row: place for place, constraint in enumerate(tightest_first(solution), 1)}
    items = {item.id: u for u, item in enumerate(instance.offline)}
    types = {buyer.id: v for v, buyer in enumerate(instance.online)}
    degrees = {"item": np.bincount(a.item, minlength=len(items))}
    degrees["type"] = np.bincount(a.type, minlength=len(types))
    rows = []
    for c in solution.vertex_constraints():
        end, vertex = ("type", types[c.vertex]) if c.offline is None else ("item", items[c.vertex])
        rows.append(
            {
                "family": c.family,
                "subject": {end: vertex},
                "place": places[c.row],
                "termCount": int(degrees[end][vertex]),
                "capacity": c.capacity,
                "slack": 0 if c.binds else c.capacity - c.used,
                "dual": c.dual,
            }
        )
    return rows


def _priced(solution: Solution, place: int) -> dict[str, Any]:
    """Solve again with one more unit of the constraint at this place, and say what that gains."""
    constraints = tightest_first(solution)
    place = min(place, len(constraints))
    gain = gain_from_one_more(solution.instance, constraints[place - 1].row)
    return {"place": place, "sentence": commentary.explain_gain(constraints[place - 1], gain)}
