"""Copies in the round loop.

The loop serves a buyer as if every item had one copy. Before that, `show_copies` can choose which copy
stands for each item. Afterwards, `settle` takes a sold copy away and puts the item back on sale.
"""

import numpy as np

from osmt.engine import records
from osmt.engine.jit import inlined
from osmt.engine.records import SALE, Log, Tally, record
from osmt.engine.streams import CHOICES, random_bits
from osmt.engine.tables import Stars

NONE = -1
_HALF = np.uint64(32)


@inlined
def fill_shelf(stars: Stars, unsold: np.ndarray, copy_gone_at: np.ndarray) -> None:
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
def settle(
    stars: Stars,
    u: int,
    t: int,
    gone_at: np.ndarray,
    probes_left: np.ndarray,
    unsold: np.ndarray,
    copy_gone_at: np.ndarray,
    shown: np.ndarray,
    tally: Tally,
) -> int:
    """For an item that has just sold or had its last probe. Returns the copy that was sold, or NONE."""
    sold = np.int64(NONE)
    if probes_left[u] < 0:
        unsold[u] -= 1
        sold = np.int64(shown[u]) if stars.by_copy else np.int64(stars.first_copy[u]) + unsold[u]
        copy_gone_at[sold] = t + 1
        probes_left[u] += SALE * (unsold[u] > 0)
        if stars.by_copy:
            absent = records.rounds_from(stars.pace, stars.period, np.int64(u), t + 1)
            tally.absences[0, u] += absent
            tally.absences[1, u] -= absent
    if probes_left[u] > 0:
        gone_at[u] = stars.rounds
    elif probes_left[u] == 0:
        for copy in range(stars.first_copy[u], stars.first_copy[u + 1]):
            copy_gone_at[copy] = min(copy_gone_at[copy], t + 1)
    return int(sold)


@inlined
def log_not_shown(stars: Stars, v: int, t: int, gone_at: np.ndarray, log: Log) -> None:
    for e in range(stars.start[v], stars.start[v + 1]):
        if gone_at[stars.item[e]] <= t:
            record(log, t, records.NOT_SHOWN, np.int64(stars.item[e]), 0.0, False)
