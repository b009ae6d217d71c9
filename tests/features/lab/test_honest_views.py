"""What the lab says, draws and hands out is true in the odd cases too."""

import io
from dataclasses import replace

import pandas as pd
import pytest

import osmt
from osmt.evaluation.studies import Method
from osmt.features.lab import commentary, downloads, plans, sweeps
from osmt.features.lab.charts import chart_of
from osmt.features.lab.page import points
from osmt.features.lab.page.work import Work, shared
from osmt.features.lab.summaries import Summary
from osmt.features.lab.worst import Found
from osmt.shell import address

TRAP = osmt.sample("greedy-trap")


def summary_of(ratios, family=True, stderr=0):
    """`ratios` gives, for each policy, a list of the instances' ratios at each number of rounds."""
    rows = [
        {"rounds": rounds, "instance_seed": seed if family else None, "policy": policy, "ratio": ratio}
        | {"stderr": stderr if policy == "plain" else 0, "runs": 9 if stderr and policy == "plain" else 0}
        for policy, curve in ratios.items()
        for rounds, each in enumerate(curve, 1)
        for seed, ratio in enumerate(each)
    ]
    return Summary(pd.DataFrame(rows).assign(lp_value=1, guarantee=float("nan"), paired_stderr=0, note=""))


@pytest.mark.parametrize(
    ("greedy", "plain", "start"),
    [
        ([[0.8, 0.9]] * 2, [[0.6, 0.7]] * 2, "Greedy leads all along. The worst single case is No atten"),
        ([[0.8, 0.9]] * 2, [[None, None]] * 2, "The worst single case is Greedy at 0.800."),
        ([[0.8, 0.9]] * 2, [[0.6, 0.7], [None, None]], "At 1, Greedy leads; at 2, only Greedy has a result."),
        ([[0.8, 0.9]], [[0.6, 0.7]], "At 1, Greedy leads. The worst"),
        # The other's mean is higher only because it skipped the hard instance.
        ([[0.1, 0.8, 0.9]], [[None, 0.7, 0.8]], "At 1, Greedy leads. The worst"),
        ([[0.8, None]], [[None, 0.7]], "At 1, no policy beats all the others."),
    ],
)
def test_a_leader_has_a_rival_on_the_same_instances(greedy, plain, start):
    assert commentary.curves(summary_of({"greedy": greedy, "plain": plain})).startswith(start)


def test_a_noisy_curve_does_not_hide_an_exact_one_that_moves():
    summary = summary_of({"greedy": [[0.5], [0.6]], "plain": [[0.5], [0.7]]}, family=False, stderr=0.2)
    assert commentary.one_instance(summary).startswith("Greedy moves from 0.500 to 0.600.")
    assert commentary.one_instance(summary_of({"greedy": [[0.5]]}, family=False)).startswith("Each point is")


@pytest.mark.parametrize(
    ("due", "earned", "words"),
    [
        (0.9999, 0.0001, "brings over 99% of what the LP earns, and the policy collects under 1% of that"),
        (1, 0, "brings all of what the LP earns, and the policy collects none of that"),
        (0.5, 0.4999, "No edge loses as much as"),
    ],
)
def test_a_share_is_never_rounded_to_all_or_nothing(due, earned, words):
    record = Found(TRAP, 0.5, None, 1, (1 - due, due), (1 - due, earned))
    assert words in commentary.largest_loss("lp", record)


def test_a_ratio_just_off_its_guarantee_is_not_said_to_be_on_it():
    sentences = [
        commentary.search("attn3", "lp", Found(TRAP, ratio, 0.4619, 1, (), ())) for ratio in (0.4616, 0.4622)
    ]
    assert "46.16% of the LP here, 0.03 points below the paper's ratio, 46.19%" in sentences[0]
    assert "0.03 points above" in sentences[1]


def test_numbers_and_ranges_of_copies_mix():
    table = osmt.sweep(
        "uniform", "greedy", {"copies": [2, (1, 4), 1]}, instances=2, runs=20, items=2, types=2
    )
    assert chart_of(table).x["ticktext"] == ["1", "1–4", "2"]


