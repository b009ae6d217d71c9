"""A sale too rare for the runs to see still counts in the mean, or there is no mean."""

import json
import math
from dataclasses import replace

import numpy as np
import pytest

import osmt
from examples.ranking import ranking
from osmt.cli import main
from osmt.evaluation import enough_runs
from osmt.evaluation.catalogue import POLICIES
from osmt.evaluation.expected_earnings import expected_earnings
from osmt.evaluation.job import prepare_job
from tests.support import applicable, assert_within_error, known

RARE = {
    "a sale that greedy rarely waits for": (known("rare-sale"), "greedy"),
    "a rare success": (known("correlated-safety"), "attn3"),
    "a rare buyer": (
        osmt.Instance("ab", [("v", 1), ("rich", 1e-3)], [("a", "v", 0.5, 1), ("b", "rich", 1, 500)], 2),
        "optimal",
    ),
    "a rare refusal": (osmt.Instance("a", "v", [("a", "v", 0.999, 100)], 1), "plain"),
}
SHORT = replace(known("correlated-safety"), rounds=10)


def dearest(arrival):
    for edge in sorted(arrival.edges, key=lambda edge: -edge.w)[: arrival.patience]:
        if arrival.probe(edge):
            return


def dearest_with_memory(arrival):
    arrival.memory["buyers"] = arrival.memory.get("buyers", 0) + 1
    assert arrival.memory["buyers"] == arrival.round
    dearest(arrival)


class DearestWithOwnState:
    """It plays as `dearest` does, unless it is asked out of turn."""

    def __init__(self, instance):
        self.last_round = 0

    def __call__(self, arrival):
        if arrival.round in (1, self.last_round + 1):
            dearest(arrival)
        self.last_round = arrival.round


def side_by_side(instance, times):
    """Copies that share no vertex. In each, a round brings a buyer with a `times` smaller chance."""
    return osmt.Instance(
        [f"{u.id} {k}" for k in range(times) for u in instance.offline],
        [(f"{v.id} {k}", v.rate, v.timeout) for k in range(times) for v in instance.online],
        [(f"{e.offline} {k}", f"{e.online} {k}", e.p, e.w) for k in range(times) for e in instance.edges],
        instance.rounds * times,
    )


@pytest.mark.parametrize("name", RARE)
def test_small_instances_get_exact_values_and_keep_their_runs(name):
    instance, policy = RARE[name]
    truth, result = osmt.simulate(instance, policy, exact=True), osmt.simulate(instance, policy, 1_000)
    assert (result.method, result.exact, result.mean, result.stderr) == ("exact", True, truth.mean, 0)
    assert np.array_equal(result.round_rewards, truth.round_rewards) and result.warnings == ()
    assert result.runs == 1_000 and result.rewards[7] == osmt.trace(instance, policy, run=7).reward


@pytest.mark.parametrize("policy", ["attn1", "attn3", "greedy", dearest_with_memory])
def test_a_large_instance_is_measured_by_expected_earnings(policy):
    """One copy, beside enough idle buyers, meets the same chances in each round as each of the ten."""
    regular, collector, browser = (
        buyer._replace(rate=rate) for buyer, rate in zip(SHORT.online, SHORT.arrays.rate, strict=True)
    )
    idle = browser._replace(rate=100 - regular.rate - collector.rate)
    alone = replace(SHORT, online=[regular, collector, idle], rounds=100)
    truth = osmt.simulate(alone, dearest if callable(policy) else policy, exact=True)
    result = osmt.simulate(side_by_side(SHORT, 10), policy, 500)
    assert result.method == "expected earnings" and result.stderr < 0.015 * result.lp_value
    assert_within_error(result.mean, result.stderr, 10 * truth.mean)
    assert_within_error(
        *result.measurement.earned, 10 * truth.measurement.earned.mean, slack=1e-3 * result.mean
    )


@pytest.mark.parametrize("name", ["wide-stars", "two-sided", "stock/cafe-by-day", "stock/cafe-two-sided"])
def test_expected_earnings_agree_with_exact_values_for_every_policy(name):
    instance = known(name)
    for policy in applicable(instance):
        job = prepare_job(instance, policy, "uniform", 0, exact=True)
        truth = osmt.simulate(instance, policy, exact=True).measurement.earned.mean
        assert_within_error(*expected_earnings(job, 20_000 if POLICIES[policy].twin else 500, seed=1), truth)


