"""osmt simulate correlated-safety --exact --policy examples/two_phase.py:TwoPhase"""

from collections import defaultdict
from functools import lru_cache

import numpy as np

import osmt

BOX = osmt.UniformBox()
SWITCH = 0.37


class TwoPhase:
    """Probe as ATTN1 does for 37% of the rounds, and then as the repaired ATTN2. Not from the paper.

    Proof. Discards hold an item's chance of surviving a round at 1 − 1/(2n) in the first phase and 1 − 1/n
    in the second, whatever else is safe. As in the repair of ATTN2, being safe is then negatively correlated,
    and has a known chance γ_t. A safe edge is probed with chance at least c_t g, where c_t is 1/2 at first
    and 1 − γ_t/2 afterwards. So one-sided, it earns Σ γ_t c_t / n of the LP, which tends to 0.4337.
    """

    def __init__(self, instance: osmt.Instance) -> None:
        total = sum(buyer.rate for buyer in instance.online)
        self.arrives = {buyer.id: buyer.rate / total for buyer in instance.online}
        self.plan: dict[str, dict[str, tuple[float, float]]] = defaultdict(dict)
        for edge, g in zip(instance.edges, osmt.solve(instance).g, strict=True):
            if g > 0:
                self.plan[edge.online][edge.offline] = g, edge.p
        self.reach = lru_cache(10_000)(self.find_reach)

    def __call__(self, arrival: osmt.Arrival) -> None:
        n, early = arrival.rounds, arrival.round <= round(SWITCH * arrival.rounds)
        reach, edges = self.reach(arrival.safe), [edge for edge in arrival.edges if edge.g > 0]
        star = osmt.Star(np.array([e.g for e in edges]), np.array([e.p for e in edges]), arrival.patience)
        for edge in (edges[i] for i in BOX.order(star, arrival)):
            if not early or arrival.coin(BOX.alpha * edge.g / reach[edge.online, edge.offline]):
                success = arrival.probe(edge)
            else:
                success = arrival.pretend(edge)
            if success:
                break

        sells: dict[str, float] = defaultdict(float)
        for (online, item), chance in reach.items():
            g, p = self.plan[online][item]
            sells[item] += self.arrives[online] * p * (BOX.alpha * g if early else chance)
        target = 1 - (BOX.alpha if early else 1) / n
        for item in arrival.safe if arrival.round < n else ():
            arrival.discard(item, chance=1 - target / max(1 - sells[item], target))

    def find_reach(self, safe: frozenset[str]) -> dict[tuple[str, str], float]:
        reach: dict[tuple[str, str], float] = {}
        for online, plan in self.plan.items():
            if items := [item for item in plan if item in safe]:
                g, p = np.array([plan[item] for item in items]).T
                chances = BOX.reach(osmt.Star(g, p, len(items)))
                reach |= {(online, item): chance for item, chance in zip(items, chances, strict=True)}
        return reach
