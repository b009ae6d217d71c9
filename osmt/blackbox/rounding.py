"""GKPS dependent rounding (Gandhi, Khuller, Parthasarathy and Srinivasan) on a star.

Walk the edges in order. One edge, the holder, carries the fractional mass `a` seen so far. Pair it
with the next edge and move mass between them, keeping both means, until one of them is 0 or 1.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from osmt.engine.jit import inlined, kernel
from osmt.engine.streams import CHOICES, uniform
from osmt.support.errors import InstanceError, quoted


@kernel
def pair_off(holder: int, a: float, e: int, g: float, draw: float) -> tuple[float, int, bool, int, float]:
    """Pair the holder with edge e.

    Returns the chance that the holder is the one to gain mass, the edge that gained, whether it reached
    1 and is chosen, and then the new holder and its mass.
    """
    overflows = a + g > 1
    numerator, denominator = (1 - g, 2 - a - g) if overflows else (a, a + g)
    gainer, loser = (holder, e) if draw * denominator < numerator else (e, holder)
    odds = numerator / denominator if numerator > 0 else 0.0
    return odds, gainer, overflows, loser if overflows else gainer, a + g - overflows


@inlined
def round_star(g: np.ndarray, star: np.ndarray, size: int, chosen: np.ndarray, streams: np.ndarray) -> int:
    """Write ⌊Σg⌋ or ⌈Σg⌉ edges of `star[:size]` into `chosen`, and return how many."""
    count, holder, a = 0, np.int64(0), 0.0
    for i in range(size):
        e = np.int64(star[i])
        _, chosen[count], overflows, holder, a = pair_off(holder, a, e, g[e], uniform(streams, CHOICES))
        count += overflows
    chosen[count] = holder
    return count + (uniform(streams, CHOICES) < a)


class Pairing(NamedTuple):
    """One move of the rounding. `edges` is the pair, or the last holder alone."""

    edges: tuple[int, ...]
    chance: float  # that the first of them gains
    first_gains: bool
    values: tuple[float, ...]  # of every edge, after the move


def pairings(g: Sequence[float] | np.ndarray, rng: np.random.Generator) -> Iterator[Pairing]:
    """The same rounding move by move, for people to watch. It leaves out moves that change nothing."""
    values = [float(x) for x in g]
    holder = None
    for e in (e for e, x in enumerate(values) if 0 < x < 1):
        if holder is None:
            holder = e
            continue
        pair = (holder, e)
        odds, gainer, overflows, holder, a = pair_off(holder, values[holder], e, values[e], rng.random())
        values[pair[0]] = values[e] = 0.0
        values[gainer] = float(overflows)
        values[holder] = round(a) if abs(a - round(a)) < 1e-12 else a
        yield Pairing(pair, odds, gainer != e, tuple(values))
        holder = holder if 0 < values[holder] < 1 else None
    if holder is not None:
        chance = values[holder]
        values[holder] = float(rng.random() < chance)
        yield Pairing((holder,), chance, values[holder] == 1, tuple(values))


def gkps(g: Sequence[float] | np.ndarray, rng: np.random.Generator) -> list[int]:
    """Round `g`, and return the positions chosen: i with chance g[i], and ⌊Σg⌋ or ⌈Σg⌉ of them."""
    if not all(0 <= x <= 1 + 1e-9 for x in g):
        raise InstanceError(f"GKPS rounds numbers from 0 to 1, not {quoted([float(x) for x in g])}.")
    moves = list(pairings(g, rng))
    return [e for e, x in enumerate(moves[-1].values if moves else g) if x >= 1]
