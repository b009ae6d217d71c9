"""Vertex attenuation."""

from collections.abc import Callable

from osmt.blackbox.base import BlackBox
from osmt.model.arrival import Arrival, PlannedEdge
from osmt.model.instance import Instance
from osmt.policies.guide import Guide


class Attn2:
    """The paper's algorithm ATTN₂[BB], for a box with Property C.

    Discards leave each item safe in round t with chance (1 − 1/n)^(t−1). `beta(t, edge)` is the mean
    chance of reaching the edge in round t, over the runs in which its item is safe. Where an item has
    several copies, all of this holds for each copy.
    """

    def __init__(self, instance: Instance, box: BlackBox, beta: Callable[[int, PlannedEdge], float]) -> None:
        self.guide, self.beta = Guide(instance, box), beta

    def __call__(self, arrival: Arrival) -> None:
        t, n = arrival.round, arrival.rounds
        for edge in self.guide.order(arrival, self.guide.shown_edges(arrival)):
            if arrival.probe(edge):
                break
        if t < n:
            target = 1 - 1 / n
            for item in arrival.safe:
                keep = target / max(1 - self.sells(t, item), target)
                arrival.discard(item, chance=1 - keep)

    def sells(self, t: int, item: str) -> float:
        """Return the chance that a copy of the item, if safe, is sold in round t."""
        arrives, edges = self.guide.arrives(t), self.guide.edges_of[item]
        return sum(arrives[e.online] * self.beta(t, e) * e.p for e in edges) / self.guide.copies[item]
