"""Copies in the round loop, which calls these only where some item has several.

An item is safe until its last copy sells. Where `show_copies` runs, it is as safe as the copy that is shown.
"""

import numpy as np

from osmt.engine import records
from osmt.engine.jit import inlined
from osmt.engine.records import Tally
from osmt.engine.streams import CHOICES, random_bits
from osmt.engine.tables import Stars

_HALF = np.uint64(32)


@inlined
def fill_shelf(stars: Stars, unsold: np.ndarray, copy_gone_at: np.ndarray) -> None:
    """Start a run with every copy in stock."""
    for u in range(len(unsold)):
        unsold[u] = stars.copies[u]
    for copy in range(len(copy_gone_at)):
        copy_gone_at[copy] = stars.rounds


@inlined
def show_copies(
    stars: Stars,
    v: int,
    gone_at: np.ndarray,
    copy_gone_at: np.ndarray,
    shown: np.ndarray,
    streams: np.ndarray,
) -> None:
    """Draw one copy of each item in the buyer's star. The item counts as safe if that copy is."""
    for e in range(np.uint64(stars.start[v]), np.uint64(stars.start[v + 1])):
        u = stars.item[e]
        place = (random_bits(streams, CHOICES) >> _HALF) * np.uint64(stars.copies[u]) >> _HALF
        shown[u] = stars.first_copy[u] + place
        gone_at[u] = copy_gone_at[shown[u]]


@inlined
def take_copy(
    stars: Stars,
    u: int,
    t: int,
    sold: bool,
    unsold: np.ndarray,
    copy_gone_at: np.ndarray,
    shown: np.ndarray,
    tally: Tally,
) -> bool:
    """Take away a copy of item u if it has `sold` in round t, and say whether that was the last.

    As in the loop, the sale enters as arithmetic and not as a branch.
    """
    copy = shown[u] if stars.by_copy else np.uint32(stars.first_copy[u] + max(unsold[u] - 1, 0))
    copy_gone_at[copy] = min(copy_gone_at[copy], t + 1 + (not sold) * stars.rounds)
    unsold[u] -= sold
    if stars.by_copy:
        absent = records.rounds_from(stars.pace, stars.period, np.int64(u), t + 1) * sold
        tally.absences[0, u] += absent
        tally.absences[1, u] -= absent
    return sold & (unsold[u] == 0)


@inlined
def lose_copies(stars: Stars, u: int, t: int, copy_gone_at: np.ndarray) -> None:
    """Remove every copy of item u, which has had its last probe in round t."""
    for copy in range(stars.first_copy[u], stars.first_copy[u + 1]):
        copy_gone_at[copy] = min(copy_gone_at[copy], t + 1)
