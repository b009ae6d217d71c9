import pytest

import osmt
from osmt.blackbox.boxes import BOXES
from osmt.model.theory import early_rounds
from tests.known_answers.enumerate import entry
from tests.support import ANSWERS, PROVED, assert_within_error, known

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
    expected = ANSWERS["bounds"][rounds]
    assert {name: found[name] for name in expected} == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize("box", PROVED["guarantees"])
def test_proved_bounds(box):
    for rounds, expected in PROVED["guarantees"][box].items():
        found = osmt.bounds(int(rounds), black_box=box)
        assert found["attn3-repaired"] == pytest.approx(expected["attn3-repaired"], abs=1e-12)
        assert found["two-sided-tight"] == pytest.approx(expected["two-sided"], abs=1e-12)
        assert early_rounds(BOXES[box].alpha, BOXES[box].R, int(rounds)) == expected["early_rounds"]


@pytest.mark.parametrize("box", ["uniform", "weighted"])
@pytest.mark.parametrize("name", PROVED["rewards"])
def test_exact_rewards_with_each_box(name, box):
    expected = PROVED["rewards"][name][box]
    found = {
        policy: osmt.simulate(known(name), policy, exact=True, black_box=box).mean for policy in expected
    }
    assert found == pytest.approx(expected, rel=1e-8)


@pytest.mark.parametrize("name", INSTANCES)
def test_exact_rewards(name):
    expected = INSTANCES[name]["reward"]
    found = {policy: osmt.simulate(known(name), policy, exact=True).mean for policy in expected}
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
    assert result.guarantee == osmt.bounds(instance.rounds)["two-sided-tight"]


def test_the_repair_keeps_the_guarantee_that_attn2_loses():
    repaired, published = (
        osmt.simulate(known("correlated-safety"), policy, exact=True)
        for policy in ("attn2-repaired", "attn2")
    )
    assert published.ratio < published.guarantee == repaired.guarantee < repaired.ratio
    assert repaired.measurement.covariance[0, 1] <= 1e-15
