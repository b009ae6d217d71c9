from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import cvxpy
import numpy as np
import pytest
from hypothesis import given

import osmt
from osmt.model.lp import gain_from_one_more
from osmt.support import cache
from tests.support import ANSWERS, examples, instances, known


def assert_optimal(instance):
    """Feasibility, and a dual solution of the same value, both written out from the LP's definition."""
    solution, a = osmt.solve(instance), instance.arrays
    f, items, types = solution.f, len(instance.offline), len(instance.online)
    probes_allowed = np.where(a.rate > 0, a.patience, 0) * a.rate
    rows = [
        (a.item, a.p, np.ones(items)),
        (a.item, 1, a.item_timeout),
        (a.type, a.p, a.rate),
        (a.type, 1, probes_allowed),
    ]
    assert np.all((f >= 0) & (f <= a.rate[a.type]))
    assert not f[a.p * a.w == 0].any()
    assert solution.value == pytest.approx(a.w * a.p @ f)
    assert np.all(solution.duals >= 0)
    bound, uncovered = 0.0, a.w * a.p
    families = np.split(solution.duals, np.cumsum([items, items, types]))
    for (vertex, use, capacity), duals in zip(rows, families, strict=True):
        assert np.all(np.bincount(vertex, use * f, len(capacity)) <= capacity * (1 + 1e-12))
        bound += duals[duals > 0] @ capacity[duals > 0]
        uncovered = uncovered - use * duals[vertex]
    bound += np.maximum(uncovered, 0) @ a.rate[a.type]
    assert bound == pytest.approx(solution.value, rel=1e-7)
    assert all(row.binds for row in solution.constraints() if row.dual > 1e-9)


@examples(100)
@given(instances())
def test_small_solutions_are_feasible_and_optimal(instance):
    assert_optimal(instance)


@pytest.mark.parametrize("name", ANSWERS["instances"])
def test_known_solutions_are_feasible_and_optimal(name):
    assert_optimal(known(name))


def test_among_equal_plans_the_choice_depends_on_no_earlier_solve_and_no_other_thread():
    """All have one shape, so they share a statement. Equal rewards make many plans optimal."""
    draws = np.random.default_rng(0).choice([1, 2], (24, 9))
    complete = osmt.generate("complete", items=3)
    tied = [
        replace(complete, edges=[(u, v, 0.9, w) for (u, v, *_), w in zip(complete.edges, ws, strict=True)])
        for ws in draws
    ]

    def plans(threads):
        cache.clear()
        with ThreadPoolExecutor(threads) as pool:
            return [solution.f.tolist() for solution in pool.map(osmt.solve, tied)]

    assert plans(4) == plans(1)


def test_a_solution_holds_its_callers_own_instance():
    first, second = (replace(known("violin"), remarks=(f"Read from {name}.",)) for name in ("a.csv", "b.csv"))
    for instance in (first, second, first):
        assert osmt.solve(instance).instance is instance
        assert osmt.simulate(instance, "attn1", 2).solution.instance.notices == instance.notices


def test_a_large_solution_is_feasible_and_optimal():
    assert_optimal(osmt.generate("skewed", items=100, types=100, density=0.3, item_timeout=3, rate_spread=1))


def test_weights_from_a_billionth_to_a_billion():
    scaled = known("mixed-scales")
    assert_optimal(scaled)
    assert osmt.solve(scaled).value == pytest.approx(27_648_104_961.842, rel=1e-9)

    # The file's rates add up to 3.87, and are scaled to the rounds. An idle type keeps them as written.
    idle = ("nobody", scaled.rounds - sum(buyer.rate for buyer in scaled.online))
    as_written = replace(scaled, online=[*scaled.online, idle])
    assert_optimal(as_written)
    assert osmt.solve(as_written).value == pytest.approx(1_407_778_186.887, rel=1e-9)


def test_at_a_kink_one_more_unit_earns_the_lower_slope():
    # The first copy of the item earns 100 and a second earns 1, so every dual between them is optimal.
    instance = known("greedy-trap")
    solution = osmt.solve(instance)
    row = next(row for row in solution.constraints() if row.family == "item sales")
    assert solution.value == pytest.approx(100)
    assert 1 - 1e-9 <= row.dual <= 100 + 1e-9
    assert gain_from_one_more(instance, row.row) == pytest.approx(1)


def test_a_small_weight_counts_beside_a_huge_one():
    edges = [("gold", "rich", 1, 1e9), ("tin", "poor", 1, 1e-3), ("tin", "poorer", 1, 5e-4)]
    solution = osmt.solve(osmt.Instance(["gold", "tin"], ["rich", "poor", "poorer"], edges, 6))
    assert solution.f == pytest.approx([1, 1, 0])


@pytest.mark.parametrize("fault", [cvxpy.SolverError("failed"), ValueError("Cannot unpack"), None])
def test_no_status_of_the_solver_ends_in_a_traceback(fault, monkeypatch):
    def solve(*_, **__):
        if fault:
            raise fault

    monkeypatch.setattr(cvxpy.Problem, "solve", solve)
    monkeypatch.setattr(cvxpy.Problem, "status", "infeasible")
    with pytest.raises(osmt.InstanceError, match="The LP solver failed"):
        osmt.solve(replace(known("wide-stars"), name=repr(fault)))


def test_a_chance_just_short_of_1_beside_a_tiny_one():
    types = [("none", 3, None), ("sure", 3, 1), ("rare", 0.001, 2)]
    instance = osmt.Instance([("u", 1)], types, [("u", "sure", 1 - 1e-9, 1e8), ("u", "rare", 1e-7, 1e8)], 3)
    assert osmt.solve(instance).value == pytest.approx(1e8)
