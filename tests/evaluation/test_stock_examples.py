"""The textbook policies for stock, against values that can be worked out by hand."""

import pytest

import osmt
from examples.balance import balance
from examples.resolving import Resolving


def test_balance_keeps_both_items_for_the_buyers_who_want_only_one():
    periods = [osmt.Period("early", 4, {"any": 1}), osmt.Period("late", 4, {"picky": 1})]
    edges = [("a", "any"), ("b", "any"), ("a", "picky")]
    instance = osmt.Instance("ab", ["any", "picky"], edges, 8, copies={"a": 4, "b": 4}, periods=periods)
    assert osmt.simulate(instance, balance, exact=True).mean == 6  # two of each, and the other two of a


def test_resolving_follows_the_plan_for_what_is_left():
    """The LP keeps the seat for the dear buyer who is due. In the last round it takes anyone."""
    instance = osmt.Instance("a", ["cheap", "dear"], [("a", "cheap", 1, 1), ("a", "dear", 1, 3)], 2)
    assert osmt.simulate(instance, Resolving, exact=True).mean == pytest.approx(3 / 2 + 2 / 2)
    periods = [osmt.Period("early", 3, {"cheap": 1}), osmt.Period("late", 1, {"dear": 1})]
    known = osmt.Instance("a", instance.online, instance.edges, 4, copies={"a": 2}, periods=periods)
    assert osmt.simulate(known, Resolving, exact=True).mean == pytest.approx(1 + 3)
