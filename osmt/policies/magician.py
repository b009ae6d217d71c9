"""Attenuation for arrivals that change."""

from collections.abc import Callable

from osmt.model.arrival import Arrival
from osmt.model.instance import Instance


class Magician:
    """The magician of Alaei, and of Jiang, Ma and Zhang. It is not from the paper.

    It draws the sequence LP's order, and makes each probe of item u real with the same overall chance γ_u in
    every round, so it earns γ_u of what that LP plans for u. The real probes go to the runs that have sold
    the fewest copies: all that have sold fewer than `threshold(t, item)`, and by a coin those just at it.
    γ_u is the most at which a sold-out item is never needed: 1 − 1/√(k + 3) or more, and so at least 1/2.
    """

    def __init__(
        self,
        instance: Instance,
        menus: dict[str, dict[tuple[str, ...], float]],
        threshold: Callable[[int, str], float],
    ) -> None:
        self.menus = {v: menu | {(): max(1 - sum(menu.values()), 0)} for v, menu in menus.items()}
        self.copies, self.threshold = instance.copies, threshold

    def __call__(self, arrival: Arrival) -> None:
        menu, edge_to = self.menus[arrival.online], {edge.offline: edge for edge in arrival.star}
        for item in arrival.choose(menu, weights=menu.values()):
            sold = self.copies[item] - arrival.copies_left(item)
            if arrival.coin(min(max(self.threshold(arrival.round, item) - sold, 0), 1)):
                success = arrival.probe(edge_to[item])
            else:
                success = arrival.pretend(edge_to[item])
            if success:
                break
