import io
import math
import shlex
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import osmt
from osmt.cli import main
from osmt.evaluation.studies import SWEEPS, Method
from osmt.features.lab import downloads, plans, recipes, sweeps
from osmt.features.lab.charts import chart_of
from osmt.features.lab.commentary import curves
from osmt.features.lab.page.work import Work
from osmt.features.lab.summaries import Summary
from osmt.figures.screen import Screen
from osmt.support import cache
from tests.support import ANSWERS, known

SMALL = {"items": 3, "types": 3, "density": 0.8, "runs": 200}


def test_each_row_is_rebuilt_from_its_seed():
    table = osmt.sweep("skewed", ["attn3", "greedy"], {"patience": [1, None]}, 3, 300, seed=7, items=4)
    assert len(table) == len(table.drop_duplicates(["patience", "instance_seed", "policy"])) == 12
    assert set(zip(table.instance, table.options, table.black_box, table.seed, table.runs, strict=True)) == {
        ("skewed", "items=4", "uniform", 7, 300)
    }
    for row in table.itertuples():
        instance = osmt.generate("skewed", items=4, patience=row.patience, seed=row.instance_seed)
        result = osmt.simulate(instance, row.policy, 300, row.instance_seed)
        found = (result.lp_value, result.mean, result.stderr, result.ratio, result.guarantee or math.nan)
        assert row[4:9] == pytest.approx(found, rel=0, abs=0, nan_ok=True)


def test_more_instances_keep_the_first_and_another_seed_shares_none():
    few, more, other = (
        osmt.sweep("uniform", "plain", instances=count, seed=seed, **SMALL)
        for count, seed in ((2, 0), (4, 0), (4, 1))
    )
    pd.testing.assert_frame_equal(few, more.head(2))
    assert set(more.instance_seed).isdisjoint(other.instance_seed)


def test_an_instance_is_swept_exactly_where_asked():
    table = osmt.sweep(known("starved-edge"), ["attn3", "plain"], {"rounds": np.array([5, 10])}, exact=True)
    assert table.runs.tolist() == [0] * 4
    assert table.ratio[::2].tolist() == pytest.approx([osmt.bounds(n)["attn3"] for n in (5, 10)])
    assert table.ratio[3] == pytest.approx(ANSWERS["instances"]["starved-edge"]["ratio"]["plain"], abs=1e-5)


@pytest.mark.parametrize("name", SWEEPS)
def test_every_setting_of_an_instance_changes_the_result(name):
    instance = known("wide-stars")
    values = SWEEPS[name].values(instance)[:3]
    table = osmt.sweep(instance, ["attn2"], {name: values}, runs=300, exact=True)
    assert table[name].tolist() == values
    assert table.ratio.round(6).nunique() > 1


def test_a_policy_that_does_not_apply_gives_a_row_that_says_why():
    table = osmt.sweep("uniform", ["sequence-lp", "attn1"], {"item_timeout": [None, 1]}, 2, **SMALL)
    refused = (table.policy == "sequence-lp") & table.item_timeout.notna()
    assert table.ratio.isna().tolist() == table.note.str.contains("one-sided").tolist() == refused.tolist()
    assert table.lp_value.notna().all()
    (remark,) = Summary(table).remarks()
    assert remark.startswith("Left out Sequence LP in 2 cases, first at item_timeout=1.")


def test_a_wide_gap_within_noise_is_not_called_a_tie():
    table = osmt.sweep("uniform", ["greedy", "optimal"], {"rounds": [1]}, 2, exact=True, **SMALL)
    assert curves(Summary(table)).startswith("At 1, Greedy and Optimal share the lead")
    table["ratio"] = [0.4, 0.6, 0.4, 0.9]
    assert curves(Summary(table)).startswith("At 1, Optimal leads (within noise of Greedy)")


def test_a_mean_that_rests_on_too_few_runs_is_hollow():
    for exact, symbol in ((False, "circle-open"), (True, "circle")):
        table = osmt.sweep(osmt.sample("violin"), ["attn1"], {"rounds": [4]}, runs=1, exact=exact)
        (curve,) = (trace for trace in chart_of(table).traces if "customdata" in trace)
        assert curve["marker"]["symbol"] == [symbol]


def test_threads_give_the_same_table():
    def table(executor):
        cache.clear()
        return osmt.sweep("regular", ["attn2", "priced"], {"rounds": [2, 4]}, 3, executor=executor, **SMALL)

    with ThreadPoolExecutor(1) as one, ThreadPoolExecutor(3) as three:
        pd.testing.assert_frame_equal(table(one), table(three), check_exact=True)


@pytest.mark.parametrize(
    ("source", "arguments", "words"),
    [
        ("unifrom", {}, "no family named"),
        (3, {}, "not an osmt.Instance"),
        ("uniform", {"policies": []}, "at least one policy"),
        ("uniform", {"policies": ["attn4"]}, "no policy named"),
        ("uniform", {"vary": {"colour": [1]}}, "cannot be varied"),
        ("complete", {"vary": {"patience": [1]}}, "These can: items"),
        ("uniform", {"vary": {"patience": 2}}, "must be a list"),
        ("uniform", {"vary": {"patience": [1, 0]}}, "At patience=0: The patience must"),
        ("uniform", {"vary": {"items": [2]}, "items": 3}, "given twice"),
        ("uniform", {"vary": {"items": [2], "types": [2], "rounds": [2]}}, "one or two settings"),
        ("uniform", {"vary": {"calibration": [0.5]}}, "calibration runs"),
        ("uniform", {"itmes": 3}, "no option named"),
        ("uniform", {"runs": 0}, "number of runs"),
        ("uniform", {"instances": 0}, "number of instances"),
        ("uniform", {"executor": 4}, "Executor"),
        (osmt.sample("shop"), {"items": 3}, "for a family"),
        (osmt.sample("shop"), {"vary": {"rounds": [2.5]}}, "At rounds=2.5"),
        (osmt.sample("shop"), {"vary": {"probability": ["a"]}}, "probability scale"),
    ],
)
def test_a_bad_request_is_refused_before_any_work(source, arguments, words):
    with pytest.raises(osmt.InstanceError, match=words):
        osmt.sweep(source, **{"policies": ["plain"]} | arguments)


