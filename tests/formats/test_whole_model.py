"""An edge list holds periods, rounds, and vertices with no edges."""

from dataclasses import replace
from pathlib import Path

import pytest

import osmt
from osmt.formats import read, write
from osmt.formats.samples import sample_names

FILES = Path(__file__).parent / "files"


def opened(text, **options):
    return read(text.replace(" / ", "\n").encode(), "a.csv", **options)


@pytest.mark.parametrize("name", sample_names())
def test_each_sample_reads_back_with_its_values(name):
    sample = osmt.sample(name)
    back = read(write(sample, ".csv"), "a.csv")
    assert (set(back.offline), set(back.online)) == (set(sample.offline), set(sample.online))
    assert replace(sample, offline=back.offline, online=back.online, name="a", description="") == back


def test_periods_change_what_greedy_earns():
    flight = osmt.load(FILES / "periods.csv")
    assert [osmt.simulate(flight, policy).mean for policy in ("greedy", "optimal")] == pytest.approx(
        [1000, 2200]
    )
    assert [period.rounds for period in osmt.load(FILES / "periods-repeated.csv").periods] == [21, 8]


def test_numbered_periods_run_in_their_order_and_can_be_stretched():
    instance = opened("item,buyer,period,rate / a,x,10,1 / a,y,9,3", rounds=8)
    assert [period[:2] for period in instance.periods] == [("9", 6), ("10", 2)]


def test_a_row_with_one_name_gives_a_vertex():
    instance = opened("item,buyer,price,visits,stock / a,x,5,1,2 / ,browser,,9, / spare,,,,3")
    assert (instance.online[1], instance.rounds, instance.copies) == (
        ("browser", 9, None),
        10,
        {"a": 2, "spare": 3},
    )
    assert "Rows 3 and 4 have a single name each" in " ".join(instance.notices)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("item,buyer,w / a,x,5 / ,y,7", "Row 3.*the item needs a name"),
        ("item,buyer / a,x / ,y", "Row 3.*the item needs a name"),
        ("item,buyer,w / a,x,5 / Source: the shop,,", "Row 3.*the buyer type needs a name"),
        ("period,item,buyer,w / early,a,x,5 / late,a,x,7", "Row 3.*another p or w in row 2"),
        ("period,item,buyer,w / early,a,x,high / late,a,x,7", "^Row 2, column 'w'.*not 'high'.$"),
        ("period,item,buyer,w / early,a,x,5 / late,b,x,7", "Row 2.*missing in 'late'"),
        ("period,item,buyer,w / early,a,x,5 / early,a,x,5", "Row 3.*repeated from row 2"),
        ("period,item,buyer,rate / early,a,x,5 / early,b,x,6", "Row 3.*'x' in 'early' has 6 here and 5"),
        ("period,item,buyer,rate / early,a,x,5 / ,a,y,6", "Row 3.*needs a period"),
        ("period,item,buyer,rate / early,a,x,5 / late,a,x,", "Row 3.*no row gives .* 'x' in 'late'"),
        ("item,buyer,rounds / a,x,5 / b,x,6", "Row 3.*the instance has 6 here and 5"),
        ("item,buyer,stock / a,x,0", "Every item has 0 copies"),
    ],
)
def test_faults(text, message):
    with pytest.raises(osmt.InstanceError, match=message):
        opened(text)
