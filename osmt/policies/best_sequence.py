"""The best order of offers for one buyer, given what each sale is worth."""

from typing import TypeVar

from osmt.model.arrival import PlannedEdge
from osmt.model.instance import Edge

AnyEdge = TypeVar("AnyEdge", Edge, PlannedEdge)


def best_sequence(worth: dict[AnyEdge, float], patience: int) -> list[AnyEdge]:
    """Offers go by falling worth a, so only the choice of edges is open.

    From edge i on, with k probes left: V[i][k] = max(V[i+1][k], p a + (1 − p) V[i+1][k−1]).
    """
    edges = [edge for edge, a in worth.items() if a > 0 and edge.p > 0]
    edges.sort(key=lambda edge: (-worth[edge], -edge.w))
    patience = min(patience, len(edges))
    V = [[0.0] * (patience + 1) for _ in range(len(edges) + 1)]

    def offering(i: int, k: int) -> float:
        return edges[i].p * worth[edges[i]] + (1 - edges[i].p) * V[i + 1][k - 1]

    for i in reversed(range(len(edges))):
        for k in range(1, patience + 1):
            V[i][k] = max(V[i + 1][k], offering(i, k))

    order: list[AnyEdge] = []
    for i, edge in enumerate(edges):
        k = patience - len(order)
        if k > 0 and offering(i, k) >= V[i + 1][k]:
            order.append(edge)
    return order
