"""Where a game stands, what may be done there, and what follows. web/game_rules.js is its twin."""

import random
from bisect import bisect_right
from dataclasses import dataclass
from itertools import accumulate
from typing import NamedTuple

from osmt.model.instance import Edge, Instance

Move = int | None  # the number of the item that is offered; None sends the buyer away
Shelf = tuple[int | None, ...]  # per item, its probes left: 0 once it is gone, None with no timeout


class Position(NamedTuple):
    round: int
    shelf: Shelf
    refused: frozenset[int] = frozenset()  # by this round's buyer

    def next_round(self) -> "Position":
        return Position(self.round + 1, self.shelf)

    def after_sale(self, u: int) -> "Position":
        return Position(self.round + 1, self._with(u, 0))

    def after_refusal(self, u: int) -> "Position":
        left = self.shelf[u]
        return Position(self.round, self._with(u, left and left - 1), self.refused | {u})

    def _with(self, u: int, left: int | None) -> Shelf:
        return (*self.shelf[:u], left, *self.shelf[u + 1 :])


@dataclass(frozen=True)
class Deal:
    """Each round's buyer, and that buyer's answer to every item, fixed before play."""

    instance: Instance
    seed: int
    stars: list[dict[int, Edge]]  # per type, its edges by item
    buyers: list[int]  # per round, the type
    accepted: list[list[int]]  # per round, the items that would sell

    @property
    def start(self) -> Position:
        return Position(1, tuple(item.timeout for item in self.instance.offline))

    def star(self, at: Position) -> dict[int, Edge]:
        return self.stars[self.buyers[at.round - 1]]

    def patience(self, at: Position) -> int:
        """The offers that this buyer will still hear."""
        timeout = self.instance.online[self.buyers[at.round - 1]].timeout
        return (timeout or len(self.star(at))) - len(at.refused)

    def offers(self, at: Position) -> list[int]:
        if at.round > self.instance.rounds or not self.patience(at):
            return []
        return [u for u in self.star(at) if at.shelf[u] != 0 and u not in at.refused]

    def sells(self, at: Position, move: Move) -> bool:
        return move in self.accepted[at.round - 1]

    def after(self, at: Position, move: Move) -> Position:
        if move is None:
            return at.next_round()
        return at.after_sale(move) if self.sells(at, move) else at.after_refusal(move)


def deal(instance: Instance, seed: int) -> Deal:
    """Links and saved rooms hold only the seed, so the draws below and their order must never change."""
    a = instance.arrays
    stars: list[dict[int, Edge]] = [{} for _ in instance.online]
    for u, v, edge in sorted(zip(a.item.tolist(), a.type.tolist(), instance.edges, strict=True)):
        stars[v][u] = edge
    draw = random.Random(seed).random  # Python promises this sequence in every version; NumPy does not
    bounds = list(accumulate(a.rate.tolist()))
    buyers, accepted = [], []
    for _ in range(instance.rounds):
        v = bisect_right(bounds, draw() * bounds[-1], hi=len(bounds) - 1)
        coins = [draw() for _ in instance.offline]
        buyers.append(v)
        accepted.append([u for u, edge in stars[v].items() if coins[u] < edge.p])
    return Deal(instance, seed, stars, buyers, accepted)
