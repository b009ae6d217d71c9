"""The best order where a refusal wears an item, so that sorting no longer finds it."""

import numpy as np

from osmt.engine.boxes import Scratch
from osmt.engine.jit import inlined
from osmt.engine.tables import Stars


@inlined
def gather_safe(stars: Stars, v: int, left: np.ndarray, star: np.ndarray) -> int:
    size = 0
    for e in range(stars.start[v], stars.start[v + 1]):
        star[size] = e
        size += left[stars.item[e]] > 0
    return size


@inlined
def wears(stars: Stars, u: int) -> bool:
    return stars.item_timeout[u] < stars.rounds


@inlined
def digit_of(stars: Stars, u: int, probes: int, copies: int) -> int:
    """As in states.py."""
    if probes <= 0 or copies <= 0:
        return 0
    return (copies - 1) * stars.item_timeout[u] + probes if wears(stars, u) else copies


@inlined
def drop_of(stars: Stars, stride: np.ndarray, left: np.ndarray, copies: np.ndarray, u: int, sold: int) -> int:
    """What a probe of item u takes off a state's number, if it sells `sold` copies: 0 or 1."""
    probes, count = np.int64(left[u]), np.int64(copies[u])
    after = digit_of(stars, u, probes - wears(stars, u), count - sold)
    return (digit_of(stars, u, probes, count) - after) * stride[u]


@inlined
def try_every_move(
    stars: Stars,
    v: int,
    size: int,
    future: np.ndarray,
    stride: np.ndarray,
    left: np.ndarray,
    copies: np.ndarray,
    state: int,
    scratch: Scratch,
) -> tuple[int, float]:
    """The twin of policies/optimal.py, on `scratch.star[:size]`. It answers as `best_sequence` does.

    `best[refused]` is the value of the rest of the run once the buyer has refused that subset of the star.
    """
    star, best, chosen = scratch.star, scratch.subsets, scratch.order
    for refused in range((1 << size) - 1, -1, -1):
        best[refused] = _best_move(stars, v, size, future, stride, left, copies, state, refused, scratch)[1]
    length, refused, now = 0, 0, state
    while True:
        i = _best_move(stars, v, size, future, stride, left, copies, state, refused, scratch)[0]
        if i < 0:
            break
        e, u = star[i], stars.item[star[i]]
        chosen[length] = e
        scratch.keys[length] = stars.w[e] - (
            future[now] - future[now - drop_of(stars, stride, left, copies, u, 1)]
        )
        length, refused, now = length + 1, refused | 1 << i, now - drop_of(stars, stride, left, copies, u, 0)
        if stars.p[e] >= 1:
            break
    return length, best[0] - future[state]


@inlined
def _best_move(
    stars: Stars,
    v: int,
    size: int,
    future: np.ndarray,
    stride: np.ndarray,
    left: np.ndarray,
    copies: np.ndarray,
    state: int,
    refused: int,
    scratch: Scratch,
) -> tuple[int, float]:
    """The place in the star to offer next, or −1 to send the buyer away, and the value of that."""
    star, patience = scratch.star, stars.patience[v]
    for i in range(size):
        if refused >> i & 1:
            state, patience = (
                state - drop_of(stars, stride, left, copies, stars.item[star[i]], 0),
                patience - 1,
            )
    move, value = -1, future[state]
    for i in range(size if patience > 0 else 0):
        if not refused >> i & 1:
            e, p = star[i], stars.p[star[i]]
            sale = stars.w[e] + future[state - drop_of(stars, stride, left, copies, stars.item[e], 1)]
            offer = p * sale + (1 - p) * scratch.subsets[refused | 1 << i]
            if offer > value:
                move, value = i, offer
    return move, value
