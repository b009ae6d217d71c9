"""The inspector's verdicts, data, table and script, against exact results."""

import csv
import io
import json

import numpy as np
import plotly.graph_objects as go
import pytest

import osmt
from osmt.features.edges import scene
from osmt.features.edges.duel import UNDECIDED
from osmt.features.edges.inspection import inspect, make_plan
from osmt.features.edges.table import edges_csv
from osmt.formats import link
from osmt.shell.settings import Settings
from tests.pages import checked, control, opened, sent_to, words
from tests.support import known

VIOLINS = osmt.sample("violins")


def settings_of(**query):
    settings = Settings()
    assert not settings.adopt(query)
    return settings


def inspected(instance, **query):
    solution = osmt.solve(instance)
    return inspect(solution, make_plan(solution, settings_of(**query)))


def exact_rewards(instance, policy, **options):
    return (
        osmt.simulate(instance, policy, exact=True, **options).probes * instance.arrays.p * instance.arrays.w
    )


def test_the_violins_explain_the_title():
    data = scene.scene(VIOLINS, Settings())
    assert VIOLINS.edges[data["opening"]["edge"] - 1][:2] == ("violin 1", "collector 1")
    assert data["wins"] == [10, 5]
    assert "ATTN2 wins 10 of 15 edges" in data["sentence"] and "probes are real" in data["sentence"]
    assert "ATTN3 wins 5, by 5.59 in all, because it keeps items safe" in data["sentence"]
    for name, policy in data["policies"].items():
        assert policy["ratio"] == pytest.approx(osmt.simulate(VIOLINS, name, exact=True).ratio)
        assert ("wins globally" in policy["sentence"]) == (name != "plain")
    assert "has a cost" in scene.scene(osmt.sample("shop"), Settings())["policies"]["attn1"]["sentence"]


@pytest.mark.parametrize("name", ["wide-stars", "two-sided", "stock/cafe-by-day"])
@pytest.mark.parametrize("rival", ["attn3", "greedy", "weighted-box"])
def test_the_edges_sort_by_the_exact_difference_and_their_factors_multiply_to_it(name, rival):
    instance = known(name)
    found = inspected(instance, one="attn1", rival=rival)
    policy, box = ("attn1", "weighted") if rival == "weighted-box" else (rival, "uniform")
    gain = exact_rewards(instance, "attn1") - exact_rewards(instance, policy, black_box=box)
    is_exact = not any(profile.runs for profile in found.profiles.values())
    assert (np.abs(found.duel.gain - gain[found.duel.edges]) <= found.duel.noise + 1e-9).all()
    assert (np.diff(found.duel.gain) < 1e-7).all()
    if is_exact:
        assert np.count_nonzero(found.duel.winner == 0) == np.count_nonzero(gain > 1e-9)
    for profile in found.profiles.values():
        probes = np.nan_to_num(np.prod(profile.factors, axis=0)) * instance.arrays.rate[instance.arrays.type]
        assert probes == pytest.approx(profile.probes)
    json.dumps(scene.describe(found, Settings()), allow_nan=False)


def test_noise_wins_no_edge_and_a_real_lead_is_found():
    # A buyer with one edge is served alike by both boxes, whatever a small calibration makes of it.
    pairs = [(f"item {k}", f"buyer {k}", 0.2 + k / 40, 1 + k) for k in range(20)]
    alike = osmt.Instance([edge[0] for edge in pairs], [edge[1] for edge in pairs], pairs, 20)
    wide = known("wide-stars")
    gain = exact_rewards(wide, "attn2") - exact_rewards(wide, "attn3")
    for seed in map(str, range(5)):
        found = inspected(alike, one="attn2", rival="weighted-box", runs="500", seed=seed)
        assert (found.duel.winner == UNDECIDED).all()
        duel = inspected(wide, exact="0", runs="3000", seed=seed).duel
        assert (gain[duel.edges][duel.winner == 0] > 0).all() and (
            gain[duel.edges][duel.winner == 1] < 0
        ).all()
        assert np.mean(duel.winner != UNDECIDED) > 0.5


