"""Changing one number, against the closed forms of the greedy trap."""

from dataclasses import replace

import numpy as np
import pytest

import osmt
from osmt.evaluation import studies
from osmt.evaluation.differences import difference
from osmt.evaluation.studies import Method
from osmt.features.editor.what_if import Number, only_change, same_numbers
from osmt.features.editor.whole_range import Range, curves, method_within
from osmt.features.editor.words import caption

TRAP, SHOP = osmt.sample("greedy-trap"), osmt.sample("shop")
PRICE, EXACT = Number("edges", 1, "w"), Method(runs=2000)
PRICES = Range(TRAP, PRICE, 0.1, 500, logarithmic=True)


def greedy_ratio(price):
    """The first buyer takes the painting, and is the collector one time in ten."""
    return (0.9 + 0.1 * price) / max(price, 1)


def test_the_traps_curve_crossing_and_change_of_plan():
    found = curves(PRICES, ("attn3", "greedy"), EXACT)
    assert [point.ratio for point in found.points["greedy"]] == pytest.approx(
        [greedy_ratio(point.x) for point in found.points["greedy"]]
    )
    level = osmt.simulate(TRAP, "attn3", exact=True).guarantee
    assert found.crossings == [(round(0.9 / (level - 0.1), 2), "greedy", "attn3", True, True)]
    assert (found.plan_changes, found.runs) == ([1], 0)
    assert curves(PRICES._replace(instance=PRICE.set_in(TRAP, 3)), ("attn3", "greedy"), EXACT) is found


def test_a_simulated_crossing_is_called_approximate():
    found = curves(PRICES, ("attn3", "greedy"), Method(4000, exact_if_quick=False))
    assert [crossing.x for crossing in found.crossings] == [pytest.approx(2.45, abs=0.25)]
    assert "below about" in caption(PRICES, found) and "4,000 runs" in caption(PRICES, found)


def test_policies_that_differ_only_by_noise_never_cross():
    one_buyer = osmt.Instance(["a"], ["x"], [("a", "x", 0.5, 1)], 1)
    span = Range(one_buyer, Number("edges", 0, "p"), 0, 1)
    found = curves(span, ("attn1", "attn3"), Method(1000, exact_if_quick=False))
    assert (found.crossings, found.plan_changes) == ([], [])
    assert found.points["attn1"][0].x > 0  # with nothing to earn there is no ratio


@pytest.mark.parametrize(
    ("number", "low", "high", "changes"),
    [
        # With r visits of the collector among 9 + r, scaled to 10 rounds, one is expected at r = 1.
        (Number("online", 1, "rate"), 0, 20, [1]),
        # At n = 10 the collector alone fills the painting, and later is not always offered it.
        (Number("", 0, "rounds"), 1, 200, [2, 10, 11]),
        (Number("offline", 0, "timeout"), 1, 5, []),
    ],
)
def test_where_the_plan_turns(number, low, high, changes):
    assert curves(Range(TRAP, number, low, high), ("greedy",), EXACT).plan_changes == changes


def test_the_end_of_a_timeouts_range_is_no_limit():
    span = Range(SHOP, Number("online", 0, "timeout"), 1, 40)
    assert [span.at(x).online[0].timeout for x in span.grid()[-2:]] == [39, None]


def test_rounds_that_follow_the_rates_do_so_across_the_range():
    span = Range(TRAP, Number("online", 0, "rate"), 0, 20, rounds_follow=True)
    assert (span.at(4).rounds, span._replace(rounds_follow=False).at(4).rounds) == (5, 10)


def test_a_range_too_slow_for_its_method_takes_a_cheaper_one():
    best, cost = method_within(1e9, PRICES, ("greedy",), Method(1_000_000, exact_if_quick=False))
    rough, less = method_within(cost / 2, PRICES, ("greedy",), best)
    assert (best.runs, rough.runs) == (1_000_000, 5_000) and less < cost / 2


def test_a_sketch_is_cheaper_and_claims_nothing_about_the_plan():
    sketch = PRICES.rougher()[-1]
    found = curves(sketch, ("greedy",), EXACT)
    assert [point.ratio for point in found.points["greedy"]] == pytest.approx(
        [greedy_ratio(price) for price in (0.1, 0.549, 3.02, 16.6, 91, 500)]
    )
    assert "not marked" in caption(sketch, found) and "stays" not in caption(sketch, found)
    assert (
        method_within(0, sketch, ("greedy",), EXACT)[1] < method_within(0, PRICES, ("greedy",), EXACT)[1] / 3
    )


