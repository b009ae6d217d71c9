"""What the player is told, without a browser."""

import inspect
import itertools
import json
import re
from pathlib import Path

import pytest

import osmt
from osmt.evaluation.catalogue import POLICIES
from osmt.evaluation.job import prepare_job
from osmt.features.player import questions, storyboard
from osmt.features.player.export import html_of
from osmt.features.player.narration import Narrator
from osmt.features.player.words import Words
from osmt.support.wording import number

# The terms that each level of words is the first to use.
NEW_TERMS = {
    Words.LP: r"\b(probe[sd]?|edges?|safe|LP|[gpw])\b",
    Words.BOX: r"\b(rounding|black box|reach(ed)?)\b",
    Words.ALL: r"\b(target|star|worth|v)\b|α|×",
}


def board_of(instance, policy, run=0, words=Words.ALL):
    job, expected = prepare_job(instance, policy, "uniform", 0), osmt.simulate(instance, policy, 2)
    return storyboard.storyboard([job], [expected], 0, run, words)


def lane_of(instance, policy, run=0):
    return board_of(instance, policy, run)["lanes"][0]


def sample_for(policy):
    return osmt.sample("shop" if policy in ("sequence-lp", "magician") else "two-sided")


def wording_of(board):
    (lane,) = board["lanes"]
    asked = [step["question"] for step in lane["steps"] if "question" in step]
    return [
        *board["terms"].values(),
        *lane["code"],
        *(spoke["label"] for shown in lane["rounds"] for spoke in shown["star"]),
        *(step["text"] for step in lane["steps"]),
        *(text for question in asked for text in (question["text"], *question["replies"])),
    ]


@pytest.mark.parametrize("policy", POLICIES)
def test_no_term_is_used_before_its_level(policy):
    for words, run in itertools.product((Words.PLAIN, Words.LP, Words.BOX), range(4)):
        board = board_of(sample_for(policy), policy, run, words)
        later = "|".join(pattern for level, pattern in NEW_TERMS.items() if level > words)
        assert [text for text in wording_of(board) if re.search(later, text, re.IGNORECASE)] == []
        assert board["lanes"][0]["source"] is None


@pytest.mark.parametrize("policy", POLICIES)
def test_a_built_in_lights_the_real_line_of_each_move(policy):
    file = Path(inspect.getfile(POLICIES[policy].definition)).read_text(encoding="utf-8").splitlines()
    kinds = set()
    for run in range(6):
        lane = lane_of(sample_for(policy), policy, run)
        for step in lane["steps"]:
            line = file[lane["source"]["first"] + step["python"] - 1]
            assert line.strip() == lane["source"]["lines"][step["python"]].strip()
            assert lane["code"][step["line"]]
            if step["kind"] in ("probe", "pretend", "discard"):
                assert re.search(rf"arrival\.{step['kind']}(_copy)?\(", line)
                kinds.add(step["kind"])
    assert "probe" in kinds
    assert ("pretend" in kinds) == (policy in ("attn1", "attn3", "attn3-repaired", "sequence-lp", "magician"))
    assert ("discard" in kinds) == (policy in ("attn2", "attn3", "attn2-repaired", "attn3-repaired"))


def test_the_offline_player_shows_the_run_that_was_traced():
    calls = itertools.count()

    def first_run_only(arrival):
        if next(calls) < arrival.rounds and arrival.edges:
            arrival.probe(arrival.edges[0])

    run = osmt.trace(osmt.sample("shop"), first_run_only)
    saved = json.loads(re.search('id="storyboard">(.*?)</script>', html_of(run))[1])
    assert saved["lanes"][0]["steps"][-1]["reward"] == run.reward > 0


def test_a_run_too_long_to_send_is_cut_after_a_whole_round(monkeypatch):
    whole = lane_of(osmt.sample("taxis"), "greedy")
    monkeypatch.setattr(storyboard, "_MAX_ROWS", 25)
    cut = lane_of(osmt.sample("taxis"), "greedy")
    assert 0 < len(cut["rounds"]) < len(whole["rounds"])
    assert cut["steps"] == [step for step in whole["steps"] if step["round"] <= len(cut["rounds"])]


