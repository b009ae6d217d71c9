"""Whole orders of offers, drawn from a tighter LP."""

from osmt.model.arrival import Arrival
from osmt.model.instance import Instance


class SequenceLp:
    """Borodin, MacRury and Rakheja's policy. With steady demand it earns 1 − 1/e of the sequence LP.

    That LP chooses how often each type is shown each whole order. A type's orders add up to r_v or less,
    and an item's expected sales to its copies or less. `menus[type][order]` is the chance of each order.
    """

    def __init__(self, instance: Instance, menus: dict[str, dict[tuple[str, ...], float]]) -> None:
        self.menus = {v: menu | {(): max(1 - sum(menu.values()), 0)} for v, menu in menus.items()}

    def __call__(self, arrival: Arrival) -> None:
        menu, edge_to = self.menus[arrival.online], {edge.offline: edge for edge in arrival.star}
        for item in arrival.choose(menu, weights=menu.values()):
            if item in arrival.safe:
                success = arrival.probe(edge_to[item])
            else:
                success = arrival.pretend(edge_to[item])
            if success:
                break
