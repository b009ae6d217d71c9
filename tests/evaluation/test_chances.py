"""Each item's and each edge's chances, against closed forms, enumeration and the runs themselves."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest

import osmt
from osmt.evaluation import chances
from osmt.evaluation.catalogue import POLICIES
from osmt.evaluation.edge_curves import edge_curves
from tests.support import applicable, known

SHOP = osmt.sample("shop")
INSTANCES = ["wide-stars", "two-sided", "stock/cafe-by-day", "stock/cafe-two-sided"]


def dearest(arrival):
    for edge in sorted(arrival.edges, key=lambda edge: -edge.w)[: arrival.patience]:
        if arrival.probe(edge):
            return


def dearest_by_hand(instance):
    """The safe and probed chances of `dearest`, from every safe set, with none of osmt's evaluation."""
    a, items = instance.arrays, len(instance.offline)
    mass, safe, probed = {frozenset(range(items)): 1.0}, [], []
    for _ in range(instance.rounds):
        safe.append([sum(chance for shelf, chance in mass.items() if u in shelf) for u in range(items)])
        after, probes = dict.fromkeys(mass, 0.0), np.zeros(len(a.p))
        for (shelf, chance), (v, buyer) in product(mass.items(), enumerate(instance.online)):
            star = [e for e in np.argsort(-a.w, kind="stable") if a.type[e] == v and a.item[e] in shelf]
            for e in star[: buyer.timeout]:
                probes[e] += chance
                sold = shelf - {a.item[e]}
                after[sold] = after.get(sold, 0) + chance * a.p[e] * a.rate[v] / instance.rounds
                chance *= 1 - a.p[e]
            after[shelf] += chance * a.rate[v] / instance.rounds
        probed.append(probes / np.array(safe[-1])[a.item])
        mass = after
    return np.array(safe), np.array(probed)


def test_exact_chances_are_those_of_enumeration():
    safe, probed = dearest_by_hand(SHOP)
    found = osmt.chances(SHOP, dearest, exact=True)
    assert found.rounds.tolist() == list(range(1, SHOP.rounds + 1))
    for ours, truth in ((found.safe, safe), (found.reached, probed), (found.probed, probed)):
        assert ours == pytest.approx(truth)


def test_each_framework_holds_what_the_paper_says():
    violins = osmt.sample("violins")
    g, t = osmt.solve(violins).g, np.arange(10)[:, None]
    attn1, attn2, attn3 = (osmt.chances(violins, name, exact=True) for name in ("attn1", "attn2", "attn3"))
    assert attn1.probed == pytest.approx(np.tile(g / 2, (10, 1)))
    sold = np.bincount(violins.arrays.item, osmt.solve(violins).f * violins.arrays.p)
    assert attn1.safe == pytest.approx((1 - sold / 20) ** t)
    assert attn2.safe == pytest.approx(np.tile(0.9**t, 10)) and attn2.probed == pytest.approx(attn2.reached)
    assert np.ptp(attn3.safe, axis=1).max() < 1e-9
    assert attn3.probed == pytest.approx(g * (1 - attn3.safe[:, :1] / 2))
    assert attn3.target == pytest.approx(1 - attn3.safe[:, 0] / 2)
    assert (attn1.target == 0.5).all() and np.isnan(attn2.target).all()


def test_the_violins_rank_the_policies_as_the_paper_does():
    violins = osmt.sample("violins")
    assert violins == osmt.generate("violins", items=10)
    ratios = [osmt.simulate(violins, name, exact=True).ratio for name in ("plain", "attn1", "attn2", "attn3")]
    assert (np.diff(ratios) > 0.01).all()
    with pytest.raises(osmt.InstanceError, match="must be even"):
        osmt.generate("violins", items=5)


@pytest.mark.parametrize("name", INSTANCES)
def test_exact_chances_add_up_to_the_exact_result(name):
    instance = known(name)
    for policy in applicable(instance):
        job = chances.prepare_job(instance, policy, "uniform", 0, exact=True)
        found, truth = chances.measure(job, 0, 0), osmt.simulate(instance, policy, exact=True)
        copies = instance.arrays.copies
        assert found.probes == pytest.approx(truth.probes), policy
        assert found.safe @ copies / copies.sum() == pytest.approx(truth.safe), policy
        assert not (found.probed > found.reached + 1e-12).any(), policy


@pytest.mark.parametrize("name", INSTANCES)
@pytest.mark.parametrize("policy", [*POLICIES, dearest])
def test_sampled_chances_agree_with_exact_ones(name, policy):
    instance, runs = known(name), 20_000 if policy in POLICIES else 3_000
    if policy in POLICIES and policy not in applicable(instance):
        with pytest.raises(osmt.InstanceError):
            osmt.chances(instance, policy)
        return
    job = chances.prepare_job(instance, policy, "uniform", 0)
    sampled, exact = chances.measure(job, runs, 0), chances.measure(job, 0, 0)
    assert np.abs(sampled.safe - exact.safe).max() < 2.3 / np.sqrt(runs)
    is_met = sampled.samples >= 30
    assert is_met.mean() > 0.3 and not (np.isnan(exact.probed) & is_met).any()
    for ours, truth in ((sampled.reached, exact.reached), (sampled.probed, exact.probed)):
        assert (np.abs(ours - truth) * np.sqrt(sampled.samples))[is_met].max() < 2.3
    assert sampled.probes == pytest.approx(exact.probes, abs=8 / np.sqrt(runs))


