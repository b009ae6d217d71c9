"""Greedy, with a price on each item."""

from collections.abc import Callable

from osmt.model.arrival import Arrival, PlannedEdge
from osmt.model.instance import Instance
from osmt.policies.best_sequence import best_sequence


class Priced:
    """A sale is worth w, less the income that it takes from later rounds. It is not from the paper.

    `price(t, item, k)` is what the item is worth from round t on, with k probes left.

    One table of prices is the exact value, item by item, of drawing the sequence LP's order and pretending
    wherever the worth is not positive or the item is gone. The best sequence at those prices is at least as
    good in every state, so by backward induction it earns at least their sum. One-sided, that is at least
    1 − (1 − 1/n)^n of the sequence LP. Any other table is used only if it is measured to earn more.
    """

    def __init__(self, instance: Instance, price: Callable[[int, str, int | None], float]) -> None:
        self.price = price

    def __call__(self, arrival: Arrival) -> None:
        worth = {edge: self.worth(arrival, edge) for edge in arrival.edges if edge.p > 0}
        for edge in best_sequence(worth, arrival.patience):
            if arrival.probe(edge):
                break

    def worth(self, arrival: Arrival, edge: PlannedEdge) -> float:
        """A refusal costs the item a probe, and there are (1 − p)/p refusals for each sale."""
        later, k = arrival.round + 1, arrival.probes_left(edge.offline)
        kept = self.price(later, edge.offline, k)
        worn = kept if k is None else self.price(later, edge.offline, k - 1)
        return edge.w - kept - (1 - edge.p) / edge.p * (kept - worn)
