"""The order of a graph's vertices, and which of its edges are drawn."""

from itertools import combinations

import numpy as np
import pytest

import osmt
from osmt.figures import graph


def crossings(solution, order):
    a = solution.instance.arrays
    ends = [(order.types.index(a.type[e]), order.items.index(a.item[e])) for e in np.flatnonzero(solution.f)]
    return sum((v - y) * (u - x) < 0 for (v, u), (y, x) in combinations(ends, 2))


@pytest.mark.parametrize(("size", "density"), [(30, 0.5), (100, 0.1)])
def test_a_large_graph_shows_the_lps_edges_with_few_crossings(size, density):
    solution = osmt.solve(osmt.generate("uniform", items=size, types=size, density=density))
    order, own = graph.order_of(solution), list(range(size))
    drawn = graph.drawn_edges(solution)
    assert drawn.tolist() == np.flatnonzero(solution.f).tolist()
    assert sorted(order.types) == sorted(order.items) == own
    assert graph.count_crossings(solution.instance, drawn, order) == crossings(solution, order)
    assert crossings(solution, order) < crossings(solution, graph.Order(own, own)) / 3


@pytest.mark.parametrize(
    "instance",
    [
        osmt.sample("shop"),
        osmt.generate("violins", items=40),
        osmt.generate("complete", items=8),
        osmt.generate("uniform", items=9, types=9, w=(0, 0)),
    ],
)
def test_the_instances_own_order_stays_if_it_is_small_or_none_is_better(instance):
    own = graph.Order(list(range(len(instance.online))), list(range(len(instance.offline))))
    assert graph.order_of(osmt.solve(instance)) == own