def test_a_crash_is_never_shown_as_the_end_nor_as_the_visitors_mistake():
    work = Work(map(lambda divisor: 1 / divisor, (1, 0, 2)), 3)  # noqa: C417  It could go on past the crash.
    for _ in range(2):
        with pytest.raises(ZeroDivisionError):
            work.so_far(None)


@pytest.mark.parametrize(("fault", "is_begun_again"), [(MemoryError, True), (osmt.InstanceError, False)])
def test_work_that_crashed_is_begun_again_and_a_mistake_is_not(fault, is_begun_again):
    def failing():
        raise fault("The first step fails.")
        yield

    _, first = shared(fault, lambda: ("plan", Work(failing(), 1)))
    with pytest.raises(fault):
        first.so_far(None)
    _, second = shared(fault, lambda: ("plan", Work(iter([1]), 1)))
    assert (second is not first) == is_begun_again


@pytest.mark.parametrize("vary", [{"rounds": [2, 4]}, {"rounds": [2, 4], "patience": [1]}])
def test_the_csv_holds_what_is_drawn(vary):
    plan = plans.checked(plans.Plan("uniform", ["greedy", "attn1"], vary, 3, Method(50), {"items": 2}))
    rows = [row for task in plan.tasks() for row in sweeps.measure(task)]
    table = pd.read_csv(io.BytesIO(downloads.sweep_csv(plan, rows)))
    groups = table.groupby(["rounds", "policy"]).ratio
    assert list(table.mean_share) == pytest.approx(list(groups.transform("mean")))
    assert list(table.margin_95) == pytest.approx(list(4.302653 * groups.transform("sem")), rel=1e-6)
    assert list(table.band_high) == pytest.approx(list(groups.transform("quantile", 0.9)))
    if len(vary) == 2:
        means = groups.mean().unstack()
        assert list(table.groupby("rounds").lead.first()) == pytest.approx(list(means.greedy - means.attn1))
    assert chart_of(table).traces


def test_the_records_csv_holds_its_numbers():
    found = osmt.worst_case("greedy", 1, 2, 3, evaluations=40)
    table = pd.read_csv(io.BytesIO(downloads.record_csv(found)))
    assert (table.due.sum(), table.earned.sum()) == pytest.approx((1, found.ratio))
    assert table.groupby("online").rate.first().sum() == pytest.approx(3)


@pytest.mark.parametrize("kind", ["family", "sample", "own", "generated"])
def test_opening_a_point_leaves_the_sweep_as_it_was(monkeypatch, kind):
    monkeypatch.setattr(address, "go", lambda *_: None)
    visit = address.visit_from({"sample": "greedy-trap", "seed": "3"})
    if kind in ("own", "generated"):
        visit.open(replace(TRAP, name="Mine"), generated=kind == "generated")
    visit.settings.stopped = 2
    source, before = "uniform" if kind == "family" else visit.instance, visit.settings.as_query()
    plan = plans.checked(
        plans.Plan(source, visit.settings.policies, {"rounds": [2, 3]}, 2, Method(50, 3), {})
    )
    for row in (0, 3):
        points.open_point(visit, plan, row)
        assert (visit.instance.name.count("rounds=") <= 1, visit.settings.runs) == (True, 50)
        points.return_to_sweep(visit)
        assert visit.settings.as_query() == before
        assert kind == "family" or visit.instance == source


def test_an_instance_that_is_chosen_after_a_point_is_the_one_that_is_swept(monkeypatch):
    monkeypatch.setattr(address, "go", lambda *_: None)
    visit = address.visit_from({"sample": "greedy-trap"})
    points.open_point(
        visit, plans.checked(plans.Plan(TRAP, ["greedy"], {"rounds": [2]}, 1, Method(50), {})), 0
    )
    visit.choose("taxis")
    points.return_to_sweep(visit)
    assert visit.instance == osmt.sample("taxis")
