"""Greedy, with a price on each item."""

from collections.abc import Callable

from osmt.model.arrival import Arrival, Left, PlannedEdge
from osmt.model.instance import Instance
from osmt.policies.best_sequence import best_sequence


class Priced:
    """Greedy, where a sale is worth w less the income that it takes from later rounds. Not the paper's.

    `income(t, item, left)` is what the item is worth from round t on, with so many copies and probes left.
    Its price is what the last of those copies adds.

    One table of prices is the exact value, item by item, of drawing the sequence LP's order and pretending
    wherever the worth is not positive or the item is gone. The best sequence at those prices is at least as
    good in every state, so by backward induction it earns at least their sum. One-sided, that is at least
    what `sequence-lp` or the magician earns. Any other table is used only if it is measured to earn more.
    """

    def __init__(self, instance: Instance, income: Callable[[int, str, Left], float]) -> None:
        self.income = income

    def __call__(self, arrival: Arrival) -> None:
        worth = {edge: self.worth(arrival, edge) for edge in arrival.edges if edge.p > 0}
        for edge in best_sequence(worth, arrival.patience):
            if arrival.probe(edge):
                break

    def worth(self, arrival: Arrival, edge: PlannedEdge) -> float:
        """Return a sale's w, less its price and the wear of the (1 − p)/p refusals that come with it."""
        later, item = arrival.round + 1, edge.offline
        left = Left(arrival.copies_left(item), arrival.probes_left(item))
        kept = self.income(later, item, left)
        price = kept - self.income(later, item, left.after(sold=True))
        wear = kept - self.income(later, item, left.after(sold=False))
        return edge.w - price - (1 - edge.p) / edge.p * wear
