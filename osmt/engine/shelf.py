"""Reading and changing one state of the shelf inside a kernel, in the numbering of states.py."""

import numpy as np

from osmt.engine.jit import inlined
from osmt.engine.states import digit_of
from osmt.engine.tables import Stars


@inlined
def gather_safe(stars: Stars, v: int, left: np.ndarray, star: np.ndarray) -> int:
    """Write type v's edges whose items have probes `left` into `star`, and return how many."""
    size = 0
    for e in range(stars.start[v], stars.start[v + 1]):
        star[size] = e
        size += left[stars.item[e]] > 0  # otherwise the next edge overwrites it
    return size


@inlined
def wears(stars: Stars, u: int) -> bool:
    """Say whether item u can run out of probes before the last round."""
    return stars.item_timeout[u] < stars.rounds


@inlined
def item_digit(stars: Stars, u: int, probes: int, copies: int) -> int:
    """Return item u's digit in a state's number, when it has so many probes and copies left."""
    timeout = stars.item_timeout[u] if wears(stars, u) else 0
    return digit_of(np.int64(copies), np.int64(probes), np.int64(timeout))


@inlined
def fall_after_probe(
    stars: Stars, stride: np.ndarray, left: np.ndarray, copies: np.ndarray, u: int, sold: int
) -> int:
    """Return how far a state's number falls when item u is probed and sells `sold` copies, 0 or 1."""
    probes, count = np.int64(left[u]), np.int64(copies[u])
    after = item_digit(stars, u, probes - wears(stars, u), count - sold)
    return (item_digit(stars, u, probes, count) - after) * stride[u]
