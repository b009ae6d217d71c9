"""The best order where a refusal wears an item, so that sorting no longer finds it."""

import numpy as np

from osmt.engine.boxes import Scratch
from osmt.engine.jit import inlined
from osmt.engine.shelf import fall_after_probe
from osmt.engine.tables import Stars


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
            future[now] - future[now - fall_after_probe(stars, stride, left, copies, u, 1)]
        )
        length, refused, now = (
            length + 1,
            refused | 1 << i,
            now - fall_after_probe(stars, stride, left, copies, u, 0),
        )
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
                state - fall_after_probe(stars, stride, left, copies, stars.item[star[i]], 0),
                patience - 1,
            )
    move, value = -1, future[state]
    for i in range(size if patience > 0 else 0):
        if not refused >> i & 1:
            e, p = star[i], stars.p[star[i]]
            sale = (
                stars.w[e] + future[state - fall_after_probe(stars, stride, left, copies, stars.item[e], 1)]
            )
            offer = p * sale + (1 - p) * scratch.subsets[refused | 1 << i]
            if offer > value:
                move, value = i, offer
    return move, value
