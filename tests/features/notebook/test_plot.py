"""osmt.plot, and what a notebook shows."""

import csv
import html
import io
import re
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

import osmt
from osmt.evaluation import export, verdicts
from osmt.features.compare import commentary
from osmt.features.compare.views import VIEWS
from osmt.features.player.export import html_of
from osmt.figures.screen import Screen
from osmt.figures.theme import Chart, EndLabel

SHOP = osmt.sample("shop")


def named(figure):
    return {trace.name: trace for trace in figure.data}


def test_plotting_needs_no_streamlit():
    script = "import sys, osmt; osmt.plot(osmt.sample('shop')); sys.exit('streamlit' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0


def test_exact_and_simulated_results_share_a_figure_and_each_is_called_what_it_is():
    instance = osmt.Instance(["a", "b"], [("x", 1.99), ("y", 0.01)], [("a", "x", 0.5), ("b", "y", 1)], 2)
    exact, simulated = osmt.simulate(instance, "attn1", exact=True), osmt.simulate(instance, "plain", 400)
    for results in ([exact, simulated], [simulated, exact]):
        figure = osmt.plot(results, "edges")
        assert "From 400 runs" in figure.layout.title.text.replace("<br>", " ")
        # The rare edge is measured too, since its buyer is asked on every shelf.
        plain = named(figure)["No attenuation"]
        truth = osmt.simulate(instance, "plain", exact=True).probes / osmt.solve(instance).f
        assert sorted(plain.x) == pytest.approx(sorted(truth), abs=0.03) and plain.error_x.visible
        assert not named(figure)["ATTN1"].error_x.visible


def test_the_two_sided_bound_is_the_lemma_and_attn1_keeps_it():
    instance = osmt.sample("two-sided")
    result, n = osmt.simulate(instance, "attn1", exact=True), instance.rounds
    bound = named(osmt.plot(result, "safe"))["ATTN1's two-sided bound"]
    lemma = [(1 - 0.5 / n) ** (t - 1) * (1 - 0.5 * (t - 1) / n) for t in range(1, n + 1)]
    assert bound.x[:n] == pytest.approx(range(1, n + 1)) and bound.y[:n] == pytest.approx(lemma)
    assert (result.safe + 1e-12 >= lemma).all()
    assert "ATTN1's two-sided bound" not in named(osmt.plot(osmt.simulate(SHOP, "attn1", 10), "safe"))


@pytest.mark.parametrize("count", [1, 8, 30])
def test_each_label_is_clear_of_the_others_and_led_to_its_own_line(count):
    labels = [EndLabel(0.9 + i / 1000, f"line {i}", f"#0000{i:02}") for i in range(count)]
    layout = Chart("", {}, {"range": [0, 1]}, end_labels=labels).figure(Screen(), 460).layout
    places = [note.y for note in layout.annotations]
    assert places[0] >= 0 and places[-1] <= 1 + 1e-9
    assert (np.diff(places) * 360 >= layout.annotations[0].font.size).all()
    leaders = [(shape.y0, shape.y1, shape.line.color) for shape in layout.shapes[::2]]
    assert leaders == [(label.y, place, label.colour) for label, place in zip(labels, places, strict=True)]


def test_on_a_phone_long_labels_become_a_legend():
    labels = [EndLabel(0.4, "No attenuation 0.400", "#000001"), EndLabel(0.6, "Greedy 0.600", "#000002")]
    figure = Chart("", {}, {"range": [0, 1]}, end_labels=labels).figure(Screen(narrow=True), 400)
    assert [trace.name for trace in figure.data] == ["Greedy 0.600", "No attenuation 0.400"]
    assert figure.layout.showlegend and not figure.layout.annotations and figure.layout.margin.r < 20


def test_a_guarantee_for_the_whole_run_is_drawn_only_at_its_end():
    result = osmt.simulate(SHOP, "priced", exact=True)
    mark = osmt.plot(result).data[-1]
    assert (list(mark.x), list(mark.y)) == ([SHOP.rounds], [pytest.approx(result.guarantee)])
    rows = list(csv.DictReader(io.StringIO(export.rounds_csv([result]).decode())))
    assert [row["guarantee"] for row in rows] == [""] * (SHOP.rounds - 1) + [str(result.guarantee)]
    assert {row["black_box"] for row in rows} == {"none"}


@pytest.mark.parametrize(
    ("limit", "promised", "horizon", "verdict"),
    [(False, 0.468, f"for n = {SHOP.rounds}", "equal"), (True, 0.462, "in the limit", "above")],
)
def test_chart_table_sentence_and_csv_follow_the_horizon(limit, promised, horizon, verdict):
    result = osmt.simulate(SHOP, "attn3", exact=True)
    last = list(csv.DictReader(io.StringIO(export.rounds_csv([result], limit).decode())))[-1]
    drawn = osmt.plot(result, limit=limit).data[-1].y[-1]
    shown = [drawn, float(last["guarantee"]), verdicts.guarantee(result, limit)]
    assert shown == pytest.approx([promised] * 3, abs=5e-4)
    assert (last["theory"], verdicts.standing(result, limit).kind) == (horizon, verdict)
    assert (float(last["safe_target"]) == pytest.approx(float(last["safe"]))) != limit
    assert ("exactly" in commentary.safe_shares([result], limit)) != limit


def test_a_figure_says_where_its_mean_comes_from():
    rare = osmt.simulate(osmt.sample("correlated-safety"), "attn1", 200)
    assert "200 runs alone could miss" in osmt.plot(rare).layout.title.text.replace("<br>", " ")
    assert "too few to judge ATTN1" in osmt.plot(osmt.simulate(SHOP, "attn1", 1)).layout.title.text


