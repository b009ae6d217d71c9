"""The round loop against exact evaluation, which shares none of its sampling."""

import numpy as np
import pytest

import osmt
from tests.support import BOX_POLICIES, COMPILED, assert_within_error, known, mixed_stars

RUNS = 200_000
CASES = {
    "fractional-rates": known("fractional-rates"),
    "wide-stars": known("wide-stars"),
    "mixed stars": mixed_stars(),
    "many rounds to a knot": osmt.generate("uniform", rounds=400, p=(0.001, 0.004)),
}


def assert_agreement(instance, policy, box):
    # With a population given, both evaluate the same calibrated tables.
    how = {"black_box": box, "population": 2_000}
    runs = min(RUNS, 10_000_000 // instance.rounds)
    sampled = osmt.simulate(instance, policy, runs, **how)
    exact = osmt.simulate(instance, policy, exact=True, **how)
    for name in ("probes", "safe", "earned"):
        expected = getattr(exact.measurement, name).mean
        # The slack is for events so rare that no run had one.
        assert_within_error(*getattr(sampled.measurement, name), expected, slack=5 / runs)
    if exact.breakdown:
        assert sampled.breakdown == pytest.approx(exact.breakdown, abs=1.5 * exact.lp_value / runs**0.5)


@pytest.mark.parametrize("policy", COMPILED)
@pytest.mark.parametrize("name", CASES)
def test_agrees_with_exact_edge_by_edge(name, policy):
    assert_agreement(CASES[name], policy, "uniform")


@pytest.mark.parametrize(
    "policy", [policy for policy in COMPILED if policy not in ("sequence-lp", "magician")]
)
def test_agrees_with_exact_where_items_wear_out(policy):
    assert_agreement(osmt.sample("two-sided"), policy, "uniform")


@pytest.mark.parametrize("policy", BOX_POLICIES)
def test_agrees_with_exact_under_the_weighted_box(policy):
    assert_agreement(mixed_stars(), policy, "weighted")


def test_mixed_stars_take_every_path():
    instance = mixed_stars()
    degrees = np.bincount(instance.arrays.type[osmt.solve(instance).g > 0])
    assert degrees[0] > 10 >= degrees[1] > 5 >= degrees[2] > 1


def test_standard_errors_are_those_of_the_runs():
    instance, runs = known("fractional-rates"), 200
    result = osmt.simulate(instance, "attn3", runs)
    assert result.mean == pytest.approx(result.rewards.mean())
    of_the_runs = result.rewards.std(ddof=1) / runs**0.5
    assert result.measurement.earned.stderr[-1] == pytest.approx(of_the_runs)
    assert of_the_runs < result.stderr < 1.05 * of_the_runs  # the rest is the calibration's
    assert result.round_rewards.sum() == pytest.approx(result.mean)
    counts = []
    for run in range(runs):
        events = osmt.trace(instance, "attn3", run=run).events
        probed = [(event["offline"], event["online"]) for event in events if event["kind"] == "probe"]
        counts.append([probed.count(edge[:2]) for edge in instance.edges])
    assert result.probes == pytest.approx(np.mean(counts, axis=0))
    assert result.measurement.probes.stderr == pytest.approx(np.std(counts, axis=0, ddof=1) / runs**0.5)


def test_one_run_brings_a_warning():
    result = osmt.simulate(known("wide-stars"), "plain", 1)
    assert result.stderr == 0
    assert "one run has no standard error" in result.warnings[0]
