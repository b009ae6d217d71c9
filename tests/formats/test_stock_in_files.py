"""Copies and periods in tables and graphs."""

import io
import json

import networkx
import pytest

import osmt
from osmt.formats import from_networkx, read, to_networkx, write
from tests.support import known


def opened(text, **options):
    return read(text.replace(" / ", "\n").encode(), "a.csv", **options)


@pytest.mark.parametrize("header", ["stock", "Inventory", "copies", "Capacity", "supply", "UnitsInStock"])
def test_a_column_of_stock(header):
    assert opened(f"item,buyer,{header} / mug,a,3 / mug,b, / cap,a,1").copies == {"mug": 3}


def test_any_column_can_be_chosen_for_the_stock():
    assert opened("item,buyer,Lager / mug,a,3", columns={"copies": "Lager"}).copies == {"mug": 3}


@pytest.mark.parametrize(
    "text",
    [
        "item,buyer,in stock / mug,a,yes / cap,a,no",
        "item,buyer,capacity / mug,a,3 / mug,b,4",
        "item,buyer,stock,sold / mug,a,3,1 / mug,b,2,0",
    ],
)
def test_what_only_looks_like_stock_is_not_used(text):
    instance = opened(text)
    assert not instance.copies and "was not used" in " ".join(instance.notices)


def test_a_log_with_stock_has_a_round_for_each_copy():
    instance = opened("item,buyer,stock,sold / mug,a,3,1 / mug,a,3,0 / cap,a,2,1")
    assert (instance.copies, instance.rounds) == ({"mug": 3, "cap": 2}, 5)


@pytest.mark.parametrize(
    "text",
    [
        "item,north,south,Supply / van,4,6,2 / cart,3,1,5 / Demand,4,3,7",
        ",north,south,Supply / van,4,6,2 / cart,3,1,5 / Demand,4,3,",
        "Plant,Capacity,north,south / van,2,4,6 / cart,5,3,1 / Demand,,4,3",
        "item,north,south,Supply / van,4,6,2 / cart,3,1,5 / Demand,4,3, / Total,11,10,7",
        "item,north,south,Supply,Remarks / van,4,6,2,new / cart,3,1,5, / Demand,4,3,,about",
        ",van,cart,Demand / north,4,3,4 / south,6,1,3 / Supply,2,5,",
        "item,north,south,Total,Stock / van,4,6,10,2 / cart,3,1,4,5 / Total,7,7,14,7 / Visits,4,3,7,",
    ],
)
def test_a_matrix_with_supply_and_demand(text):
    instance = opened(text)
    assert (instance.copies, instance.rounds) == ({"van": 2, "cart": 5}, 7)
    assert instance.online == (("north", 4, None), ("south", 3, None))
    assert osmt.solve(instance).value == pytest.approx(25)
    assert opened(text, swap_sides=True).copies == {"north": 4, "south": 3}


def test_a_supply_is_no_reward_and_an_item_may_be_called_stock():
    instance = opened("item,north,Supply / stock,0.5,2 / soup,0.25,3")
    assert instance.edges == (("stock", "north", 0.5, 1), ("soup", "north", 0.25, 1))
    assert opened("item,north,Supply / van,x,2 / cart,,3").copies == {"van": 2, "cart": 3}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("item,buyer,stock / mug,a,3 / cap,a,2.5", "Row 3, column 'stock': .* not 2.5"),
        ("item,buyer,stock / mug,a,3 / cap,a,", "Row 3, column 'stock': no row gives the copies of 'cap'"),
        ("item,buyer,stock / mug,a,3 / mug,b,4", "Row 3, .* 4 here and 3 in row 2.*--column copies="),
        ("item,buyer,stock,inventory / mug,a,3,4", "could be in 'stock' or 'inventory'"),
        ("item,north,Supply / van,4,2.5", "Row 2, column 'Supply': .* not 2.5"),
        ("item,north,Supply / van,4,", "Row 2, column 'Supply': .* empty"),
        ("item,north,south / van,4,6 / Demand,-1,2", "Row 3, column 'north': .* negative"),
    ],
)
def test_faults_in_a_table_have_their_place(text, message):
    with pytest.raises(osmt.InstanceError, match=message):
        opened(text)


@pytest.mark.parametrize(
    "text",
    [
        "item,buyer,stock / mug,a,0 / cap,b,2",
        "item,buyer,stock,sold / mug,a,0,1 / cap,b,2,0",
        "item,a,b,Supply / mug,4,,0 / cap,,3,2",
    ],
)
def test_a_sold_out_item_is_left_out_and_its_buyers_still_come(text):
    instance = opened(text)
    assert (instance.copies, len(instance.offline), len(instance.online)) == ({"cap": 2}, 1, 2)
    assert "'mug' has no copies, and was left out." in instance.notices


def test_the_sides_of_a_file_with_periods_can_be_swapped():
    assert read(write(known("stock/two-fares"), ".json"), "a", swap_sides=True).online[0].id == "seat"


def as_graphml(graph, **options):
    return read("\n".join(networkx.generate_graphml(graph)).encode(), "a", **options)


def test_stock_under_another_name_in_a_graph_file():
    graph = networkx.complete_bipartite_graph(2, 1)
    graph.nodes[0].update(capacity=4, Lager=2)
    assert as_graphml(graph).copies == {"0": 4}
    assert as_graphml(graph, columns={"copies": "Lager"}).copies == {"0": 2}
    assert as_graphml(graph, columns={"copies": None}).copies == from_networkx(graph).copies == {}


def test_a_graph_may_hold_its_periods_as_a_list():
    graph = to_networkx(flight := known("stock/two-fares"))
    for periods in (flight.periods, json.loads(graph.graph["periods"])):
        graph.graph["periods"] = periods
        assert from_networkx(graph) == flight
    assert [period.rounds for period in from_networkx(graph, rounds=80).periods] == [40, 40]


def test_the_most_periods_fit_a_graph_file():
    instance, stream = osmt.generate("uniform", periods=1_000, rounds=1_000), io.BytesIO()
    networkx.write_graphml(to_networkx(instance), stream)
    assert read(stream.getvalue(), "a") == instance


@pytest.mark.parametrize(
    ("copies", "periods", "message"),
    [
        (0, None, "Node 'seat': the copies .* not 0"),
        (2.5, None, "Node 'seat': the copies .* not 2.5"),
        (1, [osmt.Period("all", 39, {"leisure": 1})], "add up to 39 rounds, but the instance has 40"),
        (
            1,
            [osmt.Period("all", 40, {"pilot": 1})],
            "graph's \"periods\" entry 1, .* named 'pilot'",
        ),
        (1, "[{", "attribute 'periods' cannot be read"),
        (1, 12, "attribute 'periods' must be a list"),
        (1, [3], '"periods" entry 1 must be an object'),
    ],
)
def test_faults_in_a_graph_have_their_place(copies, periods, message):
    graph = to_networkx(known("stock/two-fares"))
    graph.nodes["seat"]["copies"], graph.graph["periods"] = copies, periods
    with pytest.raises(osmt.InstanceError, match=message):
        from_networkx(graph)