@pytest.mark.parametrize("span", [PRICES, Range(TRAP, Number("online", 1, "rate"), 0, 20)])
def test_the_cost_of_a_range_covers_its_marks(span, monkeypatch):
    """With a second for each evaluation, the cost is a count."""
    policies, evaluate, made = ("attn3", "greedy"), studies.evaluate, set()

    def counted(instance, policy, method):
        made.add((instance.digest, policy))
        return evaluate(instance, policy, method)

    monkeypatch.setattr(studies, "evaluate", counted)
    monkeypatch.setattr(studies, "seconds_on", lambda _, like, policies, method: len(policies))
    method, cost = method_within(1e9, span, policies, EXACT._replace(seed=77))
    curves(span, policies, method)
    assert span.points * len(policies) < len(made) <= cost


def test_the_cost_of_a_range_does_not_hang_on_the_present_value():
    span = Range(TRAP, Number("online", 0, "rate"), 0, 2000, rounds_follow=True)
    costs = [method_within(1e9, span._replace(instance=span.at(x)), ("greedy",), EXACT)[1] for x in (1, 2000)]
    assert costs[0] == pytest.approx(costs[1], rel=0.5)


def test_a_policy_in_python_counts_as_slower_than_a_compiled_one():
    in_python = "examples.holding_back:holding_back"
    span = Range(SHOP, Number("edges", 0, "p"), 0, 1)
    assert method_within(4, span, ("attn2",), EXACT)[0].exact_if_quick
    assert not method_within(4, span, (in_python,), EXACT)[0].exact_if_quick


def test_a_policy_with_no_exact_values_gets_fewer_runs_and_the_others_stay_exact():
    def first_come(arrival):
        arrival.memory["seen"] = True  # which rules out enumeration
        if arrival.edges:
            arrival.probe(arrival.edges[0])

    policies = ("attn3", "greedy", first_come)
    method, _ = method_within(4, PRICES, policies, Method(5000))
    assert method.exact_if_quick and method.runs < 5000


def test_paired_runs_see_a_change_that_is_smaller_than_the_noise_of_either():
    before, after = (osmt.simulate(PRICE.set_in(TRAP, price), "greedy", 2000) for price in (50, 55))
    found = difference(before, after)
    assert found.verdict == "real" and abs(found.change) < before.stderr / before.lp_value
    assert found.change == pytest.approx(greedy_ratio(55) - greedy_ratio(50), abs=4 * found.stderr)


@pytest.mark.parametrize("policy", ["attn1", "attn3"])
def test_a_ratio_that_truly_stays_is_within_noise(policy):
    pair = [TRAP, PRICE.set_in(TRAP, 0.5)]
    assert difference(*(osmt.simulate(each, policy, exact=True) for each in pair)).verdict == "none"
    found = [difference(*(osmt.simulate(each, policy, 1000, seed) for each in pair)) for seed in range(10)]
    assert {each.verdict for each in found} == {"within noise"}
    assert np.std([each.change / each.stderr for each in found]) == pytest.approx(1, abs=0.6)


def test_a_change_too_small_to_turn_any_run_is_within_noise():
    """The LP rises while no run does, so every pair falls. The true ratio stays at 1."""
    one_buyer = osmt.Instance(["a"], ["x"], [("a", "x", 0.5, 1)], 1)
    pair = [one_buyer, Number("edges", 0, "p").set_in(one_buyer, 0.50001)]
    found = difference(*(osmt.simulate(each, "greedy", 2000) for each in pair))
    assert found.change < -10 * found.stderr and found.verdict == "within noise"


def test_runs_that_miss_a_rare_buyer_still_give_the_true_change():
    rare = osmt.sample("correlated-safety")
    pair = [rare, replace(rare, rounds=60)]
    found = difference(*(osmt.simulate(each, "plain", 500) for each in pair))
    before, after = (osmt.simulate(each, "plain", exact=True).ratio for each in pair)
    assert found.change == pytest.approx(after - before, abs=3 * found.stderr + 1e-9)


def test_copies_have_a_whole_range_and_with_periods_a_rate_has_none():
    copies = Number("offline", 0, "copies")
    assert only_change(TRAP, copies.set_in(TRAP, 4)) == copies
    points = curves(Range(TRAP, copies, 1, 10), ("greedy",), EXACT).points["greedy"]
    assert [points[0].ratio, points[-1].ratio] == pytest.approx([greedy_ratio(100), 1])
    changing = replace(
        TRAP, periods=[(name, 5, {buyer.id: 1}) for name, buyer in zip("ab", TRAP.online, strict=True)]
    )
    assert not Number("online", 0, "rate").stands_in(changing) and only_change(TRAP, changing) is None


def test_the_one_changed_number_is_found():
    dearer = PRICE.set_in(TRAP, 3)
    assert only_change(TRAP, dearer) == PRICE and not same_numbers(TRAP, dearer)
    assert only_change(TRAP, replace(dearer, rounds=4)) is None and only_change(TRAP, SHOP) is None
    assert same_numbers(TRAP, replace(TRAP, name="Another"))
