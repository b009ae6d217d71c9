"""Walker's alias method: one random number draws from any finite distribution, with no search.

A table has a power of two of bins. Each is one integer, so that a draw reads memory once: the high
bits are the bin's chance of giving its own number, and the low bits are the outcome otherwise.
"""

import numpy as np

from osmt.engine.jit import inlined, kernel, subroutine

_OUTCOME_BITS = np.uint64(16)  # room for limits.MAX_TYPES
_OUTCOME = np.uint64(2 ** int(_OUTCOME_BITS) - 1)
_CERTAIN = 2.0 ** (64 - int(_OUTCOME_BITS))


def alias_table(chances: np.ndarray) -> np.ndarray:
    """Build a row of bins for each row of chances."""
    rows, outcomes = chances.shape
    table = np.zeros((rows, 1 << (outcomes - 1).bit_length()), dtype=np.uint64)
    cut = np.zeros(table.shape)
    cut[:, :outcomes] = chances
    _build_rows.for_work(3 * table.size)(cut, table)
    return table


@kernel
def _build_rows(cut: np.ndarray, table: np.ndarray) -> None:
    """Fill each row of `table` from the same row of chances in `cut`."""
    for row in range(len(table)):
        build_alias(cut[row], table[row])


@subroutine
def build_alias(cut: np.ndarray, table: np.ndarray) -> None:
    """Fill `table` from the chances in `cut`, which are used up."""
    count, likeliest = len(cut), 0
    for i in range(count):
        cut[i] *= count
        likeliest = i if cut[i] > cut[likeliest] else likeliest
    # A bin that rounding leaves unpaired falls back on the likeliest outcome, never on an impossible one.
    for i in range(count):
        table[i] = likeliest
    donor = 0
    for i in range(count):
        light = i if cut[i] < 1 else -1
        while light >= 0:
            while donor < count and cut[donor] < 1:
                donor += 1
            if donor == count:
                break
            table[light] = donor
            cut[donor] -= 1 - cut[light]
            # A donor that has turned light behind the scan must be filled now.
            light = donor if cut[donor] < 1 and donor < i else -1
    for i in range(count):
        if cut[i] < 1:
            table[i] |= np.uint64(max(cut[i], 0) * _CERTAIN) << _OUTCOME_BITS
        else:
            table[i] = i


@inlined
def draw_alias(table: np.ndarray, first: int, count: int, bits: np.uint64) -> np.uint64:
    """Draw an outcome, by the random `bits`, from the `count` bins of `table` that start at `first`."""
    own = bits & np.uint64(count - 1)
    entry = table[np.uint64(first) + own]
    return own if bits | _OUTCOME < entry else entry & _OUTCOME


@inlined
def draw_from_row(table: np.ndarray, row: int, bits: np.uint64) -> np.uint64:
    """Draw an outcome, by the random `bits`, from one row of a table that `alias_table` built."""
    return draw_alias(table[row], 0, table.shape[1], bits)


def draw_many(
    table: np.ndarray, first: np.ndarray | int, count: np.ndarray | int, bits: np.ndarray
) -> np.ndarray:
    """Do `draw_alias` for many runs at once, in NumPy."""
    own = (bits & np.asarray(count - 1, dtype=np.uint64)).astype(np.int64)
    entry = table[first + own]
    return np.where(bits | _OUTCOME < entry, own, (entry & _OUTCOME).astype(np.int64))
