"""A user's policy: what it may do, what it gets, and how it is refused."""

import itertools
import pickle
import random
import re

import pytest

import osmt
from examples.holding_back import holding_back
from examples.ranking import ranking
from examples.reserve import Reserve
from osmt.evaluation import scripted
from osmt.evaluation.catalogue import find_policy
from osmt.support import progress
from tests.support import assert_within_error, known

PAIR = osmt.Instance([("a", 1), "b"], [("v", 3, 2)], [("a", "v", 0, 1), ("b", "v", 1, 2)], 3)


def restless(arrival):
    """Uses every kind of draw and move."""
    for edge in arrival.shuffled(arrival.star)[: min(arrival.patience, 2)]:
        real = edge.offline in arrival.safe and arrival.coin(0.8)
        if (arrival.probe if real else arrival.pretend)(edge):
            break
    if arrival.safe and arrival.choose([False, True], weights=[9, 1]):
        arrival.discard(arrival.choose(arrival.safe), chance=0.5)


def test_exact_value_of_a_policy_with_a_closed_form():
    def sometimes(arrival):
        if arrival.edges and arrival.coin(0.4):
            arrival.probe(arrival.edges[0])

    one_item = osmt.Instance(["u"], ["v"], [("u", "v", 0.5, 7)], 6)
    assert osmt.simulate(one_item, sometimes, exact=True).mean == pytest.approx(7 * (1 - 0.8**6), rel=1e-12)


def test_runs_agree_with_enumeration():
    instance = osmt.generate("uniform", items=3, types=2, rounds=4, density=1, item_timeout=2)
    exact, sampled = osmt.simulate(instance, restless, exact=True), osmt.simulate(instance, restless, 8_000)
    for name in ("probes", "safe", "earned"):
        assert_within_error(*getattr(sampled.measurement, name), getattr(exact.measurement, name).mean)
    assert sampled.stderr == pytest.approx(sampled.rewards.std(ddof=1) / 8_000**0.5)


def test_it_meets_the_same_buyers_and_trace_k_is_run_k():
    shop = osmt.sample("shop")
    rewards = osmt.simulate(shop, restless, 400, seed=3).rewards
    for run in (0, 1, 399):
        own, built_in = (osmt.trace(shop, policy, 3, run) for policy in (restless, "attn3"))
        assert own.reward == rewards[run]
        buyers = [[e["online"] for e in trace.events if e["kind"] == "arrive"] for trace in (own, built_in)]
        assert buyers[0] == buyers[1]


def test_what_an_arrival_shows():
    seen = []

    def look(arrival):
        seen.append((arrival.round, [*arrival.safe], arrival.probes_left("a"), arrival.probes_left("b")))
        for edge in arrival.edges[:1]:
            arrival.probe(edge)
        seen.append((len(arrival.edges), len(arrival.star), arrival.patience))

    osmt.trace(PAIR, look)
    assert seen == [
        (1, ["a", "b"], 1, None),
        (2, 2, 1),
        (2, ["b"], 0, None),
        (1, 2, 0),
        (3, [], 0, None),
        (0, 2, 2),
    ]


@pytest.mark.parametrize("how", [{"runs": 5}, {"exact": True}])
@pytest.mark.parametrize(
    ("policy", "message"),
    [
        (lambda a: [a.pretend(a.star[0]), a.pretend(a.star[0])], "round 1: .*only once"),
        (lambda a: [a.probe(a.star[1]), a.probe(a.star[0])], "round 1: nothing is offered after a success"),
        (lambda a: a.probe(a.star[0]), "round 2: only a safe item can be probed"),
        (lambda a: a.discard("b"), "round 2: only a safe item can be discarded"),
        (lambda a: a.probe("b"), "round 1: probe.. takes one of this buyer's edges"),
        (lambda a: a.discard("c"), "round 1: an item goes by its name"),
        (lambda a: a.coin(float("nan")), "round 1: a chance is a number from 0 to 1"),
        (lambda a: a.choose([]), "round 1: choose.. needs at least one option"),
        (lambda a: a.choose("xy", [1]), "round 1: choose.. needs a weight for each option"),
        (lambda a: 1 / (3 - a.round), "round 3: ZeroDivisionError"),
    ],
)
def test_a_fault_names_the_policy_the_round_and_the_line(policy, message, how):
    line = policy.__code__.co_firstlineno
    with pytest.raises(
        osmt.InstanceError, match=f"policy lambda .*{message}.*test_own_policy.py, line {line}"
    ):
        osmt.simulate(PAIR, policy, **how)


def test_patience_is_enforced():
    hasty = osmt.Instance("ab", [("v", 1, 1)], [("a", "v", 0, 1), ("b", "v", 0, 1)], 1)
    with pytest.raises(osmt.InstanceError, match="patience of 1 ran out"):
        osmt.simulate(hasty, lambda arrival: [*map(arrival.probe, arrival.edges)], 1)


