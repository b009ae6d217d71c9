"""Every branch of what a Python policy does with one buyer, found by calling it again and again."""

from collections.abc import Hashable, Iterator, Sequence
from typing import NoReturn

from osmt.evaluation.seller import Interruption, Seller
from osmt.model.arrival import Move, Shelf
from osmt.model.dice import Dice
from osmt.support.errors import InstanceError

MOST_BRANCHES = 30_000
_MOST_DRAWS = 200
_AUDIT_SEED = 1_000_003


class NotEnumerable(InstanceError):
    """Exact values are out of reach for this policy here. Simulation is not."""

    def __init__(self, policy: str, reason: str) -> None:
        super().__init__(
            f"Exact evaluation cannot follow the policy {policy}: {reason}. Simulate it instead."
        )


def _erratic(round: int) -> str:
    return (
        f"it acted differently when round {round} was replayed, so it has randomness or a state of its own. "
        "Only the arrival's coin, choose and shuffled can be enumerated"
    )


class Odometer(Dice):
    """Dice that follow a script. After each call of the policy, `advance` turns to the next branch."""

    def __init__(self, round: int) -> None:
        self._round, self._depth, self.chance = round, 0, 1.0
        # For each draw so far: what was asked, the outcomes left with their chances, the current one last.
        self._script: list[tuple[Hashable, list[tuple[int, float]]]] = []

    def coin(self, chance: float) -> bool:
        return chance >= 1 or (chance > 0 and self._draw(chance, (1 - chance, chance)) == 1)

    def pick(self, weights: Sequence[float]) -> int:
        return self._draw(tuple(weights), weights)

    def below(self, count: int) -> int:
        return self._draw(("below", count), [1] * count)

    def answer(self, round: int, item: str, p: float) -> bool:
        return self._draw(item, (1 - p, p)) == 1

    def generator(self) -> NoReturn:
        raise Interruption("its black box draws real numbers")

    def advance(self) -> bool:
        """Whether there is another branch."""
        if self._depth < len(self._script):
            raise Interruption(_erratic(self._round))
        while self._script and len(self._script[-1][1]) == 1:
            self._script.pop()
        if self._script:
            self._script[-1][1].pop()
        self._depth, self.chance = 0, 1.0
        return bool(self._script)

    def _draw(self, question: Hashable, weights: Sequence[float]) -> int:
        if self._depth == len(self._script):
            if self._depth == _MOST_DRAWS:
                raise Interruption(
                    f"it has too many branches: over {_MOST_DRAWS} draws in round {self._round}"
                )
            total = sum(weights)
            self._script.append(
                (question, [(i, weight / total) for i, weight in enumerate(weights) if weight > 0])
            )
        asked, outcomes = self._script[self._depth]
        if asked != question:
            raise Interruption(_erratic(self._round))
        outcome, chance = outcomes[-1]
        self._depth, self.chance = self._depth + 1, self.chance * chance
        return outcome


def branches(
    seller: Seller, round: int, v: int, shelf: Shelf
) -> Iterator[tuple[float, list[Move], list[Move]]]:
    """Each branch's chance, moves and pending discards. Meanwhile the stall holds the shelf that it left."""
    dice = Odometer(round)
    try:
        for _ in range(MOST_BRANCHES):
            moves, pending = _serve(seller, round, v, shelf, dice)
            yield dice.chance, moves, pending
            if not dice.advance():
                return
    except Interruption as reason:
        raise NotEnumerable(seller.policy.name, str(reason)) from None
    raise NotEnumerable(
        seller.policy.name, f"it has too many branches: over {MOST_BRANCHES:,} for one buyer in round {round}"
    )


class Audit:
    """Rounds of real runs, to be replayed out of order.

    Enumeration alone would miss a policy that tosses a coin of its own and then draws nothing, or one that
    keeps notes from round to round.
    """

    def __init__(self, seller: Seller, runs: list[list[int]]) -> None:
        self._seller = seller
        self._seen: list[tuple[int, int, Shelf, tuple[list[Move], list[Move]]]] = []
        for buyers in runs:
            shelf = seller.stall.full_shelf
            for round, v in enumerate(buyers, 1):
                outcome = _serve(seller, round, v, shelf, Dice(_AUDIT_SEED + len(self._seen)))
                self._seen.append((round, v, shelf, outcome))
                seller.stall.toss_discards(outcome[1])
                shelf = seller.stall.shelf

    def replay(self) -> None:
        for number, (round, v, shelf, outcome) in reversed(list(enumerate(self._seen))):
            if _serve(self._seller, round, v, shelf, Dice(_AUDIT_SEED + number)) != outcome:
                raise NotEnumerable(self._seller.policy.name, _erratic(round))


def _serve(seller: Seller, round: int, v: int, shelf: Shelf, dice: Dice) -> tuple[list[Move], list[Move]]:
    seller.stall.restock(dice, dict(shelf))
    try:
        outcome = seller.serve(round, v)
    except InstanceError:
        if seller.stall.memory is None:  # otherwise the memory that it found empty is the likely cause
            raise
    if seller.stall.memory is not None:
        raise NotEnumerable(seller.policy.name, "it uses memory")
    return outcome
