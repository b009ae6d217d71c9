"""Each policy's Python definition against its twin in the engine."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given

import osmt
from tests.support import (
    ANSWERS,
    BOX_POLICIES,
    COMPILED,
    applicable,
    assert_within_error,
    examples,
    instances,
    known,
    stocked,
)

# Where orders tie, the definition and the twin may choose differently among them.
TIED = ("optimal",)


def assert_twins(instance, policies=COMPILED):
    for policy in (name for name in applicable(instance) if name in policies):
        fast, plain = (osmt.simulate(instance, policy, exact=True, compiled=how) for how in (True, False))
        assert plain.mean == pytest.approx(fast.mean, rel=1e-9, abs=1e-12), policy
        if policy not in TIED:
            assert plain.probes == pytest.approx(fast.probes, abs=1e-9), policy
            assert plain.safe == pytest.approx(fast.safe, abs=1e-9), policy
            assert plain.measurement.covariance == pytest.approx(fast.measurement.covariance, abs=1e-9), (
                policy
            )
        if fast.breakdown:
            assert plain.breakdown == pytest.approx(fast.breakdown, abs=1e-9 * fast.lp_value), policy


@pytest.mark.parametrize("name", ANSWERS["instances"])
def test_on_the_known_answers(name):
    if name == "complete-5":  # pretend probes on five edges make millions of branches
        assert_twins(known(name), ["plain", "greedy", "priced", "sequence-lp", "optimal"])
        assert_twins(osmt.generate("complete", items=3))
    else:
        assert_twins(known(name))


@examples(40)
@given(instances(most_items=3, most_rounds=5))
def test_on_generated_instances(instance):
    assert_twins(instance)


@examples(25)
@given(stocked(most_items=2))
def test_with_copies_and_periods(instance):
    assert_twins(instance)


@pytest.mark.parametrize("item_timeout", [None, 2])
@pytest.mark.parametrize("policy", BOX_POLICIES)
def test_under_the_weighted_box_which_draws_real_numbers(policy, item_timeout):
    items, types = [(u, item_timeout) for u in "abc"], [("patient", 2, None), ("hasty", 2, 2)]
    chances = {"patient": (0.6, 0.1, 0.3), "hasty": (0.2, 0.7, 0.3)}
    edges = [(u, v, p, 1 + p) for v in chances for u, p in zip("abc", chances[v], strict=True)]
    instance, how = osmt.Instance(items, types, edges, 3), {"black_box": "weighted", "population": 500}
    exact = osmt.simulate(instance, policy, exact=True, **how)
    for runs, compiled in ((2_500, False), (200_000, True)):
        sampled = osmt.simulate(instance, policy, runs, compiled=compiled, **how)
        assert_within_error(*sampled.measurement.probes, exact.probes)
        assert_within_error(*sampled.measurement.safe, exact.safe)


def test_the_weighted_box_cannot_be_enumerated_and_says_so():
    with pytest.raises(osmt.InstanceError, match="draws real numbers"):
        osmt.simulate(known("greedy-trap"), "attn1", exact=True, black_box="weighted", compiled=False)


def test_an_edge_that_never_sells_does_not_trouble_the_weighted_box():
    edges = [("a", "v", 0.9, 1), ("b", "v", 0.9, 2)]
    instance = osmt.Instance("abc", [("v", 3, 2)], edges, 3)
    with_dud = replace(instance, edges=[*edges, ("c", "v", 0, 5)])
    means = [
        osmt.simulate(each, "attn3", exact=True, black_box="weighted").mean for each in (instance, with_dud)
    ]
    assert np.isclose(*means, rtol=1e-12)
