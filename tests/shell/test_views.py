"""Every view on samples and odd instances, without a browser."""

import ast
import json
import re

import plotly.graph_objects as go
import pytest

import osmt
from osmt.evaluation.catalogue import POLICIES, find_policy
from osmt.evaluation.studies import SWEEPS
from osmt.features.compare import views as comparison
from osmt.features.lp.page import views as program
from osmt.features.theory.page import guarantees
from osmt.formats import link
from osmt.formats.samples import sample_names
from tests.pages import checked, control, drawn, opened, sent_to, traces_of, words

ODD = {
    "no edges": osmt.Instance(["a"], ["x"], [], 1),
    "one sure round": osmt.Instance(["a"], ["x"], [("a", "x", 1, 1)], 1),
    "nothing to earn": osmt.Instance(["a", "b"], ["x"], [("a", "x", 0, 5), ("b", "x", 1, 0)], 3),
    "absent and isolated": osmt.Instance(["a", ("b", 1)], ["x", ("y", 0)], [("a", "x", 0.5), ("a", "y")], 2),
    "extreme weights": osmt.Instance(
        ["a", ("b", 2)], ["x"], [("a", "x", 1e-9, 1e90), ("b", "x", 1, 1e-9)], 2
    ),
}
TOO_LARGE = link.encode(osmt.generate("uniform", items=15))
QUERIES = {
    "two-sided": {"sample": "two-sided", "policies": "attn1,attn3,priced,optimal"},
    "too large to be exact": {"data": TOO_LARGE, "policies": "attn1,attn2,greedy"},
} | {name: {"data": link.encode(instance), "policies": ",".join(POLICIES)} for name, instance in ODD.items()}


def valid_charts(app):
    """Plotly refuses any property that it does not know."""
    return [go.Figure(json.loads(chart.proto.spec)) for chart in app.get("plotly_chart")]


@pytest.mark.parametrize("name", QUERIES)
def test_every_view_shows_a_chart_or_says_why_not(name):
    query = QUERIES[name] | {"runs": "200"}
    for page in ("", "instance", "step"):
        opened(page, **query)
    for page, views in (("lp", program.VIEWS), ("compare", comparison.VIEWS)):
        for view in views:
            app = opened(page, view=view, **query)
            assert (
                valid_charts(app)
                or (page, view) == ("lp", "solution")
                or "Nothing can be earned" in words(app)
            ), view
    assert valid_charts(opened("theory", **query, **{"sample-size": "1"}))


@pytest.mark.parametrize("name", sample_names())
def test_each_sample_opens_on_its_plan_and_its_comparison(name):
    assert sent_to(opened("lp", sample=name), "program")["value"] == osmt.solve(osmt.sample(name)).value
    assert valid_charts(opened("compare", sample=name, runs="200"))


@pytest.mark.parametrize("sweep", SWEEPS)
def test_each_sweep_is_drawn_and_remade_by_its_script(sweep, run_script):
    varied = {"own-x": sweep.replace("-", "_")}
    app = opened("lab", family="instance", lineup="attn2,sequence-lp", runs="200", **varied)
    assert run_script(app)[1] == [drawn(app)]
    assert ("Left out Sequence LP" in words(app)) == (sweep == "item-timeout")


@pytest.mark.parametrize(
    ("page", "views"), [("theory", guarantees.VIEWS), ("black_box", ["chances", "properties"])]
)
def test_the_pages_with_no_instance_open_on_a_chart(page, views):
    for box in ("uniform", "weighted"):
        assert all(valid_charts(opened(page, view=view, box=box, shape=box)) for view in views)


def test_a_search_draws_its_descent_and_its_record():
    app = opened("lab", view="worst", target="attn1", tries="40", rounds="3")
    go.Figure(json.loads(sent_to(app, "lab")["figure"]))
    assert any(chart.layout.annotations for chart in valid_charts(app))


def test_correlated_safety_shows_its_shortfall_and_its_cause():
    shown = words(opened("compare", sample="correlated-safety"))
    for fact in (
        "0.4124",
        "0.4168",
        "0.4596",
        "0.4631",
        "0.0035 below the paper's ratio",
        "covariance of +0.023",
        "sells faster",
    ):
        assert fact in shown
    shown = words(opened("compare", sample="correlated-safety", exact="0", policies="attn1,attn3,greedy"))
    assert "0.4596" in shown and "runs alone could miss a rare outcome" in shown


