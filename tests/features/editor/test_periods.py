"""Periods in the editor: what is on the screen is what is in use."""

from dataclasses import replace

import pytest
from playwright.sync_api import expect

import osmt
from osmt.features.editor import draft, pasting, words
from tests.features.editor.test_editor import in_use

CAFE = osmt.sample("cafe")


def with_morning(rounds, *visits, instance=CAFE):
    rows = draft.rows_of(instance)
    rows["periods"][0][1:] = [str(rounds), list(map(str, visits))]
    return draft.instance_of(rows)


def test_visits_that_fall_short_leave_rounds_in_which_nobody_comes():
    edited = with_morning(20, 6, 0, 0, 0)
    assert edited.periods[0].rates == {"commuter": 6, "nobody": 14}
    assert (edited.arrays.rate[0], edited.notices) == (6, ())
    assert draft.rows_of(edited)["online"][-1][0] == "family"
    assert draft.instance_of(draft.rows_of(edited)) == edited
    assert with_morning(7, 4, 2, 1, 0, instance=edited) == CAFE
    assert with_morning(3, 0, 0, 0, 0).periods[0].rates == {"nobody": 3}


def test_a_buyer_who_is_named_nobody_gets_none_of_the_empty_rounds():
    rows = draft.rows_of(CAFE)
    rows["online"][-1][0] = "nobody"
    edited = with_morning(9, 6, 0, 0, 1, instance=draft.instance_of(rows))
    assert edited.periods[0].rates == {"commuter": 6, "nobody": 1, "nobody 2": 2}


def test_a_files_shares_are_shown_as_visits_and_keep_their_meaning():
    shares = replace(CAFE, periods=[("all day", 12, {"commuter": 0.25, "family": 0.75})])
    rows = draft.rows_of(shares)
    assert rows["periods"] == [["all day", "12", ["3", "0", "0", "9"]]]
    assert draft.instance_of(rows).arrays.rate.tolist() == [3, 0, 0, 9]


def test_pasted_shares_keep_their_meaning():
    text = "item\tbuyer\tp\tw\tperiod\trounds\trate\ncake\tfamily\t1\t2\tall day\t12\t0.5"
    (period,) = pasting.read_paste(text, CAFE)["records"]["periods"]
    assert (period["rounds"], period["rates"]) == ("12", [["family", "12"]])


def test_a_change_of_the_rounds_is_named_though_it_stretches_the_periods():
    assert words.before(CAFE, replace(CAFE, rounds=24)) == "n = 12"


def test_the_rounds_stretch_what_is_shown_and_an_edit_goes_on_from_there(tab):
    page = tab.open("instance?sample=cafe&policies=")
    page.get_by_role("button", name="Periods").click()
    length, visits = (
        page.get_by_label(name).first for name in ("Rounds of the period", "Visits of commuter")
    )
    for rounds, morning, commuters in (("2", "1", "0.571"), ("24", "14", "8")):
        page.get_by_label("Type: Rounds").fill(rounds)
        expect(length).to_have_value(morning)
        expect(visits).to_have_value(commuters)
    expect(page.locator(".picture")).to_contain_text("rate 8")
    visits.fill("3")
    expect(page.locator(".period .empty")).to_have_text(["5", "0"])
    assert in_use(tab).periods[0] == ("morning", 14, {"commuter": 3, "student": 4, "tourist": 2, "nobody": 5})
    page.get_by_role("button", name="Delete this period").last.click()
    shares = [3 / 14, 4 / 14, 2 / 14, 0, 5 / 14]
    assert in_use(tab).arrays.rate == pytest.approx([24 * share for share in shares])


def test_adding_and_deleting_a_period_changes_nothing(tab):
    page, before = tab.open("instance?sample=greedy-trap&policies="), osmt.sample("greedy-trap")
    page.get_by_label("Type: Rounds").fill("7")
    in_use(tab)
    page.get_by_role("button", name="Add a period").click()
    split = in_use(tab)
    assert split.arrays.rate == pytest.approx(before.arrays.rate * 0.7, rel=1e-9)
    page.get_by_role("button", name="Delete this period").first.click()
    after = in_use(tab)
    assert (after.rounds, after.periods) == (7, ())
    assert after.arrays.rate == pytest.approx(before.arrays.rate * 0.7, rel=1e-9)
