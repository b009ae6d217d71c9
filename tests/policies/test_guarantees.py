"""What the frameworks earn, against their theorems."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given

import osmt
from osmt.blackbox.boxes import BOXES
from osmt.evaluation.verdicts import ratio_error
from osmt.model import theory
from tests.support import assert_within_error, examples, instances, known

LARGE = osmt.generate("uniform", items=100, types=100, density=0.1, patience=3, rate_spread=0.5)
RUNS = 40_000
CALIBRATION_ERROR = 3e-4


def attn1_closed_form(instance, alpha=0.5):
    solution, a, n = osmt.solve(instance), instance.arrays, instance.rounds
    used = solution.f > 0
    load = np.bincount(a.item, a.p * solution.f)[a.item[used]]
    return solution.edge_values[used] @ (-np.expm1(n * np.log1p(-alpha * load / n)) / load)


def test_attn1_is_on_its_closed_form_at_scale():
    result = osmt.simulate(LARGE, "attn1", RUNS)
    assert_within_error(result.mean, result.stderr, attn1_closed_form(LARGE))
    assert result.shortfalls == ()


@examples(40)
@given(instances(item_timeouts=False))
def test_attn1_is_on_its_closed_form_exactly(instance):
    result = osmt.simulate(instance, "attn1", exact=True)
    assert result.mean == pytest.approx(attn1_closed_form(instance))
    assert result.ratio >= result.guarantee - 1e-9


def test_attn3_earns_its_guarantee_at_scale():
    result = osmt.simulate(LARGE, "attn3", RUNS)
    assert result.guarantee == osmt.bounds(100)["attn3"]
    assert_within_error(result.ratio, ratio_error(result), result.guarantee, CALIBRATION_ERROR)
    assert abs(result.ratio - result.guarantee) < 0.003


@pytest.mark.parametrize(
    ("policy", "target"),
    [("attn2", 0.99 ** np.arange(100)), ("attn3", theory.attn3_safe(BOXES["uniform"].R, 100)[:-1])],
)
def test_safe_share_is_on_target_in_every_round(policy, target):
    result = osmt.simulate(LARGE, policy, RUNS)
    assert_within_error(*result.measurement.safe, target, CALIBRATION_ERROR)
    assert result.shortfalls == ()


@pytest.mark.parametrize("rounds", [10, 67, 1_000])
@pytest.mark.parametrize("policy", ["attn2", "attn3"])
def test_calibration_by_simulation_is_close_to_exact_calibration(policy, rounds):
    instance = replace(known("starved-edge"), rounds=rounds)
    exact = osmt.simulate(instance, policy, exact=True)
    simulated = osmt.simulate(instance, policy, exact=True, population=20_000)
    assert simulated.ratio == pytest.approx(exact.ratio, abs=0.003)
    assert simulated.safe == pytest.approx(exact.safe, abs=0.003)


def test_attn3_levels_every_edge():
    result = osmt.simulate(known("wide-stars"), "attn3", exact=True)
    assert result.probes == pytest.approx(result.guarantee * result.solution.f)


def test_weighted_attn3_earns_its_guarantee_on_the_hard_instance():
    small = osmt.simulate(osmt.generate("complete", items=8), "attn3", black_box="weighted", exact=True)
    assert small.ratio == pytest.approx(small.guarantee, abs=1e-9)
    large = osmt.simulate(osmt.generate("complete", items=30), "attn3", 30_000, black_box="weighted")
    assert_within_error(large.ratio, ratio_error(large), large.guarantee, CALIBRATION_ERROR)
    assert large.guarantee > 0.5101


@pytest.mark.parametrize(("policy", "ratio"), [("attn2", 0.41244), ("attn3", 0.45960)])
def test_correlated_safety_falls_short_and_says_so(policy, ratio):
    instance = known("correlated-safety")
    result = osmt.simulate(instance, policy, exact=True)
    assert result.ratio == pytest.approx(ratio, abs=1e-5)
    assert result.ratio < osmt.bounds()[policy] < result.guarantee
    for found in (result, osmt.simulate(instance, policy, 100)):
        assert "less often than the proof assumes" in found.shortfalls[0]


def test_correlated_safety_has_a_positive_covariance():
    covariance = osmt.simulate(known("correlated-safety"), "attn2", exact=True).measurement.covariance
    assert covariance[0, 1] == pytest.approx(0.023, abs=5e-4)


@pytest.mark.parametrize("policy", ["attn2", "attn3"])
def test_item_timeouts_leave_no_theorem_and_a_low_safe_share(policy):
    result = osmt.simulate(osmt.Instance([("u", 1), ("spare", 1)], ["v"], [], 5), policy, 100)
    assert result.guarantee is None
    hard = osmt.generate("complete", items=6)
    instance = replace(hard, offline=[item._replace(timeout=2) for item in hard.offline])
    assert "run out of probes" in osmt.simulate(instance, policy).shortfalls[-1]


@pytest.mark.parametrize("exact", [True, False])
@pytest.mark.parametrize("policy", ["attn1", "attn2", "attn3", "plain"])
def test_breakdown_adds_up_to_the_lp(policy, exact):
    result = osmt.simulate(known("wide-stars"), policy, 100_000, exact=exact)
    parts = result.breakdown
    assert sum(parts) == pytest.approx(result.lp_value)
    assert parts.earned == result.mean
    assert (parts.pretended > 0) == (policy in ("attn1", "attn3"))
    assert (parts.unavailable > 0) == (policy in ("attn2", "attn3"))
    # They add up before they are scaled to fit, too.
    unscaled = result.mean + result.measurement.losses.sum()
    assert unscaled == pytest.approx(result.lp_value, rel=1e-12 if exact else 0.005)
