"""Sorting inside kernels, where NumPy's own sort would allocate."""

import numpy as np

from osmt.engine.jit import inlined


@inlined
def sort_falling(keys: np.ndarray, edges: np.ndarray, count: int) -> None:
    """Shell-sort the first `count` keys, largest first, and carry `edges` along."""
    gap = 1
    while gap < count // 9:
        gap = 3 * gap + 1
    while gap > 0:
        for i in range(gap, count):
            key, edge, j = keys[i], edges[i], i
            while j >= gap and keys[j - gap] < key:
                keys[j], edges[j] = keys[j - gap], edges[j - gap]
                j -= gap
            keys[j], edges[j] = key, edge
        gap //= 3
