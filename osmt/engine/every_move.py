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
    """Write the best order into `scratch.order`, and return its length and what it gains.

    This is the twin of policies/optimal.py. `best[refused]` is the value of the rest of the run once the
    buyer has refused that subset of the star.

    Parameters
    ----------
    stars, v, size
        The instance, the buyer's type, and the size of their safe star, which is in `scratch.star`.
    future
        Each state's value from the next round on.
    stride, left, copies, state
        The numbering of states.py, and the shelf with its number.
    scratch
        Its `keys` receive the worth of each sale in the order.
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
        after_sale = now - fall_after_probe(stars, stride, left, copies, u, 1)
        scratch.keys[length] = stars.w[e] - (future[now] - future[after_sale])
        length += 1
        refused |= 1 << i
        now -= fall_after_probe(stars, stride, left, copies, u, 0)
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
    """Return the place in the star to offer next, or −1 to send the buyer away, and the value of that.

    `refused` has a bit for each edge that the buyer has turned down. The rest is as for `try_every_move`.
    """
    star, patience = scratch.star, stars.patience[v]
    for i in range(size):
        if refused >> i & 1:
            state -= fall_after_probe(stars, stride, left, copies, stars.item[star[i]], 0)
            patience -= 1
    move, value = -1, future[state]
    if patience <= 0:
        return move, value
    for i in range(size):
        if not refused >> i & 1:
            e, p = star[i], stars.p[star[i]]
            after_sale = state - fall_after_probe(stars, stride, left, copies, stars.item[e], 1)
            offer = p * (stars.w[e] + future[after_sale]) + (1 - p) * scratch.subsets[refused | 1 << i]
            if offer > value:
                move, value = i, offer
    return move, value
