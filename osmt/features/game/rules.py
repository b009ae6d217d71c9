"""Where a game stands, what may be done there, and what follows. web/rules.js is its twin."""

import random
from bisect import bisect_right
from dataclasses import dataclass
from itertools import accumulate
from typing import NamedTuple

from osmt.model.arrival import Left, full_shelf
from osmt.model.instance import Edge, Instance

Move = int | None  # the number of the item that is offered; None sends the buyer away


class Position(NamedTuple):
    """Where a game stands: its round, what is left, and what this buyer has refused."""

    round: int
    shelf: tuple[Left, ...]  # per item
    refused: frozenset[int] = frozenset()  # by this round's buyer

    def next_round(self) -> "Position":
        return Position(self.round + 1, self.shelf)

    def after_sale(self, u: int) -> "Position":
        return Position(self.round + 1, self._probed(u, sold=True))

    def after_refusal(self, u: int) -> "Position":
        return Position(self.round, self._probed(u, sold=False), self.refused | {u})

    def _probed(self, u: int, sold: bool) -> tuple[Left, ...]:
        """Return the shelf after an offer of item u."""
        return (*self.shelf[:u], self.shelf[u].after(sold), *self.shelf[u + 1 :])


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
        return Position(1, tuple(full_shelf(self.instance).values()))

    def star(self, at: Position) -> dict[int, Edge]:
        """Return the edges of this round's buyer, by item."""
        return self.stars[self.buyers[at.round - 1]]

    def patience(self, at: Position) -> int:
        """Count the offers that this buyer will still hear."""
        timeout = self.instance.online[self.buyers[at.round - 1]].timeout
        return (timeout or len(self.star(at))) - len(at.refused)

    def offers(self, at: Position) -> list[int]:
        """List the items that may be offered now."""
        if at.round > self.instance.rounds or not self.patience(at):
            return []
        return [u for u in self.star(at) if at.shelf[u].copies and u not in at.refused]

    def sells(self, at: Position, move: Move) -> bool:
        return move in self.accepted[at.round - 1]

    def after(self, at: Position, move: Move) -> Position:
        """Return the position that a move leads to."""
        if move is None:
            return at.next_round()
        return at.after_sale(move) if self.sells(at, move) else at.after_refusal(move)


def deal(instance: Instance, seed: int) -> Deal:
    """Draw each round's buyer and all their answers.

    Links and saved rooms hold only the seed, so these draws and their order must never change.
    """
    a = instance.arrays
    stars: list[dict[int, Edge]] = [{} for _ in instance.online]
    for u, v, edge in sorted(zip(a.item.tolist(), a.type.tolist(), instance.edges, strict=True)):
        stars[v][u] = edge
    draw = random.Random(seed).random  # Python promises this sequence in every version; NumPy does not
    by_period = [
        list(accumulate(rates)) for rates in (a.arrival if instance.has_periods else a.rate[None]).tolist()
    ]
    buyers, accepted = [], []
    for period in a.period.tolist():
        bounds = by_period[period]
        v = bisect_right(bounds, draw() * bounds[-1], hi=len(bounds) - 1)
        coins = [draw() for _ in instance.offline]
        buyers.append(v)
        accepted.append([u for u, edge in stars[v].items() if coins[u] < edge.p])
    return Deal(instance, seed, stars, buyers, accepted)
