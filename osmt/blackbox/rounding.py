"""GKPS dependent rounding (Gandhi, Khuller, Parthasarathy and Srinivasan) on a star.

Walk the edges in order. One edge, the holder, carries the fractional mass `a` seen so far. Pair it
with the next edge and move mass between them, keeping both means, until one of them is 0 or 1.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from osmt.compiled.jit import inlined, kernel
from osmt.compiled.streams import CHOICES, uniform


@kernel
def holder_odds(a: float, g: float) -> tuple[float, float]:
    """The chance that the holder is the one to gain mass, as a numerator and a denominator."""
    overflows = a + g > 1
    return (1 - g if overflows else a), (2 - a - g if overflows else a + g)


@inlined
def round_star(g: np.ndarray, star: np.ndarray, size: int, chosen: np.ndarray, streams: np.ndarray) -> int:
    """Write ⌊Σg⌋ or ⌈Σg⌉ edges of `star[:size]` into `chosen`, and return how many."""
    if size == 0:
        return 0
    count, holder = 0, star[0]
    a = g[holder]
    for i in range(1, size):
        e = star[i]
        numerator, denominator = holder_odds(a, g[e])
        holder_gains = uniform(streams, CHOICES) * denominator < numerator
        gainer, loser = (holder, e) if holder_gains else (e, holder)
        # Past 1, the gainer is chosen and the loser holds the rest. Otherwise the loser is out.
        overflows = a + g[e] > 1
        chosen[count] = gainer
        count += overflows
        holder = loser if overflows else gainer
        a = a + g[e] - overflows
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
        total = values[holder] + values[e]
        numerator, denominator = holder_odds(values[holder], values[e])
        holder_gains = bool(rng.random() * denominator < numerator)
        gainer, loser = (holder, e) if holder_gains else (e, holder)
        total = 1.0 if abs(total - 1) < 1e-12 else total
        values[gainer], values[loser] = min(total, 1.0), max(total - 1, 0.0)
        yield Pairing((holder, e), numerator / denominator, holder_gains, tuple(values))
        holder = None if total == 1 else loser if total > 1 else gainer
    if holder is not None:
        chance = values[holder]
        values[holder] = float(rng.random() < chance)
        yield Pairing((holder,), chance, values[holder] == 1, tuple(values))


def gkps(g: Sequence[float] | np.ndarray, rng: np.random.Generator) -> list[int]:
    """Round `g`, and return the positions chosen: i with chance g[i], and ⌊Σg⌋ or ⌈Σg⌉ of them."""
    moves = list(pairings(g, rng))
    return [e for e, x in enumerate(moves[-1].values if moves else g) if x >= 1]
