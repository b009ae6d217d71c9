"""The one numbering of a small instance's shelves, for exact values and for both optima.

A state has a digit for each item, which is 0 once it is gone. With c copies and l probes left the digit is
(c − 1) L + l, where L is the item's timeout. Where it cannot run out of probes, l and L count as 1. With one
copy of everything and no timeouts, a state's number is therefore its safe set as bits.
"""

import math
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from osmt.engine.jit import inlined
from osmt.model.arrival import Shelf
from osmt.model.instance import Instance

MAX_STATES = 20_000
MAX_ITEMS = MAX_STATES.bit_length() - 1  # since each has two digits or more
UNLIMITED = 2**30  # the probes left of an item that cannot run out of them
_MAX_CELLS = 40_000_000  # in any one table


class States(NamedTuple):
    """Every state of the shelf. The last is the one in which a run starts."""

    stride: np.ndarray  # per item: what one unit of its digit adds to a state's number
    left: np.ndarray  # [state, item]: probes left
    copies: np.ndarray  # [state, item]: copies left


@inlined
def digit_of(copies: Any, probes: Any, timeout: Any) -> Any:
    """Return the digit of an item with so many copies and probes left, as numbers or as arrays.

    Its `timeout` is 0 if it cannot run out of probes.
    """
    is_safe = (copies > 0) & (probes > 0)
    if timeout == 0:
        return is_safe * copies
    return is_safe * ((copies - 1) * timeout + probes)


class Numbering:
    """The numbers of the shelves, for items that start with these copies and timeouts, where 0 is none."""

    def __init__(self, copies: np.ndarray, timeouts: np.ndarray) -> None:
        self.timeouts: list[int] = timeouts.tolist()
        self.radices: list[int] = (copies * np.maximum(timeouts, 1) + 1).tolist()

    @property
    def count(self) -> int:
        """How many states there are. Any number past 10^18 counts as that."""
        return min(math.prod(self.radices[:64]), 10**18)

    @cached_property
    def strides(self) -> list[int]:
        """For each item, what one unit of its digit adds to a state's number."""
        return np.cumprod([1, *self.radices[:-1]], dtype=np.int64).tolist()

    def left_of(self, u: int) -> tuple[np.ndarray, np.ndarray]:
        """Return the copies and the probes that item u has left, in every state."""
        radix, timeout = self.radices[u], self.timeouts[u]
        spare_copies, spare_probes = np.divmod(np.arange(radix - 1), timeout or 1)
        copies = np.append(0, spare_copies + 1)
        probes = np.append(0, spare_probes + 1 if timeout else np.full(radix - 1, UNLIMITED))
        digit = np.arange(self.count) // self.strides[u] % radix
        return copies[digit], probes[digit]

    def after_probe(self, u: int, sold: bool) -> np.ndarray:
        """Return the state that each state becomes when item u is probed."""
        copies, probes = self.left_of(u)
        before = digit_of(copies, probes, self.timeouts[u])
        after = digit_of(copies - sold, probes - 1, self.timeouts[u])
        return np.arange(self.count) - (before - after) * self.strides[u]

    def number_of(self, shelf: Shelf, place: dict[str, int]) -> int:
        """Return the number of a shelf. `place` has each item's position in the instance."""
        state = 0
        for item, (copies, probes) in shelf.items():
            u = place[item]
            state += self.strides[u] * digit_of(
                copies, UNLIMITED if probes is None else probes, self.timeouts[u]
            )
        return state


def numbering_of(instance: Instance) -> Numbering:
    """Number an instance's shelves. An item is probed once a round at most, so a timeout ≥ n is none."""
    timeouts = instance.arrays.item_timeout
    return Numbering(
        instance.arrays.copies, np.where(timeouts < instance.rounds, timeouts, 0).astype(np.int64)
    )


def count_states(instance: Instance) -> int:
    """Count the shelves that an instance can have."""
    return numbering_of(instance).count


def all_states(instance: Instance) -> States:
    """List every shelf of an instance, in the order of their numbers."""
    numbering = numbering_of(instance)
    left, copies = np.zeros((2, numbering.count, len(instance.offline)), dtype=np.int32)
    for u in range(len(instance.offline)):
        copies[:, u], left[:, u] = numbering.left_of(u)
    return States(np.array(numbering.strides, dtype=np.int64), left, copies)


def obstacle(instance: Instance) -> str | None:
    """Say why the states of this instance cannot be enumerated, if they cannot."""
    count = count_states(instance)
    if count > MAX_STATES:
        how_many = f"{count:,}" if count < 10**9 else "over a billion"
        return (
            f"takes at most {MAX_STATES:,} states, enough for {MAX_ITEMS} single items, but this instance "
            f"has {how_many}: one for each {_what_a_state_is(instance)}"
        )
    if count * instance.rounds > _MAX_CELLS + 2**20:
        return f"takes at most {_MAX_CELLS // count:,} rounds at this size"
    rows = max(2 ** len(instance.offline), instance.rounds)  # of the tables that have a column for each edge
    if rows * len(instance.edges) > _MAX_CELLS:
        return f"takes at most {_MAX_CELLS // rows:,} edges at this size"
    return None


def _what_a_state_is(instance: Instance) -> str:
    """Say in words what tells this instance's states apart."""
    parts = []
    if instance.copies:
        parts.append("copies")
    if max(numbering_of(instance).timeouts) > 1:
        parts.append("probes")
    return f"way to leave every item some of its {' and '.join(parts)}" if parts else "set of items"
