"""The step between an upload and an instance."""

import gzip
import json

from playwright.sync_api import expect

import osmt
from osmt.formats import read, write

# Its items are plain to see, and nothing says which column is the buyer type.
LOG = ",item_id,click,feature\n" + "".join(
    f"{row},{row % 3},{int(row % 5 == 0)},<b>group {row % 2}</b>\n" for row in range(60)
)


def give(tab, name, data):
    tab.page.locator("input[type=file]").set_input_files({"name": name, "mimeType": "", "buffer": data})


def test_a_log_goes_from_upload_to_compare(tab):
    tab.upload("clicks.csv.gz", gzip.compress(LOG.encode()))
    dialog = tab.page.get_by_role("dialog")
    accept, result = dialog.get_by_role("button", name="Import", exact=True), dialog.locator(".result")
    expect(dialog.get_by_role("alert")).to_have_text(
        "No column names the buyer type. Choose its column above."
    )
    expect(accept).to_be_disabled()
    expect(dialog.get_by_label("Role of click")).to_have_value("outcome")
    expect(dialog.get_by_role("cell", name="<b>group 0</b>").first).to_be_visible()
    dialog.get_by_label("Role of feature").select_option("online")
    expect(result).to_have_text("3 items, 2 buyer types, 6 edges, 3 rounds")
    dialog.get_by_text("Swap items and buyer types").click()
    expect(result).to_have_text("2 items, 3 buyer types, 6 edges, 2 rounds")
    expect(dialog.get_by_label("Role of feature")).to_have_value("offline")
    dialog.get_by_label("Role of feature").select_option("online")
    expect(result).to_have_text("3 items, 2 buyer types, 6 edges, 3 rounds")
    expect(dialog).to_contain_text("few offers (under 30): 6 of 6")
    expect(dialog).not_to_contain_text("--")
    accept.click()
    expect(tab.page.locator(".status")).to_contain_text("Read as an offer log")
    tab.press("Download")
    expected = read(LOG.encode(), "clicks", columns={"online": "feature"})
    assert read(tab.download("JSON"), "a") == expected
    tab.page.keyboard.press("Escape")
    tab.go("Compare")
    best = max(osmt.simulate(expected, name, exact=True).ratio for name in ("attn1", "attn2", "attn3"))
    expect(tab.page.get_by_text(f"{best:.1%} of the LP")).to_be_visible()


def test_bad_cells_are_marked_and_other_shapes_and_the_rounds_can_be_steered(tab):
    rows = "".join(f"u{row},x,{'high' if row in (3, 400) else 0.5}\n" for row in range(2, 402))
    tab.upload("a.csv", f"item,buyer,p\n{rows}".encode())
    dialog = tab.page.get_by_role("dialog")
    result = dialog.locator(".result")
    expect(dialog.locator("tr:has(.bad) th")).to_have_text(["3", "400"])
    expect(dialog.get_by_role("alert").locator("li")).to_contain_text(["Row 3, column 'p'", "Row 400"])
    expect(result).to_have_text("2 problems. Your current instance is unchanged.")
    dialog.get_by_label("Role of p").select_option("")
    expect(result).to_contain_text("400 items")

    give(tab, "table", b"Ware,x,y,z\na,3,0,1\nb,0,2,5\n")
    expect(dialog.get_by_role("alert")).to_contain_text("No column names the item or the buyer type")
    dialog.get_by_text("Matrix", exact=True).click()
    expect(result).to_have_text("3 items, 2 buyer types, 4 edges, 2 rounds")

    graph = {"nodes": [{"id": "x"}, {"id": "a"}], "links": [{"source": "x", "target": "a", "gain": 7}]}
    give(tab, "graph.json", json.dumps(graph).encode())
    dialog.get_by_role("button", name="Every w is 1").click()
    expect(dialog).to_contain_text("every w is 1")
    tab.pick("Reward (w)", "Reward (w): gain")
    expect(dialog).to_contain_text("'gain' is the reward (w)")

    give(tab, "shop.csv", write(osmt.sample("shop"), ".csv"))
    expect(result).to_contain_text("12 edges")
    tab.press("More")
    tab.page.get_by_role("spinbutton", name="Rounds").fill("30")
    tab.page.keyboard.press("Enter")
    expect(result).to_contain_text("12 edges, 30 rounds")
    tab.page.keyboard.press("Escape")

    dialog.get_by_role("button", name="Close").click()
    expect(tab.page.locator(".status")).to_contain_text(osmt.sample("shop").size_in_words)


def test_a_question_is_one_click_and_a_resized_window_keeps_the_answers(tab):
    tab.upload("a.csv", "item,buyer,*luck*,price\nsofa,x,50%,€1.200\nlamp,x,50%,€950\n".encode())
    dialog = tab.page.get_by_role("dialog")
    dialog.get_by_role("button", name="Chance (p): '*luck*'").click()
    expect(dialog.get_by_role("alert")).to_contain_text("could mean 1.2 or 1200")
    dialog.get_by_role("button", name="The decimal mark is a comma").click()
    expect(dialog.locator(".result")).to_contain_text("2 edges")

    # The menu of instances is wider on a large screen, which shows that the whole page has run again.
    menu = tab.page.locator(".st-key-header [data-testid=stSelectbox]")
    width = menu.bounding_box()["width"]
    tab.page.set_viewport_size({"width": 1920, "height": 1080})
    expect(menu).not_to_have_css("width", f"{width:g}px")
    expect(dialog.get_by_label("Role of *luck*")).to_have_value("p")
    dialog.get_by_role("button", name="Import", exact=True).click()
    expect(dialog).to_be_hidden()
    tab.press("Download")
    assert read(tab.download("JSON"), "a").edges == (("sofa", "x", 0.5, 1200), ("lamp", "x", 0.5, 950))
