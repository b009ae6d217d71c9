"""A star as typed, made feasible."""

from collections.abc import Sequence

import numpy as np

from osmt.blackbox.base import Star
from osmt.blackbox.stars import feasible_star
from osmt.support.errors import InstanceError

_OF_A_NEW_EDGE = 0.1


def resized(chances: Sequence[float], edges: int) -> tuple[float, ...]:
    """Cut or lengthen a star's g or p to so many edges."""
    return (*chances, *[_OF_A_NEW_EDGE] * edges)[:edges]


def within_limits(g: Sequence[float], p: Sequence[float], patience: int) -> tuple[Star, str]:
    """Return the star, with every g scaled down if it must be, and then a sentence on why."""
    try:
        return feasible_star(g, p, patience), ""
    except InstanceError as error:
        share = 1 / max(np.dot(g, p), sum(g) / patience)
        scaled = feasible_star([share * chance for chance in g], p, patience)
        return scaled, f"{error} Until then, the picture takes {share:.1%} of each g."