@pytest.mark.parametrize(
    ("name", "policy", "options"),
    [
        ("wide-stars", "plain", {}),
        ("wide-stars", dearest, {}),
        ("stock/cafe-by-day", "greedy", {"most_rounds": 3}),
        ("long shop", "attn1", {"most_rounds": 5}),
        ("wide-stars", "attn2", {"population": 40}),
        ("wide-stars", "attn3", {"population": 40}),
    ],
)
def test_an_edges_error_covers_its_distance_from_the_exact_value(name, policy, options):
    instance = replace(SHOP, rounds=300) if name == "long shop" else known(name)
    exact = osmt.chances(instance, policy, exact=True)
    samples = [osmt.chances(instance, policy, 800, seed, **options) for seed in range(100)]
    used = exact.probes > 1e-3
    errors = np.array([(found.probes - exact.probes)[used] / found.probes_stderr[used] for found in samples])
    assert 0.4 < np.sqrt(np.mean(errors**2)) < 1.25
    assert np.mean(np.abs(errors) > 3) < 0.02  # Student's t on 16 batches gives 0.009


RUSH = osmt.Instance(
    ["seat"],
    ["fan", "nobody"],
    [("seat", "fan", 0.5, 10)],
    rounds=200,
    periods=[("before", 101, {"nobody": 101}), ("rush", 3, {"fan": 3}), ("after", 96, {"nobody": 96})],
)


@pytest.mark.parametrize("instance", [replace(SHOP, rounds=500), RUSH], ids=["sell-out", "short period"])
@pytest.mark.parametrize("policy", ["greedy", "attn1"])
@pytest.mark.parametrize("most_rounds", [2, 41])
def test_a_runs_totals_take_in_the_rounds_that_are_not_reported(instance, policy, most_rounds):
    exact = osmt.chances(instance, policy, exact=True)
    sampled = osmt.chances(instance, policy, 2_000, most_rounds=most_rounds)
    assert sampled.edge_rewards.sum() == pytest.approx(exact.edge_rewards.sum(), abs=4 * sampled.stderr)
    assert sampled.stderr < 0.03 * exact.edge_rewards.sum()
    assert (np.abs(sampled.probes - exact.probes) <= 4 * sampled.probes_stderr + 1e-9).all()


@pytest.mark.parametrize("policy", ["attn3", "attn3-repaired", "greedy", dearest])
def test_the_safe_shares_are_those_of_the_runs_of_simulate(policy):
    for instance in (SHOP, known("stock/cafe-two-sided")):
        copies = instance.arrays.copies
        result = osmt.simulate(instance, policy, 2_000, seed=3)
        found = osmt.chances(instance, policy, 2_000, seed=3)
        assert result.method == "runs" and found.safe @ copies / copies.sum() == pytest.approx(result.safe)


@pytest.mark.parametrize("policy", ["plain", "attn1", "attn2", "attn3", "attn3-repaired"])
def test_the_proofs_see_the_same_chances(policy):
    job, g = chances.prepare_job(SHOP, policy, "weighted", 0, exact=True), osmt.solve(SHOP).g
    exact, sampled = chances.measure(job, 0, 0), chances.measure(job, 4_000, 0)
    for edge in np.flatnonzero(g):
        curves, item = edge_curves(job, edge), SHOP.arrays.item[edge]
        assert curves.safe.mean == pytest.approx(exact.safe[:, item])
        assert curves.reached.estimate.mean * g[edge] == pytest.approx(exact.reached[:, edge])
        assert curves.probed.estimate.mean * g[edge] == pytest.approx(exact.probed[:, edge])
        assert edge_curves(job, edge, exact=False).safe.mean == pytest.approx(sampled.safe[:, item])


def test_a_long_run_reports_two_hundred_rounds():
    long = replace(SHOP, rounds=1_000)
    sampled, exact = osmt.chances(long, "attn1", 2_000), osmt.chances(long, "attn1", exact=True)
    assert sampled.rounds[[0, -1]].tolist() == [1, 1_000] and sampled.probed.shape == (200, len(SHOP.edges))
    assert sampled.probes == pytest.approx(exact.probes, rel=0.05)


def test_a_chance_given_what_never_happens_is_not_a_number():
    instance = osmt.Instance("a", ["x", ("never", 0)], [("a", "x", 1), ("a", "never", 1)], 2)
    for exact in (False, True):
        found = osmt.chances(instance, "greedy", 10, exact=exact)
        assert np.array_equal(found.probed, [[1, np.nan], [np.nan, np.nan]], equal_nan=True)


def test_the_plot_has_a_line_for_each_item():
    found = osmt.chances(SHOP, "attn2", exact=True)
    lines = {trace.name: list(trace.y) for trace in osmt.plot(found).data}
    assert lines[SHOP.offline[1].id] == found.safe[:, 1].tolist() == pytest.approx(lines["target γ"])
