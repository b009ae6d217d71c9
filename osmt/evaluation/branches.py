"""Every branch of what a Python policy does with one buyer, found by calling it again and again."""

import random
from collections.abc import Hashable, Iterator, Sequence
from copy import deepcopy
from typing import Any, NamedTuple, NoReturn

from osmt.evaluation.seller import Interruption, Seller
from osmt.model.arrival import Move, Shelf
from osmt.model.dice import Dice
from osmt.support.errors import InstanceError

MOST_BRANCHES = 30_000
_MOST_DRAWS = 200
_AUDIT_SEED = 1_000_003

Served = tuple[list[Move], list[Move]]  # what a policy did with one buyer, and the discards left to chance


class NotEnumerable(InstanceError):
    """The error for a policy whose branches cannot be followed. It can still be simulated."""

    def __init__(self, policy: str, reason: str) -> None:
        super().__init__(
            f"Exact evaluation cannot follow the policy {policy}: {reason}. Simulate it instead."
        )


def _why_erratic(round: int) -> str:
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
        """Turn the script to the next branch, and return whether there was one."""
        if self._depth < len(self._script):
            raise Interruption(_why_erratic(self._round))
        while self._script and len(self._script[-1][1]) == 1:
            self._script.pop()
        if self._script:
            self._script[-1][1].pop()
        self._depth, self.chance = 0, 1.0
        return bool(self._script)

    def _draw(self, question: Hashable, weights: Sequence[float]) -> int:
        """Return the scripted outcome of the next draw, adding the draw to the script if it is new."""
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
            raise Interruption(_why_erratic(self._round))
        outcome, chance = outcomes[-1]
        self._depth, self.chance = self._depth + 1, self.chance * chance
        return outcome


class Position(NamedTuple):
    """All that a policy may know as a round starts, other than who has come."""

    round: int  # from 1
    shelf: Shelf
    memory: dict[Any, Any] | None = None


def serve_from(seller: Seller, position: Position, v: int, dice: Dice) -> Served:
    """Serve a buyer of type v on a copy of a position, which the seller's stall then holds."""
    seller.stall.restock(dice, dict(position.shelf))
    seller.stall.memory = _copy_of_memory(seller, position.memory)
    return seller.serve(position.round, v)


def _copy_of_memory(seller: Seller, memory: dict[Any, Any] | None) -> dict[Any, Any] | None:
    if memory is None:
        return None
    instance = seller.stall.instance
    try:
        return deepcopy(memory, {id(instance): instance})
    except TypeError:
        raise NotEnumerable(seller.policy.name, "its memory cannot be copied") from None


def branches(
    seller: Seller, round: int, v: int, shelf: Shelf
) -> Iterator[tuple[float, list[Move], list[Move]]]:
    """Yield each way that a buyer's visit can go: its chance, its moves and its pending discards.

    While a branch is being looked at, the seller's stall holds the shelf that it left.
    """
    dice, position = Odometer(round), Position(round, shelf)
    try:
        for _ in range(MOST_BRANCHES):
            moves, pending = _serve_without_memory(seller, position, v, dice)
            yield dice.chance, moves, pending
            if not dice.advance():
                return
    except Interruption as reason:
        raise NotEnumerable(seller.policy.name, str(reason)) from None
    raise NotEnumerable(
        seller.policy.name, f"it has too many branches: over {MOST_BRANCHES:,} for one buyer in round {round}"
    )


def _serve_without_memory(seller: Seller, position: Position, v: int, dice: Dice) -> Served:
    try:
        served = serve_from(seller, position, v, dice)
    except InstanceError:
        if seller.stall.memory is None:  # otherwise the memory that it found empty is the likely cause
            raise
    if seller.stall.memory is not None:
        raise NotEnumerable(seller.policy.name, "it uses memory")
    return served


class Audit:
    """A check that a policy depends only on its position and its dice.

    It records the rounds of some real runs, given as lists of buyer types, to replay them out of order.
    Enumeration alone would miss a policy that tosses a coin of its own and then draws nothing, or one that
    keeps notes of its own from round to round.
    """

    def __init__(self, seller: Seller, runs: list[list[int]], allows_memory: bool = False) -> None:
        self._seller = seller
        self._serve = serve_from if allows_memory else _serve_without_memory
        self._seen: list[tuple[Position, int, Served]] = []
        for buyers in runs:
            position = Position(1, seller.stall.full_shelf)
            for v in buyers:
                served = self._serve(seller, position, v, Dice(_AUDIT_SEED + len(self._seen)))
                self._seen.append((position, v, served))
                seller.stall.toss_discards(served[1])
                position = Position(position.round + 1, seller.stall.shelf, seller.stall.memory)

    def replay(self) -> None:
        """Raise `NotEnumerable` if the policy now acts differently in any of the recorded rounds."""
        numbers = range(len(self._seen))
        for number in random.Random(_AUDIT_SEED).sample(numbers, len(numbers)):
            position, v, served = self._seen[number]
            if self._serve(self._seller, position, v, Dice(_AUDIT_SEED + number)) != served:
                raise NotEnumerable(self._seller.policy.name, _why_erratic(position.round))
