"""The LP's page in a browser."""

from playwright.sync_api import expect

import osmt
from osmt.features.lp import as_cvxpy
from osmt.formats import link


def test_rows_and_edges_light_each_other_and_the_dual_ends_on_the_same_value(tab):
    page = tab.open("lp?sample=shop")
    lamp = page.locator(".row").first
    expect(lamp.locator("td")).to_have_text(["0.4 fstudentlamp + 0.4 fcollectorlamp", "≤ 1", "0", "5"])
    lamp.locator("button").hover()
    expect(page.locator(".link.near .tag")).to_have_text(["f = 2", "f = 0.5"])
    page.locator(".tag", has_text="f = 0.5").hover()
    expect(page.locator(".row.lit th")).to_have_text(["lamp", "collector", "collector", "collector → lamp"])

    lamp.locator("button").click()
    expect(page.locator(".algebra .sentence")).to_contain_text("Solved again with one more copy of lamp")
    tab.reload()
    expect(page.locator(".row.chosen th")).to_have_text("lamp")
    expect(page.locator(".total b")).to_have_text("= 59.22")
    page.get_by_role("button", name="Its dual").click()
    expect(page.locator(".row")).to_have_count(12)
    expect(page.locator(".total b")).to_have_text("= 59.22")

    tab.press("CVXPY")
    assert tab.download("Download").decode() == as_cvxpy.script(osmt.sample("shop"))


def test_the_addresses_of_the_constraints_and_the_table_open_those_parts(tab):
    page = tab.open("lp?sample=shop&view=constraints&constraint=2")
    expect(page.locator(".row.chosen th")).to_have_text("lamp")  # its dual, 5, is the second largest
    page = tab.open("lp?sample=shop&view=table")
    expect(page.locator(".row").first.locator("td")).to_have_text(["0.4", "17", "2", "1", "13.6", "23%"])


def test_a_large_lp_shows_its_own_edges_and_the_rows_of_what_is_selected(tab):
    instance = osmt.generate("uniform", items=30, types=30)
    solution, own = osmt.solve(instance), instance.arrays.item == 4
    page = tab.open(f"lp?data={link.encode(instance)}")
    expect(page.locator(".wire")).to_have_count(int((solution.f > 0).sum()))
    page.locator(".vertex.items").nth(4).click()
    expect(page.locator(".wire")).to_have_count(int(((solution.f > 0) | own).sum()))
    expect(page.locator(".row")).to_have_count(1 + int(own.sum()))
    expect(page.locator(".row").first.locator(".term")).to_have_count(int(own.sum()))
    tab.settle()
    assert "select=item-5" in page.url
