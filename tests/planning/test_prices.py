"""The prices of `priced`, as a table and as a chart."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from scipy import stats

import osmt
from osmt.features.lp import price_chart
from osmt.planning import item_values
from osmt.support import cache
from tests.support import examples, known, stocked

FARES = osmt.sample("two-fares")


def test_a_seat_is_worth_the_business_fare_times_the_chance_of_needing_it():
    table = osmt.prices(FARES)
    assert list(table) == ["offline", "round", "copies", "probes_left", "price"]
    assert len(table) == 400 and table.probes_left.isna().all()
    late = table[table["round"] >= 20]
    assert list(late.price) == pytest.approx(300 * stats.binom.sf(late.copies - 1, 40 - late["round"], 0.3))


def test_priced_charges_the_tables_prices():
    instance = known("stock/cafe-two-sided")
    instance = replace(instance, edges=[edge._replace(p=1) for edge in instance.edges])
    price = osmt.prices(instance).set_index(["offline", "round", "copies", "probes_left"]).price
    pays, checked = {edge[:2]: edge.w for edge in instance.edges}, 0
    for run in range(5):
        left = {item: (instance.copies[item], probes) for item, probes in instance.offline}
        for event in osmt.trace(instance, "priced", run=run).events:
            for item, worth in zip(event.get("order", ()), event.get("worth", ()), strict=True):
                assert worth == pytest.approx(
                    pays[item, event["online"]] - price[item, event["round"], *left[item]]
                )
                left[item], checked = (left[item][0] - 1, left[item][1] - 1), checked + 1
    assert checked > 15


@examples(25)
@given(stocked(most_items=1, most_rounds=9).filter(lambda instance: not instance.is_classic))
def test_with_one_item_priced_is_optimal(instance):
    priced, optimal = (osmt.simulate(instance, policy, exact=True).mean for policy in ("priced", "optimal"))
    assert priced == pytest.approx(optimal)


def test_a_long_timeout_is_priced_where_the_table_has_room():
    edges = [("seat", "a", 1e-6, 2), ("seat", "b", 1e-4, 1)]
    instance = osmt.Instance([("seat", 100)], ["a", "b"], edges, 200)
    priced, optimal = (osmt.simulate(instance, name, exact=True).ratio for name in ("priced", "optimal"))
    assert priced == pytest.approx(optimal, abs=1e-3)


def coarsely_priced(monkeypatch, instance, most_updates):
    """The exact result of `priced`, when it must treat this instance as a large one."""
    monkeypatch.setattr(item_values, "_MAX_UPDATES", most_updates)
    monkeypatch.setattr("osmt.planning.price_tables._EXACT_VISITS", 0)
    monkeypatch.setattr("osmt.planning.price_tables._VISITS", 10_000)
    with cache.set_aside():
        return osmt.simulate(instance, "priced", exact=True)


def test_a_table_too_large_to_keep_is_coarse_and_claims_no_theorem(monkeypatch):
    flight = FARES.scaled(10)
    coarse = coarsely_priced(monkeypatch, flight, most_updates=4_000)
    assert coarse.guarantee is None
    assert 0.99 < coarse.mean / osmt.simulate(flight, "optimal", exact=True).mean < 1


@pytest.mark.parametrize(
    ("copies", "timeout", "offers"),
    [
        pytest.param(12, 20, [(0.2, 5), (0.9, 4), (0.5, 1)], id="probes run out first"),
        pytest.param(7, None, [(0.5, 10), (0.5, 8.5), (0.5, 1)], id="copies fill no whole number of lots"),
    ],
)
def test_a_coarse_table_earns_nearly_the_optimum(monkeypatch, copies, timeout, offers):
    edges = [("seat", str(v), p, w) for v, (p, w) in enumerate(offers)]
    instance = osmt.Instance([("seat", timeout)], ["0", "1", "2"], edges, 200, copies={"seat": copies})
    updates_in_lots_of_three = 200 / 3 * math.ceil(copies / 3) * math.ceil((timeout or 1) / 3) * 4
    coarse = coarsely_priced(monkeypatch, instance, most_updates=updates_in_lots_of_three + 1)
    assert 0.975 < coarse.mean / osmt.simulate(instance, "optimal", exact=True).mean <= 1 + 1e-9


def test_a_long_timeout_on_a_large_stock_is_priced():
    edges = [("seat", "browser", 0.1, 3), ("seat", "regular", 1, 2)]
    instance = osmt.Instance([("seat", 150)], ["browser", "regular"], edges, 1_500, copies={"seat": 150})
    # The best that 150 probes can do is to sell to 150 regulars.
    assert osmt.simulate(instance, "priced", runs=50).mean == pytest.approx(150 * 2, rel=1e-3)


def test_too_many_rows_are_refused_at_once():
    with pytest.raises(osmt.InstanceError, match="25,000,000 rows"):
        osmt.prices(FARES.scaled(250))


def test_the_chart_shows_the_seven_protected_seats():
    figure = osmt.plot(FARES, "prices")
    curves = {trace.name: trace.y for trace in figure.data if str(trace.name).endswith(" left")}
    assert [name for name, y in curves.items() if y[19] > 100.001] == [
        *(f"{count} copies left" for count in range(7, 1, -1)),
        "1 copy left",
    ]
    notes = [note.text for note in figure.layout.annotations]
    assert {"<b>7 left</b>", "leisure pays 100", "business pays 300"} <= set(notes)
    assert figure.data[-1].name == "<b>In round 20, the last 7 are kept from leisure</b>"
    assert "the last 7 copies of seat" in price_chart.sentence(FARES)
    with pytest.raises(osmt.InstanceError, match=r"no item named .bed."):
        osmt.plot(FARES, "prices", item="bed")


@examples(15)
@given(stocked())
def test_every_item_has_a_chart_and_a_sentence(instance):
    for item, _ in instance.offline:
        chart = price_chart.chart(instance, item)
        assert all(np.isfinite(trace["y"]).all() for trace in chart.traces)
        assert item in price_chart.sentence(instance, item)


def test_the_cafe_is_made_for_play():
    cafe = osmt.sample("cafe")

    def waits_for_the_afternoon(arrival):
        for edge in sorted(arrival.edges, key=lambda edge: -edge.w)[: arrival.patience * (arrival.round > 7)]:
            if arrival.probe(edge):
                break

    best = osmt.simulate(cafe, "optimal", exact=True).mean
    assert all(
        osmt.simulate(cafe, p, exact=True).mean < 0.75 * best for p in ("greedy", waits_for_the_afternoon)
    )
    assert min(cafe.arrays.p) >= 0.5
