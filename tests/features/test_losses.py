"""The picture of three losses, and the choice of a yardstick."""

import csv
import io
import json
from dataclasses import replace

import pandas as pd
import pytest

import osmt
from osmt.cli import main
from osmt.features.compare import losses
from osmt.features.game import scenes
from tests.pages import opened, words
from tests.support import known


def exactly(name, policy):
    return [osmt.simulate(osmt.sample(name), policy, exact=True)]


@pytest.mark.parametrize(
    ("name", "policy", "said"),
    [
        ("shop", "attn2", r"%, is to the LP's optimism"),
        ("violin", "attn3", "52.4%, is to the policy's own choices"),
        ("prophet", "optimal", "52.6% of the LP. All the rest is lost to not knowing who will come"),
    ],
)
def test_three_stories(name, policy, said):
    assert said in losses.sentences(exactly(name, policy))


def test_no_loss_is_called_the_largest_while_the_bounds_leave_that_open():
    assert "largest" not in losses.sentences(exactly("shop", "attn1"))


def test_the_losses_and_the_reward_add_up_to_the_lp():
    (row,) = csv.DictReader(io.StringIO(losses.as_csv(exactly("violin", "greedy")).decode()))
    parts = [float(row[name]) for name in ("ratio", "optimism_low", "foresight_low", "own_high")]
    assert sum(parts) == pytest.approx(1)
    assert parts[1:3] == pytest.approx([1 - 100.5232 / 101.17, (100.5232 - 100.24711) / 101.17], abs=1e-6)


@pytest.mark.parametrize(("name", "striped"), [("shop", [1]), ("violin", [])])
def test_only_bounds_are_striped(name, striped):
    figure = osmt.plot(exactly(name, "attn3"), "losses")
    (stripes,) = figure.select_traces({"name": "known only within these bounds"})
    assert list(stripes.y) == striped
    assert ("–" in figure.layout.yaxis2.ticktext[1]) == bool(striped)


def test_the_papers_own_ratio_on_the_complete_instance(tmp_path, capsys):
    osmt.save(known("complete-3"), path := tmp_path / "three.json")
    command = ["simulate", str(path), "--policy", "attn3", "--exact"]
    assert main([*command, "--against", "offline", "--json"]) == 0
    output = json.loads(capsys.readouterr().out)
    (result,) = output["results"]
    assert output["against"] == "offline"
    assert output["yardstick"] == pytest.approx({"low": 1.7848397, "high": 1.7848397, "stderr": 0})
    assert (result["ratio"], *result["share"]) == pytest.approx((0.477, 0.802, 0.802), abs=5e-4)
    assert main([*command, "--json"]) == 0
    assert "share" not in json.loads(capsys.readouterr().out)["results"][0]
    assert main([*command, "--against", "offline"]) == 0
    assert "The offline optimum is 1.7848: an exact value." in capsys.readouterr().out
    assert main(["yardsticks", str(path), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["offline"] == output["yardstick"]


def test_a_share_of_bounds_is_bounds_and_of_nothing_is_1():
    shop = osmt.sample("shop")
    result = osmt.simulate(shop, "optimal", exact=True, against="offline")
    assert result.share == (result.mean / result.yardstick.high, result.mean / result.yardstick.low)
    assert osmt.simulate(replace(shop, edges=[]), "greedy", 10, against="offline").share == (1, 1)
    with pytest.raises(osmt.InstanceError, match="'offline' or 'optimal', not 'best'"):
        osmt.simulate(shop, "greedy", against="best")


def test_compares_table_follows_the_yardstick():
    shown = words(opened("compare", sample="prophet", policies="optimal", yardstick="offline"))
    assert "0.5263 of the offline optimum" in shown and "The offline optimum is 1.9" in shown


def test_a_sweep_against_a_yardstick(tmp_path, capsys):
    shop, vary = osmt.sample("shop"), {"rounds": [2, 8]}
    table = osmt.sweep(shop, ["optimal", "attn3"], vary, exact=True, against="offline")
    assert table.drop(columns=["against", "share_low", "share_high"]).equals(
        osmt.sweep(shop, ["optimal", "attn3"], vary, exact=True)
    )
    result = osmt.simulate(shop, "optimal", exact=True, against="offline")
    assert (table.share_low[2], table.share_high[2]) == result.share
    assert table.share_low[0] == table.share_high[0]
    command = "sweep shop --vary rounds=2,8 --policy optimal --exact --against offline -o"
    assert main([*command.split(), str(tmp_path / "a.csv")]) == 0
    assert "{:.4f} to {:.4f}".format(*result.share) in capsys.readouterr().out
    figure = osmt.plot(pd.read_csv(tmp_path / "a.csv"))
    assert figure.layout.yaxis.title.text == "Share of the offline optimum earned, at least"
    most, least = (trace.y[-1] for trace in list(figure.select_traces({"name": "Optimal"}))[::-1])
    assert (least, most) == pytest.approx(result.share)


def test_the_review_of_the_prophets_game():
    found = set()
    for seed in range(30):
        game = osmt.Game(osmt.sample("prophet"), seed)
        while not game.over:
            game.skip()
        assert scenes.review(game)["foresight"] == game.review().foresight[:2]
        found.add(game.review().foresight)
    assert found == {(1, 1, 0), (10, 10, 0)}
