"""Sweeps and searches with copies and periods."""

import json

import pytest

import osmt
from osmt.cli import main
from osmt.features.lab import commentary
from osmt.features.lab.summaries import Summary
from tests.support import known


def test_with_stock_priced_closes_in_on_the_sequence_lp_and_attn3_stays_on_its_guarantee():
    cafe = known("stock/cafe")
    table = osmt.sweep(cafe, ["priced", "attn3"], {"scale": [1, 3, 30]}, runs=3_000, exact=True)
    priced, attn3 = (table[table.policy == policy] for policy in ("priced", "attn3"))
    assert list(priced.lp_value) == pytest.approx([k * osmt.solve(cafe).value for k in (1, 3, 30)])
    assert list(table.sequence_lp * table.lp_value / table.scale) == pytest.approx(
        [osmt.yardsticks(cafe, 10)["sequence-lp"].high] * 6
    )
    shares = list(priced.ratio / priced.sequence_lp)
    assert shares == sorted(shares) and shares[0] < 0.9 and 0.97 < shares[-1] < 1
    assert list(attn3.ratio) == pytest.approx(list(attn3.guarantee), abs=0.005)
    lesson = commentary.one_instance(Summary(table))
    assert "Priced closes in on the sequence LP" in lesson and "ATTN3 stays on its dashed line" in lesson
    assert "Sequence LP's bound" in [trace.name for trace in osmt.plot(table).data]


def test_a_family_varies_copies_periods_and_scale():
    vary = {"scale": [2], "copies": [1, (2, 3)]}
    table = osmt.sweep("uniform", ["greedy"], vary, instances=1, runs=50, periods=2, items=3)
    for row in table.itertuples():
        instance = osmt.generate("uniform", copies=row.copies, periods=2, items=3, seed=row.instance_seed)
        assert row.mean == osmt.simulate(instance.scaled(2), "greedy", 50, row.instance_seed).mean


def test_the_scale_multiplies_what_another_setting_has_set():
    table = osmt.sweep(osmt.sample("two-fares"), ["greedy"], {"scale": [3], "copies": [2]}, runs=2)
    assert list(table["mean"]) == [600]


@pytest.mark.parametrize("vary", [{"scale": [0]}, {"scale": [1.5]}, {"scale": [1_000]}, {"copies": [0]}])
def test_a_bad_setting_is_named_before_any_work(vary):
    with pytest.raises(osmt.InstanceError, match=f"At {next(iter(vary))}="):
        osmt.sweep(osmt.sample("two-fares"), ["greedy"], vary)


def test_the_search_finds_the_prophets_example(capsys):
    command = "worst --policy optimal --items 1 --rounds 2 --periods 2"
    assert main([*command.split(), "--json"]) == 0
    found = json.loads(capsys.readouterr().out)
    assert 0.5 <= found["ratio"] < 0.53 and len(found["instance"]["periods"]) == 2


@pytest.mark.parametrize(
    ("policy", "periods"), [("attn1", 1), ("attn1", 2), ("magician", 3), ("sequence-lp", 1)]
)
def test_the_search_breaks_no_guarantee(policy, periods):
    found = osmt.worst_case(policy, 2, 2, 5, copies=3, periods=periods, evaluations=60)
    assert found.ratio >= found.guarantee - 1e-9
    assert found.ratio == pytest.approx(osmt.simulate(found.instance, policy, exact=True).ratio)


def test_the_commands_take_copies_and_periods(capsys):
    assert (
        main(
            [
                "worst",
                "--policy",
                "greedy",
                "--copies",
                "2",
                "--periods",
                "2",
                "--rounds",
                "4",
                "--evaluations",
                "40",
            ]
        )
        == 0
    )
    assert "period 2" in capsys.readouterr().out
    for copies in ("2", "1 3"):
        assert (
            main(f"sweep uniform --copies {copies} --vary periods=1,2 --instances 1 --policy greedy".split())
            == 0
        )


@pytest.mark.parametrize(
    ("shape", "message"),
    [({"periods": 3, "rounds": 2}, "from 1 to 2"), ({"copies": 30, "items": 3}, "29,791")],
)
def test_a_shape_that_cannot_be_searched_is_refused(shape, message):
    with pytest.raises(osmt.InstanceError, match=message):
        osmt.worst_case("greedy", **shape)
