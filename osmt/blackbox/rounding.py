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
    """Round chances to a set of positions, by the dependent rounding of GKPS.

    Parameters
    ----------
    g : sequence of float
        Chances from 0 to 1.
    rng : numpy.random.Generator or Arrival
        Where the coins come from.

    Returns
    -------
    list of int
        The positions chosen, in rising order: i with chance g[i], and ⌊Σg⌋ or ⌈Σg⌉ of them.

    Examples
    --------
    >>> import numpy as np, osmt
    >>> chosen = osmt.gkps([1, 0.5, 0.5], np.random.default_rng(0))
    >>> len(chosen), chosen[0]
    (2, 0)
    """
    x = list(map(float, g.tolist() if isinstance(g, np.ndarray) else g))  # an array is slow to walk
    for value in x:
        if not 0 <= value <= 1 + 1e-9:
            raise InstanceError(f"GKPS rounds numbers from 0 to 1, not {quoted(x)}.")
    for _ in _round_in_place(x, rng):
        pass
    return [e for e, value in enumerate(x) if value >= 1]


def pairings(g: Numbers, rng: np.random.Generator | Arrival) -> Iterator[Pairing]:
    """Round `g`, and yield each move."""
    x = [float(value) for value in g]
    return (Pairing(*move, tuple(x)) for move in _round_in_place(x, rng))


def _round_in_place(
    x: list[float], rng: np.random.Generator | Arrival
) -> Iterator[tuple[tuple[int, ...], float, bool]]:
    """Round `x`, and yield each move. It tosses only coins, so an arrival's draws can be enumerated."""
    coin = rng.coin if isinstance(rng, Arrival) else lambda chance: rng.random() < chance
    holder = None
    for e, value in enumerate(x):
        if not 0 < value < 1:
            continue
        if holder is None:
            holder = e
            continue
        total, chance = x[holder] + value, holder_chance(x[holder], value)
        gainer, loser = (holder, e) if coin(chance) else (e, holder)
        total = round(total) if abs(total - round(total)) < 1e-12 else total
        x[gainer], x[loser] = (total, 0.0) if total <= 1 else (1.0, total - 1.0)
        yield (holder, e), chance, gainer == holder
        holder = next((edge for edge in (gainer, loser) if 0 < x[edge] < 1), None)
    if holder is not None:
        chance = x[holder]
        x[holder] = float(coin(chance))
        yield (holder,), chance, x[holder] == 1


def holder_chance(a: float, g: float) -> float:
    """Return the chance that the edge with a gains, and not the one with g. No other keeps both means."""
    if a + g <= 1:
        return a / (a + g) if a else 0.0
    return (1 - g) / (2 - a - g) if g < 1 else 0.0
