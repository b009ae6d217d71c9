"""A black box's chance of reaching each edge of a star: the twin of blackbox/reach.py.

That file explains the integral, reach_e = speed_e ∫ ∂G/∂z_e dτ. Here it is found for all of a star's edges
together, by one pass forwards and one backwards.
"""

from typing import Any

import numpy as np

from osmt.engine.boxes import ASK_REACH, CUSTOM, MOST_POWERS, WEIGHTED, BoxTables, Scratch
from osmt.engine.jit import inlined, subroutine
from osmt.engine.rounding import pair_off

# Row k − 1 holds the k-point Gauss–Legendre rule on [0, 1]. The integrand is a polynomial of degree
# below the number of edges chosen, and close to e^−λx with λ ≤ 1, so 8 points give 14 digits.
_MAX_NODES = 8
NODES, WEIGHTS = np.zeros((2, _MAX_NODES, _MAX_NODES))
for _k in range(1, _MAX_NODES + 1):
    _x, _w = np.polynomial.legendre.leggauss(_k)
    NODES[_k - 1, :_k], WEIGHTS[_k - 1, :_k] = (_x + 1) / 2, _w / 2

# The columns of `Scratch.terms` under GKPS. Z holds an edge's z, and then ∂G/∂z. The last two keep a
# forward pass.
_ODDS, _OVERFLOWS, _Z, _WITHOUT_HOLDER, _WITH_HOLDER = range(5)


@subroutine
def box_reach(
    box: BoxTables, g: np.ndarray, p: np.ndarray, v: int, size: int, scratch: Scratch, ask: Any
) -> None:
    """Write the chance of reaching each edge of type v's `scratch.star[:size]` into `scratch.reach`."""
    if box.kind == CUSTOM:
        ask(ASK_REACH, v, size, 0.0)
    elif box.kind == WEIGHTED:
        _weighted_reach(box.speed, g, p, size, scratch)
    else:
        _uniform_reach(g, p, size, scratch)


@inlined
def _uniform_reach(g: np.ndarray, p: np.ndarray, size: int, scratch: Scratch) -> None:
    """Do `box_reach` for the uniform box, in which every turn comes between τ = 0 and τ = 1."""
    star, terms, reach = scratch.star, scratch.terms, scratch.reach
    a, overflows = 0.0, 0
    for i in range(size):
        reach[star[i]] = 0.0
        terms[i, _ODDS], _, overflow, _, a = pair_off(0, a, 1, g[star[i]], 0.0)
        terms[i, _OVERFLOWS] = overflow
        overflows += overflow
    nodes = min(overflows // 2 + 1, _MAX_NODES)
    for node in range(nodes):
        for i in range(size):
            terms[i, _Z] = 1 - p[star[i]] * NODES[nodes - 1, node]
        _differentiate_under_gkps(a, size, terms)
        for i in range(size):
            reach[star[i]] += WEIGHTS[nodes - 1, node] * terms[i, _Z]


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
def _weighted_reach(speed: np.ndarray, g: np.ndarray, p: np.ndarray, size: int, scratch: Scratch) -> None:
    """Do `box_reach` for the weighted box. The star's edges must stand by rising speed.

    Edge j has not sold by time τ with chance 1 − y_j speed_j τ, where y = g p. That falls until τ is
    1 / speed_j, and then stays at 1 − y_j. Edge i integrates the product of the others' chances, up to
    1 / speed_i. Until then the edges before i are all still falling, so their product is one polynomial,
    Σ_k before[i, k] τ^k. And `moments[k]` is the integral of τ^k times the product of the edges after i.
    """
    star, before, moments = scratch.star, scratch.terms, scratch.terms[size]
    for k in range(min(size, MOST_POWERS)):
        before[0, k] = moments[k] = 0.0
    before[0, 0] = 1.0
    for i in range(1, size):
        e = star[i - 1]
        before[i, 0] = 1.0
        for k in range(1, min(size, MOST_POWERS)):
            before[i, k] = before[i - 1, k] - g[e] * p[e] * speed[e] * before[i - 1, k - 1]

    start, none_sold = 0.0, 1.0  # by then the edges after i have all had their turns, with no sale
    for i in range(size - 1, -1, -1):
        e, powers = star[i], min(i + 1, MOST_POWERS)
        end, integral = 1 / speed[e], 0.0
        start_power, end_power = start, end
        for k in range(powers):
            moments[k] += none_sold * (end_power - start_power) / (k + 1)
            integral += before[i, k] * moments[k]
            start_power, end_power = start_power * start, end_power * end
        scratch.reach[e] = g[e] * speed[e] * integral
        for k in range(powers - 1):  # this edge joins those after
            moments[k] -= g[e] * p[e] * speed[e] * moments[k + 1]
        start, none_sold = end, none_sold * (1 - g[e] * p[e])
