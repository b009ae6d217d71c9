"""What the player is told, without a browser."""

import pytest

import osmt
from osmt.player import questions, storyboard
from osmt.player.narration import Narrator
from osmt.player.words import Words
from osmt.simulation.catalogue import POLICIES
from osmt.simulation.job import prepare_job
from osmt.support.wording import number


def lane_of(instance, policy, run=0):
    job, expected = prepare_job(instance, policy, "uniform", 0), osmt.simulate(instance, policy, 10)
    return storyboard.storyboard([job], [expected], 0, run)["lanes"][0]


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
        sold.update(item for item, _, _ in step.get("changes", ()))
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
