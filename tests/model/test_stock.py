"""Copies and periods, from the instance to its files and its LP."""

import json
import pickle
from dataclasses import replace
from pathlib import Path

import pytest

import osmt
from osmt.formats import link, read, write
from osmt.model.lp import gain_from_one_more
from tests.support import STOCK_ANSWERS, known

FROZEN = Path(__file__).parents[1] / "formats" / "frozen"
VERSION_2 = osmt.Instance(
    [("lamp", None), ("=café", 7)],
    [("007", 1, 3), ("lamp", 1, None), ("nobody", 1, None)],
    [("=café", "007", 0.1, 1200.5), ("lamp", "lamp", 1, 0), ("lamp", "007", 1 / 3, 7)],
    5,
    "Frozen",
    copies={"=café": 4},
    periods=[("early", 2, {"007": 1.5, "lamp": 0.5}), ("late", 3, {"nobody": 1, "007": 1})],
)


@pytest.mark.parametrize("name", STOCK_ANSWERS)
def test_the_lp_and_round_trips(name):
    instance, answer = known(f"stock/{name}"), STOCK_ANSWERS[name]
    assert osmt.solve(instance).value == pytest.approx(answer["lp_value"])
    assert osmt.solve(instance).f == pytest.approx(answer["f"], abs=1e-8)
    assert osmt.solve(instance.scaled(3)).value == pytest.approx(3 * answer["lp_value"])
    again = read(write(instance, ".json"), "a.json"), link.decode(link.encode(instance))
    for other in (*again, pickle.loads(pickle.dumps(instance))):
        assert (other, hash(other), other.digest) == (instance, hash(instance), instance.digest)
    assert instance.notices == ()


def test_one_more_seat_goes_to_a_leisure_buyer():
    seats = osmt.solve(flight := known("stock/two-fares")).constraints()[0]
    assert (seats.capacity, seats.dual, gain_from_one_more(flight, 0)) == pytest.approx((10, 100, 100))


def test_version_2_stays_open():
    assert osmt.load(FROZEN / "version-2.json") == VERSION_2
    assert link.decode((FROZEN / "version-2.link").read_text()) == VERSION_2


def test_an_instance_with_neither_keeps_its_file_its_link_and_its_digest():
    old = osmt.load(FROZEN / "version-1.json")
    same = replace(old, copies={"lamp": 1}, periods=[])
    assert write(same, ".json") == (FROZEN / "version-1.json").read_bytes()
    assert link.encode(same) == link.encode(old) and same.version == 1
    assert osmt.sample("shop").digest == "2f132076ca0de7fecc46a53282809b17"


def test_a_rate_is_its_total_and_an_item_left_out_has_one_copy():
    assert [buyer.rate for buyer in VERSION_2.online] == [3, 0.5, 1.5]
    assert VERSION_2.arrays.arrival.tolist() == [[0.75, 0.25, 0], [0.5, 0, 0.5]]
    assert (VERSION_2.copies["lamp"], VERSION_2.copies["=café"]) == (1, 4)
    assert [VERSION_2.period_of(round).name for round in (2, 3)] == ["early", "late"]
    assert "'late' are scaled" in VERSION_2.notices[0]
    with pytest.raises(TypeError):
        VERSION_2.copies["lamp"] = 2


@pytest.mark.parametrize(("rounds", "lengths"), [(2, [1, 1]), (5, [2, 3]), (11, [4, 7]), (50, [20, 30])])
def test_other_rounds_stretch_the_periods(rounds, lengths):
    for other in (replace(VERSION_2, rounds=rounds), osmt.load(FROZEN / "version-2.json", rounds=rounds)):
        assert [period.rounds for period in other.periods] == lengths
        assert other.arrays.arrival == pytest.approx(VERSION_2.arrays.arrival)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"copies": {"lamp": 0}}, '"offline" entry 1, "copies": .* whole number from 1 to 100,000, not 0'),
        ({"copies": {"=café": 2.5}}, '"offline" entry 2, "copies": .* not 2.5'),
        ({"copies": {"lump": 2}}, "copies of 'lump', but no item"),
        ({"copies": [1, 2]}, "a number for each item's name"),
        ({"copies": {"lamp": 60_000, "=café": 60_000}}, "120,000 copies in all; the limit"),
        ({"copies": {"lamp": 30_000}, "rounds": 10_000}, "with 10,000 rounds the limit is 20,000"),
        ({"rounds": 1}, "2 periods need a round each"),
        ({"periods": [("all", 4, {"007": 1})]}, "add up to 4 rounds, but the instance has 5"),
        ({"periods": [("all", 5, {"008": 1})]}, '"periods" entry 1, "rates": .* no buyer type named .008'),
        ({"periods": [("all", 5, {"007": -1})]}, "rate of '007' cannot be negative"),
        ({"periods": [("all", 5, {})]}, "every rate is 0"),
        ({"periods": [("all", 5, [1])]}, "a number for each buyer type"),
        ({"periods": [("all", 0, {"007": 1})]}, '"periods" entry 1, "rounds"'),
        ({"periods": [("all", 5)]}, r"Each Period must be \(name, rounds, rates\)"),
        ({"periods": [("a", 1, {"007": 1})] * 1001}, "1,001 periods; the limit is 1,000"),
    ],
)
def test_faults_have_their_place(changes, message):
    with pytest.raises(osmt.InstanceError, match=message):
        replace(VERSION_2, **changes)


@pytest.mark.parametrize("junk", [None, "x", -1, 2.5, True, [], [[]], {}, {"a": []}])
def test_junk_in_any_new_field_of_a_file_is_a_message(junk):
    for table, key in (("offline", "copies"), ("periods", "rounds"), ("periods", "rates")):
        document = json.loads(write(VERSION_2, ".json"))
        document[table][0][key] = junk
        with pytest.raises(osmt.InstanceError, match=f'"{table}" entry 1, "{key}"'):
            read(json.dumps(document).encode(), "a.json")


def test_the_largest_stock_and_the_most_periods():
    instance = osmt.generate("uniform", items=2, copies=10_000, periods=1_000, rounds=10_000)
    assert (instance.arrays.copies.tolist(), len(instance.periods)) == ([10_000] * 2, 1_000)
    with pytest.raises(osmt.InstanceError, match="number of periods must be a whole number from 1 to 49,"):
        osmt.generate("uniform", items=1_000, types=1_000, density=0.2, periods=50)


def test_generating_stock_leaves_the_graph_as_it_was():
    plain, stocked = (
        osmt.generate("uniform", seed=4),
        osmt.generate("uniform", seed=4, copies=(2, 5), periods=3),
    )
    assert stocked.edges == plain.edges and stocked.notices == ()
    assert set(stocked.arrays.copies) <= {2, 3, 4, 5} and len({*map(tuple, stocked.arrays.arrival)}) == 3
    assert "copies 2 to 5, periods 3" in stocked.description and "copies" not in plain.description
