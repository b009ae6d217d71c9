"""osmt simulate two-fares --exact --policy examples/resolving.py:Resolving"""

import numpy as np

import osmt


class Resolving:
    """Solve the LP again for the stock and the buyers that are left, and follow its plan for this buyer."""

    def __init__(self, instance: osmt.Instance) -> None:
        periods = instance.periods or [
            osmt.Period("all", instance.rounds, {v.id: v.rate for v in instance.online})
        ]
        rates = np.array([[period.rates.get(v.id, 0) for v in instance.online] for period in periods])
        self.chances = np.repeat(
            rates / rates.sum(axis=1, keepdims=True), [p.rounds for p in periods], axis=0
        )
        self.plans: dict[tuple, dict[tuple[str, str], float]] = {}

    def __call__(self, arrival: osmt.Arrival) -> None:
        if not arrival.edges:
            return
        shelf = tuple((u, arrival.copies_left(u), arrival.probes_left(u)) for u in arrival.safe)
        if (arrival.round, shelf) not in self.plans:
            self.plans[arrival.round, shelf] = self.plan(arrival)
        g = [self.plans[arrival.round, shelf][edge.offline, edge.online] for edge in arrival.edges]
        chosen = [arrival.edges[i] for i in osmt.gkps(g, arrival)]
        for edge in sorted(chosen, key=lambda edge: -edge.w)[: arrival.patience]:
            if arrival.probe(edge):
                return

    def plan(self, arrival: osmt.Arrival) -> dict[tuple[str, str], float]:
        to_come = self.chances[arrival.round - 1 :].sum(axis=0).tolist()
        rest = osmt.Instance(
            [osmt.Item(u, arrival.probes_left(u)) for u in arrival.safe],
            [v._replace(rate=rate) for v, rate in zip(arrival.instance.online, to_come, strict=True)],
            [edge for edge in arrival.instance.edges if edge.offline in arrival.safe],
            rounds=arrival.rounds - arrival.round + 1,
            copies={u: arrival.copies_left(u) for u in arrival.safe},
        )
        return {edge[:2]: g for edge, g in zip(rest.edges, osmt.solve(rest).g.tolist(), strict=True)}
