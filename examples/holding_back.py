"""osmt simulate violin --exact --policy examples/holding_back.py:holding_back"""

import numpy as np

import osmt

BOX = osmt.UniformBox()


def holding_back(arrival: osmt.Arrival) -> None:
    """Follow the black box, and pretend as ATTN1 does in the first half of the rounds only."""
    edges = [edge for edge in arrival.edges if edge.g > 0]
    if not edges:
        return
    g, p = np.array([edge.g for edge in edges]), np.array([edge.p for edge in edges])
    star = osmt.Star(g, p, arrival.patience)
    is_early = arrival.round <= arrival.rounds / 2
    for i in BOX.order(star, arrival):
        if not is_early or arrival.coin(BOX.alpha * g[i] / BOX.reach(star)[i]):
            success = arrival.probe(edges[i])
        else:
            success = arrival.pretend(edges[i])
        if success:
            return
