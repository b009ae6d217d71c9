"""GKPS dependent rounding (Gandhi, Khuller, Parthasarathy and Srinivasan) on a star.

Walk the fractional edges in order. Pair the one that holds the mass so far with the next, and move mass
between them, keeping both means, until one of them is 0 or 1.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from osmt.model.arrival import Arrival
from osmt.support.errors import InstanceError, quoted

Numbers = Sequence[float] | np.ndarray


class Pairing(NamedTuple):
    """One move of the rounding. `edges` is the pair, or the last holder alone."""

    edges: tuple[int, ...]
    chance: float  # that the first of them gains
    first_gains: bool
    values: tuple[float, ...]  # of every edge, after the move


def gkps(g: Numbers, rng: np.random.Generator | Arrival) -> list[int]:
    """Round `g`, and return the positions chosen: i with chance g[i], and ⌊Σg⌋ or ⌈Σg⌉ of them."""
    if not all(0 <= x <= 1 + 1e-9 for x in g):
        raise InstanceError(f"GKPS rounds numbers from 0 to 1, not {quoted([float(x) for x in g])}.")
    moves = list(pairings(g, rng))
    return [e for e, x in enumerate(moves[-1].values if moves else g) if x >= 1]


def pairings(g: Numbers, rng: np.random.Generator | Arrival) -> Iterator[Pairing]:
    """The rounding, move by move. It tosses only coins, so an arrival's draws can be enumerated."""
    coin = rng.coin if isinstance(rng, Arrival) else lambda chance: rng.random() < chance
    x = [float(value) for value in g]
    holder = None
    for e in [e for e, value in enumerate(x) if 0 < value < 1]:
        if holder is None:
            holder = e
            continue
        pair, total, chance = (holder, e), x[holder] + x[e], holder_chance(x[holder], x[e])
        gainer, loser = pair if coin(chance) else pair[::-1]
        total = round(total) if abs(total - round(total)) < 1e-12 else total
        x[gainer], x[loser] = min(total, 1.0), max(total - 1.0, 0.0)
        yield Pairing(pair, chance, gainer == holder, tuple(x))
        holder = next((other for other in pair if 0 < x[other] < 1), None)
    if holder is not None:
        chance = x[holder]
        x[holder] = float(coin(chance))
        yield Pairing((holder,), chance, x[holder] == 1, tuple(x))


def holder_chance(a: float, g: float) -> float:
    """The chance that the edge with a gains, and not the edge with g. No other keeps both means."""
    if a + g <= 1:
        return a / (a + g) if a else 0.0
    return (1 - g) / (2 - a - g) if g < 1 else 0.0
