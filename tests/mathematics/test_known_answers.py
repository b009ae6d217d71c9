import pytest

import osmt
from tests.mathematics.support import ANSWERS, assert_within_error, known

INSTANCES = ANSWERS["instances"]
ONE_SIDED = [name for name in INSTANCES if name != "two-sided"]


@pytest.mark.parametrize("name", INSTANCES)
def test_lp(name):
    solution = osmt.solve(known(name))
    assert solution.value == pytest.approx(INSTANCES[name]["lp_value"], abs=1e-6)
    assert solution.f == pytest.approx(INSTANCES[name]["f"], abs=1e-6)


@pytest.mark.parametrize("rounds", ANSWERS["bounds"])
def test_bounds(rounds):
    found = osmt.bounds(None if rounds == "limit" else int(rounds))
    assert found == pytest.approx(ANSWERS["bounds"][rounds], abs=1e-9)


@pytest.mark.parametrize("name", ONE_SIDED)
def test_exact_rewards(name):
    expected = INSTANCES[name]["reward"]
    found = {policy: osmt.simulate(known(name), policy, exact=True).mean for policy in expected}
    assert found == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("name", ONE_SIDED)
def test_sequence_lp_value(name):
    result = osmt.simulate(known(name), "sequence-lp", exact=True)
    value, n = INSTANCES[name]["sequence_lp_value"], known(name).rounds
    assert result.yardstick * result.lp_value == pytest.approx(value, abs=1e-6)
    assert result.guarantee * result.lp_value == pytest.approx((1 - (1 - 1 / n) ** n) * value)
    assert result.ratio >= result.guarantee - 1e-9


def test_two_sided_reward():
    instance = known("two-sided")
    result = osmt.simulate(instance, "attn1", runs=1_000_000)
    assert_within_error(result.mean, result.stderr, INSTANCES["two-sided"]["reward"]["attn1"])
    assert result.guarantee == osmt.bounds(instance.rounds)["two-sided"]
