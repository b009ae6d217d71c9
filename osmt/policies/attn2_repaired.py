"""Vertex attenuation that keeps its guarantee on every one-sided instance."""

from collections import defaultdict
from functools import lru_cache

import numpy as np

from osmt.blackbox.base import BlackBox
from osmt.model.arrival import Arrival
from osmt.model.instance import Instance
from osmt.model.lp import solve
from osmt.policies.guide import Guide

_MOST_STOCKED = 10


class Attn2Repaired:
    """ATTN₂[BB] with other discards. It is not from the paper.

    Let h_u be the chance that item u sells this round, given the safe set at the round's start. Keep each
    unsold item with chance (1 − 1/n) / (1 − h_u).

    Proof. Whatever the safe set, an item survives the round with chance exactly 1 − 1/n. At most one item
    sells, so u and u′ both survive with chance

        (1 − 1/n)² (1 − h_u − h_u′) / ((1 − h_u)(1 − h_u′)) ≤ (1 − 1/n)².

    So being safe is negatively correlated, which is the lemma that the paper's proof for ATTN₂ rests on.
    Where an item has several copies, all of this holds for each copy.
    """

    def __init__(self, instance: Instance, box: BlackBox) -> None:
        self.guide = Guide(instance, box)
        self.h = lru_cache(200_000 // len(instance.offline))(self.sale_chances)

    def __call__(self, arrival: Arrival) -> None:
        shares = tuple((item, self.guide.share_left(arrival, item)) for item in arrival.safe)
        h = self.h(self.guide.period[arrival.round], shares)
        for edge in self.guide.order(arrival, by_copy=True):
            if arrival.probe(edge):
                break
        if arrival.round < arrival.rounds:
            target = 1 - 1 / arrival.rounds
            for item in arrival.safe:
                keep = target / max(1 - h[item], target)
                arrival.discard(item, chance=1 - keep)

    def sale_chances(self, period: int, shares: tuple[tuple[str, float], ...]) -> dict[str, float]:
        """From the share of its copies that each safe item has left."""
        h: dict[str, float] = defaultdict(float)
        share = dict(shares)
        for online, arrives in self.guide.arrives_in[period].items():
            for edge, reach in self.guide.mean_reach(online, share).items() if arrives else ():
                h[edge.offline] += arrives * reach * edge.p / self.guide.copies[edge.offline]
        return h


def too_many_showings(instance: Instance) -> str | None:
    """h sums over the sets of items that a buyer may be shown."""
    a = instance.arrays
    stocked = a.copies[a.item] > 1
    if np.bincount(a.type[stocked]).max(initial=0) > _MOST_STOCKED:
        widest = np.bincount(a.type[stocked & (solve(instance).g > 0)]).max(initial=0)
        if widest > _MOST_STOCKED:
            return f"takes at most {_MOST_STOCKED} items with copies in one buyer's plan, not {widest}"
    return None
