"""Counting the safe subsets that many runs show a narrow star, so that the box is asked once for each."""

from typing import NamedTuple

import numpy as np

from osmt.engine.jit import compiled_as
from osmt.engine.tables import Stars

NARROW = 10  # a star with this many edges has few enough safe subsets to count them
GROUPS = 32  # runs are dealt into groups, whose spread shows how noisy their mean is


class Census(NamedTuple):
    """Which items are safe in each run, with working space to count a star's safe subsets."""

    safe: np.ndarray  # [item, run]
    subsets: np.ndarray  # per run: a bit for each edge of the star
    counts: np.ndarray  # [subset, group]


def take_census(gone_at: np.ndarray, t: int) -> Census:
    """Note what is safe at the start of round t, in the runs that are the rows of `gone_at`."""
    safe = np.ascontiguousarray((gone_at > t).T)
    return Census(
        safe, np.zeros(len(gone_at), dtype=np.uint16), np.zeros((2**NARROW, GROUPS), dtype=np.int32)
    )


def _count_in_loops(stars: Stars, v: int, runs: int, census: Census) -> None:
    """Do `count_subsets` in compiled code, which cannot allocate."""
    safe, subsets, counts = census
    first, degree = stars.start[v], stars.start[v + 1] - stars.start[v]
    for subset in range(1 << degree):
        for group in range(GROUPS):
            counts[subset, group] = 0
    for i in range(degree):
        is_safe, bit = safe[stars.item[first + i]], np.uint16(1 << i)
        for run in range(runs):
            subsets[run] |= bit * is_safe[run]
    for run in range(runs):
        counts[subsets[run], run % GROUPS] += 1
        subsets[run] = 0


@compiled_as(_count_in_loops)
def count_subsets(stars: Stars, v: int, runs: int, census: Census) -> None:
    """Write into `census.counts` how many of the first runs have each safe subset of type v's star."""
    items = stars.item[stars.start[v] : stars.start[v + 1]]
    cells = (GROUPS << np.arange(len(items))) @ census.safe[items, :runs] + np.arange(runs) % GROUPS
    census.counts[: 1 << len(items)] = np.bincount(cells, minlength=GROUPS << len(items)).reshape(-1, GROUPS)
