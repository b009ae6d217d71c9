"""Vertex attenuation that keeps its guarantee on every one-sided instance."""

from collections import defaultdict
from functools import lru_cache

from osmt.blackbox.base import BlackBox
from osmt.model.arrival import Arrival
from osmt.model.instance import Instance
from osmt.policies.guide import Guide


class Attn2Repaired:
    """ATTN₂[BB] with other discards. It is not from the paper.

    Let h_u be the chance that item u sells this round, given the safe set at the round's start. Keep each
    unsold item with chance (1 − 1/n) / (1 − h_u).

    Proof. Whatever the safe set, an item survives the round with chance exactly 1 − 1/n. At most one item
    sells, so u and u′ both survive with chance

        (1 − 1/n)² (1 − h_u − h_u′) / ((1 − h_u)(1 − h_u′)) ≤ (1 − 1/n)².

    So being safe is negatively correlated, which is the lemma that the paper's proof for ATTN₂ rests on.
    """

    def __init__(self, instance: Instance, box: BlackBox) -> None:
        self.guide = Guide(instance, box)
        self.h = lru_cache(200_000 // len(instance.offline))(self.sale_chances)

    def __call__(self, arrival: Arrival) -> None:
        h = self.h(arrival.safe)
        for edge in self.guide.order(arrival):
            if arrival.probe(edge):
                break
        if arrival.round < arrival.rounds:
            target = 1 - 1 / arrival.rounds
            for item in arrival.safe:
                keep = target / max(1 - h[item], target)
                arrival.discard(item, chance=1 - keep)

    def sale_chances(self, safe: frozenset[str]) -> dict[str, float]:
        h: dict[str, float] = defaultdict(float)
        for online, arrives in self.guide.arrives.items():
            for edge, reach in self.guide.reach(online, safe).items():
                h[edge.offline] += arrives * reach * edge.p
        return h