def test_the_map_holds_the_paired_t_interval():
    vary = {"rounds": [1, 12], "p": [(0.1, 0.3), (0.6, 0.9)]}
    table = osmt.sweep("uniform", ["greedy", "optimal"], vary, 5, exact=True, **SMALL)
    cells = Summary(table.sample(frac=1, random_state=0)).differences("greedy", "optimal")
    # In one round, greedy is optimal.
    assert [cell.within_noise for cell in cells if cell.setting[0] == 1] == [True, True]
    own = table[(table.rounds == 12) & table.p.map(lambda ends: ends == (0.6, 0.9))]
    interval = stats.ttest_rel(own.ratio[::2], own.ratio[1::2]).confidence_interval()
    assert (cells[-1].value - cells[-1].margin, cells[-1].value + cells[-1].margin) == pytest.approx(interval)
    drawn = {trace["name"]: trace for trace in chart_of(table).traces if "customdata" in trace}
    assert drawn["Greedy ahead"]["x"] == []
    assert 1 in drawn["Optimal ahead"]["x"]
    assert drawn["within noise"]["x"].count(0) == 2
    assert "pattern" in drawn["within noise"]["marker"]


def test_on_one_instance_runs_are_paired():
    shop = osmt.sample("shop")
    table = osmt.sweep(shop, ["greedy", "priced"], {"rounds": [6]}, runs=500)
    greedy, priced = (osmt.simulate(replace(shop, rounds=6), name, 500) for name in ("greedy", "priced"))
    (gap,) = Summary(table).differences("priced", "greedy")
    assert gap.value == pytest.approx(priced.ratio - greedy.ratio)
    assert gap.margin == pytest.approx(1.96 * stats.sem(priced.rewards - greedy.rewards) / greedy.lp_value)


def test_curves_show_each_instance_and_survive_the_csv():
    request = ("uniform", ["plain", "attn1"], {"patience": [None, 1]}, 4)
    plan = plans.checked(plans.Plan(*request, Method(100, exact_if_quick=False), {"items": 3}))
    rows = [row for batch in sweeps.carry_out(plan) for row in batch]
    table, read = sweeps.table_of(plan, rows), pd.read_csv(io.BytesIO(downloads.sweep_csv(plan, rows)))
    for source in (table, read):
        chart = chart_of(source)
        assert chart.x["ticktext"] == ["1", "no limit"]
        assert "4 instances of the family uniform (items 3)" in chart.caption
        dots, means = (t for t in chart.traces if t.get("name") == "ATTN1" and "customdata" in t)
        assert dots["y"] == pytest.approx([table.ratio[row] for (row,) in dots["customdata"]])
        own = table[table.policy == "attn1"]
        assert means["y"] == pytest.approx([own.ratio[1::2].mean(), own.ratio[::2].mean()])
        assert chart.figure(Screen(), 400).data


def test_the_pages_command_writes_the_pages_table(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    vary, options = {"p": [(0.1, 0.3), (1, 1)], "item_timeout": [1, None]}, {"items": 2, "patience": None}
    plan = plans.checked(plans.Plan("skewed", ["attn1"], vary, 2, Method(50, 3, "weighted", False), options))
    assert main(shlex.split(recipes.sweep_command(plan, "skewed"))[1:]) == 0
    rows = [row for task in plan.tasks() for row in sweeps.measure(task)]
    written, page = pd.read_csv("sweep.csv"), pd.read_csv(io.BytesIO(downloads.sweep_csv(plan, rows)))
    assert written.equals(page[sweeps.header_of(plan)])


def test_instances_with_nothing_to_earn_are_not_drawn_as_perfect():
    table = osmt.sweep("uniform", "plain", {"density": [0, 0.5]}, 2, 50)
    assert [mean.setting for mean in Summary(table).ratios("plain")] == [(0.5,)]
    with pytest.raises(osmt.InstanceError, match="nothing to earn"):
        chart_of(table[table.density == 0])


@pytest.mark.parametrize("vary", [{}, {"items": [2]}, {"items": [2, 3], "calibration": [5, 50]}])
def test_any_table_is_drawn(vary):
    assert chart_of(osmt.sweep("complete", "attn2", vary, 2, 50)).figure(Screen(), 400).data


def test_the_pages_work_pushes_nothing_out_of_the_shared_cache():
    kept = cache.remembered("a class's optimum", object)
    work = Work((cache.remembered(("small", k), object) for k in range(2_000)), 2_000)
    while work.so_far(None).running:
        work.advance()
    assert len(work.so_far(None).results) == 2_000
    assert (cache.find("a class's optimum"), cache.find(("small", 1_999))) == (kept, None)


def test_a_table_of_ranges_comes_back_from_pandas():
    ranges = [(0.125, 0.25), (np.float64(0.5), 1)]
    table = osmt.sweep("uniform", "greedy", {"p": ranges}, instances=2, runs=20, items=2, types=2)
    for saved in (pd.read_csv(io.StringIO(table.to_csv())), pd.read_json(io.StringIO(table.to_json()))):
        assert Summary(saved).values == [ranges]
        assert [trace.name for trace in osmt.plot(saved).data] == [t.name for t in osmt.plot(table).data]
