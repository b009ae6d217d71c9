"""The LP page's sentences in the odd cases, and its prices as a table."""

import pytest

import osmt
from osmt.features.lp import commentary, price_chart


def solved(*rewards):
    items = [f"item {place}" for place in range(len(rewards))]
    edges = [(item, "buyer", 0.1, w) for item, w in zip(items, rewards, strict=True)]
    return osmt.solve(osmt.Instance(items, ["buyer"], edges, 1))


@pytest.mark.parametrize(
    ("rewards", "plan", "best"),
    [
        ((0,), "No edge can earn", "No edge can earn"),
        ((1,), "The plan uses the only edge.", "All of the LP comes from one edge"),
        ((2, 2), "The plan uses every edge.", "The 2 most valuable edges each hold 50.0%"),
        ((1e5, 1), "The plan uses every edge.", "holds over 99.9% of the LP"),
    ],
)
def test_the_sentences_fit_the_solution(rewards, plan, best):
    assert plan in commentary.describe_plan(solved(*rewards), len(rewards))
    assert best in commentary.name_best_edge(solved(*rewards))


def test_the_table_of_prices_is_the_charts():
    cafe = osmt.sample("cafe")
    (curve,) = (
        trace for trace in price_chart.chart(cafe, "cake").traces if trace.get("name") == "2 copies left"
    )
    rows = [row for row in price_chart.drawn_prices(cafe, "cake") if row[2] == 2]
    assert rows == [("cake", x, 2, y) for x, y in zip(curve["x"], curve["y"], strict=True)]
