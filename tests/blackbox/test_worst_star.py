"""The search for a box's worst star, on boxes whose worst is known."""

import math

import numpy as np
import pytest

import osmt
from osmt.blackbox import stars
from osmt.blackbox.loading import find_box
from osmt.blackbox.measuring import Measured
from osmt.blackbox.properties import examine
from tests.support import assert_within_error


class Relabelled(osmt.UniformBox):
    alpha = 0.52


class Sampled(osmt.BlackBox):
    """Any other edge comes first half the time, so its true α is 1/2."""

    alpha = 0.52

    def R(self, x):
        return 1 - x / 2

    def order(self, star, rng):
        chosen = osmt.gkps(star.g, rng)[: star.patience]
        return chosen if rng.random() < 0.5 else chosen[::-1]


class Sorting(osmt.UniformBox):
    """An edge with a small g and the highest p waits behind one that almost surely sells."""

    def order(self, star, rng):
        return sorted(osmt.gkps(star.g, rng), key=lambda e: star.p[e])[: star.patience]


@pytest.mark.parametrize("seed", range(3))
def test_the_uniform_box_is_no_better_than_a_half(seed):
    found, _ = examine(Relabelled(), Relabelled().R, 10, seed)
    assert 0.5 <= found.least.share < 0.501
    assert [name for name, violation in found.violations(0.52).items() if violation] == ["A"]
    assert not any(found.violations(0.5).values())


def test_the_weighted_box_nears_its_bound_with_eight_edges():
    box = find_box("weighted")
    assert 1 - 1 / math.e < examine(box, box.R, 10, 0)[0].least.share < 0.66


def test_samples_tell_a_half_from_a_little_more():
    found, _ = examine(Sampled(), Sampled().R, 10, 0)
    assert_within_error(found.least.share, found.least.stderr, 0.5, slack=0.002)
    assert found.violations(0.52)["A"] and not any(found.violations(0.5).values())


def test_a_box_that_sorts_starves_an_edge_and_its_guarantees_follow():
    box = find_box(Sorting)
    found, _ = examine(box, box.R, 10, 0)
    alpha, follow = found.least.share, found.guarantees(box.R)
    assert alpha < 0.06 and all(found.violations(box.alpha).values())
    assert follow["attn1"] == pytest.approx(1 - math.exp(-alpha)) and follow["attn3"] < 0.1


def test_a_subclass_plays_by_its_own_order():
    """The safe offer comes second, so it is made only when the long shot fails."""
    instance = osmt.Instance("ab", "v", [("a", "v", 0.2, 0.001), ("b", "v", 0.8, 1)], 1)
    result = osmt.simulate(instance, "plain", 3_000, black_box=Sorting())
    assert_within_error(result.mean, result.stderr, 0.8 * 0.8 + 0.2 * 0.001)


def test_luck_does_not_break_a_bound_that_is_met_exactly():
    rng, star = np.random.default_rng(0), stars.feasible_star([0.01], [1], 1)
    found = [Measured(Sampled(), star, 30, rng) for _ in range(300)]
    assert sum(each.reach[0] == each.stderr[0] == 0 for each in found) > 200
    assert not any(each.differs_from(star.g)[0] for each in found)


def test_every_star_that_is_tried_is_feasible():
    rng = np.random.default_rng(0)
    for star in [
        *stars.corners(0.01),
        *(s for s, _ in zip(stars.random_stars(rng), range(50), strict=False)),
    ]:
        for _ in range(8):
            stars.feasible_star(*star)
            assert 0 < min(*star.g, *star.p) <= max(*star.g, *star.p) <= 1 and len(star.g) <= stars.MOST_EDGES
            star = stars.neighbour(star, int(rng.integers(len(star.g))), 0.01, rng)
