"""The engine's chances of reaching each edge, against the boxes' definitions."""

import numpy as np
import pytest

import osmt
from osmt.blackbox.boxes import BOXES
from osmt.engine.reach import box_reach
from osmt.engine.tables import lay_out


def wide_star(size, heaviest):
    """A star that sells for sure under its plan, where one edge makes `heaviest` of the sales."""
    rng = np.random.default_rng(size)
    sales = rng.permutation(np.append((1 - heaviest) * rng.dirichlet(np.ones(size - 1)), heaviest))
    g = sales + (1 - sales) * rng.random(size)
    return osmt.Star(g, sales / g, size)


@pytest.mark.parametrize("name", ["uniform", "weighted"])
@pytest.mark.parametrize("size", [2, 5, 16, 17, 60])
@pytest.mark.parametrize("heaviest", [0.01, 0.5, 0.999, 1])
def test_reach_is_that_of_the_definition(name, size, heaviest):
    star, items = wide_star(size, heaviest), [str(u) for u in range(size)]
    edges = [(item, "buyer", p) for item, p in zip(items, star.p, strict=True)]
    market = lay_out(osmt.Instance(items, ["buyer"], edges, 1), star.g, BOXES[name])
    reach = np.zeros(size)
    with market.workspace() as (scratch, _, ask):
        scratch.star[:size] = range(size)
        box_reach(market.box, market.stars.g, market.stars.p, 0, size, scratch, ask)
        reach[market.edges] = scratch.reach[:size]
    assert reach == pytest.approx(BOXES[name].reach(star), abs=1e-12)
