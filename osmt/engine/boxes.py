"""A black box's probing order, and its chance of reaching each edge: the twin of blackbox/boxes.py.

Both built-in boxes give an edge its turn at a time that is uniform on [0, 1 / speed]. The uniform box has
speed 1, and the weighted box 1 − g p. A user's box is reached through a callback.
"""

from typing import Any, NamedTuple

import numpy as np

from osmt.blackbox.pacing import is_ahead_after, pacing_rule
from osmt.engine.jit import inlined, subroutine
from osmt.engine.rounding import pair_off, round_star
from osmt.engine.sorting import sort_falling
from osmt.engine.states import MAX_ITEMS
from osmt.engine.streams import CHOICES, new_streams, uniform

UNIFORM, WEIGHTED, CUSTOM = 0, 1, 2
ASK_ORDER, ASK_REACH = 0, 1
_PADDING = 32  # kernels avoid branches by writing a little past the end

# Pacing's rule is written once, and compiled as it stands.
inlined(pacing_rule)
inlined(is_ahead_after)

# Row k − 1 holds the k-point Gauss–Legendre rule on [0, 1]. The integrand is a polynomial of degree
# below the number of edges chosen, and close to e^−λx with λ ≤ 1, so 8 points give 14 digits.
_MAX_NODES = 8
NODES, WEIGHTS = np.zeros((2, _MAX_NODES, _MAX_NODES))
for _k in range(1, _MAX_NODES + 1):
    _x, _w = np.polynomial.legendre.leggauss(_k)
    NODES[_k - 1, :_k], WEIGHTS[_k - 1, :_k] = (_x + 1) / 2, _w / 2

# The columns of `Scratch.terms`. Z holds an edge's z, and then ∂G/∂z. The last two keep a forward pass.
_ODDS, _OVERFLOWS, _Z, _WITHOUT_HOLDER, _WITH_HOLDER = range(5)
_PRODUCT_BEFORE = _WITHOUT_HOLDER


class BoxTables(NamedTuple):
    """A black box, as kernels see it."""

    kind: int  # UNIFORM, WEIGHTED or CUSTOM
    speed: np.ndarray  # per edge


class Scratch(NamedTuple):
    """One thread's working space."""

    streams: np.ndarray
    star: np.ndarray  # the buyer's safe edges
    order: np.ndarray  # the edges to probe, first to last
    keys: np.ndarray  # beside `order` or `star`: what they are sorted by
    reach: np.ndarray  # per edge of the whole graph
    terms: np.ndarray  # [place in the star, column]: for `box_reach`
    subsets: np.ndarray  # a number for each subset of a star; only where states are enumerated


def new_scratch(widest: int, edges: int) -> Scratch:
    """Allocate working space for a graph of so many edges, whose largest star has `widest`."""
    places = widest + _PADDING
    return Scratch(
        streams=new_streams(),
        star=np.zeros(places, dtype=np.uint32),
        order=np.zeros(places, dtype=np.uint32),
        keys=np.zeros(places),
        reach=np.zeros(edges + _PADDING),
        terms=np.zeros((places, 5)),
        subsets=np.zeros(2**widest if widest <= MAX_ITEMS else 0),
    )


@inlined
def box_order(
    box: BoxTables, g: np.ndarray, p: np.ndarray, v: int, size: int, scratch: Scratch, ask: Any
) -> int:
    """Write the probing order for type v's `scratch.star[:size]` into `scratch.order`. Return its length."""
    streams, order = scratch.streams, scratch.order
    if box.kind == CUSTOM:
        return ask(ASK_ORDER, v, size, uniform(streams, CHOICES))
    if box.kind == WEIGHTED:
        return _weighted_order(box.speed, g, p, size, scratch)
    count = round_star(g, scratch.star, size, order, streams)
    for i in range(1, count):  # Fisher and Yates's shuffle
        j = int(uniform(streams, CHOICES) * (i + 1))
        order[i], order[j] = order[j], order[i]
    return count


@inlined
def _weighted_order(speed: np.ndarray, g: np.ndarray, p: np.ndarray, size: int, scratch: Scratch) -> int:
    """Line up `scratch.star[:size]` by their turns, and keep in `scratch.order` those that pacing picks."""
    streams, order = scratch.streams, scratch.order
    for i in range(size):
        order[i] = scratch.star[i]
        scratch.keys[i] = -uniform(streams, CHOICES) / speed[order[i]]
    sort_falling(scratch.keys, order, size)
    count, q, is_ahead = 0, 1.0, False
    for i in range(size):
        e = order[i]
        if_behind, if_ahead, next_q = pacing_rule(q, g[e], p[e])
        picked = uniform(streams, CHOICES) < (if_ahead if is_ahead else if_behind)
        order[count] = e
        count += picked
        if p[e] >= 1 and picked:
            break
        q, is_ahead = next_q, is_ahead_after(is_ahead, picked, q, g[e])
    return count


