"""Many runs show a narrow star only a few different safe subsets. Counting them saves repeating the work."""

from typing import NamedTuple

import numpy as np

from osmt.engine.jit import inlined
from osmt.engine.tables import Stars

NARROW = 10  # a star with this many edges has few enough safe subsets to count them


class Census(NamedTuple):
    safe: np.ndarray  # [item, run]
    subsets: np.ndarray  # per run: a bit for each edge of the star
    counts: np.ndarray  # per subset


def census_of(gone_at: np.ndarray, t: int) -> Census:
    """Of the runs that are the rows of `gone_at`, at the start of round t."""
    safe = np.ascontiguousarray((gone_at > t).T)
    return Census(safe, np.zeros(len(gone_at), dtype=np.uint16), np.zeros(2**NARROW, dtype=np.int64))


@inlined
def count_subsets(stars: Stars, v: int, census: Census) -> None:
    """Write into `census.counts` how many runs have each safe subset of type v's star."""
    safe, subsets, counts = census
    first, degree = stars.start[v], stars.start[v + 1] - stars.start[v]
    for subset in range(1 << degree):
        counts[subset] = 0
    for i in range(degree):
        is_safe, bit = safe[stars.item[first + i]], np.uint16(1 << i)
        for run in range(len(subsets)):
            subsets[run] |= bit * is_safe[run]
    for run in range(len(subsets)):
        counts[subsets[run]] += 1
        subsets[run] = 0
