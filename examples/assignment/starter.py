"""Hand in this file, with a better policy."""

import osmt


def policy(arrival: osmt.Arrival) -> None:
    """Called once for each buyer. Try the offers that are worth most now, the dearest of them first."""
    offers = sorted(arrival.edges, key=lambda edge: -edge.p * edge.w)[: arrival.patience]
    for edge in sorted(offers, key=lambda edge: -edge.w):
        if arrival.probe(edge):
            return