@subroutine
def box_reach(
    box: BoxTables, g: np.ndarray, p: np.ndarray, v: int, size: int, scratch: Scratch, ask: Any
) -> None:
    """Write the chance of reaching each edge of type v's `scratch.star[:size]` into `scratch.reach`.

    It integrates ∂G/∂z over the time τ of the edge's turn, as blackbox/reach.py explains.
    """
    if box.kind == CUSTOM:
        ask(ASK_REACH, v, size, 0.0)
        return
    star, terms, reach, speed = scratch.star, scratch.terms, scratch.reach, box.speed
    a, overflows = 0.0, 0
    for i in range(size):
        e = star[i]
        reach[e] = 0.0
        terms[i, _ODDS], _, overflow, _, a = pair_off(0, a, 1, g[e], 0.0)
        terms[i, _OVERFLOWS] = overflow
        overflows += overflow
    most_chosen = size if box.kind == WEIGHTED else overflows + 1
    nodes = min((most_chosen + 1) // 2, _MAX_NODES)

    start = 0.0
    while True:  # over the pieces of time in which the integrand is one polynomial
        end = _end_of_piece(speed, star, size, start)
        if end == np.inf:
            return
        for node in range(nodes):
            tau = start + (end - start) * NODES[nodes - 1, node]
            for i in range(size):
                terms[i, _Z] = 1 - p[star[i]] * min(1.0, tau * speed[star[i]])
            if box.kind == WEIGHTED:
                _differentiate_under_coins(g, star, size, terms)
            else:
                _differentiate_under_gkps(a, size, terms)
            weight = (end - start) * WEIGHTS[nodes - 1, node]
            for i in range(size):
                e = star[i]
                reach[e] += weight * speed[e] * terms[i, _Z] if tau * speed[e] <= 1 else 0.0
        start = end


@inlined
def _end_of_piece(speed: np.ndarray, edges: np.ndarray, count: int, start: float) -> float:
    """Return the first time after `start` at which one of `edges[:count]` has surely had its turn."""
    end = np.inf
    for i in range(count):
        latest = 1 / speed[edges[i]]
        end = latest if start < latest < end else end
    return end


@inlined
def _differentiate_under_gkps(a: float, size: int, terms: np.ndarray) -> None:
    """Replace each z in `terms[:size]` by ∂G/∂z, where GKPS chooses the edges and ends with the mass `a`.

    A and B are E[Π z] so far without and with the holder, and G = (1 − a) A + a B at the end. A forward pass
    finds them, and a backward pass carries ∂G/∂A and ∂G/∂B.
    """
    A = B = 1.0
    for i in range(size):
        k, z = terms[i, _ODDS], terms[i, _Z]
        terms[i, _WITHOUT_HOLDER], terms[i, _WITH_HOLDER] = A, B
        mixed = k * B + (1 - k) * A * z
        A, B = (mixed, B * z) if terms[i, _OVERFLOWS] else (A, mixed)
    dA, dB = 1 - a, a
    for i in range(size - 1, -1, -1):
        k, z = terms[i, _ODDS], terms[i, _Z]
        A, B = terms[i, _WITHOUT_HOLDER], terms[i, _WITH_HOLDER]
        if terms[i, _OVERFLOWS]:
            terms[i, _Z] = dA * (1 - k) * A + dB * B
            dA, dB = dA * (1 - k) * z, dA * k + dB * z
        else:
            terms[i, _Z] = dB * (1 - k) * A
            dA, dB = dA + dB * (1 - k) * z, dB * k


@inlined
def _differentiate_under_coins(g: np.ndarray, star: np.ndarray, size: int, terms: np.ndarray) -> None:
    """Replace each z in `terms[:size]` by ∂G/∂z, where G = Π (1 − g + g z) over `star[:size]`."""
    before = after = 1.0
    for i in range(size):
        terms[i, _PRODUCT_BEFORE] = before
        before *= 1 - g[star[i]] * (1 - terms[i, _Z])
    for i in range(size - 1, -1, -1):
        factor = 1 - g[star[i]] * (1 - terms[i, _Z])
        terms[i, _Z] = g[star[i]] * terms[i, _PRODUCT_BEFORE] * after
        after *= factor
