"""Pacing: picking edges as independent coins of chance g would, but never more than the buyer will hear.

Take the edges in a fixed order. Given that nothing has sold yet, keep the number of picks so far on two
neighbouring values. A list of picks is *behind* at the lower, and *ahead* at the higher. An edge's chance g
goes to the lists that are behind, and only what is left over to those ahead.

Reach. Given no sale so far, each edge is picked with chance exactly g. So it is reached with chance
g Π (1 − g p), over the edges before it, as with coins.

Patience. An edge adds g to the mean number of picks. Learning that it did not sell takes weight off the lists
that picked it, which are the longest, so the mean then falls. The mean is thus at most Σ g ≤ patience, and a
count on two neighbouring whole numbers is at most its mean rounded up.

It is not from the paper. The arithmetic works on floats and on exact fractions alike.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple


class PacingStep(NamedTuple):
    """What pacing did at one edge."""

    edge: int  # its place in the order
    q: float  # the chance of being behind on coming to it, given that nothing has sold
    was_ahead: bool  # this list, on coming to it
    chance: float  # that this list picks it
    picked: bool
    is_ahead: bool  # this list, after it
    next_q: float


def pacing_rule(q: float, g: float, p: float) -> tuple[float, float, float]:
    """Return the chance of picking an edge when behind, the same when ahead, and the next edge's q.

    Here q is the chance of being behind, given no sale so far. If g > q, every list that was behind
    catches up, and the two counts move up by one.
    """
    if_behind: float
    if_ahead: float
    if g <= q:
        if_behind, if_ahead = (g / q if g > 0 else 0), 0
        behind, ahead = q - g, 1 - q + g * (1 - p)
    else:
        if_behind, if_ahead = 1, (g - q) / (1 - q)
        behind, ahead = q * (1 - p) + (1 - g), (g - q) * (1 - p)
    unsold = behind + ahead  # 1 − g p, summed so that rounding cannot carry q past 1
    return if_behind, if_ahead, (behind / unsold if unsold > 0 else q)


def is_ahead_after(was_ahead: bool, picked: bool, q: float, g: float) -> bool:
    """Say whether a list is ahead once it has picked an edge or passed it over."""
    if g <= q:
        return was_ahead or picked
    return was_ahead and picked


def pacing_steps(
    g: Sequence[float], p: Sequence[float], patience: int, coin: Callable[[float], bool]
) -> Iterator[PacingStep]:
    """Pace the edges in the order given, and yield a step for each until the list is complete.

    `coin(chance)` must be True with that chance. The list ends with a pick that is sure to sell. It is also
    cut at the patience, since rounding may leave Σ g a hair above that.
    """
    q: float = 1
    was_ahead, picks = False, 0
    for edge, (g_e, p_e) in enumerate(zip(g, p, strict=True)):
        if_behind, if_ahead, next_q = pacing_rule(q, g_e, p_e)
        chance = if_ahead if was_ahead else if_behind
        picked = bool(coin(chance))
        is_ahead = is_ahead_after(was_ahead, picked, q, g_e)
        yield PacingStep(edge, q, was_ahead, chance, picked, is_ahead, next_q)
        if picked:
            picks += 1
            if p_e >= 1 or picks == patience:
                return
        q, was_ahead = next_q, is_ahead
