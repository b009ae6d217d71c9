"""What the server makes of a paste. paste.test.js has what the browser then does with it."""

import pytest

import osmt
from osmt.features.editor.pasting import read_paste
from osmt.formats import write
from osmt.formats.notices import Refusal

SHOP = osmt.sample("shop")


def in_cell(text, table="edges", fields=("p", "w")):
    return read_paste(text, SHOP, table, fields)


def test_no_row_is_dropped_and_numbers_are_read_as_in_a_file():
    assert in_cell("0.5\t1,200\n0.6\t950\n0.7\t800\n")["block"] == [
        ["0.5", "1200"],
        ["0.6", "950"],
        ["0.7", "800"],
    ]
    assert in_cell("o.5\t12\r\n\r\n60%\t9\tspare")["block"] == [["o.5", "12"], [""], ["0.6", "9"]]
    assert "fell outside" in in_cell("1\t2\t3")["words"]


def test_a_header_chooses_the_columns():
    assert in_cell("Price\tChance (%)\n12\t40")["fields"] == ["w", "p"]
    assert in_cell("Price\tChance (%)\n12\t40")["block"] == [["12", "0.4"]]
    for table in ("offline", None):
        read = read_paste("Item\tCopies\nlamp\t3", SHOP, table, ["id", "timeout", "copies"])
        assert read["records"] == {"offline": [{"id": "lamp", "copies": "3"}]}


@pytest.mark.parametrize(
    ("text", "table", "message"),
    [
        ("1.200\n950", "offline", "could mean 1.2 or 1200"),
        ("Item\tLager\nlamp\t3", "offline", "no column for 'Lager'"),
        ("item\tbuyer\ttakings\nlamp\tx\t3", None, "may be in 'takings'"),
        ("Item\tPrice\nlamp\t10\nkettle\t3", None, "A list of items has no column for 'Price'"),
        ("Buyer\tVisits\tAge\nx\t3\t40", None, "A list of buyer types has no column for 'Age'"),
    ],
)
def test_doubts_paste_nothing(text, table, message):
    with pytest.raises(Refusal, match=message):
        read_paste(text, SHOP, table, ["copies"])


def test_edges_give_their_vertices_only_what_was_pasted():
    records = read_paste("item 1\tbuyer 1\t0.5\t10", SHOP)["records"]
    assert records["edges"] == [{"offline": "item 1", "online": "buyer 1", "p": "0.5", "w": "10"}]
    assert (records["offline"], records["online"]) == ([{"id": "item 1"}], [{"id": "buyer 1"}])
    records = read_paste("item\tbuyer\trate\tpatience\tstock\nlamp\tstudent\t1\t\t4", SHOP)["records"]
    assert records["offline"] == [{"id": "lamp", "copies": "4"}]
    assert records["online"] == [{"id": "student", "rate": "1", "timeout": ""}]


@pytest.mark.parametrize("separator", [",", ";", ", "])
def test_a_typed_list_of_items_needs_no_tabs(separator):
    read = read_paste(f"Item{separator}Copies\nlamp{separator}2", SHOP)
    assert read["records"] == {"offline": [{"id": "lamp", "copies": "2"}]}


@pytest.mark.parametrize(
    ("text", "given"),
    [
        ("Item\tBuyer\tPrice\nlamp\tstudent\t99", {"w": "99"}),
        ("Item\tBuyer\tChance\nlamp\tstudent\t1", {"p": "1"}),
        ("item\tstudent\nlamp\t0.3", {"p": "0.3"}),
        ("\tstudent\nlamp\t0.3", {"p": "0.3"}),
        ("\tlamp\nstudent\t0.3", {"p": "0.3"}),
    ],
)
def test_an_edge_is_given_only_the_numbers_that_were_pasted(text, given):
    read = read_paste(text, SHOP)
    assert read["records"]["edges"] == [{"offline": "lamp", "online": "student"} | given]
    assert "The others keep their numbers" in read["words"]


def test_periods_and_rounds_are_pasted_too():
    flight = osmt.Instance(["a"], ["x", "y"], [], 5, periods=[("early", 2, {"x": 2}), ("late", 3, {"y": 3})])
    read = read_paste(write(flight, ".tsv").decode(), SHOP)
    assert "other buyer types come in none" in read["words"]
    assert read["records"]["periods"][1] == {"name": "late", "rounds": "3", "rates": [["y", "3"]]}
    assert read_paste("item\tbuyer\trounds\na\tx\t9", SHOP)["records"]["rounds"] == "9"
