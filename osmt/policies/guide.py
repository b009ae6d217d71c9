"""What the policies that follow the LP share: its plan g, put through a black box."""

from collections import defaultdict
from collections.abc import Container
from functools import lru_cache
from itertools import compress, product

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
        stars, a = planned_stars(solve(instance)), instance.arrays
        # Each round's period, and in each period the chance that each type arrives: r_v/n if there is one.
        self.period = dict(enumerate(a.period.tolist(), 1))
        self.arrives_in = [dict(zip(stars, row, strict=True)) for row in a.arrival.tolist()]
        self.copies = instance.copies
        # The edges that the LP uses, by type and by item.
        self.star = {v: tuple(edge for edge in star.values() if edge.g > 0) for v, star in stars.items()}
        self.edges_of: dict[str, list[PlannedEdge]] = defaultdict(list)
        for star in self.star.values():
            for edge in star:
                self.edges_of[edge.offline].append(edge)
        self._box, self._timeout = box, {buyer.id: buyer.timeout for buyer in instance.online}
        self._boxed, self._reach = lru_cache(50_000)(self._put_in_box), lru_cache(50_000)(self._find_reach)
        self._every_showing = lru_cache(2_000)(self._find_showings)

    def arrives(self, round: int) -> dict[str, float]:
        return self.arrives_in[self.period[round]]

    def order(self, arrival: Arrival, by_copy: bool = False) -> list[PlannedEdge]:
        """The black box's random order for this buyer's safe edges.

        `by_copy` treats each copy as an item with the plan f / k, and shows the buyer one copy of each item,
        drawn at random. That is a one-copy instance with a feasible plan, so the paper's theorems carry over.
        """
        edges = tuple(edge for edge in arrival.edges if edge.g > 0)
        if by_copy and self.copies:
            edges = tuple(edge for edge in edges if arrival.coin(self.share_left(arrival, edge.offline)))
        if not edges:
            return []
        box, star = self._boxed(edges)
        if isinstance(box, UniformBox):
            return [edges[i] for i in box.order(star, arrival)]
        return [edges[i] for i in checked_order(box, star, real_numbers(arrival))]

    def share_left(self, arrival: Arrival, item: str) -> float:
        return arrival.copies_left(item) / self.copies[item]

    def reach(self, online: str, safe: Container[str]) -> dict[PlannedEdge, float]:
        """The chance that the order gets as far as each safe edge, for a buyer of this type."""
        edges = tuple(edge for edge in self.star[online] if edge.offline in safe)
        return self._reach(edges) if edges else {}

    def mean_reach(self, online: str, share: dict[str, float]) -> dict[PlannedEdge, float]:
        """The same for an edge whose item is shown, if each other is shown with the chance in `share`."""
        if not self.copies:
            return self.reach(online, share)
        edges = tuple(edge for edge in self.star[online] if edge.offline in share)
        shares = np.array([share[edge.offline] for edge in edges])
        shown, reach = self._every_showing(edges)
        chances = np.where(shown, shares, 1 - shares).prod(axis=1)
        return dict(zip(edges, (chances @ reach / shares).tolist(), strict=True))

    def _find_showings(self, edges: Edges) -> tuple[np.ndarray, np.ndarray]:
        """A row for each set of these edges that can be shown: which they are, and their reach."""
        ways = product(*([True, False][: min(self.copies[edge.offline], 2)] for edge in edges))
        shown = np.array(list(ways), dtype=bool)
        reach = np.zeros(shown.shape)
        for row, way in enumerate(shown):
            if way.any():
                reach[row, way] = list(self._reach(tuple(compress(edges, way))).values())
        return shown, reach

    def _find_reach(self, edges: Edges) -> dict[PlannedEdge, float]:
        return dict(zip(edges, best_known_reach(*self._boxed(edges)).tolist(), strict=True))

    def _put_in_box(self, edges: Edges) -> tuple[BlackBox, Star]:
        full = self.star[edges[0].online]
        patience = min(self._timeout[edges[0].online] or len(full), len(full))

        def as_star(edges: Edges) -> Star:
            return Star(np.array([edge.g for edge in edges]), np.array([edge.p for edge in edges]), patience)

        return WeightedBox(as_star(full)) if isinstance(self._box, WeightedBox) else self._box, as_star(edges)
