"""What the policies that follow the LP share: its plan g, put through a black box."""

from collections import defaultdict
from collections.abc import Container
from functools import lru_cache

import numpy as np

from osmt.blackbox.asking import best_known_reach, checked_order
from osmt.blackbox.base import BlackBox, Star
from osmt.blackbox.boxes import UniformBox
from osmt.model.arrival import Arrival, PlannedEdge, planned_stars, real_numbers
from osmt.model.instance import Instance
from osmt.model.lp import solve

Edges = tuple[PlannedEdge, ...]
_STARS_REMEMBERED = 50_000


class Guide:
    """The LP's plan for an instance, and a black box's answers about its stars."""

    def __init__(self, instance: Instance, box: BlackBox) -> None:
        stars, arrays = planned_stars(solve(instance)), instance.arrays
        self.copies = instance.copies
        # The edges that the LP uses, by type and by item.
        self.star = {v: tuple(edge for edge in star.values() if edge.g > 0) for v, star in stars.items()}
        self.edges_of: dict[str, list[PlannedEdge]] = defaultdict(list)
        for star in self.star.values():
            for edge in star:
                self.edges_of[edge.offline].append(edge)
        self._box = box
        self._timeout = {buyer.id: buyer.timeout for buyer in instance.online}
        self._period_of_round = arrays.period.tolist()
        self._arrives_in_period = [dict(zip(stars, row, strict=True)) for row in arrays.arrival.tolist()]
        self._star_of = lru_cache(_STARS_REMEMBERED)(self._make_star)
        self._reach_of = lru_cache(_STARS_REMEMBERED)(self._find_reach)

    def arrives(self, round: int) -> dict[str, float]:
        """Return each type's chance of arriving in a round, which is r_v / n if there are no periods."""
        return self._arrives_in_period[self._period_of_round[round - 1]]

    def planned_sales(self, round: int, item: str) -> float:
        """Return the plan's chance of selling a given copy in a round: F_u / n, for a single item."""
        arrives = self.arrives(round)
        return sum(arrives[edge.online] * edge.g * edge.p for edge in self.edges_of[item]) / self.copies[item]

    def safe_edges(self, arrival: Arrival) -> Edges:
        """Return the buyer's safe edges that the LP uses."""
        return tuple(edge for edge in arrival.edges if edge.g > 0)

    def shown_edges(self, arrival: Arrival) -> Edges:
        """Draw one copy of each item at random, and return the safe edges whose copy is still there.

        This treats each copy as an item with the plan f / k. That is a one-copy instance with a feasible
        plan, so the theorems carry over. With one copy of everything, these are the safe edges.
        """
        if not self.copies:
            return self.safe_edges(arrival)
        return tuple(
            edge
            for edge in self.safe_edges(arrival)
            if arrival.coin(arrival.copies_left(edge.offline) / self.copies[edge.offline])
        )

    def order(self, arrival: Arrival, edges: Edges) -> list[PlannedEdge]:
        """Draw the black box's order for these edges of the buyer."""
        if not edges:
            return []
        star = self._star_of(edges)
        if isinstance(self._box, UniformBox):  # it tosses the arrival's coins, which can be enumerated
            return [edges[i] for i in self._box.order(star, arrival)]
        return [edges[i] for i in checked_order(self._box, star, real_numbers(arrival))]

    def reach(self, online: str, safe: Container[str]) -> dict[PlannedEdge, float]:
        """Return the chance that the order gets as far as each safe edge, for a buyer of this type."""
        edges = tuple(edge for edge in self.star[online] if edge.offline in safe)
        return self._reach_of(edges) if edges else {}

    def _find_reach(self, edges: Edges) -> dict[PlannedEdge, float]:
        reach = best_known_reach(self._box, self._star_of(edges))
        return dict(zip(edges, reach.tolist(), strict=True))

    def _make_star(self, edges: Edges) -> Star:
        online = edges[0].online
        planned = len(self.star[online])
        patience = min(self._timeout[online] or planned, planned)
        return Star(np.array([edge.g for edge in edges]), np.array([edge.p for edge in edges]), patience)
