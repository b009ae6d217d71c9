"""What every drawing of an instance's graph shares: buyer types on the left, and items on the right.

`graph_data` is what shell/web/graph.js draws on a page. graph_figures.py draws the same with no script.
"""

from typing import Any, NamedTuple

import numpy as np

from osmt.model.instance import Instance
from osmt.model.lp import Solution
from osmt.support.wording import in_full, number

SMALL_EDGES = 30  # up to here every edge is drawn, and the vertices keep the instance's order
MOST_WIRES = 2_000  # more edges than this make a solid block
_MOST_ORDERED = 1_000  # vertices on a side


class Order(NamedTuple):
    """Each side's vertices from the top, by their places in the instance."""

    types: list[int]
    items: list[int]


def is_small(instance: Instance) -> bool:
    """Whether all of an instance's edges can be told apart in one picture."""
    return len(instance.edges) <= SMALL_EDGES


def drawn_edges(solution: Solution) -> np.ndarray:
    """Return the edges on show while nothing is selected: all of a small graph, and otherwise the LP's."""
    if is_small(solution.instance):
        return np.arange(len(solution.f))
    busiest = np.argsort(-solution.f, kind="stable")[:MOST_WIRES]
    return np.sort(busiest[solution.f[busiest] > 0])


def order_of(solution: Solution) -> Order:
    """Order the vertices so that few of the LP's edges cross. A small or a huge graph keeps its own order."""
    instance = solution.instance
    types, items = len(instance.online), len(instance.offline)
    own = Order(list(range(types)), list(range(items)))
    if is_small(instance) or max(types, items) > _MOST_ORDERED:
        return own
    import networkx as nx  # slow to load, and a first visit draws only small graphs

    edges = drawn_edges(solution)
    graph = nx.empty_graph(types + items)
    ends = instance.arrays.type[edges], types + instance.arrays.item[edges]
    graph.add_edges_from(np.column_stack(ends).tolist())
    line = nx.spectral_ordering(graph, method="tracemin_lu", seed=0)
    spectral = Order([v for v in line if v < types], [u - types for u in line if u >= types])
    return min(own, spectral, key=lambda order: count_crossings(instance, edges, order))


def count_crossings(instance: Instance, edges: np.ndarray, order: Order) -> int:
    """Count the pairs of these edges that cross when the vertices stand in this order."""
    left = np.argsort(order.types)[instance.arrays.type[edges]]
    right = np.argsort(order.items)[instance.arrays.item[edges]]
    return int(np.count_nonzero((left[:, None] < left) & (right[:, None] > right)))


def notes(instance: Instance) -> tuple[list[list[str]], list[list[str]]]:
    """Write the numbers of each buyer type, and of each item, in words."""
    types = [[f"rate {in_full(buyer.rate)}"] for buyer in instance.online]
    for words, buyer in zip(types, instance.online, strict=True):
        if buyer.timeout:
            words.append(f"patience {buyer.timeout}")
    items: list[list[str]] = [[] for _ in instance.offline]
    for words, (_, timeout, copies) in zip(items, instance.rows("offline"), strict=True):
        if copies > 1:
            words.append(f"{copies:,} copies")
        if timeout:
            words.append(f"timeout {timeout}")
    return types, items


def graph_data(solution: Solution, edges: np.ndarray | None = None) -> dict[str, Any]:
    """Describe the LP's graph for the browser, with these edges or with all, each as wide as its f."""
    instance, a = solution.instance, solution.instance.arrays
    edges = np.arange(len(solution.f)) if edges is None else edges
    type_notes, item_notes = notes(instance)
    ends = zip(a.type[edges].tolist(), a.item[edges].tolist(), solution.f[edges].tolist(), strict=True)
    return {
        "types": [{"name": v.id, "notes": own} for v, own in zip(instance.online, type_notes, strict=True)],
        "items": [{"name": u.id, "notes": own} for u, own in zip(instance.offline, item_notes, strict=True)],
        "edges": [{"type": v, "item": u, "amount": f, "wordings": [f"f = {number(f)}"]} for v, u, f in ends],
        "order": order_of(solution)._asdict(),
    }