def test_expected_earnings_of_a_policy_with_memory_agree_with_its_runs():
    shop = osmt.sample("shop")
    played = osmt.simulate(shop, ranking, 20_000)
    mean, stderr = expected_earnings(prepare_job(shop, ranking, "uniform", 0), 2_000, seed=1)
    assert_within_error(mean[-1], math.hypot(stderr[-1], played.stderr), played.mean)


def test_the_error_of_expected_earnings_covers_their_spread():
    job = prepare_job(side_by_side(SHORT, 3), "greedy", "uniform", 0)
    means, errors = np.array([expected_earnings(job, 2_000, seed) for seed in range(40)])[:, :, -1].T
    assert 0.75 < errors.mean() / means.std() < 2


def test_a_policy_with_a_state_of_its_own_gets_more_runs():
    instance = RARE["a rare buyer"][0]
    result = osmt.simulate(instance, DearestWithOwnState, 500)
    assert (result.method, len(result.rewards)) == ("more runs", 500)
    assert_within_error(result.mean, result.stderr, osmt.simulate(instance, dearest, exact=True).mean)


def test_what_cannot_be_measured_has_no_figure_anywhere(monkeypatch, tmp_path, capsys):
    monkeypatch.setattr(enough_runs, "_MOST_ARRIVALS", 20_000)
    result = osmt.simulate(SHORT, DearestWithOwnState, 200)
    assert result.method == "none" and math.isnan(result.ratio)
    assert "a sale of A to collector" in result.warnings[0]
    [row] = osmt.sweep(SHORT, [DearestWithOwnState], runs=200).itertuples()
    assert math.isnan(row.ratio) and "no figure" in row.note

    osmt.save(SHORT, file := tmp_path / "short.json")
    command = ["simulate", str(file), "--policy", f"{__file__}:DearestWithOwnState", "--runs", "200"]
    assert main(command) == 0
    assert capsys.readouterr().out.splitlines()[-1].split()[1:5] == ["-"] * 4
    assert main([*command, "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["results"][0]["ratio"] is None


def test_the_command_and_a_sweep_give_the_truth_by_default(capsys):
    assert main(["simulate", "correlated-safety"]) == 0
    printed = capsys.readouterr().out
    assert "0.4596" in printed.splitlines()[-1] and "Exact values" in printed
    [row] = osmt.sweep(known("correlated-safety"), ["attn3"]).itertuples()
    assert (round(row.ratio, 4), row.method) == (0.4596, "exact")


def test_two_files_that_behave_alike_get_the_same_mark(tmp_path):
    body = "    for e in sorted(a.edges, key=lambda e: -e.w)[: a.patience]:\n        if a.probe(e): return\n"
    (tmp_path / "plain.py").write_text(f"def policy(a):\n{body}")
    (tmp_path / "notes.py").write_text(f"def policy(a):\n    a.memory['seen'] = True\n{body}")
    files, table = [str(file) for file in tmp_path.glob("*.py")], tmp_path / "marks.csv"
    assert (
        main(["grade", *files, "--instance", "correlated-safety", "--seconds", "120", "-o", str(table)]) == 0
    )
    first, second = np.genfromtxt(table, delimiter=",", names=True, usecols=("mean", "stderr"))
    assert_within_error(first["mean"], first["stderr"] + second["stderr"], second["mean"])
    assert first["stderr"] + second["stderr"] < 0.04 * first["mean"]


def test_an_item_that_seldom_times_out_unsold_is_a_rare_event_too():
    instance = osmt.Instance([("a", 1)], ["c"], [("a", "c", 0.9995, 1)], 20)
    for seed in range(6):
        assert osmt.simulate(instance, "greedy", 2_000, seed).mean == pytest.approx(0.9995, abs=1e-9)


def test_the_chances_of_a_python_policy_allow_for_a_buyer_who_never_came():
    def first_come(arrival):
        for edge in arrival.edges[:1]:
            arrival.probe(edge)

    instance = osmt.Instance(["a", "b"], [("c", 1), ("r", 1e-5)], [("a", "c", 0.5, 1), ("b", "r", 1, 1e5)], 4)
    found = osmt.chances(instance, first_come, 2_000)
    truth = osmt.simulate(instance, first_come, exact=True).mean
    assert found.edge_rewards.sum() == pytest.approx(truth, abs=2 * found.stderr)
