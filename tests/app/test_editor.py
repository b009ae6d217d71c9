"""Editing, importing and sharing an instance in a browser."""

from dataclasses import replace
from urllib.parse import parse_qs, urlsplit

import pytest
from playwright.sync_api import expect

import osmt
from osmt.formats import link, read, write
from scripts import driving

SHOP = osmt.sample("shop")


def cell(page, row, field):
    return page.locator(".sheet tbody").nth(row).locator(f"[data-field={field}]")


def in_use(tab, state="saved"):
    """The instance that the server has put into the address."""
    expect(tab.page.locator(".editor")).to_have_attribute("data-state", state)
    tab.settle()
    query = parse_qs(urlsplit(tab.page.url).query)
    return link.decode(query["data"][0]) if "data" in query else osmt.sample(query["sample"][0])


def test_renaming_and_deleting_carry_through_and_can_be_undone(tab):
    page = tab.open("instance")
    first, second = (item.id for item in SHOP.offline[:2])
    page.locator(".vertex", has_text=first).click()
    page.keyboard.type("lantern")
    renamed = in_use(tab)
    assert [edge.offline for edge in renamed.edges] == [
        e.offline.replace(first, "lantern") for e in SHOP.edges
    ]
    page.get_by_role("button", name="Delete this item").nth(1).click()
    assert in_use(tab).edges == tuple(edge for edge in renamed.edges if edge.offline != second)
    page.get_by_role("button", name="Undo").click()
    assert in_use(tab) == renamed
    page.keyboard.press("Control+z")
    assert in_use(tab) == SHOP
    page.get_by_role("button", name="Redo").click()
    assert in_use(tab) == renamed


def test_an_instance_can_be_built_from_blank(tab):
    page = tab.open("instance")
    tab.press("Start from blank")
    page.locator("[data-table=offline]").click()
    page.get_by_role("button", name="Add item").click()
    page.keyboard.type("007")
    page.locator(".vertex.online").click()
    page.locator(".vertex", has_text="007").click()
    page.keyboard.type("40%")
    page.keyboard.press("Tab")
    page.keyboard.type("12")
    assert in_use(tab).edges == (("007", "buyer 1", 0.4, 12),)
    tab.go("LP")
    expect(page.locator(".osmt-figures b")).to_have_text("4.8")


def test_edits_that_outrun_the_server_are_all_kept(tab):
    page = tab.open("instance")
    typing = """async (root) => {
      for (const [row, input] of [...root.querySelectorAll("[data-field=w]")].entries()) {
        input.focus();
        input.value = 100 + row;
        input.dispatchEvent(new Event("input"));
        await new Promise((done) => setTimeout(done, 30));
      }
    }"""
    # A slow browser answers with the menus as they were before the first edit.
    page.context.new_cdp_session(page).send("Emulation.setCPUThrottlingRate", {"rate": 4})
    page.locator(".editor").evaluate(typing)
    assert [edge.w for edge in in_use(tab).edges] == list(range(100, 100 + len(SHOP.edges)))


def test_quick_edits_survive_a_page_switch_and_a_refresh(tab):
    page = tab.open("instance")
    for row in range(len(SHOP.edges)):
        cell(page, row, "w").fill(str(100 + row))
    page.get_by_role("link", name="LP", exact=True).click()
    edited = replace(SHOP, edges=[edge._replace(w=100 + row) for row, edge in enumerate(SHOP.edges)])
    expect(page.locator(".osmt-figures b")).to_have_text(f"{osmt.solve(edited).value:.5g}")
    tab.go("Instance")
    cell(page, 0, "p").fill("0.123")
    page.reload()
    expect(cell(page, 0, "p")).to_have_value("0.123")
    assert in_use(tab).edges == (edited.edges[0]._replace(p=0.123), *edited.edges[1:])


def test_an_invalid_edit_is_flagged_at_its_row_and_kept(tab):
    page = tab.open("instance")
    cell(page, 2, "p").fill("1.5")
    page.get_by_role("button", name="Add edge").click()
    assert in_use(tab, "invalid") == SHOP
    for _ in range(2):
        expect(page.locator(".problem").nth(2)).to_contain_text("from 0 to 1, not 1.5")
        expect(page.locator(".problem").last).to_contain_text("Choose an item")
        page.reload()
    tab.settle()
    tab.go("Compare")
    tab.go("Instance")
    expect(cell(page, 2, "p")).to_have_value("1.5")


def test_own_work_outlives_a_look_at_a_sample_and_a_refresh(tab):
    page = tab.open("instance")
    tab.press("Randomize")
    tab.press("next seed")
    own = osmt.generate("uniform", seed=1)
    assert in_use(tab) == own
    page.keyboard.press("Escape")
    tab.pick("Instance", "The greedy trap")
    tab.open(page.url)
    tab.pick("Instance", "Your instance")
    tab.press("Download")
    assert read(tab.download("JSON"), "own.json") == own


def test_a_share_link_opens_in_a_new_browser_on_another_server(tab, new_tab):
    instance = osmt.generate("skewed", items=40, types=40, seed=2)
    tab.upload("own.json", write(instance, ".json"))
    expect(tab.page.locator(".status")).to_contain_text("40 items")
    tab.open(tab.page.url.replace("/instance?", "/compare?seed=9&runs=300&"))
    tab.press("Greedy")
    tab.press("Share")
    shared = tab.page.locator(".st-key-share-link code").inner_text()
    assert "v=1" in shared
    with driving.serving() as other:
        page = new_tab(other).open(shared.replace(tab.server.url(), other.url()))
        expect(page.locator(".results")).to_have_text(tab.page.locator(".results").text_content())
        expect(page.locator(".results")).to_contain_text(
            f"{osmt.simulate(instance, 'greedy', 300, 9).ratio:.4f}"
        )
        page.close()


def test_an_instance_too_large_for_a_link_is_offered_as_a_file_and_survives_a_refresh(tab):
    instance = osmt.generate("uniform", items=100, types=100)
    tab.upload("large.json", write(instance, ".json"))
    expect(tab.page.locator(".status")).to_contain_text("100 items")
    tab.settle()
    tab.open(tab.page.url)
    tab.press("Share")
    expect(tab.page.get_by_text("too large for a link")).to_be_visible()
    assert read(tab.download("Instance file"), "large.json") == instance


@pytest.mark.parametrize("query", [f"v=1&data={link.encode(SHOP)[:-9]}", "v=2&sample=taxis"])
def test_a_damaged_link_gives_a_message_and_the_default_sample(tab, query):
    page = tab.open(f"instance?{query}")
    expect(page.get_by_role("alert")).to_contain_text("The default sample is shown instead")
    assert in_use(tab) == SHOP


def test_renaming_two_vertices_in_a_row_does_not_connect_them(tab):
    page = tab.open("instance")
    for old, new in (("teapot", "sofa"), ("student", "Ann")):
        page.locator(".vertex", has_text=old).click()
        page.keyboard.type(new)
    renamed = in_use(tab)
    assert (renamed.online[0].id, len(renamed.edges)) == ("Ann", len(SHOP.edges))
