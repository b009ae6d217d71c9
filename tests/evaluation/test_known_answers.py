import pytest

import osmt
from examples.two_phase import TwoPhase
from tests.known_answers.enumerate import entry
from tests.support import ANSWERS, assert_within_error, known

INSTANCES = ANSWERS["instances"]


@pytest.mark.parametrize("name", INSTANCES)
def test_lp(name):
    solution = osmt.solve(known(name))
    assert solution.value == pytest.approx(INSTANCES[name]["lp_value"], abs=1e-6)
    if "f" in INSTANCES[name]:  # left out where the optima are tied
        assert solution.f == pytest.approx(INSTANCES[name]["f"], abs=1e-6)


@pytest.mark.parametrize("rounds", ANSWERS["bounds"])
def test_bounds(rounds):
    found = osmt.bounds(None if rounds == "limit" else int(rounds))
    assert found == pytest.approx(ANSWERS["bounds"][rounds], abs=1e-9)


@pytest.mark.parametrize("name", INSTANCES)
def test_exact_rewards(name):
    expected = dict(INSTANCES[name]["reward"])
    if name == "complete-5":  # a million branches
        del expected["two-phase"]
    found = {
        policy: osmt.simulate(known(name), TwoPhase if policy == "two-phase" else policy, exact=True).mean
        for policy in expected
    }
    assert found == pytest.approx(expected, rel=1e-8)


@pytest.mark.parametrize("name", ["two-sided", "fractional-rates", "correlated-safety", "burnt-probe"])
def test_the_enumeration_gives_the_recorded_answers_and_ours(name):
    found, recorded = entry(name, INSTANCES[name]["f"]), INSTANCES[name]
    assert found["lp_value"] == pytest.approx(recorded["lp_value"])
    for policy, reward in found["reward"].items():
        assert reward == pytest.approx(recorded["reward"].get(policy, reward), rel=1e-7), policy
        assert reward == pytest.approx(osmt.simulate(known(name), policy, exact=True).mean, rel=1e-7), policy


@pytest.mark.parametrize("name", [name for name in INSTANCES if "sequence_lp_value" in INSTANCES[name]])
def test_sequence_lp_value(name):
    value, n = INSTANCES[name]["sequence_lp_value"], known(name).rounds
    for policy in ("sequence-lp", "priced"):
        result = osmt.simulate(known(name), policy, exact=True)
        assert result.guarantee * result.lp_value == pytest.approx((1 - (1 - 1 / n) ** n) * value)
        assert result.ratio >= result.guarantee - 1e-9


def test_two_sided_reward():
    instance = known("two-sided")
    result = osmt.simulate(instance, "attn1", runs=1_000_000)
    assert_within_error(result.mean, result.stderr, INSTANCES["two-sided"]["reward"]["attn1"])
    assert result.guarantee == osmt.bounds(instance.rounds)["two-sided"]


def test_the_repair_keeps_the_guarantee_that_attn2_loses():
    repaired, published = (
        osmt.simulate(known("correlated-safety"), policy, exact=True)
        for policy in ("attn2-repaired", "attn2")
    )
    assert published.ratio < published.guarantee == repaired.guarantee < repaired.ratio
    assert repaired.measurement.covariance[0, 1] <= 1e-15
