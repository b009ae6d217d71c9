"""An interval covers the truth, or a warning says why it may not."""

from dataclasses import replace

import numpy as np
import pytest

import osmt
from osmt.evaluation import enough_runs, verdicts
from osmt.evaluation.differences import difference
from osmt.evaluation.job import prepare_job
from osmt.evaluation.rare_events import is_above
from osmt.evaluation.result import Estimate
from osmt.features.compare import commentary
from osmt.formats.samples import sample_names
from tests.support import applicable, assert_within_error, known


def test_enough_runs_give_their_own_mean():
    result = osmt.simulate(known("rare-sale"), "greedy", 40_000)
    assert (result.method, result.mean) == ("runs", pytest.approx(result.rewards.mean()))
    assert_within_error(result.mean, result.stderr, 100.999)


def test_ordinary_instances_are_measured_by_their_runs():
    ordinary = [
        osmt.sample(name)
        for name in sample_names()
        if name not in ("correlated-safety", "violin", "starved-edge", "prophet", "two-fares")
    ]
    ordinary += [osmt.generate(family, items=20, types=20) for family in ("uniform", "skewed", "geometric")]
    ordinary += [osmt.Instance("a", "v", [("a", "v", p, 3)], 100) for p in (0.5, 1)]
    for instance in ordinary:
        for policy in applicable(instance):
            assert osmt.simulate(instance, policy, 1_000).method == "runs", (instance, policy)


@pytest.mark.parametrize("policy", ["attn2", "attn3"])
def test_the_calibrations_error_is_its_spread_over_seeds(policy):
    instance, seeds = known("wide-stars"), range(150)
    truth = osmt.simulate(instance, policy, exact=True).mean
    misses = (
        np.array([osmt.simulate(instance, policy, seed=s, exact=True, population=400).mean for s in seeds])
        - truth
    )
    errors = np.array([prepare_job(instance, policy, "uniform", s, 400).prepared.error for s in seeds])
    assert np.sqrt(np.mean(errors**2) / np.mean(misses**2)) == pytest.approx(1, abs=0.25)
    assert np.mean(np.abs(misses) <= verdicts.Z_95 * errors) >= 0.88


def test_intervals_cover_where_the_calibration_is_the_larger_error():
    instance = known("starved-edge")
    results = [osmt.simulate(instance, "attn3", 100_000, seed, population=30) for seed in range(40)]
    covered = [abs(r.ratio - r.guarantee) <= verdicts.Z_95 * verdicts.ratio_error(r) for r in results]
    assert sum(covered) >= 34


def test_the_population_follows_the_value():
    result = osmt.simulate(known("calibration-noise"), "attn3", 300_000)
    assert result.guarantee == pytest.approx(0.46310, abs=1e-5)
    assert result.stderr < 1.1 * result.measurement.earned.stderr[-1]
    assert verdicts.standing(result).kind == "within noise"


def test_the_worst_edge_is_not_the_unluckiest():
    instance = osmt.generate("uniform", items=200, types=200, density=0.05)
    results = [osmt.simulate(instance, "attn1", 2_000, seed) for seed in range(8)]
    worst = [verdicts.worst_edge(result) for result in results]
    assert min(verdicts.edge_shares(result)[1].mean.min() for result in results) < 0.33
    error = np.sqrt(np.mean([edge.stderr**2 for edge in worst]) / len(worst))
    assert_within_error(np.mean([edge.share for edge in worst]), error, 1 - (1 - 0.5 / 200) ** 200)


@pytest.mark.parametrize(
    ("gap", "verdict"), [(3e-5, "equal"), (-3e-5, "equal"), (1e-3, "0.0010 above"), (-3e-4, "0.0003 below")]
)
def test_a_difference_that_nobody_sees_is_none(gap, verdict):
    result = osmt.simulate(known("wide-stars"), "attn3", exact=True)
    assert str(verdicts.standing(replace(result, ratio=result.guarantee + gap))) == verdict


@pytest.mark.parametrize(("other", "population"), [("attn2", 10), ("attn2", 3_000), ("greedy", 10)])
def test_the_error_of_a_difference_is_its_spread_over_seeds(other, population):
    shop = osmt.sample("shop")
    found = [
        difference(
            *(osmt.simulate(shop, name, 4_000, seed, population=population) for name in (other, "attn3"))
        )
        for seed in range(100)
    ]
    changes, errors, _ = zip(*found, strict=True)
    assert np.sqrt(np.mean(np.square(errors))) / np.std(changes) == pytest.approx(1, abs=0.25)


def test_a_sweep_has_the_same_error_of_a_difference():
    shop, policies = osmt.sample("shop"), ["attn2", "attn3"]
    table = osmt.sweep(shop, policies, {"calibration": [30]}, runs=20_000)
    expected = difference(*(osmt.simulate(shop, name, 20_000, population=30) for name in policies)).stderr
    assert (table.paired_stderr / table.lp_value).tolist() == pytest.approx([0, expected])


def test_a_sampled_worst_edge_is_near_the_exact_one():
    uneven = osmt.simulate(osmt.sample("shop"), "plain", 20_000)
    exactly = verdicts.worst_edge(osmt.simulate(osmt.sample("shop"), "plain", exact=True))
    assert verdicts.worst_edge(uneven).share == pytest.approx(exactly.share, abs=0.03)


def test_more_than_the_lp_is_impossible_unless_luck_explains_it():
    """One offer that sells with chance 0.3 earns the LP exactly, so half of all samples are above it."""
    coin = osmt.Instance("a", "v", [("a", "v", 0.3, 1)], 1)
    job = prepare_job(coin, "greedy", "uniform", 0)
    requests = [enough_runs.Request(runs, seed) for runs in (2, 5, 1_000) for seed in range(100)]
    honest = [enough_runs.play(job, request) for request in requests]
    assert max(found.mean for found in honest) == 1 and not any(is_above(found, 0.3) for found in honest)

    result = osmt.simulate(coin, "greedy", 20_000)
    rewards, (mean, stderr) = 1.1 * result.rewards, result.measurement.earned
    inflated = result.measurement._replace(rewards=rewards, earned=Estimate(1.1 * mean, stderr))
    doubt = enough_runs.make_reliable(job, enough_runs.Request(20_000, 0), inflated).doubt
    assert doubt.sentence("Peek").startswith(
        f"Impossible for Peek: it earns {1.1 * result.ratio:.3f} of the LP"
    )
    cheat = replace(result, measurement=inflated, doubt=doubt)
    assert verdicts.standing(cheat).kind == "impossible" and "too few" not in commentary.rewards([cheat])


@pytest.mark.parametrize(("rounds", "busy", "copies"), [(65, 2, 1), (200, 5, 2), (2_000, 30, 15)])
def test_calibration_keeps_up_with_a_short_busy_period(rounds, busy, copies):
    periods = [("before", 1, {"no": 1}), ("rush", busy, {"x": 1}), ("after", rounds - busy - 1, {"no": 1})]
    edges, stock = [("a", "x", 0.5, 1), ("b", "x", 0.5, 1)], {"a": copies, "b": copies}
    instance = osmt.Instance(["a", "b"], [("x", 1, 2), "no"], edges, rounds, copies=stock, periods=periods)
    exact, sampled = osmt.simulate(instance, "attn3", exact=True), osmt.simulate(instance, "attn3", 100_000)
    assert sampled.mean == pytest.approx(exact.mean, abs=3.5 * sampled.stderr)