def test_the_table_has_every_number_of_the_view():
    found = inspected(VIOLINS, one="attn3", rival="greedy")
    data = scene.describe(found, Settings())
    table = csv.DictReader(io.StringIO(edges_csv(found, limit=False).decode("utf-8-sig")))
    lines = {(line["policy"], line["offline"], line["online"]): line for line in table}
    for key, policy in data["policies"].items():
        for spoke in (spoke for star in data["stars"].values() for spoke in star):
            row = data["rows"][spoke["row"]]
            line = lines[found.profiles[key].about.name, *VIOLINS.edges[row["number"] - 1][:2]]
            shown = {
                name: policy[name][spoke["row"]] for name in ("safe", "reached", "real", "share", "reward")
            }
            shown |= {"difference": row["gain"], "g": row["g"], "final_ratio": policy["ratio"]}
            shown |= {f"{name}: 7": values[6] for name, values in spoke["chances"][key].items()}
            shown |= {"gamma: 7": policy["gamma"][6], "final_guarantee": policy["guarantee"]}
            shown["target: 7"] = policy["target"][6] and policy["target"][6] * row["g"]
            for name, value in shown.items():
                assert (
                    (line[name] == "")
                    if value is None
                    else float(line[name]) == pytest.approx(value, rel=1e-4)
                )


def test_a_large_instance_sends_the_chosen_star_and_says_what_it_leaves_out(monkeypatch):
    monkeypatch.setattr(scene, "MOST_STAR_NUMBERS", 10)
    monkeypatch.setattr(scene, "MOST_ROWS", 4)
    data = scene.scene(VIOLINS, settings_of(edge="15"))
    assert (len(data["rows"]), data["allRows"], data["wins"]) == (4, 15, [10, 5])
    (star,) = data["stars"].values()
    assert [data["rows"][spoke["row"]]["number"] for spoke in star] == [14, 15]


def test_a_star_is_plotted_round_by_round():
    found = osmt.chances(VIOLINS, "attn3", exact=True)
    figure = osmt.plot(found, edge=("bow 2", "collector 2"))
    bars = {trace.name: list(trace.x) for trace in figure.data}
    assert bars["planned g"] == pytest.approx([0.9, 1]) and bars["really probed"] == pytest.approx(
        [0.45, 0.5]
    )
    assert bars["reached"] == pytest.approx([0.855, 0.55])
    assert list(figure.layout.sliders[0].steps[-1].args[0]["x"][3]) == found.probed[-1, [5, 4]].tolist()
    with pytest.raises(osmt.InstanceError, match=r"must be \(item, buyer type\)"):
        osmt.plot(found, edge=("collector 2", "bow 2"))


def test_show_as_python_prints_the_views_rewards(monkeypatch, capsys):
    figures = []
    monkeypatch.setattr(go.Figure, "show", lambda figure: figures.append(figure))
    name = "a \"'\nraise SystemExit #"
    own = osmt.Instance([name, "b"], [("x", 50)], [(name, "x", 0.03, 3), ("b", "x", 0.05)], 50)
    query = {"exact": "0", "runs": "300", "seed": "7", "population": "50", "rival": "weighted-box"}
    app = opened("compare", view="edges", data=link.encode(own), star="attn1", **query)
    (script,) = (code.value for code in app.code if "import osmt" in code.value)
    exec(script, {})
    printed = capsys.readouterr().out
    assert all(repr(row["gain"]) in printed for row in sent_to(app, "edges")["rows"]) and len(figures) == 2


def test_the_pair_follows_the_chosen_policies_until_it_is_set():
    app = opened("compare", view="edges", policies="attn1,greedy")
    assert sent_to(app, "edges")["pair"] == ["attn1", "rival"]
    control(app, "one").set_value("greedy")
    assert sent_to(checked(app), "edges")["pair"] == ["one", "attn1"]
    stale = opened("compare", view="edges", one="greedy", rival="weighted-box", edge="999", round="999")
    assert sent_to(stale, "edges")["pair"] == ["one", "attn2"]
    large = link.encode(osmt.generate("uniform", items=20, types=4))
    assert "cannot be shown: it " in words(opened("compare", view="edges", one="optimal", data=large))
