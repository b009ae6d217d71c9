"""The game and its review, against enumeration and hand calculation."""

import json
import math
import random
from collections import Counter
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import osmt
from osmt.features.game import scenes
from osmt.features.game.play import replayed
from osmt.features.game.reasons import reason
from osmt.features.game.values import Values
from tests.support import assert_frequencies

KNOWN = Path(__file__).parents[2] / "known_answers"
MARKET = osmt.sample("market")


@st.composite
def instances(draw):
    """Few distinct numbers, so that ties, sure sales, hopeless offers and idle buyers are all common."""
    timeouts = st.sampled_from([None, None, 1, 2, 3])
    items = [(f"u{u}", draw(timeouts)) for u in range(draw(st.integers(1, 4)))]
    rates = st.sampled_from([0.01, 1, 2])
    types = [(f"v{v}", draw(rates), draw(timeouts)) for v in range(draw(st.integers(1, 3)))]
    pairs = draw(
        st.lists(st.sampled_from([(u, v) for u, _ in items for v, *_ in types]), min_size=1, unique=True)
    )
    p, w = st.sampled_from([0.5, 0.1, 0.9, 1, 0]), st.sampled_from([1, 2, 5, 1000, 0])
    edges, rounds = [(u, v, draw(p), draw(w)) for u, v in pairs], draw(st.integers(1, 5))
    copies = {u: draw(st.sampled_from([1, 1, 2, 3])) for u, _ in items}
    lengths = draw(st.sampled_from([(), (1, rounds - 1)])) * (rounds > 1)
    periods = [(f"t{t}", length, {v: draw(rates) for v, *_ in types}) for t, length in enumerate(lengths)]
    return osmt.Instance(items, types, edges, rounds, copies=copies, periods=periods)


def worth_by_enumeration(instance):
    """Q(round, buyer, copies and probes left, refused items, move), by trying everything, without osmt."""
    patience = {v.id: v.timeout for v in instance.online}
    edges = {(edge.offline, edge.online): edge for edge in instance.edges}
    periods = instance.periods or [("", instance.rounds, {v.id: v.rate for v in instance.online})]
    by_round = [rates for _, length, rates in periods for _ in range(length)] + [{}]

    def value(t, left):
        rates = by_round[t - 1]
        return sum(rate / sum(rates.values()) * best(t, v, left, frozenset()) for v, rate in rates.items())

    @cache
    def best(t, v, left, refused):
        offers = [u for u, k in left if min(k) and (u, v) in edges and u not in refused]
        return max(worth(t, v, left, refused, u) for u in [None, *offers * (len(refused) != patience[v])])

    def worth(t, v, left, refused, u):
        if u is None:
            return value(t + 1, left)
        sold, worn = (tuple((x, (k[0] - n, k[1] - 1) if x == u else k) for x, k in left) for n in (1, 0))
        edge = edges[u, v]
        return edge.p * (edge.w + value(t + 1, sold)) + (1 - edge.p) * best(t, v, worn, refused | {u})

    return value, best, worth


def played(instance, seed, choose):
    game = osmt.Game(instance, seed)
    while not game.over:
        item = choose(game)
        game.skip() if item is None else game.offer(item)
    return game


def dearest(game):
    return max(
        (e for e in game.instance.edges if e.online == game.online and e.offline in game.offers),
        key=lambda e: e.w,
    ).offline


@given(instances(), st.integers(0, 2**64 - 1), st.randoms(use_true_random=True))
@settings(max_examples=150, deadline=None, derandomize=True)
def test_reward_is_par_less_cost_plus_luck_and_every_cost_is_the_enumerated_one(instance, seed, rng):
    value, best, worth = worth_by_enumeration(instance)
    game = osmt.Game(instance, seed)
    left = {u: (instance.copies[u], timeout or math.inf) for u, timeout in instance.offline}
    par, refusals, faced = value(1, tuple(left.items())), {}, []
    while not game.over:
        refused = refusals.setdefault(game.round, set())
        item = rng.choice([None, *game.offers, *game.offers])
        faced.append(((game.round, game.online, tuple(left.items()), frozenset(refused)), item))
        if item is None:
            game.skip()
        else:
            left[item] = left[item][0] - game.offer(item), left[item][1] - 1
            assert game.copies_left(item) == (left[item][1] and left[item][0])
            refused.add(item)
    review = game.review()
    assert review.par == pytest.approx(par, abs=1e-9)
    assert review.par - review.cost + review.luck == pytest.approx(game.reward, abs=1e-7)
    for move, (at, item) in zip(review.moves, faced, strict=True):
        assert (move["round"], move["online"], move["offline"]) == (at[0], at[1], item)
        assert 0 <= move["cost"] == pytest.approx(best(*at) - worth(*at, item), abs=1e-7)
        assert worth(*at, move["best"]) == pytest.approx(best(*at), abs=1e-7)
        assert (move["best"] == item) == (move["cost"] == 0)