def test_a_drawn_sequence_marks_the_items_that_are_gone():
    lane, sold, marked = lane_of(osmt.sample("shop"), "sequence-lp"), set(), 0
    for step in lane["steps"]:
        if step["kind"] == "star":
            star = lane["rounds"][step["round"] - 1]["star"]
            assert all(spoke.get("gone", False) == (spoke["item"] in sold) for spoke in star)
            marked += sum("gone" in spoke for spoke in star)
        sold.update(item for item, *_ in step.get("changes", ()))
    assert marked


def test_no_question_has_answers_that_look_alike():
    kettles = [f"Extra large stainless steel {colour} kettle with a whistle" for colour in ("red", "blue")]
    assert questions.which_items(kettles, {kettles[1]: "sold"}, Words.ALL) is None
    assert (
        questions.first_offer(Narrator(POLICIES["greedy"], Words.ALL, False), kettles, kettles, None) is None
    )


def test_a_chance_below_one_never_prints_as_one():
    assert [number(value, 2) for value in (0.996, 0.99996, 1 - 1e-12, 1.004)] == [
        "0.996",
        "0.99996",
        "1",
        "1",
    ]


@pytest.mark.parametrize("policy", ["priced", "optimal"])
def test_the_worth_on_an_edge_is_what_the_policy_planned_with(policy):
    shop = osmt.sample("shop")
    plans = [event for event in osmt.trace(shop, policy).events if event["kind"] == "plan"]
    for plan, shown in zip(plans, lane_of(shop, policy)["rounds"], strict=True):
        ranked = sorted(
            (spoke["rank"], spoke["label"]) for spoke in shown["star"] if spoke["rank"] is not None
        )
        assert [label.split("worth ")[1] for _, label in ranked] == list(map(number, plan["worth"]))


def test_a_worth_counts_refusals_that_use_up_an_item():
    """Kept for round 2, the item earns ½ · 10. Its one probe loses that, sold or refused: 10 − 5 − 5 = 0."""
    for timeout, worth in ((1, "0"), (2, "5")):
        instance = osmt.Instance([("u", timeout)], [("v", 2)], [("u", "v", 0.5, 10)], 2)
        assert lane_of(instance, "optimal")["rounds"][0]["star"][0]["label"] == f"p=0.5, worth {worth}"


@pytest.mark.parametrize("words", Words)
def test_a_repaired_policy_explains_the_item_that_it_drops_when_nothing_sells(words):
    shop = osmt.sample("shop")
    run, event = next(
        (run, event)
        for run in itertools.count()
        for event in osmt.trace(shop, "attn2-repaired", run=run).events
        if "cause" in event
    )
    (lane,) = board_of(shop, "attn2-repaired", run, words)["lanes"]
    step = next(step for step in lane["steps"] if step["text"].startswith("Nothing sold"))
    assert (step["kind"], step["round"]) == ("discard", event["round"]) and event["offline"] in step["text"]
    assert not any(re.search(NEW_TERMS[later], step["text"]) for later in Words if later > words)
    if words == Words.ALL:
        assert f"with chance {number(1 - event['keep_chance'], 2)}" in step["text"]
        assert "discard_copy" in lane["source"]["lines"][step["python"]]


def test_the_sentences_fit_the_box_and_a_buyer_with_no_limit():
    edges = [osmt.Edge(item, "buyer", 0.1, 1.0) for item in ("lamp", "vase")]
    instance = osmt.Instance([osmt.Item("lamp"), osmt.Item("vase")], [osmt.BuyerType("buyer")], edges, 5)
    expected = osmt.simulate(instance, "attn1", 2, black_box="weighted")
    board = storyboard.storyboard([prepare_job(instance, "attn1", "weighted", 0)], [expected], 0, 0)
    said = " ".join(wording_of(board))
    assert "Pacing turns" in said and "Rounding turns" not in said
    assert "No." in said and "It fails." in said and "unit of patience" not in said


def test_edges_that_the_policy_can_never_probe_are_left_out():
    instance = osmt.Instance(["dear", "cheap"], [("x", 1, 1)], [("dear", "x", 1, 9), ("cheap", "x", 1, 1)], 1)
    planned, greedy = (lane_of(instance, policy) for policy in ("attn1", "greedy"))
    for lane, items in ((planned, [0]), (greedy, [0, 1])):
        assert [edge["item"] for edge in lane["edges"]] == items
        assert [spoke["item"] for spoke in lane["rounds"][0]["star"]] == items
    assert "never offers 1 of them" in planned["steps"][1]["text"]
