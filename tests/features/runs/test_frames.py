"""The picture of many runs shows the runs of `simulate`, beside the right theory and a true sentence."""

import json
import re
from dataclasses import replace

import numpy as np
import pytest

import osmt
from osmt.evaluation.catalogue import FRAMEWORKS
from osmt.features.course.routes import INVITATION
from osmt.features.runs import board, sizes
from osmt.features.runs.frames import Lineup, frames_at
from osmt.features.runs.outlook import outlook
from osmt.formats.samples import sample_names
from tests.pages import opened, sent_to, words

SHOP, VIOLINS, THREE = osmt.sample("shop"), osmt.sample("violins"), Lineup(FRAMEWORKS)


@pytest.mark.parametrize("name", ["shop", "cafe", "two-sided"])
def test_a_frame_holds_the_runs_of_simulate_however_it_was_reached(name):
    instance, lineup = osmt.sample(name), Lineup(("attn3", "attn2-repaired", "greedy"), seed=5)
    frames_at(instance, lineup, [1, 7])
    [frame] = frames_at(instance, lineup, [300], since=7)
    assert [frame] == frames_at(instance, lineup, [300])
    for policy, column in zip(lineup.policies, frame["columns"], strict=True):
        result = osmt.simulate(instance, policy, 300, seed=5)
        assert column["mean"][-1] == pytest.approx(result.rewards.mean() / result.lp_value, abs=1e-5)
        assert np.transpose(column["safe"]) == pytest.approx(
            osmt.chances(instance, policy, 300, 5).safe, abs=6e-4
        )
        events = osmt.trace(instance, policy, seed=5, run=299).events
        sales = [(e["round"], e["offline"]) for e in events if e["kind"] == "probe" and e["success"]]
        assert [(t, instance.offline[u].id) for t, u, kind, _ in column["moves"] if kind == "sale"] == sales
        arrivals = [e["online"] for e in events if e["kind"] == "arrive"]
        assert [instance.online[v].id for v in frame["buyers"]] == arrivals


@pytest.mark.parametrize("name", ["shop", "cafe", "two-sided"])
def test_the_moves_on_top_leave_the_shelf_that_the_lines_show(name):
    instance = osmt.sample(name)
    for seed in range(10):
        [frame] = frames_at(instance, Lineup(("attn2", "attn3-repaired", "plain"), seed=seed), [1])
        for column in frame["columns"]:
            left = instance.arrays.copies.copy()
            for t, u, _, taken in column["moves"]:
                left[u] -= taken * (t < instance.rounds)
            assert np.array(column["safe"])[:, -1] == pytest.approx(left / instance.arrays.copies, abs=6e-4)


@pytest.mark.parametrize("runs", [3, 30, 3_000])
def test_the_band_covers_the_truth_even_before_a_dear_sale_is_seen(runs):
    truth = osmt.simulate(VIOLINS, "attn1", exact=True).ratio
    columns = [
        frames_at(VIOLINS, Lineup(("attn1",), seed=seed), [runs])[0]["columns"][0] for seed in range(60)
    ]
    assert sum(abs(column["mean"][-1] - truth) <= column["margin"][-1] for column in columns) >= 54
    assert runs < 3_000 or columns[0]["margin"][-1] < 0.09


def test_the_theory_is_the_papers():
    columns = board.board(VIOLINS, THREE)["columns"]
    limits = [f"{column['theory']['limit']:.3f}" for column in columns]
    assert limits == ["0.393", "0.416", "0.462"] == re.findall(r"0\.\d+", INVITATION)
    assert [column["theory"]["name"] for column in columns] == ["guarantee", *["the paper's ratio"] * 2]
    assert columns[0]["theory"]["value"] == pytest.approx(1 - 0.95**10)
    assert columns[1]["target"]["curve"] == pytest.approx(0.9 ** np.arange(10), abs=1e-4)


def test_the_runs_head_for_the_exact_values():
    [frame] = frames_at(SHOP, THREE, [400_000])
    for column, heading in zip(frame["columns"], outlook(SHOP, THREE)["heading"], strict=True):
        assert column["mean"][-1] == pytest.approx(heading["ratio"], abs=2e-3)
        assert np.array(column["safe"])[:, -1] == pytest.approx(heading["safe"], abs=4e-3)


def test_the_sentence_says_who_leads_and_why():
    assert outlook(VIOLINS, THREE)["sentence"].startswith(
        "In the long run ATTN3 (0.467) earns the most, before ATTN2 (0.449)"
    )
    large = outlook(sizes.resized(VIOLINS, 100), THREE)
    assert "ATTN3 (0.46) earns the most" in large["sentence"] and large["heading"] == [None] * 3
    typical = outlook(SHOP, THREE)["sentence"]
    assert re.match(
        r"In the long run no attenuation \(0.610\) and ATTN2 \(0.56\d\) earn more than ATTN3", typical
    )
    assert "serves no edge better than no attenuation" in typical


def test_the_violins_grow_with_n_and_any_other_instance_keeps_its_items():
    assert len(sizes.resized(VIOLINS, 50).offline) == 50 and sizes.resized(VIOLINS, 7).rounds == 8
    assert sizes.resized(SHOP, 50) == replace(SHOP, rounds=50)
    dearer = replace(VIOLINS, edges=[edge._replace(w=5) for edge in VIOLINS.edges])
    assert sizes.resized(dearer, 50).offline == VIOLINS.offline


def test_past_two_hundred_items_a_sample_of_both_kinds_is_drawn():
    described = board.with_a_glance(osmt.generate("violins", items=400), Lineup(("attn1",)))
    assert (len(described["items"]), described["allItems"]) == (200, 400)
    assert 80 < sum(name.startswith("bow") for name in described["items"]) < 120


@pytest.mark.parametrize("name", sample_names())
def test_every_sample_can_be_shown_with_no_server(name):
    described = board.with_every_frame(osmt.sample(name), Lineup(("attn1", "attn3", "priced")), runs=20)
    assert [frame["count"] for frame in described["frames"]] == [1, 2, 3, 5, 7, 10, 15, 20]
    assert json.dumps(described, allow_nan=False) and described["outlook"]["sentence"].endswith(
        ("does.", "here.")
    )


def test_the_page_opens_on_the_violins_and_says_what_it_leaves_out():
    assert sent_to(opened("runs", size="20"), "runs")["items"][-1] == "bow 10"
    app = opened("runs", sample="two-sided", policies="attn1,attn2,attn3,plain,greedy,sequence-lp", runs="50")
    assert sent_to(app, "runs")["stops"][-1] == 50
    assert "Sequence LP is left out" in words(app) and "4 columns, so not for Greedy" in words(app)
    assert "Choose at least one policy" in words(opened("runs", policies=""))
