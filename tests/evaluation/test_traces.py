import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import osmt
from osmt.evaluation.catalogue import POLICIES
from tests.support import (
    BOX_POLICIES,
    COMPILED,
    applicable,
    assert_frequencies,
    examples,
    instances,
    known,
    mixed_stars,
)
from tests.trace_checker import check_trace


def arrivals(trace):
    return [event["online"] for event in trace.events if event["kind"] == "arrive"]


@examples(50)
@given(instances(), st.integers(0, 2**64 - 1))
def test_every_policy_keeps_the_rules(instance, seed):
    for policy in applicable(instance):
        for run in range(4):
            check_trace(instance, osmt.trace(instance, policy, seed, run))


@pytest.mark.parametrize("box", ["uniform", "weighted"])
@pytest.mark.parametrize("policy", BOX_POLICIES)
def test_wide_stars_keep_the_rules(policy, box):
    instance = mixed_stars()
    for run in range(30):
        check_trace(instance, osmt.trace(instance, policy, run=run, black_box=box))


@pytest.mark.parametrize("policy", COMPILED)
def test_trace_k_is_run_k(policy):
    instance = mixed_stars()
    rewards = osmt.simulate(instance, policy, 50_000, seed=7).rewards  # more than one batch
    runs = [*range(20), 31_337, 49_999]
    assert [osmt.trace(instance, policy, 7, run).reward for run in runs] == rewards[runs].tolist()


@pytest.mark.parametrize("policy", ["attn1", "attn3", "greedy"])
def test_workers_change_nothing(policy):
    one, three = (osmt.simulate(mixed_stars(), policy, 100_000, workers=workers) for workers in (1, 3))
    assert (one.mean, one.stderr, one.breakdown) == (three.mean, three.stderr, three.breakdown)
    for name in ("rewards", "safe", "probes"):
        assert np.array_equal(getattr(one, name), getattr(three, name))


def test_all_policies_meet_the_same_buyers():
    instance = known("wide-stars")
    met = {
        (seed, run): {tuple(arrivals(osmt.trace(instance, policy, seed, run))) for policy in POLICIES}
        for seed, run in ((0, 0), (0, 1), (1, 0))
    }
    assert [len(buyers) for buyers in met.values()] == [1, 1, 1]
    assert len(set.union(*met.values())) == 3


def test_types_arrive_at_their_rates():
    rates = np.array([0, 5, 0.2, 1, 0, 1, 3, 0.05])
    instance = osmt.Instance(["u"], [(f"v{v}", rate) for v, rate in enumerate(rates)], [], 10_000)
    met = [int(name[1:]) for run in range(3) for name in arrivals(osmt.trace(instance, "plain", run=run))]
    assert_frequencies(np.eye(len(rates))[met], rates / rates.sum())


def test_the_first_run_that_a_visitor_sees_shows_every_kind_of_event():
    # The home page plays it, and a lesson tells the class to watch for a pretend probe and a discard.
    events = osmt.trace(osmt.sample("shop"), "attn3").events
    assert {event["kind"] for event in events} == {"arrive", "plan", "probe", "pretend", "discard"}
    assert {event["success"] for event in events if event["kind"] == "probe"} == {True, False}
