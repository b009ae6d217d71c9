"""osmt simulate shop --policy examples/ranking.py:ranking"""

import osmt


def ranking(arrival: osmt.Arrival) -> None:
    """Ranking, of Karp, Vazirani and Vazirani: shuffle the items once, and offer them in that order."""
    if arrival.round == 1:
        arrival.memory.update({item: rank for rank, item in enumerate(arrival.shuffled(arrival.safe))})
    for edge in sorted(arrival.edges, key=lambda edge: arrival.memory[edge.offline])[: arrival.patience]:
        if arrival.probe(edge):
            return
