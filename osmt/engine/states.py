"""Numbering the states of a small instance.

A state has a digit for each item: 0 once it is gone, and otherwise its probes left, or 1 where it cannot
run out of them. With no timeouts, a state's number is therefore its safe set as bits.
"""

import math
from typing import NamedTuple

import numpy as np

from osmt.model.instance import Instance

MAX_ITEMS = 12
MAX_STATES = 20_000
_MAX_CELLS = 40_000_000  # in any one table


class States(NamedTuple):
    """The last state is the one in which a run starts."""

    stride: np.ndarray  # per item: what one unit of its digit adds to a state's number
    left: np.ndarray  # [state, item]: probes left; more than there are rounds where it cannot run out


def radices(instance: Instance) -> list[int]:
    """An item is probed once a round at most, so a timeout of n or more cannot bind."""
    return [t + 1 if t is not None and t < instance.rounds else 2 for _, t in instance.offline]


def count_states(instance: Instance) -> int:
    return math.prod(radices(instance))


def obstacle(instance: Instance) -> str | None:
    """Why the states of this instance cannot be enumerated, if they cannot."""
    if (items := len(instance.offline)) > MAX_ITEMS:
        return f"takes at most {MAX_ITEMS} items, but this instance has {items:,}"
    if (count := count_states(instance)) > MAX_STATES:
        return (
            f"takes at most {MAX_STATES:,} states, but this instance has {count:,}: one for each way to "
            "leave every item some of its probes"
        )
    if count * instance.rounds > _MAX_CELLS + 2**20:
        return f"takes at most {_MAX_CELLS // count:,} rounds at this size"
    if (longest := max(2**items, instance.rounds)) * len(instance.edges) > _MAX_CELLS:
        return f"takes at most {_MAX_CELLS // longest:,} edges at this size"
    return None


def strides(instance: Instance) -> np.ndarray:
    return np.cumprod([1, *radices(instance)[:-1]], dtype=np.int64)


def all_states(instance: Instance) -> States:
    stride = strides(instance)
    digits = np.arange(count_states(instance))[:, None] // stride % radices(instance)
    wears = instance.arrays.item_timeout < instance.rounds
    return States(stride, np.where(wears, digits, digits * (instance.rounds + 1)).astype(np.int32))
