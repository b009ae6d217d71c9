"""ATTN2 and ATTN3, repaired so that their guarantees hold on every one-sided instance. Not from the paper.

The paper's proofs need items' being safe to be negatively correlated. That holds if in round t every safe
item leaves with the same chance c_t / n, whatever else is safe, and no buyer takes two away.

Proof. Steps 1 and 2 below remove item u with chance exactly a = c_t F_u / n, where F_u = Σ f p ≤ 1, and they
remove at most one item. Step 3 makes up the rest of c_t / n. So two items both survive the round with chance

    (1 − c_t/n)² (1 − a − b) / ((1 − a)(1 − b)) ≤ (1 − c_t/n)².

An item is thus safe with chance γ_t = Π (1 − c_s/n), and given that, each rival with chance γ_t at most.
While c_t = α, Property A gives a safe edge α g. Once c_t = 1, Property B and the convexity of R give it
R(γ_t) g or more. Where an item has several copies, all of this holds for each copy.
"""

import numpy as np

from osmt.blackbox.base import BlackBox
from osmt.model import theory
from osmt.model.arrival import Arrival
from osmt.model.instance import Instance
from osmt.policies.guide import Guide


class Repaired:
    """The repaired framework for a schedule, which has c_t for each round."""

    def __init__(self, instance: Instance, box: BlackBox, schedule: np.ndarray) -> None:
        self.guide, self.schedule = Guide(instance, box), schedule.tolist()

    def __call__(self, arrival: Arrival) -> None:
        t, n = arrival.round, arrival.rounds
        c, star = self.schedule[t - 1], self.guide.shown_edges(arrival)

        # 1. Really probe each edge with chance min(reach, c g).
        reach = self.guide.reach(arrival.online, {edge.offline for edge in star})
        sold = False
        for edge in self.guide.order(arrival, star):
            if arrival.coin(c * edge.g / max(reach[edge], c * edge.g)):
                success = sold = arrival.probe(edge)
            else:
                success = arrival.pretend(edge)
            if success:
                break
        if t == n:
            return

        # 2. With no sale, drop at most one item, so that this buyer removes each with chance c g p.
        owed = {
            edge.offline: (c * edge.g - reach[edge]) * edge.p for edge in star if reach[edge] < c * edge.g
        }
        if owed and not sold:
            spared = max(1 - sum(c * edge.g * edge.p for edge in star), 0)
            dropped = arrival.choose([*owed, None], weights=[*owed.values(), spared])
            if dropped is not None and dropped in arrival.safe:
                arrival.discard_copy(dropped)

        # 3. Discard independently, so that each item leaves with chance c / n in all.
        for item in arrival.safe:
            removed = c * self.guide.planned_sales(t, item)
            keep = (1 - c / n) / max(1 - removed, 1 - c / n)
            arrival.discard(item, chance=1 - keep)


class Attn2Repaired(Repaired):
    """The repaired ATTN2, with c_t = 1 throughout. It has the paper's ratio for ATTN2 as a guarantee."""

    def __init__(self, instance: Instance, box: BlackBox) -> None:
        super().__init__(instance, box, np.ones(instance.rounds))


class Attn3Repaired(Repaired):
    """The repaired ATTN3, with c_t = α in the early rounds, and then 1."""

    def __init__(self, instance: Instance, box: BlackBox) -> None:
        super().__init__(instance, box, theory.attn3_repaired_schedule(box.alpha, box.R, instance.rounds))
