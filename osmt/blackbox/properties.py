"""Test a black box against Properties A, B and C. A pass is evidence, not a proof."""

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

import numpy as np

from osmt.blackbox.asking import blaming, exact_reach, sampled_reach
from osmt.blackbox.base import BlackBox, Star
from osmt.blackbox.boxes import BuiltInBox
from osmt.blackbox.loading import find_box
from osmt.support import limits, progress
from osmt.support.errors import InstanceError, require_whole

_SAMPLES = 2_000
_STANDARD_ERRORS = 5  # thousands of edges are tested, and none should fail by luck


class Violation(NamedTuple):
    """On `star`, the edge at position `edge` is reached with chance `reach`, on the wrong side of `bound`."""

    star: Star
    edge: int
    reach: float
    bound: float


def check_black_box(
    black_box: str | BlackBox, stars: int = 200, seed: int = 0
) -> dict[str, Violation | None]:
    """For each of "A", "B" and "C": the worst violation on random stars, or None where the property held.

    B and C are tested in the box's own measure of competition, where it has one, as the weighted box does.
    """
    box, seed = find_box(black_box), require_whole("The seed", seed, 0, limits.MAX_SEED)
    return check_properties(
        box, random_stars(box, require_whole("The number of stars", stars, 1, 10**6), seed), seed
    )


def has_own_competition(box: BlackBox) -> bool:
    """Then Properties B and C are claimed and tested in that measure, and need not hold in λ."""
    return type(box).competition is not BlackBox.competition


def feasible_star(g: Sequence[float], p: Sequence[float], patience: int) -> Star:
    star = Star(np.array(g, dtype=float), np.array(p, dtype=float), patience)
    if not len(g):
        raise InstanceError("A star needs at least one edge.")
    if star.g @ star.p > 1 + 1e-9:
        raise InstanceError(
            f"Σ g·p is {star.g @ star.p:.4g}, but a buyer buys at most 1 item. Lower a g or a p."
        )
    if star.g.sum() > patience + 1e-9:
        raise InstanceError(
            f"Σ g is {star.g.sum():.4g}, but the buyer's patience is {patience}. "
            "Lower a g or raise the patience."
        )
    return star


def lower_bounds(box: BlackBox, star: Star) -> np.ndarray:
    """Property B's bound on each edge."""
    with blaming(box, "competition"):
        competition = np.clip(box.competition(star), 0, 1).tolist()
    with blaming(box, "R"):
        return star.g * np.array([box.R(x) for x in competition])


def check_properties(box: BlackBox, stars: Sequence[Star], seed: int = 0) -> dict[str, Violation | None]:
    rng = np.random.default_rng(seed)
    worst: dict[str, Violation | None] = dict.fromkeys("ABC")
    largest = dict.fromkeys("ABC", 0.0)
    for done, star in enumerate(stars):
        progress.report("Checking stars", done / len(stars))
        reach = exact_reach(box, star)
        slack: float | np.ndarray = 1e-9
        if reach is None:
            reach, error = sampled_reach(box, star, _SAMPLES, rng)
            # The second term covers an edge so rarely chosen that its own error is underestimated.
            slack = _STANDARD_ERRORS * error + _STANDARD_ERRORS**2 / 2 / _SAMPLES
        for names, bound, side in (
            ("A", box.alpha * star.g, 1),
            ("BC", lower_bounds(box, star), 1),
            ("C", star.g, -1),
        ):
            excess = side * (bound - reach) - slack
            e = int(excess.argmax())
            for name in names:
                if excess[e] > largest[name]:
                    largest[name] = excess[e]
                    worst[name] = Violation(star, e, float(reach[e]), float(bound[e]))
    return worst


def random_stars(box: BlackBox, count: int, seed: int = 0) -> list[Star]:
    """Feasible stars that the box takes, most of them full, since that is where bounds are tight."""
    stars = _stars(np.random.default_rng(seed))
    return list(islice((star for star in stars if not isinstance(box, BuiltInBox) or box.fits(star)), count))


def _stars(rng: np.random.Generator) -> Iterator[Star]:
    while True:
        size = int(rng.integers(1, 7))
        patience = int(rng.integers(1, size + 1))
        p = np.clip(rng.uniform(-0.1, 1.2, size) * rng.choice([1, 1, 1 / size]), 0.01, 1)
        g = rng.uniform(0.05, 1, size)
        g = np.minimum(g * min(1 / (g @ p), patience / g.sum()) * rng.choice([1, 1, 1, 0.6]), 1)
        yield Star(g, p, patience)
