"""The built-in boxes against an enumeration that shares no code with them."""

from itertools import permutations, product

import numpy as np
import pytest
from scipy.integrate import quad

import osmt
from osmt.blackbox.asking import sampled_orders, summary_of
from osmt.blackbox.boxes import BOXES
from osmt.blackbox.stars import feasible_star
from osmt.blackbox.worst_star import random_stars
from osmt.formats.samples import sample_names
from tests.support import assert_within_error

CORNERS = [
    feasible_star([1], [1], 1),
    feasible_star([1, 1, 1], [0.5, 0.25, 0.25], 3),
    feasible_star([0.5, 0.5], [1, 1], 2),
    feasible_star([0.5, 0.5, 1, 0.25], [0.1, 0.2, 0.3, 0.4], 3),
]


def pivotal(g):
    """Every outcome of GKPS with its chance, always pairing the first two fractional entries."""
    loose = [i for i, x in enumerate(g) if 1e-12 < x < 1 - 1e-12]
    if len(loose) < 2:
        yield from coins(g)
        return
    i, j = loose[:2]
    up, down = min(1 - g[i], g[j]), min(g[i], 1 - g[j])
    for shift, chance in ((up, down / (up + down)), (-down, up / (up + down))):
        moved = list(g)
        moved[i], moved[j] = g[i] + shift, g[j] - shift
        yield from ((chosen, chance * rest) for chosen, rest in pivotal(moved))


def coins(g):
    for tosses in product([False, True], repeat=len(g)):
        if (chance := np.where(tosses, g, 1 - np.array(g)).prod()) > 1e-13:
            yield np.flatnonzero(tosses).tolist(), chance


def uniform_reach(star):
    reach = np.zeros(len(star.g))
    for chosen, chance in pivotal(star.g):
        orders = [list(order) for order in permutations(chosen) if order]
        for order in orders:
            reach[order] += chance / len(orders) * np.cumprod([1, *(1 - star.p[order[:-1]])])
    return reach


def weighted_reach(star):
    c = star.g * star.p
    reach = np.zeros(len(star.g))
    for chosen, chance in coins(star.g):
        for e in chosen:
            others = [j for j in chosen if j != e]
            p, pace = star.p[others], (1 - c[others]) / (1 - c[e])
            kinks = [1 / x for x in pace if x > 1]
            unsold = quad(
                lambda y, p, pace: (1 - p * np.minimum(1, y * pace)).prod(), 0, 1, (p, pace), points=kinks
            )
            reach[e] += chance * unsold[0]
    return reach


@pytest.mark.parametrize(("name", "enumerated"), [("uniform", uniform_reach), ("weighted", weighted_reach)])
def test_reach_matches_enumeration(name, enumerated):
    for star in CORNERS + random_stars(60):
        assert BOXES[name].reach(star) == pytest.approx(enumerated(star), abs=1e-10)


@pytest.mark.parametrize("name", BOXES)
def test_reach_on_a_wide_star(name):
    # With every edge chosen and alike, an edge is in each place equally often.
    star = osmt.Star(np.ones(100), np.full(100, 0.01), 100)
    assert BOXES[name].reach(star) == pytest.approx(1 - 0.99**100, abs=1e-12)


@pytest.mark.parametrize("name", BOXES)
@pytest.mark.parametrize("patience", [3, 4])
def test_orders_reach_edges_as_often_as_the_formula_says(name, patience):
    star = feasible_star([0.9, 0.5, 1, 0.25], [0.7, 0.05, 0.15, 0.1], patience)
    sampled = summary_of(sampled_orders(BOXES[name], star, 8_000, np.random.default_rng(0)), star)
    assert_within_error(*sampled, BOXES[name].reach(star))


@pytest.mark.parametrize("name", BOXES)
def test_properties_hold(name):
    assert osmt.check_black_box(name, stars=1_000) == dict.fromkeys("ABC")


@pytest.mark.parametrize("name", sample_names())
def test_the_weighted_box_takes_every_sample(name):
    result = osmt.simulate(osmt.sample(name), "attn1", 2_000, black_box="weighted")
    assert result.mean > 0 and result.shortfalls == ()


@pytest.mark.parametrize(
    ("g", "p", "cause"),
    [([], [], "one edge"), ([1, 1], [0.6, 0.6], "buys at most"), ([1] * 3, [0] * 3, "patience")],
)
def test_infeasible_stars_are_refused(g, p, cause):
    with pytest.raises(osmt.InstanceError, match=cause):
        feasible_star(g, p, 2)
