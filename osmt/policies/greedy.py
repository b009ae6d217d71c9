"""The most from each buyer."""

from osmt.model.arrival import Arrival
from osmt.policies.best_sequence import best_sequence


def greedy(arrival: Arrival) -> None:
    """Play the best sequence for the buyer at hand, with no thought for later ones."""
    worth = {edge: edge.w for edge in arrival.edges}
    for edge in best_sequence(worth, arrival.patience):
        if arrival.probe(edge):
            break
