"""GKPS rounding: the twin of blackbox/rounding.py.

One edge, the holder, carries the fractional mass `a` that has been seen so far.
"""

import numpy as np

from osmt.engine.jit import inlined, subroutine
from osmt.engine.streams import CHOICES, uniform


@subroutine
def pair_off(holder: int, a: float, e: int, g: float, draw: float) -> tuple[float, int, bool, int, float]:
    """Move mass between the holder, which has `a`, and edge e, which has `g`, by a `draw` from [0, 1).

    Returns the chance that the holder is the one to gain mass, the edge that gained, whether it reached
    1 and is chosen, and then the new holder and its mass.
    """
    overflows = a + g > 1
    numerator, denominator = (1 - g, 2 - a - g) if overflows else (a, a + g)
    gainer, loser = (holder, e) if draw * denominator < numerator else (e, holder)
    odds = numerator / denominator if numerator > 0 else 0.0
    new_holder = loser if overflows else gainer
    return odds, gainer, overflows, new_holder, a + g - overflows


@inlined
def round_star(g: np.ndarray, star: np.ndarray, size: int, chosen: np.ndarray, streams: np.ndarray) -> int:
    """Round the edges `star[:size]`: write ⌊Σg⌋ or ⌈Σg⌉ of them into `chosen`, and return how many."""
    count, holder, a = 0, np.int64(0), 0.0
    for i in range(size):
        e = np.int64(star[i])
        _, chosen[count], overflows, holder, a = pair_off(holder, a, e, g[e], uniform(streams, CHOICES))
        count += overflows  # otherwise the next edge overwrites it
    chosen[count] = holder
    return count + (uniform(streams, CHOICES) < a)


@inlined
def round_every_way(g: np.ndarray, star: np.ndarray, size: int, first: int, chances: np.ndarray) -> None:
    """Write into `chances` the chance that rounding `star[:size]` chooses each subset.

    Bit i of a subset stands for edge `first + i`. Bit i of a branch says who gains in pairing i.
    """
    for chosen in range(len(chances)):
        chances[chosen] = 0.0
    for branch in range(1 << size):
        holder, a, chosen, chance = np.int64(first), 0.0, 0, 1.0
        for i in range(size):
            e, holder_gains = np.int64(star[i]), branch >> i & 1
            odds, gainer, overflows, holder, a = pair_off(holder, a, e, g[e], 0.0 if holder_gains else 1.0)
            chance *= odds if holder_gains else 1 - odds
            chosen |= overflows << (gainer - first)
        chances[chosen] += chance * (1 - a)
        if size:
            chances[chosen | 1 << (holder - first)] += chance * a
