"""GKPS, both as people watch it and as the round loop runs it."""

from itertools import combinations

import numpy as np
import pytest

import osmt
from osmt.blackbox.boxes import BOXES
from osmt.blackbox.rounding import pairings
from tests.support import STANDARD_ERRORS, assert_frequencies

TRIALS = 8_000


def in_python(g, rng):
    return osmt.gkps(g, rng)


def compiled(g, rng):
    return BOXES["uniform"].order(osmt.Star(g, np.full(len(g), 0.1), len(g)), rng)


@pytest.mark.parametrize("rounding", [in_python, compiled])
@pytest.mark.parametrize("g", [[0.5] * 4, [0.3, 1, 0.9, 0.15, 0.6, 0.45], [0.1, 0.2]])
def test_marginals_degree_and_negative_correlation(rounding, g):
    g, rng = np.array(g), np.random.default_rng(0)
    chosen = np.zeros((TRIALS, len(g)), dtype=bool)
    for row in chosen:
        row[rounding(g, rng)] = True
    assert_frequencies(chosen, g)
    assert set(chosen.sum(axis=1)) == {np.floor(g.sum()), np.ceil(g.sum())}
    for subset in (list(edges) for size in (2, 3) for edges in combinations(range(len(g)), size)):
        for hits, chances in ((chosen, g), (~chosen, 1 - g)):
            independent = chances[subset].prod()
            assert (
                hits[:, subset].all(axis=1).mean()
                <= independent + STANDARD_ERRORS * (independent / TRIALS) ** 0.5
            )


def test_each_pairing_keeps_the_sum_and_settles_an_edge():
    g = [0.3, 0, 0.9, 1, 0.15, 0.6]
    for seed in range(20):
        *moves, last = pairings(g, np.random.default_rng(seed))
        for move in moves:
            assert sum(move.values) == pytest.approx(sum(g))
            assert {move.values[e] for e in move.edges} & {0, 1}
        assert set(last.values) == {0, 1}


def test_whole_values_are_left_alone():
    assert osmt.gkps([1, 0, 1], np.random.default_rng(0)) == [0, 2]
    assert osmt.gkps([], np.random.default_rng(0)) == []


def test_the_numbers_need_not_be_a_sequence():
    assert osmt.gkps({"a": 1, "b": 0, "c": 1}.values(), np.random.default_rng(0)) == [0, 2]
