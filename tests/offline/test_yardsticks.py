import json
import math
from dataclasses import replace
from functools import cache
from itertools import product
from pathlib import Path

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import osmt
from osmt.evaluation import yardsticks as module
from osmt.evaluation.yardsticks import foresight_value, yardstick
from osmt.offline import induction, matching
from osmt.offline.ceiling import ceiling
from osmt.offline.problem import problem_of
from tests.support import assert_within_error, examples, instances, known

ANSWERS = json.loads((Path(__file__).parents[1] / "known_answers" / "yardsticks.json").read_text())
KEYS = {"lp": "lp", "sequence-lp": "sequence_lp", "offline": "offline", "optimal": "online"}


@st.composite
def stocked(draw, most_items=3, most_rounds=4):
    instance = draw(instances(most_items=most_items, most_rounds=most_rounds))
    copies = {item.id: draw(st.sampled_from([1, 1, 2, 3])) for item in instance.offline}
    rates = st.dictionaries(st.sampled_from([v.id for v in instance.online]), st.integers(1, 3), min_size=1)
    first = draw(st.integers(0, instance.rounds - 1))
    periods = [("early", first, draw(rates)), ("late", instance.rounds - first, draw(rates))] * bool(first)
    return replace(instance, copies=copies, periods=periods)


def by_every_probe(instance, buyers):
    """The definition, with none of the product's short cuts."""
    a = instance.arrays

    @cache
    def best(copies, probes, made, served):
        values = [0.0]
        for (b, v), e in product(enumerate(buyers), range(len(a.p))):
            u, has_patience = a.item[e], sum(who == b for who, _ in made) < a.patience[v]
            is_open = a.type[e] == v and b not in served and (b, e) not in made
            if is_open and has_patience and copies[u] and probes[u]:
                fewer, worn = ((*each[:u], each[u] - 1, *each[u + 1 :]) for each in (copies, probes))
                sale = best(fewer, worn, frozenset(m for m in made if m[0] != b), served | {b})
                refusal = best(copies, worn, made | {(b, e)}, served)
                values.append(a.p[e] * (a.w[e] + sale) + (1 - a.p[e]) * refusal)
        return max(values)

    return best(tuple(a.copies), tuple(a.item_timeout), frozenset(), frozenset())


@pytest.mark.parametrize("name", ANSWERS)
def test_known_answers(name):
    instance, answer = known(name), ANSWERS[name]
    found = osmt.yardsticks(instance)
    assert list(found) == list(KEYS)
    for key, theirs in KEYS.items():
        if theirs in answer:
            assert found[key] == pytest.approx((answer[theirs], answer[theirs], 0), rel=1e-8)
            assert found[key].low == found[key].high
    if "one_buyer_at_a_time" in answer:
        assert induction.in_turn(problem_of(instance)) == pytest.approx(answer["one_buyer_at_a_time"])


@examples(40)
@given(stocked(most_rounds=3))
def test_the_offline_optimum_is_its_definition(instance):
    a, value = instance.arrays, cache(lambda buyers: by_every_probe(instance, buyers))
    draws = product(*(np.flatnonzero(a.arrival[period]) for period in a.period))
    truth = sum(a.arrival[a.period, draw].prod() * value(tuple(sorted(draw))) for draw in draws)
    assert yardstick(instance, "offline") == pytest.approx((truth, truth, 0))


@examples(60)
@given(stocked(most_rounds=5))
def test_the_chain_of_inequalities(instance):
    assume(osmt.solve(instance).value > 0)
    lp, sequence, offline, optimal = osmt.yardsticks(instance).values()
    problem, greedy = problem_of(instance), osmt.simulate(instance, "greedy", exact=True).mean
    chain = [greedy, optimal.low, optimal.high, induction.in_turn(problem), offline.low, offline.high]
    for above in ([sequence.low, sequence.high, lp.low], [ceiling(problem)]):
        assert np.diff([*chain, *above]).min() >= -1e-8 * lp.low
    for name, found in (("sequence-lp", sequence), ("offline", offline), ("optimal", optimal)):
        earned = module.exact_probes(instance, name) @ (instance.arrays.p * instance.arrays.w)
        assert earned == pytest.approx(found.low)


