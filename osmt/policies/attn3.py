"""Edge and vertex attenuation together."""

from collections.abc import Callable

from osmt.blackbox.base import BlackBox
from osmt.model import theory
from osmt.model.arrival import Arrival, PlannedEdge
from osmt.model.instance import Instance
from osmt.policies.guide import Guide


class Attn3:
    """The paper's algorithm ATTN₃[BB], for a box with Property B.

    In round t an item is safe with chance γ_t, and its edge is then probed with chance α_t g, where
    α_t = R(γ_t) and γ_(t+1) = γ_t (1 − α_t/n). `beta(t, edge)` is the mean chance of reaching the edge,
    over the runs in which its item is safe. It must be that mean: a full star cannot give α_t g.
    Where an item has several copies, all of this holds for each copy.
    """

    def __init__(self, instance: Instance, box: BlackBox, beta: Callable[[int, PlannedEdge], float]) -> None:
        self.guide, self.beta = Guide(instance, box), beta
        gamma = theory.attn3_safe(box.R, instance.rounds).tolist()
        self.alpha = {t: box.R(gamma_t) for t, gamma_t in enumerate(gamma, 1)}

    def __call__(self, arrival: Arrival) -> None:
        t, n = arrival.round, arrival.rounds
        for edge in self.guide.order(arrival, self.guide.shown_edges(arrival)):
            if arrival.coin(self.sigma(t, edge)):
                success = arrival.probe(edge)
            else:
                success = arrival.pretend(edge)
            if success:
                break
        if t < n:
            target = 1 - self.alpha[t] / n
            for item in arrival.safe:
                keep = target / max(1 - self.sells(t, item), target)
                arrival.discard(item, chance=1 - keep)

    def sigma(self, t: int, edge: PlannedEdge) -> float:
        """Return the chance that a reached edge is really probed."""
        target, beta = self.alpha[t] * edge.g, self.beta(t, edge)
        return target / beta if beta > target else 1.0

    def sells(self, t: int, item: str) -> float:
        """Return the chance that a copy of the item, if safe, is sold in round t."""
        arrives, edges = self.guide.arrives(t), self.guide.edges_of[item]
        sales = sum(arrives[e.online] * self.beta(t, e) * self.sigma(t, e) * e.p for e in edges)
        return sales / self.guide.copies[item]