@pytest.mark.parametrize("name", ["two-sided", "greedy-trap", "identical-items"])
def test_par_and_the_rivals_means_are_the_known_answers(name):
    instance = osmt.load(KNOWN / f"{name}.json")
    answers = json.loads((KNOWN / "answers.json").read_text())["instances"][name]["reward"]
    game = played(instance, 0, lambda game: None)
    assert game.review().par == pytest.approx(answers["optimal"])
    for rival, policy in zip(scenes.rivals(game.deal), scenes.RIVALS, strict=True):
        assert policy not in answers or rival["mean"] == pytest.approx(answers[policy])


def test_luck_has_mean_zero_and_the_deal_follows_the_instance():
    games = [played(MARKET, seed, dearest) for seed in range(600)]
    luck = np.array([game.review().luck for game in games])
    assert abs(luck.mean()) < 4 * luck.std() / math.sqrt(len(luck))
    rounds = [pair for game in games for pair in zip(game.deal.buyers, game.deal.accepted, strict=True)]
    came, took = Counter(v for v, _ in rounds), Counter((u, v) for v, items in rounds for u in items)
    a = MARKET.arrays
    draws = [(came[v], len(rounds), rate / MARKET.rounds) for v, rate in enumerate(a.rate)]
    draws += [(took[u, v], came[v], p) for u, v, p in zip(a.item, a.type, a.p, strict=True)]
    assert all(abs(hits - n * p) < 4 * math.sqrt(n * p * (1 - p)) for hits, n, p in draws)


def test_with_periods_the_deal_follows_them_and_luck_has_mean_zero():
    cafe = osmt.sample("cafe")
    games = [played(cafe, seed, dearest) for seed in range(400)]
    luck = np.array([game.review().luck for game in games])
    assert abs(luck.mean()) < 4 * luck.std() / math.sqrt(len(luck))
    came = np.array([game.deal.buyers for game in games])[..., None] == np.arange(len(cafe.online))
    assert_frequencies(came, cafe.arrays.arrival[cafe.arrays.period])


def test_a_person_who_moves_as_a_policy_does_earns_what_it_earns():
    for seed in range(12):
        values = Values(osmt.Game(MARKET, seed).deal)

        def best(game, values=values):
            last = game.history[-1] if game.history else None
            u = values.best(game.deal.after(*last) if last else game.deal.start)
            return None if u is None else MARKET.offline[u].id

        game = played(MARKET, seed, best)
        assert game.review().cost == 0
        assert scenes.rivals(game.deal)[-1]["reward"] == game.reward


def test_a_rivals_own_coins_know_nothing_of_the_deal():
    edges = [("vase", "rich", 1, 1), ("vase", "poor", 1, 0.001)]
    instance = osmt.Instance(["vase"], ["rich", "poor"], edges, 1)
    rewards = np.array([scenes.rivals(osmt.Game(instance, seed).deal)[1]["reward"] for seed in range(200)])
    # ATTN3 really offers half the time, whoever has come.
    assert rewards.mean() == pytest.approx(1.001 / 4, abs=4 * rewards.std() / math.sqrt(len(rewards)))


def test_a_seed_deals_the_same_game_in_every_release():
    deal = osmt.Game(MARKET, 0).deal
    assert deal.buyers == [3, 2, 0, 3, 1, 1, 2, 3, 0, 2]
    assert deal.accepted[:3] == [[0, 1, 2, 3], [0, 1], [0, 2]]


def test_the_sample_is_made_for_play():
    greedy, optimal = (osmt.simulate(MARKET, policy, exact=True).mean for policy in ("greedy", "optimal"))
    assert greedy < 0.85 * optimal
    assert min(MARKET.arrays.p) >= 0.4 and min(MARKET.arrays.rate) >= 2 and max(MARKET.arrays.w) < optimal / 2
    rng = random.Random(0)
    games = [played(MARKET, seed, lambda game: rng.choice([None, *game.offers])) for seed in range(50)]
    assert np.mean([len({move["round"] for move in game.review().moves}) for game in games]) > 7


def one_buyer(edges, rounds, patience=1, timeout=None):
    items = [(name, timeout) for name, _, _ in edges]
    return osmt.Instance(items, [("buyer", 1, patience)], [(u, "buyer", p, w) for u, p, w in edges], rounds)


