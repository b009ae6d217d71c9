"""The black box by itself: the baseline that shows what attenuation costs and buys."""

from osmt.blackbox.base import BlackBox
from osmt.model.arrival import Arrival
from osmt.model.instance import Instance
from osmt.policies.guide import Guide


class Plain:
    """BB[g] of the paper on each buyer's safe star, with nothing held back."""

    def __init__(self, instance: Instance, box: BlackBox) -> None:
        self.guide = Guide(instance, box)

    def __call__(self, arrival: Arrival) -> None:
        for edge in self.guide.order(arrival, self.guide.safe_edges(arrival)):
            if arrival.probe(edge):
                break
