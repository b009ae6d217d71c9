"""Each file in files/ shows one way in which an ordinary file can be misread."""

import gzip
import re
from pathlib import Path

import pytest

import osmt
from osmt.formats import read

FILES = Path(__file__).parent / "files"

# The file, options, its items, types and edges, its LP, and what must be said.
OPENED = [
    ("headerless_first_edge_lost.csv", {}, (3, 2, 4), 11, "with no header"),
    ("headerless_first_edge_lost.csv", {"online": 1, "offline": 2, "w": 3}, (3, 2, 4), 11, "no header"),
    ("gephi_export_type_column.csv", {}, (2, 2, 2), 30, "'Source' the buyer type"),
    ("type_column_is_product_category.csv", {}, (3, 2, 3), 30, "'type' was not"),
    ("weight_in_kg_taken_as_reward.csv", {}, (2, 2, 2), 10, "'Weight (kg)' was not used"),
    ("r_column_taken_as_rate.csv", {}, (2, 2, 2), 2, "'r' the visits (rate); every w is 1"),
    ("unheaded_column_dropped.csv", {"p": None}, (2, 2, 2), 30, "Column 3 was not used"),
    ("unheaded_column_dropped.csv", {"p": "#3"}, (2, 2, 2), 10, "column 3 the chance"),
    ("subtotal_rows_become_edges.csv", {}, (2, 2, 2), 30, "Rows 3, 5 and 6 hold totals"),
    ("repeated_header_becomes_edge.csv", {}, (2, 2, 2), 2, "Row 3 repeats the header"),
    ("commented_out_row_becomes_edge.csv", {}, (2, 2, 2), 2, "Row 3 is a comment"),
    ("ids_1_and_1.0_split.csv", {}, (2, 2, 2), 1, "'1' and '1.0' look alike"),
    ("filtered_rows_read_silently.xlsx", {}, (2, 2, 3), 16, "hides or filters out 1 row (4)"),
    ("percent_cell_beside_plain_number.xlsx", {}, (2, 1, 2), 0.65, "read as percentages"),
    ("out.konect_tiny", {}, (2, 3, 4), 2, "column 1 the buyer type"),
    ("mtx_size_line_commented.mtx", {}, (2, 3, 4), 2, "no size line"),
    ("mtx_size_line_commented_real.mtx", {}, (2, 2, 3), 4, "no size line"),
    ("space_separated_with_header.txt", {}, (2, 2, 2), 10, "Read as an edge list"),
    ("r_write_table_row_names.tsv", {}, (2, 2, 2), 10, "Column 1 was not used"),
    ("networkx.graphml", {}, (2, 2, 2), 10, "Read as a graph"),
    ("networkx_node_link.json", {}, (2, 2, 2), 10, "Read as a graph"),
    ("gzipped.mtx.gz", {}, (2, 2, 2), 7, "Read as Matrix Market"),
    ("scipy_mmwrite_unsigned.mtx", {}, (3, 2, 3), 5, "a value is the reward"),
    ("mtx_negative_values.mtx", {"w": None}, (2, 2, 2), 2, "every w is 1"),
    ("user_item_rating_headers.csv", {}, (2, 2, 2), 9, "'rating' the reward"),
    (
        "blank_header_over_items.csv",
        {"offline": "#1", "online": "Keyword", "w": "Bid Value"},
        (2, 2, 3),
        1.2,
        "Budget",
    ),
    ("matrix_items_by_types.csv", {}, (2, 2, 3), 0.95, "the rows are items"),
    ("offer_log_repeated_pairs.csv", {}, (2, 2, 3), 1, "few offers (under 30): 3 of 3"),
    ("merged_item_cells.xlsx", {}, (2, 2, 3), 16, "Read as an edge list"),
    ("strict_ooxml.xlsx", {}, (2, 1, 2), 2.5, "Read as an edge list"),
    ("gml_exponent.gml", {}, (1, 1, 1), 10, "Read as a graph"),
    ("gexf_default_ignored.gexf", {}, (2, 1, 2), 3, "'p' is the chance"),
    ("size_line_becomes_edge.txt", {}, (3, 3, 4), 3, "Row 1 (7, 4) counts the vertices and edges"),
    ("pivot_blank_becomes_name.xlsx", {}, (2, 2, 3), 9, "Column '(blank)' lacks a name"),
    ("percent_header_all_under_one.csv", {}, (2, 2, 3), 0.041, "0.8 is 0.8%"),
    ("tries_and_successes.csv", {}, (2, 2, 3), 0.8, "p is successes ÷ tries"),
    ("log_rows_without_name.csv", {}, (2, 2, 3), 19.5, "Row 3 lacks a name, and was skipped"),
    ("visits_in_a_log.csv", {}, (3, 2, 4), 17, "its share of the 4 visits"),
    ("matrix_of_marks.csv", {}, (2, 3, 4), 2, "each mark is an edge"),
    ("stock_column.csv", {}, (2, 2, 3), 39, "'stock' the copies"),
    ("stock_column.csv", {"copies": None}, (2, 2, 3), 18, "'stock' was not used"),
    ("supply_and_demand.csv", {}, (2, 2, 4), 25, "'Supply' gives each item's copies. Row 4 gives each buyer"),
]
REFUSED = {
    "pajek_not_named.net": "Pajek.*Save it as GraphML",
    "adjacency_list_loses_edges.adjlist": "adjacency list.*one edge a row",
    "unheaded_column_dropped.csv": "may be in column 3",
    "blank_header_over_items.csv": "No column names the item",
    "formula_with_placeholder_zero.xlsx": r"row 2, column 'w': the formula '=10\*3' was not computed",
    "formulas_without_saved_results.xlsx": r"the formula '=5\*2' was not computed",
    "error_cell_as_name.xlsx": "row 2, column 'item': .*'#N/A'",
    "array_with_garbage.mtx": "Line 4: an entry must be one number",
    "mtx_negative_values.mtx": r"Row 1, column 1: .*\(--column w=\)",
    "two_separators_no_header.txt": "two separators, semicolons and commas",
    "three_mistakes.csv": "(?s)3 problems.*Row 3.*Row 4.*Row 6.*from row 2.*--shape log",
}


