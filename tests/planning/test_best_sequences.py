"""The policies that search for a best sequence: greedy, optimal, priced and sequence-lp."""

from dataclasses import replace
from functools import cache
from itertools import islice, permutations

import numpy as np
import pytest
from hypothesis import given
from scipy.optimize import linprog

import osmt
from benchmarks.quality import identical_items, random_instances, share_of_optimum
from tests.support import COMPILED, assert_within_error, examples, instances, known


def sequences(instance, v, safe):
    """Every order that type v could be offered, as pairs of an edge and its chance of selling."""
    a = instance.arrays
    star = [e for e in np.flatnonzero(a.type == v) if a.item[e] in safe]
    for length in range(int(min(a.patience[v], len(star))) + 1):
        for order in map(list, permutations(star, length)):
            yield list(zip(order, a.p[order] * np.cumprod([1, *(1 - a.p[order])])[:-1], strict=True))


def small(seed):
    return osmt.generate("uniform", items=4, types=3, rounds=5, density=0.8, rate_spread=1, seed=seed)


@pytest.mark.parametrize("seed", range(5))
def test_optimal_matches_a_search_of_every_order(seed):
    instance = small(seed)
    a, n = instance.arrays, instance.rounds

    @cache
    def best(t, safe):
        if t == n:
            return 0.0
        stay = best(t + 1, safe)

        def gain(order):
            return sum(sells * (a.w[e] + best(t + 1, safe - {a.item[e]}) - stay) for e, sells in order)

        return stay + sum(
            rate / n * max(map(gain, sequences(instance, v, safe))) for v, rate in enumerate(a.rate)
        )

    assert osmt.simulate(instance, "optimal", exact=True).mean == pytest.approx(best(0, frozenset(range(4))))


@pytest.mark.parametrize("seed", range(10))
def test_column_generation_matches_the_whole_sequence_lp(seed):
    instance = small(seed)
    a = instance.arrays
    columns = [(v, order) for v in range(3) for order in sequences(instance, v, range(4))]
    rows, worth = np.zeros((4 + 3, len(columns))), np.zeros(len(columns))
    for j, (v, order) in enumerate(columns):
        rows[4 + v, j] = 1
        for e, sells in order:
            rows[a.item[e], j] = sells
            worth[j] += sells * a.w[e]
    result = osmt.simulate(instance, "sequence-lp", exact=True)
    assert result.basis * result.lp_value == pytest.approx(-linprog(-worth, rows, [1] * 4 + [*a.rate]).fun)


@examples(30)
@given(instances(item_timeouts=False))
def test_no_policy_beats_optimal_and_optimal_beats_no_lp(instance):
    results = {policy: osmt.simulate(instance, policy, exact=True) for policy in COMPILED}
    optimal, drawn = results["optimal"].ratio, results["sequence-lp"]
    assert max(result.ratio for result in results.values()) <= optimal + 1e-9
    assert drawn.guarantee - 1e-9 <= drawn.ratio
    assert results["priced"].ratio >= max(results["priced"].guarantee, results["greedy"].ratio) - 1e-9
    assert optimal - 1e-7 <= drawn.basis <= 1 + 1e-7


def test_optimal_takes_twelve_items():
    instance = osmt.generate("uniform", items=12, types=6, rounds=12)
    exact, sampled = (
        osmt.simulate(instance, "optimal", exact=True),
        osmt.simulate(instance, "optimal", 50_000),
    )
    assert_within_error(sampled.mean, sampled.stderr, exact.mean)
    assert exact.mean > osmt.simulate(instance, "greedy", exact=True).mean


@pytest.mark.parametrize(
    ("instance", "policy", "exact", "message"),
    [
        (
            osmt.generate("uniform", items=15),
            "optimal",
            False,
            "optimal takes at most 20,000 states.* 32,768",
        ),
        (osmt.generate("uniform", items=15), "plain", True, "Exact evaluation takes .* 14 single items"),
        (
            osmt.generate("uniform", items=8, rounds=9, item_timeout=3),
            "optimal",
            False,
            "20,000 states.* 65,536",
        ),
        (known("two-sided"), "sequence-lp", False, "sequence-lp needs a one-sided instance"),
    ],
)
def test_refusals(instance, policy, exact, message):
    with pytest.raises(osmt.InstanceError, match=message):
        osmt.simulate(instance, policy, exact=exact)


def test_priced_is_nearly_optimal():
    names = ("greedy-trap", "starved-edge", "correlated-safety", "burnt-probe", "rare-sale", "two-sided")
    assert min(map(share_of_optimum, [*map(known, names), *map(small, range(3))])) >= 0.99
    assert min(map(share_of_optimum, random_instances(two_sided=True))) >= 0.98
    copies = [known("identical-items"), *islice(identical_items(), 0, None, 7)]  # the benchmark has them all
    assert min(map(share_of_optimum, copies)) >= 0.95


@pytest.mark.parametrize("copies", [2, 5])
def test_priced_is_optimal_on_copies_that_surely_sell(copies):
    items = [f"copy {u}" for u in range(copies)]
    edges = [(item, *offer) for item in items for offer in (("common", 1, 1), ("rare", 1, 10))]
    instance = osmt.Instance(items, [("common", 0.9), ("rare", 0.1)], edges, 2 * copies)
    assert share_of_optimum(instance) == pytest.approx(1)


@pytest.mark.parametrize("item_timeout", [None, 2])
def test_priced_is_no_worse_than_greedy_where_it_must_sample(item_timeout):
    items = [(f"copy {u}", item_timeout) for u in range(30)]
    edges = [(item, *offer) for item, _ in items for offer in (("common", 0.8, 1), ("rare", 0.8, 1.2))]
    copies = osmt.Instance(items, [("common", 5, 1), ("rare", 1, 1)], edges, 36)
    for instance in (
        copies,
        osmt.generate("skewed", items=30, types=20, rounds=60, item_timeout=item_timeout),
    ):
        gain = osmt.simulate(instance, "priced").rewards - osmt.simulate(instance, "greedy").rewards
        assert gain.mean() >= -3 * gain.std() / len(gain) ** 0.5


def test_priced_waits_for_a_rare_sale_where_it_must_sample():
    trap = known("correlated-safety")
    padded = replace(trap, offline=[*trap.offline, *(f"idle {u}" for u in range(20))])
    result = osmt.simulate(padded, "priced", 20_000)
    expected = result.probes @ (trap.arrays.p * trap.arrays.w)
    assert expected >= 0.95 * osmt.simulate(trap, "optimal", exact=True).mean