def test_a_policy_or_box_that_does_not_apply_says_so():
    for view in comparison.VIEWS:
        shown = words(opened("compare", data=TOO_LARGE, policies="plain,optimal", view=view, runs="99"))
        assert "Optimal is left out: it" in shown, view
    shown = words(opened("compare", policies="attn1,greedy,priced", view="value"))
    assert "Greedy and Priced are left out: each uses no black box" in shown
    assert "Greedy is left out" in words(opened("compare", policies="greedy", view="value"))
    assert "at most 20,000 states" in words(opened("step", data=TOO_LARGE, policy="optimal"))


def test_the_weighted_box_leaves_no_policy_out():
    app = opened(
        "compare", sample="southern-women", box="weighted", policies="attn1,attn3-repaired", runs="99"
    )
    assert set(drawn(app)) >= {"ATTN1", "Repaired ATTN3"}


@pytest.fixture
def run_script(monkeypatch, capsys):
    """Runs the page's "Show as Python", and gives the lines that it printed and the figures it showed."""
    figures = []
    monkeypatch.setattr(go.Figure, "show", lambda figure: figures.append(traces_of(figure.to_json())))

    def run(app):
        figures.clear()
        (script,) = (code.value for code in app.code if "import osmt" in code.value)
        exec(script, {})
        return capsys.readouterr().out.splitlines(), figures

    return run


@pytest.mark.parametrize("view", ["reward", "safe", "value", "losses", "spread"])
def test_show_as_python_remakes_a_comparison(view, run_script):
    name = "a \"'\nraise SystemExit #"
    own = osmt.Instance([(name, 2), "b"], ["x"], [(name, "x", 0.1 + 0.2, 3), ("b", "x", 0.5)], 3, name)
    for query in (
        {"sample": "shop", "limit": "1", "yardstick": "offline"},
        {"data": link.encode(own), "exact": "0", "seed": "7", "box": "weighted"},
    ):
        app = opened("compare", view=view, policies="attn1,attn3,greedy", runs="300", **query)
        printed, figures = run_script(app)
        assert figures == [drawn(app)]
        assert printed[0].startswith("attn1 ")
    assert "with the weighted black box and seed 7. Means of 300 simulated runs" in words(app)


def test_the_script_in_the_limit_prints_the_limits(run_script):
    printed, _ = run_script(opened("compare", limit="1"))
    assert [round(float(line.split()[-1]), 3) for line in printed] == [0.393, 0.416, 0.462]


def test_a_population_is_in_the_caption_and_reaches_the_player():
    app = opened("compare", view="spread", policies="attn3", population="3", runs="200")
    assert "Calibrated on 3 runs" in words(app)
    rewards = osmt.simulate(osmt.sample("shop"), "attn3", 200, population=3).rewards
    usual = osmt.simulate(osmt.sample("shop"), "attn3", 200).rewards
    run = int(abs(rewards - usual).argmax())
    board = json.loads(sent_to(opened("step", population="3", run=str(run)), "player")["board"])
    assert board["lanes"][0]["steps"][-1]["reward"] == rewards[run] != usual[run]


OWN_POLICIES = """
def dearest(arrival):
    for edge in sorted(arrival.edges, key=lambda edge: -edge.w)[: arrival.patience]:
        if arrival.probe(edge):
            return

def once(arrival):
    if arrival.edges and not arrival.memory:
        arrival.memory["sold"] = arrival.probe(arrival.edges[0])

def broken(arrival):
    return 1 / 0
"""


def test_a_users_policies_are_compared_and_one_that_fails_is_named(run_script, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "compared.py").write_text(OWN_POLICIES)
    names = [f"compared:{name}" for name in ("dearest", "once", "broken")]
    for name in names:
        monkeypatch.setitem(POLICIES, name, find_policy(name))
    query = {"policies": ",".join(["attn1", *names]), "runs": "300"}
    for view in comparison.VIEWS:
        assert "ZeroDivisionError" in words(opened("compare", view=view, **query)), view
    app = opened("compare", **query)
    assert "Exact values for ATTN1 and dearest; means of 300 simulated runs for once" in words(app)
    assert "broken is left out" in words(app) and "compared.py, line 12" in words(app)
    assert set(drawn(app)) >= {"ATTN1", "dearest", "once"}, words(app)
    assert run_script(app)[1] == [drawn(app)]


def test_a_policy_too_slow_for_the_app_costs_the_visitor_no_other(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "dawdling.py").write_text("def slow(arrival):\n    sum(range(50_000))\n")
    slow = "dawdling:slow"
    monkeypatch.setitem(POLICIES, slow, find_policy(slow))
    instance = osmt.generate("uniform", items=40, types=40, rounds=10_000)
    app = opened("compare", data=link.encode(instance), policies=f"{slow},greedy")
    assert "slow is left out: it would take about" in words(app)
    assert "Greedy" in drawn(app)


