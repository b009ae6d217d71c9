"""Policies on instances with copies and periods."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from scipy import stats

import osmt
from osmt.model import theory
from osmt.model.dice import Dice
from osmt.planning.thresholds import shares_of_plan
from tests.support import (
    COMPILED,
    STOCK_ANSWERS,
    applicable,
    assert_frequencies,
    assert_within_error,
    examples,
    known,
    stocked,
)
from tests.trace_checker import check_trace

BUSY = replace(known("stock/cafe-two-sided"), copies={"croissant": 3, "muffin": 2, "tart": 2})


def flight(seats, rounds, business):
    periods = [
        osmt.Period("early", rounds // 2, {"leisure": 1}),
        osmt.Period("late", rounds // 2, {"business": business, "nobody": 1 - business}),
    ]
    edges = [("seat", "leisure", 1, 100), ("seat", "business", 1, 200)]
    types = ["leisure", "business", "nobody"]
    return osmt.Instance(["seat"], types, edges, rounds, copies={"seat": seats}, periods=periods)


@pytest.mark.parametrize("name", STOCK_ANSWERS)
def test_known_rewards(name):
    expected = STOCK_ANSWERS[name]["reward"]
    found = {policy: osmt.simulate(known(f"stock/{name}"), policy, exact=True).mean for policy in expected}
    assert found == pytest.approx(expected, rel=1e-9)


def test_a_hundred_seats_are_sold_as_littlewood_says():
    late = stats.binom(150, 1 / 3)
    protected = int(late.ppf(1 - 100 / 200))
    littlewood = 100 * (100 - protected) + 200 * late.sf(np.arange(protected)).sum()
    assert (protected, littlewood) == (50, pytest.approx(14_540.235978))
    for policy in ("optimal", "priced"):
        assert osmt.simulate(flight(100, 300, 1 / 3), policy, exact=True).mean == pytest.approx(littlewood)


@pytest.mark.parametrize("instance", [known("stock/cafe-by-day"), BUSY], ids=["one-sided", "two-sided"])
def test_runs_agree_with_exact_values(instance):
    for policy in applicable(instance):
        exact = osmt.simulate(instance, policy, exact=True, population=300)
        ways = [(100_000, True)] * (policy in COMPILED) + [(1_000, False)] * ("attn" in policy)
        for runs, compiled in ways:
            sampled = osmt.simulate(instance, policy, runs, population=300, compiled=compiled)
            for part in ("earned", "safe", "probes"):
                expected = getattr(exact.measurement, part).mean
                assert_within_error(*getattr(sampled.measurement, part), expected, slack=3 / runs)
            if exact.breakdown:
                most = 4 * 0.4 * exact.lp_value / math.sqrt(runs)
                assert sampled.measurement.losses == pytest.approx(exact.measurement.losses, abs=most)


@pytest.mark.parametrize("name", ["cafe", "cafe-by-day"])
def test_calibrating_on_runs_gives_the_exact_calibration_within_its_error(name):
    instance = known(f"stock/{name}").scaled(9)  # so that a knot covers several rounds
    sampled, exact = (osmt.simulate(instance, "attn3", 20_000, exact=how) for how in (False, True))
    assert_within_error(sampled.mean, sampled.stderr, exact.mean)
    assert sampled.safe == pytest.approx(exact.safe, abs=0.004)


@examples(30)
@given(stocked(most_rounds=7))
def test_traces_keep_the_rules_and_no_policy_beats_the_optimum_or_misses_its_theorem(instance):
    best = osmt.simulate(instance, "optimal", exact=True)
    for policy in applicable(instance):
        check_trace(instance, osmt.trace(instance, policy, run=3))
        result = osmt.simulate(instance, policy, exact=True)
        assert result.ratio <= best.ratio + 1e-9
        if instance.two_sided and not instance.is_classic:
            assert result.guarantee is None
        elif result.guarantee and not result.shortfalls:
            assert result.ratio >= result.guarantee - 1e-9, policy


def test_which_theorems_hold():
    def guarantees(name):
        instance = known(f"stock/{name}")
        found = {p: osmt.simulate(instance, p, exact=True).guarantee for p in applicable(instance)}
        return {policy: share for policy, share in found.items() if share is not None}

    steady, changing, paper = guarantees("cafe"), guarantees("cafe-by-day"), osmt.bounds(9)
    assert [steady[p] for p in ("attn1", "attn2", "attn3")] == [paper[p] for p in ("attn1", "attn2", "attn3")]
    assert list(changing) == ["attn1", "priced", "magician"]
    assert changing["attn1"] == 0.25 and changing["priced"] == changing["magician"] > 0.5
    assert guarantees("cafe-two-sided") == {}


@pytest.mark.parametrize(("copies", "rounds"), [(2, 9), (5, 5), (12, 5), (30, 2_000)])
def test_the_guarantee_with_stock_is_a_truncated_binomial_mean(copies, rounds):
    F, counts = min(copies, rounds), np.arange(rounds + 1)
    sold = np.minimum(counts, copies)
    finite, limit = (
        stats.binom.pmf(counts, rounds, F / 2 / rounds),
        stats.poisson.pmf(np.arange(200), copies / 2),
    )
    assert theory.stock_curve(0.5, [copies, 10 * copies], rounds)[-1] == pytest.approx(finite @ sold / F)
    assert theory.stock_curve(0.5, [copies], None)[-1] == pytest.approx(
        limit @ np.minimum(np.arange(200), copies) / copies
    )


@pytest.mark.parametrize("seats", [1, 2, 10, 60])
def test_the_magician_earns_its_share_which_grows_with_stock(seats):
    instance = flight(seats, 400, seats / 250)
    (gamma,), result = shares_of_plan(instance), osmt.simulate(instance, "magician", exact=True)
    assert 1 - 1 / math.sqrt(seats + 3) <= gamma < 1
    assert result.probes == pytest.approx(gamma * result.solution.f)
    assert result.ratio == pytest.approx(result.guarantee)


def test_an_arrival_counts_copies_and_offers_an_item_once():
    seen = []

    def pushy(arrival):
        seen.append((arrival.copies_left("mug"), arrival.probes_left("mug"), list(arrival.safe)))
        for edge in arrival.edges:
            arrival.probe(edge)

    mugs = osmt.Instance([("mug", 2)], ["visitor"], [("mug", "visitor")], 3, copies={"mug": 5})
    events = osmt.trace(mugs, pushy).events
    assert seen == [(5, 2, ["mug"]), (4, 1, ["mug"]), (0, 0, [])]
    assert [(e["kind"], e["copies"], e["copies_left"]) for e in events if e["offline"]] == [
        ("probe", 1, 4),
        ("probe", 1, 3),
        ("exhausted", 3, 0),
    ]
    with pytest.raises(osmt.InstanceError, match="only once"):
        osmt.trace(
            replace(mugs, edges=[("mug", "visitor", 0)]), lambda a: [a.probe(a.edges[0]) for _ in "ab"]
        )


@pytest.mark.parametrize("chance", [0.3, 1])
def test_a_discard_tosses_for_each_copy(chance):
    def wasteful(arrival):
        for item in arrival.safe:
            arrival.discard(item, chance)

    mugs = osmt.Instance(["mug"], ["visitor"], [], 3, copies={"mug": 4})
    assert osmt.simulate(mugs, wasteful, exact=True).safe == pytest.approx((1 - chance) ** np.arange(3))


def test_many_coins_are_binomial():
    dice = Dice(0)
    heads = np.array([dice.heads(4, 0.3) for _ in range(20_000)])
    assert_frequencies(heads[:, None] == np.arange(5), stats.binom.pmf(np.arange(5), 4, 0.3))


def test_exact_values_go_by_states():
    items = [f"item {u}" for u in range(14)]
    wide = osmt.Instance(items, ["buyer"], [(item, "buyer") for item in items], 2)
    assert osmt.simulate(wide, "optimal", exact=True).mean == 2
    deep = osmt.Instance(["mug"], ["buyer"], [("mug", "buyer", 0.5)], 4, copies={"mug": 10_000})
    result = osmt.simulate(deep, "attn2", exact=True)
    assert result.safe == pytest.approx(theory.decay(1, 4)[:-1])
    assert result.mean == pytest.approx(result.safe.sum() / 2)
    with pytest.raises(osmt.InstanceError, match=r"20,000 states.* 27,000: .* its copies"):
        osmt.simulate(osmt.generate("uniform", items=3, copies=29), "greedy", exact=True)
