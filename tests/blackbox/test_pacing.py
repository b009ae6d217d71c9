"""Pacing, in exact fractions: every edge is reached as with coins, and no list outlasts the patience."""

from collections import Counter
from fractions import Fraction
from math import ceil, prod

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import osmt
from osmt.blackbox.asking import sampled_orders, summary_of
from osmt.blackbox.boxes import BOXES
from osmt.blackbox.pacing import pacing_steps
from osmt.blackbox.stars import feasible_star
from tests.support import PROVED, assert_within_error, examples

CHANCES = st.sampled_from([Fraction(0), Fraction(1)]) | st.fractions(0, 1, max_denominator=12)


def every_list(g, p):
    """Each list that pacing can pick, with its chance. No patience cuts it short."""
    lists, scripts = Counter(), [()]
    while scripts:
        script, tosses, weights = scripts.pop(), [], []

        def coin(chance, script=script, tosses=tosses, weights=weights):
            assert 0 <= chance <= 1 and not isinstance(chance, float)
            if len(tosses) >= len(script) and 0 < chance < 1:
                scripts.append((*tosses, False))
            tosses.append(script[len(tosses)] if len(tosses) < len(script) else chance > 0)
            weights.append(chance if tosses[-1] else 1 - chance)
            return tosses[-1]

        picks = tuple(step.edge for step in pacing_steps(g, p, len(g), coin) if step.picked)
        lists[picks] += prod(weights)
    return lists


def test_the_lists_of_a_known_star():
    star = PROVED["pacing"]
    found = every_list([*map(Fraction, star["g"])], [*map(Fraction, star["p"])])
    assert found == {tuple(picks): Fraction(chance) for picks, chance in star["lists"]}


@examples(400)
@given(st.lists(st.tuples(CHANCES, CHANCES), min_size=1, max_size=7))
def test_reach_is_that_of_coins_and_no_list_passes_the_patience(edges):
    g, p = zip(*edges, strict=True)
    lists, reach = every_list(g, p), [0] * len(g)
    for picks, chance in lists.items():
        for place, e in enumerate(picks):
            reach[e] += chance * prod(1 - p[j] for j in picks[:place])
    assert sum(lists.values()) == 1
    assert reach == [g[e] * prod(1 - g[j] * p[j] for j in range(e)) for e in range(len(g))]
    assert max(map(len, lists)) <= ceil(sum(g))


@pytest.mark.parametrize("patience", [1, 2, 3])
def test_a_buyer_whose_patience_binds_reaches_each_edge_as_the_box_says(patience):
    g = np.array([0.33, 0.05, 0.3, 0.12, 0.2]) * patience
    p = np.array([0.2, 1, 0.1, 0.9, 0.15]) if patience == 3 else np.array([0.6, 1, 0.1, 0.9, 0.3])
    star, box = feasible_star(g, p, patience), BOXES["weighted"]
    sampled = summary_of(sampled_orders(box, star, 10_000, np.random.default_rng(0)), star)
    assert_within_error(*sampled, box.reach(star))
    assert (box.reach(star) >= box.alpha * g).all()


def test_rounding_cannot_make_a_list_too_long():
    star = osmt.Star(np.full(3, 1 / 3 + 1e-12), np.zeros(3), 1)
    steps = pacing_steps(star.g.tolist(), star.p.tolist(), star.patience, coin=lambda chance: chance > 0)
    assert sum(step.picked for step in steps) == 1
