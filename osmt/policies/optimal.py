"""What no online policy can beat."""

from collections.abc import Callable
from functools import cache

from osmt.model.arrival import Arrival, Left, PlannedEdge, Shelf
from osmt.model.instance import Instance


class Optimal:
    """The best online policy. `value(t, shelf)` is the best expected reward from the start of round t.

    With a buyer present, sending them away is worth the value of the shelf. An offer is worth
    p (w + the value of the shelf without that copy) + (1 − p) (the best move after a refusal). The mean of
    the best move over the buyer types is, in turn, the value of this round's shelf.
    """

    def __init__(self, instance: Instance, value: Callable[[int, Shelf], float]) -> None:
        self.value = value

    def __call__(self, arrival: Arrival) -> None:
        for edge in self.best_order(arrival):
            if arrival.probe(edge):
                break

    def best_order(self, arrival: Arrival) -> list[PlannedEdge]:
        start = {item: Left(arrival.copies_left(item), arrival.probes_left(item)) for item in arrival.safe}

        @cache
        def best(refused: frozenset[str]) -> tuple[float, list[PlannedEdge]]:
            shelf = start | {item: start[item].after(sold=False) for item in refused}
            moves: list[tuple[float, list[PlannedEdge]]] = [(self.value(arrival.round + 1, shelf), [])]
            for edge in arrival.edges:
                if len(refused) < arrival.patience and edge.offline not in refused and edge.p > 0:
                    sold = shelf | {edge.offline: shelf[edge.offline].after(sold=True)}
                    sale = edge.w + self.value(arrival.round + 1, sold)
                    refusal, rest = best(refused | {edge.offline})
                    moves.append((edge.p * sale + (1 - edge.p) * refusal, [edge, *rest]))
            return max(moves, key=lambda move: move[0])

        return best(frozenset())[1]
