"""The twin of blackbox/boxes.py and reach.py: a box's probing order, and its chance of reaching each edge.

Both built-in boxes round the star, and give each chosen edge a turn at a uniformly random time between 0
and 1 / (1 − c_e). The uniform box has c = 0. A user's box is reached through a callback.
"""

from typing import Any, NamedTuple

import numpy as np

from osmt.engine.jit import inlined, subroutine
from osmt.engine.rounding import pair_off, round_star
from osmt.engine.sorting import sort_falling
from osmt.engine.states import MAX_ITEMS
from osmt.engine.streams import CHOICES, new_streams, uniform

UNIFORM, WEIGHTED, CUSTOM = 0, 1, 2
ASK_ORDER, ASK_REACH = 0, 1
_PADDING = 32  # kernels avoid branches by writing a little past the end

# Row k − 1 holds the k-point Gauss–Legendre rule on [0, 1]. The integrand is a polynomial of degree
# below the number of edges chosen, and close to e^−λx with λ ≤ 1, so 8 points give 14 digits.
_MAX_NODES = 8
NODES, WEIGHTS = np.zeros((2, _MAX_NODES, _MAX_NODES))
for _k in range(1, _MAX_NODES + 1):
    _x, _w = np.polynomial.legendre.leggauss(_k)
    NODES[_k - 1, :_k], WEIGHTS[_k - 1, :_k] = (_x + 1) / 2, _w / 2


class BoxTables(NamedTuple):
    kind: int
    speed: np.ndarray  # per edge: 1 − c_e
    coins: np.ndarray  # per type: round by independent coins, not GKPS


class Scratch(NamedTuple):
    """One thread's working space. `reach` is indexed by edge; the rest by place in the star."""

    streams: np.ndarray
    star: np.ndarray
    order: np.ndarray
    keys: np.ndarray
    reach: np.ndarray
    passes: np.ndarray
    subsets: np.ndarray  # a number for each subset of a star; only where states are enumerated


def new_scratch(widest: int, edges: int) -> Scratch:
    places = widest + _PADDING
    star, order = np.zeros((2, places), dtype=np.uint32)
    passes, subsets = np.zeros((places, 5)), np.zeros(2**widest if widest <= MAX_ITEMS else 0)
    return Scratch(new_streams(), star, order, np.zeros(places), np.zeros(edges + _PADDING), passes, subsets)


@inlined
def box_order(box: BoxTables, g: np.ndarray, v: int, size: int, scratch: Scratch, ask: Any) -> int:
    """Write the probing order for `scratch.star[:size]` into `scratch.order`, and return its length."""
    streams, star, order = scratch.streams, scratch.star, scratch.order
    if box.kind == CUSTOM:
        return ask(ASK_ORDER, v, size, uniform(streams, CHOICES))
    if box.kind == WEIGHTED and box.coins[v]:
        count = 0
        for i in range(size):
            order[count] = star[i]
            count += uniform(streams, CHOICES) < g[star[i]]
    else:
        count = round_star(g, star, size, order, streams)
    if box.kind == UNIFORM:
        for i in range(1, count):
            j = int(uniform(streams, CHOICES) * (i + 1))
            order[i], order[j] = order[j], order[i]
    else:
        for i in range(count):
            scratch.keys[i] = -uniform(streams, CHOICES) / box.speed[order[i]]
        sort_falling(scratch.keys, order, count)
    return count


@subroutine
def box_reach(
    box: BoxTables, g: np.ndarray, p: np.ndarray, v: int, size: int, scratch: Scratch, ask: Any
) -> None:
    """Write the chance of reaching each edge of `scratch.star[:size]` into `scratch.reach`."""
    if box.kind == CUSTOM:
        ask(ASK_REACH, v, size, 0.0)
        return
    star, passes, reach, speed = scratch.star, scratch.passes, scratch.reach, box.speed
    coins = box.coins[v]
    a, overflows = 0.0, 0
    for i in range(size):
        e = star[i]
        reach[e] = 0.0
        passes[i, 0], _, overflow, _, a = pair_off(0, a, 1, g[e], 0.0)
        passes[i, 1] = overflow
        overflows += overflow
    nodes = min(((size if coins else overflows + 1) + 1) // 2, _MAX_NODES)

    start = 0.0
    while True:
        end = piece_end(speed, star, size, start)
        if end == np.inf:
            return
        for node in range(nodes):
            tau = start + (end - start) * NODES[nodes - 1, node]
            for i in range(size):
                passes[i, 2] = 1 - p[star[i]] * min(1.0, tau * speed[star[i]])
            if coins:
                _coin_derivatives(g, star, size, passes)
            else:
                _gkps_derivatives(a, size, passes)
            weight = (end - start) * WEIGHTS[nodes - 1, node]
            for i in range(size):
                e = star[i]
                reach[e] += weight * speed[e] * passes[i, 2] if tau * speed[e] <= 1 else 0.0
        start = end


@inlined
def piece_end(speed: np.ndarray, edges: np.ndarray, count: int, start: float) -> float:
    """The first time after `start` at which one of the edges has surely had its turn."""
    end = np.inf
    for i in range(count):
        latest = 1 / speed[edges[i]]
        end = latest if start < latest < end else end
    return end


@inlined
def _gkps_derivatives(a: float, size: int, passes: np.ndarray) -> None:
    """Replace each z in column 2 by ∂G/∂z. Columns 0 and 1: the holder's odds, and overflow.

    A and B are E[Π z] so far without and with the holder, and G = (1 − a) A + a B at the end.
    """
    A = B = 1.0
    for i in range(size):
        k, overflow, z = passes[i, 0], passes[i, 1], passes[i, 2]
        passes[i, 3], passes[i, 4] = A, B
        mixed = k * B + (1 - k) * A * z
        A, B = (mixed, B * z) if overflow else (A, mixed)
    dA, dB = 1 - a, a
    for i in range(size - 1, -1, -1):
        k, overflow, z, A, B = passes[i, 0], passes[i, 1], passes[i, 2], passes[i, 3], passes[i, 4]
        if overflow:
            passes[i, 2] = dA * (1 - k) * A + dB * B
            dA, dB = dA * (1 - k) * z, dA * k + dB * z
        else:
            passes[i, 2] = dB * (1 - k) * A
            dA, dB = dA + dB * (1 - k) * z, dB * k


@inlined
def _coin_derivatives(g: np.ndarray, star: np.ndarray, size: int, passes: np.ndarray) -> None:
    """The same for independent coins, where G = Π (1 − g + g z)."""
    before = after = 1.0
    for i in range(size):
        passes[i, 3] = before
        before *= 1 - g[star[i]] * (1 - passes[i, 2])
    for i in range(size - 1, -1, -1):
        factor = 1 - g[star[i]] * (1 - passes[i, 2])
        passes[i, 2] = g[star[i]] * passes[i, 3] * after
        after *= factor