def test_shop_gets_close_bounds():
    offline = osmt.yardsticks(osmt.sample("shop"))["offline"]
    assert offline.low == pytest.approx(42.47, abs=0.01) and offline.low < offline.high < 46
    assert offline.stderr == 0


def test_what_is_out_of_reach_gets_bounds():
    large = osmt.generate("uniform", items=15, types=15)
    _, sequence, offline, optimal = osmt.yardsticks(large, runs=300).values()
    assert 0.6 * sequence.low < optimal.low == offline.low < offline.high == optimal.high == sequence.high
    assert optimal.low < osmt.simulate(large, "priced", 300).mean


@pytest.mark.parametrize("name", ["stock/cafe-two-sided", "called-back", "stock/two-fares"])
def test_with_no_work_allowed_the_answer_still_holds(name):
    low, high, stderr = module._offline(known(name), module.Effort(500, steps=0))
    assert low - 4 * stderr <= ANSWERS[name]["offline"] <= high + 4 * stderr
    assert (low == high) == (stderr > 0) == (name == "stock/two-fares")


@pytest.mark.parametrize("w", [(2, 2), (1, 9)])
def test_every_way_to_match_agrees_with_the_exact_value(w):
    options = {"items": 3, "types": 4, "p": (1, 1), "copies": (1, 4), "periods": 2, "item_timeout": 3}
    problem = problem_of(osmt.generate("uniform", w=w, rounds=9, seed=3, **options))
    counts = np.random.default_rng(0).integers(0, 4, (30, len(problem.stars)))
    by_lp = matching._by_lp(problem, counts)
    assert matching._by_assignment(problem, counts) == pytest.approx(by_lp)
    assert_within_error(*matching.mean_matching(problem, 4_000, 1), induction.in_turn(problem))


def test_more_copies_than_rounds_leave_the_values_exact():
    plenty = replace(known("called-back"), copies={u: 900 for u, _ in known("called-back").offline})
    _, sequence, offline, optimal = osmt.yardsticks(plenty).values()
    assert optimal.is_known and optimal == pytest.approx(offline) and offline == pytest.approx(sequence)


def test_a_rare_buyer_whom_no_draw_meets_still_counts():
    types = [("common", 9.99999), ("rare", 1e-5)]
    instance = osmt.Instance(["a"], types, [("a", "common", 1, 1), ("a", "rare", 1, 1e6)], 10)
    truth = 1 + (1e6 - 1) * (1 - (1 - 1e-6) ** 10)
    mean, stderr = matching.mean_matching(problem_of(instance), 500, 0)
    assert 0 < stderr < 0.03 and mean == pytest.approx(truth, abs=3 * stderr)
    assert yardstick(instance, "offline").low == pytest.approx(truth, rel=1e-9)


def test_a_hundred_seats_go_to_the_dearest_buyers():
    flight = known("stock/two-fares")
    periods = [("early", 150, {"leisure": 1}), ("late", 150, {"business": 1, "nobody": 2})]
    flight = replace(flight, rounds=300, copies={"seat": 100}, periods=periods)
    truth = sum(
        math.comb(150, k) * 2 ** (150 - k) / 3**150 * (10_000 + 200 * min(k, 100)) for k in range(151)
    )
    assert yardstick(flight, "offline") == pytest.approx((truth, truth, 0))


@pytest.mark.parametrize("name", ["called-back", "stock/cafe-two-sided"])
def test_knowing_the_buyers(name):
    instance, buyers = known(name), (2, 0, 1, 0)
    truth = by_every_probe(instance, buyers)
    assert foresight_value(instance, [instance.online[v].id for v in buyers]) == pytest.approx(
        (truth, truth, 0)
    )


def test_knowing_buyers_who_want_nothing_or_are_too_many_to_enumerate():
    assert foresight_value(known("stock/prophet"), ["nobody", "nobody"]) == (0, 0, 0)
    taxis = osmt.sample("taxis")
    low, high, _ = foresight_value(taxis, [buyer.id for buyer in taxis.online])
    assert 0.8 * high < low < high <= osmt.solve(taxis).value


@pytest.mark.parametrize(
    ("arguments", "message"), [(("shop",), "not an osmt.Instance"), ((osmt.sample("shop"), 0), "runs")]
)
def test_bad_arguments(arguments, message):
    with pytest.raises(osmt.InstanceError, match=message):
        osmt.yardsticks(*arguments)
