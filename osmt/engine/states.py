"""Numbering the states of a small instance.

A state has a digit for each item, which is 0 once it is gone. With c copies and l probes left the digit is
(c − 1) L + l, where L is the item's timeout. Where it cannot run out of probes, l and L count as 1. With one
copy of everything and no timeouts, a state's number is therefore its safe set as bits.
"""

import math
from typing import NamedTuple

import numpy as np

from osmt.model.instance import Instance

MAX_STATES = 20_000
MAX_ITEMS = MAX_STATES.bit_length() - 1  # since each has two digits or more
_MAX_CELLS = 40_000_000  # in any one table


class States(NamedTuple):
    """The last state is the one in which a run starts."""

    stride: np.ndarray  # per item: what one unit of its digit adds to a state's number
    left: np.ndarray  # [state, item]: probes left; more than there are rounds where it cannot run out
    copies: np.ndarray  # [state, item]: copies left


def levels(instance: Instance) -> list[int]:
    """Each item's L. An item is probed once a round at most, so a timeout of n or more cannot bind."""
    return [t if t is not None and t < instance.rounds else 1 for _, t in instance.offline]


def radices(instance: Instance) -> list[int]:
    return [k * most + 1 for k, most in zip(instance.arrays.copies.tolist(), levels(instance), strict=True)]


def count_states(instance: Instance) -> int:
    """Any number past 10^18 counts as that."""
    return min(math.prod(radices(instance)[:64]), 10**18)


def obstacle(instance: Instance) -> str | None:
    """Why the states of this instance cannot be enumerated, if they cannot."""
    if (count := count_states(instance)) > MAX_STATES:
        parts = ["copies"] * bool(instance.copies) + ["probes"] * (max(levels(instance)) > 1)
        ways = f"way to leave every item some of its {' and '.join(parts)}" if parts else "set of items"
        return (
            f"takes at most {MAX_STATES:,} states, enough for {MAX_ITEMS} single items, but this instance "
            f"has {f'{count:,}' if count < 10**9 else 'over a billion'}: one for each {ways}"
        )
    if count * instance.rounds > _MAX_CELLS + 2**20:
        return f"takes at most {_MAX_CELLS // count:,} rounds at this size"
    if (longest := max(2 ** len(instance.offline), instance.rounds)) * len(instance.edges) > _MAX_CELLS:
        return f"takes at most {_MAX_CELLS // longest:,} edges at this size"
    return None


def strides(instance: Instance) -> np.ndarray:
    return np.cumprod([1, *radices(instance)[:-1]], dtype=np.int64)


def all_states(instance: Instance) -> States:
    """Seen as [higher digits, u's digit, lower digits, item], a table takes all of item u's rows at once."""
    stride, count = strides(instance), count_states(instance)
    left, copies = np.zeros((2, count, len(stride)), dtype=np.int32)
    wears = instance.arrays.item_timeout < instance.rounds
    for u, (radix, most) in enumerate(zip(radices(instance), levels(instance), strict=True)):
        spare_copies, spare_probes = np.divmod(np.arange(radix - 1)[:, None], most)
        by_digit = (-1, radix, stride[u], len(stride))
        copies.reshape(by_digit)[:, 1:, :, u] = spare_copies + 1
        left.reshape(by_digit)[:, 1:, :, u] = spare_probes + 1 if wears[u] else instance.rounds + 1
    return States(stride, left, copies)