@pytest.mark.parametrize(
    ("name", "columns", "counts", "value", "said"), OPENED, ids=[row[0] for row in OPENED]
)
def test_opened(name, columns, counts, value, said):
    instance = osmt.load(FILES / name, columns=columns)
    assert (len(instance.offline), len(instance.online), len(instance.edges)) == counts
    assert osmt.solve(instance).value == pytest.approx(value)
    assert said in " ".join(instance.notices)
    assert isinstance(instance.notices, tuple)


@pytest.mark.parametrize("name", REFUSED)
def test_refused(name):
    with pytest.raises(osmt.InstanceError, match=REFUSED[name]):
        osmt.load(FILES / name)


def test_an_unknown_flag_is_not_taken_for_the_outcome():
    file = FILES / "any_flag_taken_as_outcome.csv"
    with pytest.raises(osmt.InstanceError, match=r"it may be in 'returned'.*--column outcome=\)"):
        osmt.load(file, shape="log")
    assert osmt.solve(osmt.load(file, shape="log", columns={"outcome": None})).value == pytest.approx(14.2)


def test_the_content_tells_the_format_even_when_compressed():
    for name in {row[0] for row in OPENED if not row[1] and not row[0].endswith(".gz")}:
        packed = gzip.compress((FILES / name).read_bytes())
        assert read(packed, "download.csv").edges == osmt.load(FILES / name).edges, name


def test_naming_the_cells_of_the_first_edge_does_not_lose_it_unnoticed():
    columns = {"online": "1", "offline": "101", "w": "9"}
    instance = osmt.load(FILES / "headerless_first_edge_lost.csv", columns=columns)
    assert len(instance.edges) == 4 or "was read as the header, and is not an edge" in " ".join(
        instance.notices
    )


def test_every_group_that_a_pattern_repeats_possessively_is_atomic():
    """Otherwise Python 3.11.2, which Debian 12 has, keeps the text that a failed last repeat took."""
    for source in Path(osmt.__file__).parent.rglob("*.py"):
        for line in source.read_text(encoding="utf-8").splitlines():
            assert len(re.findall(r"\)[*+?]\+", line)) <= line.count("(?>"), line