def test_a_mean_that_rests_on_one_lucky_sale_is_not_reported_as_a_finding():
    result = osmt.simulate(SHOP, "attn1", 200)
    lucky = replace(result, ratio=2.0, stderr=2 * result.lp_value)
    assert "earns" in commentary.rewards([result]) and "too few" in commentary.rewards([lucky])


def test_a_target_that_item_timeouts_spoil_is_not_blamed_on_correlation():
    result = osmt.simulate(osmt.sample("two-sided"), "attn2", exact=True)
    assert result.shortfalls and commentary.correlated_safety(result) is None


def test_no_policy_promises_the_most_in_a_tie():
    single = osmt.Instance(["a"], ["x"], [("a", "x", 1, 1)], 1)
    results = [osmt.simulate(single, name, exact=True) for name in ("attn1", "attn2", "attn3")]
    assert "promises the most" not in commentary.rewards(results)


def test_an_item_far_from_a_mean_that_is_on_target_is_named():
    items = ["hot", *(f"item {u}" for u in range(99))]
    periods = [("rush", 1, {"fan": 1}), ("calm", 19, {"nobody": 19})]
    hot = osmt.Instance(items, ["fan", "nobody"], [("hot", "fan", 1, 1)], 20, periods=periods)
    assert "hot is up to 0.94 from it" in commentary.safe_shares([osmt.simulate(hot, "attn2", 40_000)])
    assert "from it" not in commentary.safe_shares([osmt.simulate(SHOP, "attn2", 2_000)])


@pytest.mark.parametrize("view", ["reward", "safe"])
@pytest.mark.parametrize(("rounds", "policy", "is_inside"), [(8, "attn3", True), (400, "greedy", False)])
def test_the_legend_leaves_a_corner_that_a_curve_runs_through(view, rounds, policy, is_inside):
    result = osmt.simulate(replace(SHOP, rounds=rounds), policy, exact=True)
    assert (VIEWS[view].chart([result], False).legend_height is not None) == is_inside


def test_a_noisy_result_does_not_tie_two_exact_ones():
    best, second = (osmt.simulate(SHOP, name, exact=True) for name in ("attn2", "attn3"))
    noisy = replace(osmt.simulate(SHOP, "plain", 200), ratio=best.ratio + 0.01, stderr=0.08 * best.lp_value)
    said = commentary.rewards([best, second, noisy])
    assert said.startswith(f"ATTN2 and No attenuation earn the most here, about {best.ratio:.1%}")
    assert "ATTN3 promises the most" in said


def test_discards_that_miss_their_target_are_not_said_to_hold_it():
    badly_calibrated = osmt.simulate(SHOP, "attn2", exact=True, population=1)
    said = commentary.safe_shares([badly_calibrated])
    assert "hold" not in said and "after calibrating on only 1 run" in said


def test_theory_lines_are_labelled_with_their_formulas():
    results = [osmt.simulate(SHOP, name, exact=True) for name in ("attn1", "attn2", "attn3")]
    names = named(osmt.plot(results, limit=True)).keys()
    assert "ATTN1 guarantee 1 − e<sup>−α</sup> = 0.393; mean 0.0156 above" in names
    assert "ATTN3 paper's ratio 0.468 → 1 − h(1); mean equal" in named(osmt.plot(results))


def test_safe_items_draws_each_item_and_its_csv_has_them():
    result, found = osmt.simulate(SHOP, "attn1", 500), osmt.chances(SHOP, "attn1", 500)
    assert list(named(osmt.plot(result, "safe"))["lamp"].y) == found.safe[:, 0].tolist()
    rows = csv.DictReader(io.StringIO(export.rounds_csv([result], with_items=True).decode()))
    assert [float(row["safe: lamp"]) for row in rows] == found.safe[:, 0].tolist()


def test_what_cannot_be_drawn_is_refused_with_the_reason():
    greedy = osmt.simulate(SHOP, "greedy", exact=True)
    for arguments, reason in (
        (([],), "takes a result"),
        (("shop",), "takes a result"),
        ((greedy, "plan"), "must be 'reward', 'safe', 'value', 'losses', 'spread', 'edges', 'proof'"),
        ((greedy, "value"), "cannot show Greedy: it uses no black box"),
        ((greedy, "spread"), "no runs"),
        (([greedy, osmt.simulate(osmt.sample("greedy-trap"), "greedy", 10)],), "different instances"),
    ):
        with pytest.raises(osmt.InstanceError, match=reason):
            osmt.plot(*arguments)


def test_an_instance_a_result_and_a_trace_display_themselves_with_names_as_text():
    name = '<script>"$x$'
    instance = osmt.Instance([name], [name], [(name, name, 0.25, 8)], 1, name)
    result, trace = osmt.simulate(instance, "greedy", exact=True), osmt.trace(instance, "greedy")
    of_instance, of_result, of_trace = (x._repr_mimebundle_()["text/html"] for x in (instance, result, trace))
    assert "<td>0.25</td><td>8</td>" in of_instance
    assert "<td>Greedy</td><td>2</td><td>1.0000</td>" in of_result
    assert "<script" not in of_instance + of_result + of_trace
    assert html.unescape(re.search('srcdoc="(.*?)"', of_trace, re.DOTALL)[1]) == html_of(trace)


def test_a_large_graph_is_drawn_with_the_lps_edges():
    solution = osmt.solve(osmt.generate("uniform", items=30, types=30))
    for figure in (osmt.plot(solution), osmt.plot(solution.instance)):
        wires = sum(len(trace.x) // 3 for trace in figure.data if trace.mode == "lines")
        assert wires == (solution.f > 0).sum() < len(solution.f) / 4
