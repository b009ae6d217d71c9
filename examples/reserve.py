"""osmt simulate greedy-trap --exact --policy examples/reserve.py:Reserve"""

import osmt


class Reserve:
    """Sell an item for no less than half of what the LP expects from it, until the last round."""

    def __init__(self, instance: osmt.Instance) -> None:
        self.reserve = {item.id: 0.0 for item in instance.offline}
        for edge, f in zip(instance.edges, osmt.solve(instance).f, strict=True):
            self.reserve[edge.offline] += edge.w * edge.p * f / 2

    def __call__(self, arrival: osmt.Arrival) -> None:
        last = arrival.round == arrival.rounds
        worthwhile = [edge for edge in arrival.edges if last or edge.w >= self.reserve[edge.offline]]
        for edge in sorted(worthwhile, key=lambda edge: -edge.w)[: arrival.patience]:
            if arrival.probe(edge):
                return
