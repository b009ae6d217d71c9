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
    """On `star`, the edge at position `edge` is reached with chance `reach`, on the wrong side of `bound`."""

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
        def violation(worst: Worst, bounds: np.ndarray, fails: np.ndarray) -> Violation | None:
            measured, e, bound = worst.measured, worst.edge, float(bounds[worst.edge])
            return Violation(measured.star, e, float(measured.reach[e]), bound) if fails[e] else None

        least, under_R, most = self.least.measured, self.least_of_R.measured, self.most.measured
        a = violation(self.least, alpha * least.star.g, least.is_below(alpha * least.star.g))
        b = violation(self.least_of_R, self.least_of_R.scale, under_R.is_below(self.least_of_R.scale))
        return {"A": a, "B": b, "C": violation(self.most, most.star.g, most.is_above(most.star.g)) or b}

    def guarantees(self, R: RFunction) -> dict[str, float | None]:
        """In the limit, if no star is worse. Where Property B fails, R is scaled down until it would hold."""
        found = self.violations(0)
        factor = self.least_of_R.share if found["B"] else 1.0
        every = theory.guarantees(self.least.share, lambda x: factor * R(x), None)
        shares: dict[str, float | None] = {
            name: every[name] for name in ("attn1", "attn2", "attn3", "two-sided")
        }
        if theory.broken_conditions(R):
            shares |= {"attn2": None, "attn3": None}
        return shares if found["C"] is found["B"] else shares | {"attn2": None}


def check_black_box(
    black_box: str | BlackBox, stars: int = 200, seed: int = 0
) -> dict[str, Violation | None]:
    """For each of "A", "B" and "C": the worst violation that a search found, or None where the property held.

    The search starts from so many random stars, and from the corners. B and C are tested in the box's own
    measure of competition, where it has one, as the weighted box does.
    """
    box = find_box(black_box)
    return examine(box, box.R, stars, seed)[0].violations(box.alpha)


def examine(box: BlackBox, R: RFunction, stars: int, seed: int) -> tuple[Findings, list[Measured]]:
    """With every star that was tried."""
    seed = require_whole("The seed", seed, 0, limits.MAX_SEED)
    search = Search(box, require_whole("The number of stars", stars, 1, 10**6), seed)
    found = Findings(*map(search.worst, _goals(box, R), _LABELS))
    return found, [*search.tried.values(), *(worst.measured for worst in found)]


def with_star(found: Findings, box: BlackBox, R: RFunction, measured: Measured) -> Findings:
    """As if the search had met one more star."""
    return Findings(*(worse_of(old, measured, goal) for old, goal in zip(found, _goals(box, R), strict=True)))


def competition(box: BlackBox, star: Star) -> np.ndarray:
    with blaming(box, "competition"):
        return np.clip(np.broadcast_to(box.competition(star), star.g.shape), 0, 1)


def lower_bounds(box: BlackBox, R: RFunction, star: Star) -> np.ndarray:
    """Property B's bound on each edge."""
    rivalry = competition(box, star).tolist()
    with blaming(box, "R"):
        return star.g * np.array([R(x) for x in rivalry])


def _goals(box: BlackBox, R: RFunction) -> list[Goal]:
    g = attrgetter("g")
    return [Goal(g, is_claim=False), Goal(partial(lower_bounds, box, R)), Goal(g, sign=-1)]
