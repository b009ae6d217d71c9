"""What the policies that follow the LP share: its plan g, put through a black box."""

from collections import defaultdict
from collections.abc import Container
from functools import lru_cache

import numpy as np

from osmt.blackbox.asking import best_known_reach, checked_order
from osmt.blackbox.base import BlackBox, Star
from osmt.blackbox.boxes import UniformBox, WeightedBox
from osmt.model.arrival import Arrival, PlannedEdge, planned_stars, real_numbers
from osmt.model.instance import Instance
from osmt.model.lp import solve

Edges = tuple[PlannedEdge, ...]


class Guide:
    def __init__(self, instance: Instance, box: BlackBox) -> None:
        stars, rates = planned_stars(solve(instance)), (instance.arrays.rate / instance.rounds).tolist()
        # The chance r_v/n that each type arrives, and the edges that the LP uses, by type and by item.
        self.arrives = dict(zip(stars, rates, strict=True))
        self.star = {v: tuple(edge for edge in star.values() if edge.g > 0) for v, star in stars.items()}
        self.edges_of: dict[str, list[PlannedEdge]] = defaultdict(list)
        for star in self.star.values():
            for edge in star:
                self.edges_of[edge.offline].append(edge)
        self._box, self._timeout = box, {buyer.id: buyer.timeout for buyer in instance.online}
        self._boxed, self._reach = lru_cache(50_000)(self._put_in_box), lru_cache(50_000)(self._find_reach)

    def order(self, arrival: Arrival) -> list[PlannedEdge]:
        """The black box's random order for this buyer's safe edges."""
        edges = tuple(edge for edge in arrival.edges if edge.g > 0)
        if not edges:
            return []
        box, star = self._boxed(edges)
        if isinstance(box, UniformBox):
            return [edges[i] for i in box.order(star, arrival)]
        return [edges[i] for i in checked_order(box, star, real_numbers(arrival))]

    def reach(self, online: str, safe: Container[str]) -> dict[PlannedEdge, float]:
        """The chance that the order gets as far as each safe edge, for a buyer of this type."""
        edges = tuple(edge for edge in self.star[online] if edge.offline in safe)
        return self._reach(edges) if edges else {}

    def _find_reach(self, edges: Edges) -> dict[PlannedEdge, float]:
        return dict(zip(edges, best_known_reach(*self._boxed(edges)).tolist(), strict=True))

    def _put_in_box(self, edges: Edges) -> tuple[BlackBox, Star]:
        full = self.star[edges[0].online]
        patience = min(self._timeout[edges[0].online] or len(full), len(full))

        def as_star(edges: Edges) -> Star:
            return Star(np.array([edge.g for edge in edges]), np.array([edge.p for edge in edges]), patience)

        return WeightedBox(as_star(full)) if isinstance(self._box, WeightedBox) else self._box, as_star(edges)
