"""osmt simulate cafe --exact --policy examples/balance.py:balance"""

import math

import osmt


def balance(arrival: osmt.Arrival) -> None:
    """Balance, as Mehta, Saberi, Vazirani and Vazirani weight it: prefer the items that have sold least."""

    def appeal(item: str) -> float:
        return 1 - math.exp(-arrival.copies_left(item) / arrival.instance.copies[item])

    offers = sorted(arrival.edges, key=lambda edge: -edge.p * edge.w * appeal(edge.offline))
    for edge in offers[: arrival.patience]:
        if arrival.probe(edge):
            return
