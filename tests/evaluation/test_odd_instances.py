import numpy as np
import pytest

import osmt
from osmt import Instance
from osmt.support import limits
from tests.support import COMPILED, applicable, assert_within_error
from tests.trace_checker import check_trace


def complete(p, w, rounds=3, items="ab", types=("x", "y")):
    instance = Instance(items, types, [], rounds)
    edges = [(u.id, v.id, p, w) for u in instance.offline for v in instance.online]
    return Instance(items, types, edges, rounds)


ODD = {
    "one round": complete(0.5, 2, rounds=1),
    "one sure sale": complete(1, 1, rounds=1, items="a", types="x"),
    "no edges": Instance("ab", "xy", [], 3),
    "p = 0": complete(0, 1),
    "p = 1": complete(1, 1),
    "all weights 0": complete(0.5, 0),
    "a type with rate 0": complete(0.5, 1, types=[("x", 0), ("y", 3)]),
    "an isolated item and type": Instance("ab", "xy", [("b", "x", 0.5, 1)], 3),
    "the largest weights": complete(0.5, limits.MAX_NUMBER),
    "tiny weights": complete(0.5, 1e-100),
    "the largest timeouts": complete(0.5, 1, items=[("a", 10**9), ("b", 1)], types=[("x", 1, 10**9)]),
}


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("box", ["uniform", "weighted"])
@pytest.mark.parametrize("name", ODD)
def test_every_policy_gives_sound_numbers(name, box):
    instance = ODD[name]
    how = {"black_box": box, "population": 200}
    for policy in applicable(instance):
        result = osmt.simulate(instance, policy, 4_000 if policy in COMPILED else 200, **how)
        assert np.isfinite([result.ratio, result.stderr, *result.safe, *result.probes]).all()
        assert 0 <= result.mean <= result.lp_value + 5 * result.stderr
        if result.breakdown:
            assert sum(result.breakdown) == pytest.approx(result.lp_value, rel=1e-9, abs=0)
        check_trace(instance, osmt.trace(instance, policy, black_box=box))
        if policy in COMPILED or box == "uniform":
            exact = osmt.simulate(instance, policy, exact=True, **how)
            assert_within_error(result.mean, result.stderr, exact.mean, slack=1e-9 * exact.mean)


@pytest.mark.parametrize("name", ["no edges", "p = 0", "all weights 0"])
def test_with_nothing_to_earn_the_ratio_is_one(name):
    result = osmt.simulate(ODD[name], "attn3", 10)
    assert (result.lp_value, result.mean, result.ratio) == (0, 0, 1)


def test_an_item_takes_a_probe_in_each_of_the_most_rounds():
    result = osmt.simulate(complete(1e-12, 1, limits.MAX_ROUNDS, items="a", types="x"), "plain", 5)
    assert result.probes.tolist() == [limits.MAX_ROUNDS]
    assert result.safe.min() == 1
