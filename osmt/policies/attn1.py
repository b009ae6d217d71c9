"""Edge attenuation."""

from osmt.blackbox.base import BlackBox
from osmt.model.arrival import Arrival
from osmt.model.instance import Instance
from osmt.policies.guide import Guide


class Attn1:
    """The paper's algorithm ATTN₁[BB], for a box with Property A. It serves the two-sided model too.

    The box reaches a safe edge with chance at least α g. Some of those probes are only pretended, so that
    it is really probed with chance exactly α g.
    """

    def __init__(self, instance: Instance, box: BlackBox) -> None:
        self.guide, self.alpha = Guide(instance, box), box.alpha

    def __call__(self, arrival: Arrival) -> None:
        reach = self.guide.reach(arrival.online, arrival.safe)
        for edge in self.guide.order(arrival, self.guide.safe_edges(arrival)):
            target = self.alpha * edge.g
            if arrival.coin(target / max(reach[edge], target)):
                success = arrival.probe(edge)
            else:
                success = arrival.pretend(edge)
            if success:
                break
