"""The uniform box on stars of a few edges, worked out in advance for every safe subset.

An LP's optimum is sparse, so most stars are this small. Looking up their rounding and their reach
chances gives the same distribution as computing them, in about half the time.
"""

import math
from itertools import permutations
from typing import Any, NamedTuple

import numpy as np

from osmt.engine.alias import build_alias, draw_alias
from osmt.engine.boxes import BoxTables, Scratch
from osmt.engine.jit import inlined, kernel
from osmt.engine.reach import box_reach
from osmt.engine.rounding import round_every_way
from osmt.engine.streams import CHOICES, random_bits, uniform

WIDTH = 5
SHUFFLES = math.factorial(WIDTH)


def _all_orders() -> np.ndarray:
    """Tabulate, as [chosen subset, shuffle], the edges in order. Octal digits keep the table small."""
    table = np.zeros((2**WIDTH, SHUFFLES, WIDTH), dtype=np.uint8)
    for subset in range(2**WIDTH):
        members = [i for i in range(WIDTH) if subset >> i & 1]
        orders = list(permutations(members))
        table[subset, :, : len(members)] = np.array(orders * (SHUFFLES // len(orders)))
    return (table @ 8 ** np.arange(WIDTH)).astype(np.uint16)


ORDERS = _all_orders()
SIZES = np.array([subset.bit_count() for subset in range(2**WIDTH)])


class SmallStars(NamedTuple):
    """The tables for all small stars. A star of d edges has 2^d rows, one per safe subset, of 2^d bins.

    Subsets are bit masks. The numbers are unsigned, which spares Numba a test for negative indices.
    """

    types: np.ndarray  # a record for each type
    reach: np.ndarray  # [row, place in the star]
    alias: np.ndarray  # the distribution of the chosen subset


# `subsets` is 2^d, or 0 if the type's star is not in the tables.
_FIELDS = ("subsets", "first_edge", "first_row", "first_bin")
_RECORD = np.dtype([*((name, np.uint32) for name in _FIELDS), ("items", np.uint32, WIDTH)], align=True)


def allocate_tables(start: np.ndarray, item: np.ndarray, wanted: bool) -> SmallStars:
    """Allocate empty tables for the small ones among these stars, or for none if not `wanted`."""
    degree = np.diff(start)
    rows = np.where(wanted & (degree <= WIDTH), 2 ** np.minimum(degree, WIDTH), 0)
    bins = rows**2
    types = np.zeros(len(degree), dtype=_RECORD)
    types["subsets"], types["first_edge"] = rows, start[:-1]
    types["first_row"], types["first_bin"] = np.cumsum(rows) - rows, np.cumsum(bins) - bins
    types["items"] = np.pad(item, (0, WIDTH))[start[:-1, None] + np.arange(WIDTH)]
    return SmallStars(types, np.zeros((rows.sum(), WIDTH)), np.zeros(bins.sum(), dtype=np.uint64))


@kernel
def tabulate(
    small: SmallStars,
    box: BoxTables,
    g: np.ndarray,
    p: np.ndarray,
    spare: np.ndarray,
    scratch: Scratch,
    ask: Any,
) -> None:
    """Fill the tables. `spare` is working space for one row of 2^WIDTH chances."""
    star = scratch.star
    for v in range(len(small.types)):
        entry = small.types[v]
        first, subsets = np.int64(entry["first_edge"]), np.int64(entry["subsets"])
        for safe in range(subsets):
            size = unpack(safe, first, star)
            box_reach(box, g, p, v, size, scratch, ask)
            for i in range(size):
                small.reach[entry["first_row"] + safe, star[i] - first] = scratch.reach[star[i]]
            bins = slice(entry["first_bin"] + safe * subsets, entry["first_bin"] + (safe + 1) * subsets)
            round_every_way(g, star, size, first, spare[:subsets])
            build_alias(spare[:subsets], small.alias[bins])


@inlined
def unpack(subset: int, first: int, star: np.ndarray) -> int:
    """Write into `star` the edges of a bit mask whose bit 0 is edge `first`, and return how many."""
    size = 0
    while subset:
        star[size] = first
        size, first, subset = size + (subset & 1), first + 1, subset >> 1
    return size


@inlined
def recall_order(
    small: SmallStars, v: int, t: int, gone_at: np.ndarray, with_reach: bool, scratch: Scratch
) -> int:
    """Look up what `box_order` would draw for type v in round t, and `box_reach` too if asked.

    Its loops have a fixed length, so that they compile to straight code.
    """
    entry, safe = small.types[v], 0
    for i in range(WIDTH):
        safe |= (gone_at[entry["items"][i]] > t) << i
    safe &= entry["subsets"] - 1
    bins = entry["first_bin"] + safe * entry["subsets"]
    chosen = draw_alias(small.alias, bins, entry["subsets"], random_bits(scratch.streams, CHOICES))
    order = ORDERS[np.uint64(chosen), np.uint64(int(uniform(scratch.streams, CHOICES) * SHUFFLES))]
    first = entry["first_edge"]
    for i in range(WIDTH):
        scratch.order[i] = first + (order >> 3 * i & 7)
    if with_reach:
        for i in range(WIDTH):
            scratch.reach[first + i] = small.reach[entry["first_row"] + safe, i]
    return SIZES[np.uint64(chosen)]
