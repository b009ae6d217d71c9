"""Test a black box against Properties A, B and C. A pass is evidence, not a proof."""

from functools import partial
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from osmt.blackbox.asking import blaming
from osmt.blackbox.base import BlackBox, Star
from osmt.blackbox.loading import find_box
from osmt.blackbox.measuring import Measured
from osmt.blackbox.worst_star import Goal, Search, Worst, worse_of
from osmt.model import theory
from osmt.model.theory import RFunction
from osmt.support import limits
from osmt.support.errors import require_whole

_LABELS = [f"Searching for the worst star for Property {name}" for name in "ABC"]


class Violation(NamedTuple):
    """A broken property: on `star`, `edge` is reached with chance `reach`, on the wrong side of `bound`."""

    star: Star
    edge: int
    reach: float
    bound: float


class Findings(NamedTuple):
    """The extremes that a search found."""

    least: Worst  # of reach / g, which is the best α that the box can have
    least_of_R: Worst  # of reach / (g R(λ))
    most: Worst  # of reach / g

    def violations(self, alpha: float) -> dict[str, Violation | None]:
        """Return the worst violation of each property, or None, for a box that claims this α."""

        def violation(worst: Worst, bounds: np.ndarray, fails: np.ndarray) -> Violation | None:
            measured, e, bound = worst.measured, worst.edge, float(bounds[worst.edge])
            return Violation(measured.star, e, float(measured.reach[e]), bound) if fails[e] else None

        least, under_R, most = self.least.measured, self.least_of_R.measured, self.most.measured
        a = violation(self.least, alpha * least.star.g, least.is_below(alpha * least.star.g))
        b = violation(self.least_of_R, self.least_of_R.scale, under_R.is_below(self.least_of_R.scale))
        c = violation(self.most, most.star.g, most.is_above(most.star.g))
        return {"A": a, "B": b, "C": c or b}  # C includes B

    def guarantees(self, R: RFunction) -> dict[str, float | None]:
        """Return the ratios that follow in the limit if no star is worse, or None where none does.

        Where Property B fails, R is scaled down until it would hold.
        """
        found = self.violations(0)
        factor = self.least_of_R.share if found["B"] else 1.0
        every = theory.guarantees(self.least.share, lambda x: factor * R(x), None)
        shares: dict[str, float | None] = {name: share for name, share in every.items() if name != "upper"}
        if theory.broken_conditions(R):
            shares |= {"attn2": None, "attn3": None, "attn3-repaired": None}
        if found["C"] is not found["B"]:  # the box reaches some edge more often than g
            shares["attn2"] = None
        return shares


def check_black_box(
    black_box: str | BlackBox, stars: int = 200, seed: int = 0
) -> dict[str, Violation | None]:
    """Search for a star on which a black box breaks Property A, B or C.

    B and C are tested in the box's own measure of competition, where it has one, as the weighted box does.

    Parameters
    ----------
    black_box : str or BlackBox
        "uniform", "weighted", a `module:object`, or a box.
    stars : int
        How many random stars the search starts from, beside the corners.
    seed : int
        The seed of the search.

    Returns
    -------
    dict
        For each of "A", "B" and "C", None if the property held, or else its worst violation, which has
        `star`, `edge`, `reach` and `bound`.

    Examples
    --------
    >>> import osmt
    >>> osmt.check_black_box("uniform", stars=5)
    {'A': None, 'B': None, 'C': None}
    """
    box = find_box(black_box)
    return examine(box, box.R, stars, seed)[0].violations(box.alpha)


def examine(box: BlackBox, R: RFunction, stars: int, seed: int) -> tuple[Findings, list[Measured]]:
    """Search for a box's worst stars. Return the findings, and every star that was tried."""
    seed = require_whole("The seed", seed, 0, limits.MAX_SEED)
    search = Search(box, require_whole("The number of stars", stars, 1, 10**6), seed)
    found = Findings(*map(search.worst, _goals(box, R), _LABELS))
    return found, [*search.tried.values(), *(worst.measured for worst in found)]


def with_star(found: Findings, box: BlackBox, R: RFunction, measured: Measured) -> Findings:
    """Return the findings as if the search had met one more star."""
    return Findings(*(worse_of(old, measured, goal) for old, goal in zip(found, _goals(box, R), strict=True)))


def competition(box: BlackBox, star: Star) -> np.ndarray:
    """Ask a box for each edge's competition, kept within [0, 1]."""
    with blaming(box, "competition"):
        return np.clip(np.broadcast_to(box.competition(star), star.g.shape), 0, 1)


def lower_bounds(box: BlackBox, R: RFunction, star: Star) -> np.ndarray:
    """Return Property B's bound on each edge."""
    rivalry = competition(box, star).tolist()
    with blaming(box, "R"):
        return star.g * np.array([R(x) for x in rivalry])


def _goals(box: BlackBox, R: RFunction) -> list[Goal]:
    """List what the search looks for, in the order of `Findings`."""
    g = attrgetter("g")
    return [Goal(g, is_claim=False), Goal(partial(lower_bounds, box, R)), Goal(g, sign=-1)]
