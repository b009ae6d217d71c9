"""Walker's alias method: one uniform number draws from any finite distribution, with no search."""

import numpy as np

from osmt.compiled.jit import inlined, kernel


@kernel
def build_alias(cut: np.ndarray, alias: np.ndarray) -> None:
    """Turn the chances in `cut` into a table.

    Below `cut[i]`, bin i gives `alias[i, 1]`, which is i. Otherwise it gives `alias[i, 0]`.
    """
    count, likeliest = len(cut), 0
    for i in range(count):
        cut[i] *= count
        likeliest = i if cut[i] > cut[likeliest] else likeliest
    # A bin that rounding leaves unpaired falls back on the likeliest outcome, never on an impossible one.
    for i in range(count):
        alias[i, 0], alias[i, 1] = likeliest, i
    donor = 0
    for i in range(count):
        light = i if cut[i] < 1 else -1
        while light >= 0:
            while donor < count and cut[donor] < 1:
                donor += 1
            if donor == count:
                return
            alias[light, 0] = donor
            cut[donor] -= 1 - cut[light]
            # A donor that has turned light behind the scan must be filled now.
            light = donor if cut[donor] < 1 and donor < i else -1


@inlined
def draw_alias(cut: np.ndarray, alias: np.ndarray, first: int, count: int, draw: float) -> int:
    """Draw from the table of `count` bins that starts at `first`."""
    spot = draw * count
    i = int(spot)  # below count, as a draw has 53 bits and is below 1
    place = np.uint64(first + i)
    return alias[place, np.uint64(spot - i < cut[place])]