TWO_PRICES = osmt.Instance(
    ["painting"],
    ["student", "collector"],
    [("painting", "student", 1, 10), ("painting", "collector", 1, 112)],
    2,
)
ONE_TRY = osmt.Instance(
    [("vase", 1)], ["student", "collector"], [("vase", "student", 0.1, 60), ("vase", "collector", 1, 50)], 2
)
KEEPSAKE = osmt.Instance(
    ["lamp", "vase"],
    ["student", "collector"],
    [("lamp", "student", 1, 30), ("vase", "student", 1, 30), ("vase", "collector", 1, 20)],
    2,
)


@pytest.mark.parametrize(
    ("instance", "move", "sentence"),
    [
        (TWO_PRICES, 0, "The painting was still worth 61 to later buyers, and this one pays only 10."),
        (
            ONE_TRY,
            0,
            "A no (90% likely) uses up a try of the vase, worth 28 later. "
            "A sale gains only 32 over keeping it.",
        ),
        (
            KEEPSAKE,
            1,
            "The vase was worth 10 to later buyers, and the lamp only 0. "
            "So selling the lamp gains more: 30 against 20.",
        ),
        (
            one_buyer([("lamp", 0.5, 8)], 2),
            None,
            "This buyer would pay 8 for the lamp, which was worth only 4 to later buyers.",
        ),
        (
            one_buyer([("lamp", 0, 8), ("u2", 1, 3)], 1),
            0,
            "This buyer never takes the lamp, so the offer was wasted.",
        ),
        (
            one_buyer([("lamp", 0.5, 8), ("u2", 0.5, 9)], 1, 2),
            0,
            "Selling u2 gains 9 over keeping it; the lamp gains only 8.",
        ),
        (
            one_buyer([("lamp", 0.1, 8), ("vase", 0.9, 5)], 1),
            0,
            "the vase was likelier to sell: 90% against 10%.",
        ),
    ],
)
def test_the_reason_for_a_better_move(instance, move, sentence):
    deal = next(deal for seed in range(99) if (deal := osmt.Game(instance, seed).deal).buyers[0] == 0)
    assert Values(deal).cost(deal.start, move) > 0
    assert reason(Values(deal), deal.start, move).endswith(sentence)


def test_buyers_who_can_be_offered_nothing_pass_by():
    game = osmt.Game(one_buyer([("lamp", 0, 5), ("vase", 1, 7)], 9, patience=None, timeout=2))
    assert (game.offer("lamp"), game.round, game.offers) == (False, 1, ["vase"])
    assert (game.offer("vase"), game.round, game.offers) == (True, 2, ["lamp"])
    assert (game.offer("lamp"), game.over, game.online, game.offers, game.reward) == (
        False,
        True,
        None,
        [],
        7,
    )
    assert len(game.review().moves) == 3


@pytest.mark.parametrize(
    ("act", "cause"),
    [
        (lambda: osmt.Game(MARKET).offer("teapot"), "In round 1, 'teapot' cannot be offered to 'dealer'"),
        (lambda: osmt.Game(MARKET).review(), "still in round 1"),
        (lambda: osmt.Game(MARKET, -1), "The seed"),
        (lambda: osmt.Game("market"), "not an osmt.Instance"),
        (lambda: osmt.Game(osmt.generate("uniform", items=40)), "optimal policy"),
        (lambda: replayed(MARKET, 0, [None] * 9), "stops in round 10"),
        (lambda: replayed(MARKET, 0, [None] * 11), "is over"),
        (lambda: replayed(MARKET, 0, [-1]), "A move must be"),
        (lambda: replayed(MARKET, 0, [True]), "A move must be"),
        (lambda: replayed(MARKET, 0, "0"), "list of moves"),
    ],
)
def test_what_breaks_the_rules_is_refused(act, cause):
    with pytest.raises(osmt.InstanceError, match=cause):
        act()


def test_a_reason_never_compares_two_numbers_that_read_alike():
    edges = [osmt.Edge("lamp", "buyer", 1.0, 10.0), osmt.Edge("vase", "buyer", 1.0, 10.001)]
    instance = osmt.Instance([osmt.Item("lamp"), osmt.Item("vase")], [osmt.BuyerType("buyer")], edges, 1)
    game = osmt.Game(instance)
    game.offer("lamp")
    (mistake,) = scenes.review(game)["mistakes"]
    assert mistake["reason"] == "Selling the vase gains 10.001 over keeping it; the lamp gains only 10."
