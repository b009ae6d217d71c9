"""The proofs that are not the paper's: of the repaired frameworks, and of ATTN1 with item timeouts."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import osmt
from osmt.blackbox.base import Wrapped
from osmt.blackbox.boxes import BOXES
from osmt.evaluation.catalogue import POLICIES
from tests.support import assert_within_error, examples, instances, known, stocked

REPAIRED = ["attn2-repaired", "attn3-repaired"]
WITH_COPIES = stocked(item_timeouts=False).map(lambda instance: replace(instance, periods=()))


@pytest.mark.parametrize("policy", REPAIRED)
@examples(50)
@given(instances(item_timeouts=False, most_items=5) | WITH_COPIES, st.sampled_from(["uniform", "weighted"]))
def test_items_are_safe_on_target_never_together_and_every_edge_gets_its_guarantee(policy, instance, box):
    result = osmt.simulate(instance, policy, exact=True, black_box=box)
    target = POLICIES[policy].safe_target(BOXES[box], instance.rounds)[:-1]
    assert result.safe == pytest.approx(target, abs=1e-9)
    assert np.triu(result.measurement.covariance, 1).max() <= 1e-12
    assert (result.probes >= result.guarantee * result.solution.f - 1e-9).all()
    assert result.proved and result.shortfalls == ()


@pytest.mark.parametrize("policy", REPAIRED)
def test_they_take_a_users_own_box(policy):
    instance, own = known("wide-stars"), Wrapped(BOXES["weighted"], "own")
    expected = osmt.simulate(instance, policy, exact=True, black_box="weighted")
    assert osmt.simulate(instance, policy, exact=True, black_box=own).mean == pytest.approx(expected.mean)
    sampled = osmt.simulate(instance, policy, 1_000, black_box=own)
    assert_within_error(*sampled.measurement.safe, expected.safe)
    assert_within_error(sampled.mean, sampled.stderr, expected.mean)


@pytest.mark.parametrize("policy", REPAIRED)
def test_the_safe_share_is_on_target_at_scale(policy):
    instance = osmt.generate("uniform", items=100, types=100, density=0.1, patience=3, rate_spread=0.5)
    result = osmt.simulate(instance, policy, 10_000, black_box="weighted")
    assert_within_error(*result.measurement.safe, POLICIES[policy].safe_target(BOXES["weighted"], 100)[:-1])
    assert result.ratio > result.guarantee


def test_only_the_papers_attn2_and_attn3_have_a_ratio_that_is_not_proved():
    results = [osmt.simulate(known("violin"), policy, 10) for policy in POLICIES]
    claims = [each.policy for each in results if each.guarantee is not None and not each.proved]
    assert claims == ["attn2", "attn3"]
    assert not any(each.proved for each in results if each.guarantee is None)


@examples(80)
@given(instances(most_items=3, most_rounds=9), st.sampled_from(["uniform", "weighted"]))
def test_two_sided_attn1_gives_every_edge_the_tight_guarantee(instance, box):
    result = osmt.simulate(instance, "attn1", exact=True, black_box=box)
    assert (result.probes >= result.guarantee * result.solution.f - 1e-9).all()
    assert result.guarantee >= osmt.bounds(instance.rounds, black_box=box)["two-sided-tight"] - 1e-12


@pytest.mark.parametrize("box", ["uniform", "weighted"])
@pytest.mark.parametrize("timeout", [1, 2, 3, 5])
def test_the_two_sided_guarantee_is_met_exactly_by_one_busy_item(timeout, box):
    instance = osmt.Instance([("u", timeout)], ["v"], [("u", "v", 1 / timeout, 1)], 9)
    result = osmt.simulate(instance, "attn1", exact=True, black_box=box)
    assert result.ratio == pytest.approx(result.guarantee, abs=1e-12)
