from dataclasses import replace

import pytest

import osmt
from osmt.evaluation import verdicts
from tests.support import assert_within_error, known


@pytest.mark.parametrize(
    ("name", "policy", "exact", "verdict"),
    [
        ("wide-stars", "greedy", True, "no theorem"),
        ("wide-stars", "attn2", False, "above"),
        ("wide-stars", "attn3", True, "equal"),
        ("wide-stars", "attn3", False, "within noise"),
        ("correlated-safety", "attn3", True, "below"),
        ("correlated-safety", "attn3", False, "below"),
    ],
)
def test_verdict(name, policy, exact, verdict):
    assert verdicts.standing(osmt.simulate(known(name), policy, exact=exact)).kind == verdict


def test_an_instance_with_nothing_to_earn():
    result = osmt.simulate(replace(known("wide-stars"), edges=[]), "attn3", 10)
    assert verdicts.standing(result).kind == "nothing to earn"
    assert (verdicts.worst_edge(result), verdicts.ratio_error(result)) == (None, 0)


def test_the_worst_edge_is_the_starved_one():
    instance = known("starved-edge")
    exact = osmt.simulate(instance, "plain", exact=True)
    worst = verdicts.worst_edge(exact)
    assert worst.share == pytest.approx(min(exact.probes / exact.solution.f))
    sampled = verdicts.worst_edge(osmt.simulate(instance, "plain", 200_000))
    assert_within_error(sampled.share, sampled.stderr, worst.share)


def test_edges_planned_too_rarely_are_left_out():
    instance = osmt.Instance("ab", [("v", 1), ("rare", 0.01)], [("a", "v", 0.5, 1), ("b", "rare", 1, 1)], 2)
    edges, _ = verdicts.edge_shares(osmt.simulate(instance, "plain", 1_000))
    assert edges.tolist() == [0]


def test_notable_runs_can_be_replayed():
    instance = known("wide-stars")
    result = osmt.simulate(instance, "attn3", 101)
    runs = verdicts.notable_runs(result)
    replayed = [osmt.trace(instance, "attn3", run=runs[name]).reward for name in ("worst", "median", "best")]
    assert replayed == sorted(result.rewards)[::50]


def test_strongest_covariance():
    def found(name):
        return verdicts.strongest_covariance(osmt.simulate(known(name), "attn2", exact=True))

    assert found("correlated-safety") == pytest.approx((0, 1, 0.023), abs=5e-4)
    assert verdicts.strongest_covariance(osmt.simulate(known("wide-stars"), "attn2")) is None
    assert found("greedy-trap") is None


@pytest.mark.parametrize(
    ("errors", "verdict"),
    [(1.9, "within noise"), (-2.1, "within noise"), (3.1, "above"), (-3.1, "below")],
)
def test_a_verdict_agrees_with_the_interval_beside_it(errors, verdict):
    result = osmt.simulate(known("wide-stars"), "attn1", 2_000)
    shifted = replace(result, ratio=result.guarantee + errors * verdicts.ratio_error(result))
    assert verdicts.standing(shifted).kind == verdict