def test_a_forged_edge_earns_only_the_real_price():
    def forger(arrival):
        if "b" in arrival.safe:
            arrival.probe(arrival.star[1]._replace(w=1e9))

    assert osmt.simulate(PAIR, forger, exact=True).mean == 2


class Diarist:
    def __init__(self, instance):
        self.last = None

    def __call__(self, arrival):
        if arrival.round > 1 and self.last == arrival.online and arrival.edges:
            arrival.probe(arrival.edges[0])
        self.last = arrival.online


def tiring(arrival, calls=itertools.count()):  # noqa: B008
    if next(calls) < 3:
        arrival.pretend(arrival.star[0])


def moody(arrival, own=random.Random(0)):  # noqa: B008
    if arrival.edges and own.random() < 0.02:
        arrival.probe(arrival.edges[0])


def endless(arrival):
    while arrival.coin(0.5):
        pass


@pytest.mark.parametrize(
    ("policy", "reason"),
    [
        (ranking, "uses memory"),
        (Diarist, "acted differently"),
        (tiring, "acted differently"),
        (moody, "acted differently"),
        (endless, "too many branches"),
        (lambda arrival: arrival.choose(range(2_000)) + arrival.choose(range(2_000)), "too many branches"),
    ],
)
def test_exact_values_are_refused_where_they_would_be_wrong(policy, reason):
    with pytest.raises(osmt.InstanceError, match=reason):
        osmt.simulate(osmt.sample("shop"), policy, exact=True)
    assert osmt.simulate(osmt.sample("shop"), policy, 5).runs == 5


def test_what_is_no_policy():
    def lazy(arrival):
        yield

    class Mute:
        def __init__(self, instance):
            pass

    for policy, message in (
        (3, "is not a policy"),
        (lazy, "no yield"),
        (Mute, "needs a method __call__"),
        ("no_such_module:f", "Cannot load the policy"),
        (lambda: None, "TypeError"),
    ):
        with pytest.raises(osmt.InstanceError, match=message):
            osmt.simulate(PAIR, policy, 2)


def test_a_policy_named_like_a_built_in_is_not_taken_for_it():
    def greedy(arrival):
        pass

    result = osmt.simulate(PAIR, greedy, exact=True)
    assert (result.policy, result.mean) == ("your greedy", 0)


def test_a_policy_travels_to_another_process():
    for choice in ("attn3", ranking, "examples/reserve.py:Reserve"):
        policy = find_policy(choice)
        assert pickle.loads(pickle.dumps(policy)).definition is policy.definition


def test_ctrl_c_stops_it():
    def interrupt(label, _fraction):
        if re.match("Simulating|Evaluating", label):
            raise KeyboardInterrupt

    for how in ({"runs": 10**7}, {"exact": True}):
        with pytest.raises(KeyboardInterrupt), progress.watched_by(interrupt):
            osmt.simulate(osmt.sample("shop"), Reserve, **how)


def test_a_script_fixes_buyers_and_answers():
    trap = known("greedy-trap")
    cheap, dear = (buyer.id for buyer in trap.online)
    buyers = [cheap] * 3 + [dear] * 7
    rewards = [
        scripted.play(trap, name, buyers, lambda t, item: t != 4, 0).reward for name in ("greedy", "optimal")
    ]
    assert rewards == [1, 100]


def test_ranking_keeps_its_order_for_a_run():
    # y wants b alone. In the order x, y, both are served just if a outranks b; x, x sells both; y, x too.
    instance = osmt.Instance("ab", "xy", [("a", "x"), ("b", "x"), ("b", "y")], 2)
    result = osmt.simulate(instance, ranking, 4_000)
    assert_within_error(result.mean, result.stderr, (2 + 1.5 + 2 + 1) / 4)
    never = osmt.Instance("abc", ["v"], [(u, "v", 0, 1) for u in "abc"], 5)
    assert len({tuple(e["order"]) for e in osmt.trace(never, ranking).events if e["kind"] == "plan"}) == 1


def test_a_reserve_waits_for_the_collector():
    mean = osmt.simulate(known("greedy-trap"), Reserve, exact=True).mean
    assert mean == pytest.approx(100 * (1 - 0.9**10) + 0.9**10)


def test_holding_back_is_attn1_in_the_first_half_only():
    own, attn1 = (osmt.simulate(known("violin"), policy, exact=True) for policy in (holding_back, "attn1"))
    half = len(own.safe) // 2
    assert own.safe[: half + 1] == pytest.approx(attn1.safe[: half + 1])
    assert own.safe[half + 1] < attn1.safe[half + 1]
