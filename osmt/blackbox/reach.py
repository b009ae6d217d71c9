"""The exact chance that a built-in box reaches each edge.

Both boxes give each chosen edge a turn at a time τ that is uniform on [0, 1/speed]. By then, edge j has
not ended the round with chance z_j = 1 − p_j min(1, τ speed_j). With G = E[Π z_j over the chosen edges],
reach_e = speed_e ∫ ∂G/∂z_e dτ. G is linear in z_e, so the derivative is G(z_e = 1) − G(z_e = 0).
"""

from collections.abc import Callable

import numpy as np

from osmt.blackbox.base import Star
from osmt.blackbox.rounding import holder_chance

# Gauss–Legendre on [0, 1]. It is exact for up to 16 chosen edges, and gives 14 digits beyond.
_POINTS, _WEIGHTS = np.polynomial.legendre.leggauss(8)
_POINTS, _WEIGHTS = (_POINTS + 1) / 2, _WEIGHTS / 2


def reach_chances(
    star: Star, speed: np.ndarray, G: Callable[[np.ndarray, np.ndarray], np.ndarray]
) -> np.ndarray:
    """Return each edge's chance of being reached. `G(g, z)` is the mean product over the chosen edges."""
    reach, edges = np.zeros(len(star.g)), np.arange(len(star.g))
    ends = np.unique(1 / speed)  # between two of these, the integrand is a polynomial
    for start, end in zip([0, *ends], ends, strict=False):
        tau = start + (end - start) * _POINTS
        z = np.empty((len(edges), 2, len(edges), len(tau)))  # [j, z_e is 0 or 1, e, τ]
        z[:] = (1 - star.p[:, None] * np.minimum(1, np.outer(speed, tau)))[:, None, None]
        z[edges, 0, edges], z[edges, 1, edges] = 0, 1
        at_zero, at_one = G(star.g, z)
        density = np.where(1 / speed >= end, speed, 0.0)  # of each edge's turn, in this piece
        reach += density * (end - start) * ((at_one - at_zero) @ _WEIGHTS)
    return reach


def product_under_gkps(g: np.ndarray, z: np.ndarray) -> np.ndarray:
    """Return E[Π z] over the edges that GKPS chooses.

    A and B are the mean product so far, without and with the edge that holds the mass a.
    """
    a, A, B = 0.0, np.ones(z.shape[1:]), np.ones(z.shape[1:])
    for g_e, z_e in zip(g.tolist(), z, strict=True):
        k = holder_chance(a, g_e)
        mixed = k * B + (1 - k) * A * z_e
        if a + g_e <= 1:
            a, B = a + g_e, mixed
        else:  # one of the two is chosen, and the other holds what is left
            a, A, B = a + g_e - 1, mixed, B * z_e
    return (1 - a) * A + a * B


def product_under_coins(g: np.ndarray, z: np.ndarray) -> np.ndarray:
    """Return E[Π z] over the edges that independent coins choose."""
    return (1 - g[:, None, None, None] * (1 - z)).prod(axis=0)