def test_show_as_python_reads_a_large_instance_from_its_file(run_script, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    instance = osmt.generate("uniform", items=9, types=9)
    osmt.save(instance, "uniform-random-seed-0.json")
    app = opened("lp", data=link.encode(instance))
    printed, figures = run_script(app)
    assert float(printed[0]) == sent_to(app, "program")["value"]
    assert printed[1].startswith("item sales") and len(figures) == 1


def test_show_as_python_remakes_the_theory(run_script):
    for query in ({"shape": "weighted"}, {"shape": "own", "heights": "1,0.8,0.7,0.6,0.6", "alpha": "0.4"}):
        app = opened("theory", n="10", **query)
        shares = ast.literal_eval(run_script(app)[0][0])
        for name in ("attn1", "attn2", "attn3"):
            assert shares[name] == pytest.approx(drawn(app)[name.upper()][1][-1])
        assert len(drawn(app)["ATTN3"][0]) == 11
    app = opened("theory", view="hard")
    assert [float(line.split()[1]) for line in run_script(app)[0]] == drawn(app)["Probe every safe item"][1]
    app = opened("theory", **{"sample-size": "1"})
    errors = ast.literal_eval(run_script(app)[0][0])
    assert (list(errors), list(errors.values())) == drawn(app)["the error that we measure"]


def test_the_ladder_has_both_ceilings_and_a_claim_above_the_true_one_is_flagged():
    app = opened("theory")
    assert {re.sub("<.*?>", "", name) for name in drawn(app)} == {
        *("ATTN1", "ATTN2", "ATTN3"),
        *("ATTN1: 1 − e−α = 0.3935", "ATTN2: ∫ e−x R(e−x) dx = 0.4160", "ATTN3: 1 − h(1) = 0.4621"),
    }
    control(app, "ladder").set_value(True)
    lines = drawn(checked(app))
    assert [lines[name][1][-1] for name in ("Two-sided, the paper's", "Two-sided, tight")] == pytest.approx(
        [0.30327, 0.38212], abs=1e-5
    )
    assert [lines[name][1][-1] for name in ("True ceiling as n → ∞", "Paper's ceiling")] == pytest.approx(
        [0.51012, 0.63212], abs=1e-5
    )
    assert "No black box can" not in words(opened("theory", shape="weighted")), "It meets the ceiling."
    assert "No black box can" not in words(opened("theory", alpha="0.71"))  # 1 − e^−α = 0.5084
    assert "It gives ATTN1 0.5132" in words(opened("theory", alpha="0.72"))
    assert re.search("It gives ATTN[23] 0.6321", words(opened("theory", shape="own", heights="1,1,1,1,1")))


def test_the_guarantees_follow_alpha_and_a_broken_r_is_flagged():
    app = opened("theory")
    control(app, "alpha").set_value(1.0)
    assert drawn(checked(app))["ATTN1"][1][-1] == pytest.approx(0.63212, abs=1e-5)
    control(app, "shape").set_value("own")
    assert "do not apply" not in words(checked(app))
    assert control(app, "alpha").value == 1
    control(app, "heights-2").set_value(1.0)
    assert "R is not convex" in words(checked(app))
    shared = opened("theory", **app.query_params)
    assert words(shared) == words(app)


def test_the_black_box_page_checks_claims_and_scales_an_infeasible_star():
    app = opened("black_box")
    control(app, "g-3").set_value(1.0)
    assert "the picture takes 76.9% of each g" in words(checked(app))
    assert words(opened("black_box", **app.query_params)) == words(app)

    app = opened("black_box", view="properties")
    assert words(app).count("✓ held") == 3
    app.slider[0].set_value(0.7)
    assert "Property A fails" in words(checked(app))
    weighted = words(opened("black_box", view="properties", box="weighted"))
    assert weighted.count("held, but only in this box's own measure of competition") == 2


def test_prices_are_offered_with_stock_and_their_script_draws_the_same(run_script):
    assert control(opened("lp"), "view-solution") is None
    assert "Prices" in control(opened("lp", sample="two-fares"), "view-solution").options
    app = opened("lp", sample="two-fares", view="prices")
    assert "the last 7 copies of seat are each worth more than the 100" in words(app)
    assert run_script(app)[1] == [drawn(app)]
