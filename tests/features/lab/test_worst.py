"""The search: what it finds, and what it cannot find if our claims are true."""

import json
import shlex
from itertools import pairwise

import pytest

import osmt
from osmt.cli import main
from osmt.features.lab import recipes
from osmt.features.lab.sketches import Buyer, Good, Offer, Shape, Sketch
from osmt.features.lab.tidying import simplifications
from osmt.features.lab.worst import Search
from osmt.support import cache

N = 4
# The theorems for N rounds and the uniform box, written out afresh.
ATTN1 = 1 - (1 - 0.5 / N) ** N
# With a timeout of 2, an item is safe while it has had no sale and one refusal at most.
ATTN1_TWO_SIDED = sum(0.5 / N * ((1 - 1 / N) ** t + t * 0.5 / N * (1 - 1 / N) ** (t - 1)) for t in range(N))
ATTN2 = sum((1 - 1 / N) ** t * (1 - (1 - 1 / N) ** t / 2) / N for t in range(N))
SEQUENCES = 1 - (1 - 1 / N) ** N


def test_greedy_is_led_into_its_trap_and_the_result_is_tidy(tmp_path, capsys):
    file = tmp_path / "found.json"
    assert main(["worst", "--policy", "greedy", "--evaluations", "160", "--json", "-o", str(file)]) == 0
    ratio, instance = json.loads(capsys.readouterr().out)["ratio"], osmt.load(file)
    trifle, prize = sorted(instance.edges, key=lambda edge: edge.w)
    assert (len(instance.offline), len(instance.online), trifle.p, trifle.w) == (1, 2, 1, 1)
    # The first buyer takes the item, unless a prize is offered and refused.
    rate = {buyer.id: buyer.rate for buyer in instance.online}[prize.online]
    stays = rate / 10 * (1 - prize.p)
    earned = (rate / 10 * prize.p * prize.w + 1 - rate / 10) * sum(stays**t for t in range(10))
    sold = min(rate * prize.p, 1)
    assert ratio == pytest.approx(earned / (sold * prize.w + 1 - sold)) and ratio < 0.11


@pytest.mark.parametrize(
    ("policy", "against", "item_timeouts", "promise", "reached"),
    [
        ("attn1", "lp", False, ATTN1, ATTN1 + 1e-3),
        ("attn2-repaired", "lp", False, ATTN2, 0.6),
        ("sequence-lp", "optimal", False, SEQUENCES, 0.75),
        ("sequence-lp", "sequence-lp", False, SEQUENCES, 0.7),
        ("priced", "optimal", False, SEQUENCES, 0.999),
    ],
)
def test_the_search_cannot_break_what_we_promise(policy, against, item_timeouts, promise, reached):
    steps = list(Search(policy, Shape(3, 3, N, item_timeouts), against, 0, 120, "uniform").steps())
    assert [step.tried.guarantee for step in steps] == pytest.approx([promise] * len(steps))
    assert promise - 1e-7 <= min(step.tried.ratio for step in steps) <= reached
    records = [step.record.ratio for step in steps[:120]]
    assert all(later <= earlier + 1e-9 for earlier, later in pairwise(records))
    assert steps[-1].record.ratio <= records[-1] + 3e-4, "Tidying costs next to nothing."


@pytest.mark.parametrize(
    ("policy", "box", "shape"),
    [
        ("attn1", "uniform", Shape(3, 3, N, True)),
        ("attn1", "weighted", Shape(3, 3, N, True)),
        ("attn2-repaired", "weighted", Shape(3, 3, N, False, copies=2)),
        ("attn3-repaired", "uniform", Shape(3, 3, N, False, copies=2)),
        ("attn3-repaired", "weighted", Shape(3, 3, N, False)),
    ],
)
def test_the_search_cannot_break_the_proofs_that_are_not_the_papers(policy, box, shape):
    tried = [step.tried for step in Search(policy, shape, "lp", 0, 80, box).steps()]
    assert all(each.ratio >= each.guarantee - 1e-7 for each in tried)
    if shape.item_timeouts:
        assert min(each.guarantee for each in tried) >= ATTN1_TWO_SIDED - 1e-12


def dearest_first(arrival):
    for edge in sorted(arrival.edges, key=lambda edge: -edge.w)[: arrival.patience]:
        if arrival.probe(edge):
            return


def test_a_seed_gives_one_result_and_it_is_exact():
    def search():
        cache.clear()
        return osmt.worst_case(dearest_first, 1, 2, 3, against="optimal", seed=1, evaluations=40)

    found = search()
    assert found == search()
    own, best = (osmt.simulate(found.instance, name, exact=True) for name in (dearest_first, "optimal"))
    assert found.ratio == pytest.approx(own.mean / best.mean)


def test_the_pages_script_and_command_repeat_its_search(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    search = Search("plain", Shape(2, 2, 3, True), "optimal", 5, 40, "weighted")
    *_, last = search.steps()
    exec("\n".join(recipes.search_lines(search)), {"osmt": osmt})
    scripted = osmt.load("worst.json")
    assert main(shlex.split(recipes.search_command(search))[1:]) == 0
    assert scripted == osmt.load("worst.json") == last.record.instance


def test_types_with_no_edge_become_one():
    good = Good([Offer(1, 1, False), Offer(1, 1), Offer(1, 1, False)], None)
    sketch = Sketch([good], [Buyer(2.5, None), Buyer(1, None), Buyer(4, None)], 10)
    *_, merge, _ = simplifications(sketch)
    merge(sketch)
    assert [buyer.rate for buyer in sketch.instance().online] == [9, 1]
    assert [edge.online for edge in sketch.instance().edges] == ["buyer 2"]


def test_a_policy_that_fails_gets_the_instance_on_which_it_did():
    def hasty(arrival):
        for edge in arrival.edges:
            arrival.probe(edge)

    with pytest.raises(osmt.InstanceError) as raised:
        osmt.worst_case(hasty)
    fault, _, code = str(raised.value).partition("\nThe search was trying ")
    with pytest.raises(osmt.InstanceError) as again:
        osmt.simulate(eval(code.removesuffix(".")), hasty, exact=True)
    assert str(again.value) == fault


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"policy": lambda arrival: arrival.memory.update(seen=True)}, "memory. The search needs exact"),
        ({"policy": "sequence-lp", "item_timeouts": True}, "Sequence LP needs a one-sided instance"),
        ({"against": "best"}, "'offline' or 'optimal', not 'best'"),
        ({"against": "offline", "items": 5, "types": 5}, "needs the exact offline optimum"),
        ({"items": 9}, "number of items"),
        ({"evaluations": 3}, "number of evaluations"),
    ],
)
def test_a_search_that_cannot_be_made_says_why(arguments, words):
    with pytest.raises(osmt.InstanceError, match=words):
        osmt.worst_case(**{"policy": "plain"} | arguments)


def test_the_search_finds_the_prophet_inequality_by_itself():
    found = osmt.worst_case("optimal", 1, 3, 2, against="offline", periods=2, evaluations=200)
    assert 0.5 - 1e-9 <= found.ratio < 0.55
    assert osmt.simulate(found.instance, "optimal", exact=True, against="offline").share == pytest.approx(
        (found.ratio, found.ratio)
    )
