"""Editing and sharing an instance in a browser, with its results beside it."""

import re
from dataclasses import replace

import pytest
from playwright.sync_api import expect

import osmt
from osmt.formats import link, read, write

SHOP = osmt.sample("shop")


def cell(page, row, field):
    return page.locator(".sheet tbody").nth(row).locator(f"[data-field={field}]")


def in_use(tab, state="saved"):
    """The instance that the server has put into the address."""
    expect(tab.page.locator(f".editor[data-state={state}]")).to_have_count(1)
    tab.settle()
    return tab.instance


def results(tab):
    """Each policy's row, once it is up to date."""
    expect(tab.page.locator(".outcome[data-state=current]")).to_have_count(1)
    names = ("policy", "ratio", "guarantee", "before", "change")
    columns = (tab.page.locator(f".policies td.{name}").all_text_contents() for name in names)
    return {policy: figures for policy, *figures in zip(*columns, strict=True)}


def paste(target, text):
    target.focus()
    target.evaluate(
        """(cell, text) => {
          const clipboardData = new DataTransfer();
          clipboardData.setData("text/plain", text);
          cell.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, composed: true }));
        }""",
        text,
    )


def test_the_price_below_which_greedy_wins_is_found_on_one_page(tab):
    page = tab.open("instance?sample=greedy-trap&policies=attn3")
    page.get_by_label("Add a policy").select_option("greedy")
    page.locator(".tag", has_text="p = 1, w = 100").click()
    assert results(tab) == {"ATTN3": ["0.467", "0.467", "", ""], "Greedy": ["0.109", "none", "", ""]}
    expect(page.locator(".policies td.reward").last).to_have_text("10.9")
    page.get_by_role("button", name="Reward (w) across its whole range").click()
    expect(page.locator(".range .caption")).to_contain_text("Greedy beats ATTN3 below w = 2.45.")
    for part in (".picture", ".controls", ".outcome", ".range"):
        expect(page.locator(part)).to_be_in_viewport(ratio=1)

    page.locator(".meeting").click(force=True)
    assert in_use(tab).edges[1].w == pytest.approx(2.45, rel=0.03)
    assert results(tab)["Greedy"][2] == "0.109"
    page.get_by_role("button", name="Pin").click()

    # One drag is one step, however many results it passes. Below 1, the LP turns to the other buyer.
    track = page.get_by_label("Drag: Reward (w)").bounding_box()
    page.mouse.move(track["x"] + track["width"] / 2, track["y"] + track["height"] / 2)
    page.mouse.down()
    page.mouse.move(track["x"], track["y"], steps=12)
    page.mouse.up()
    assert results(tab) == {
        "ATTN3": ["0.467", "0.467", "0.467", "none"],
        "Greedy": ["0.910", "none", "0.109", "▲ +0.801"],
    }
    expect(page.locator("[data-plan=used] .tag")).to_have_text("p = 1, w = 1")
    page.keyboard.press("Control+z")
    assert in_use(tab).edges[1].w == pytest.approx(2.45, rel=0.03)

    page.get_by_label("Add a policy").select_option("plain")
    assert "No attenuation" in results(tab)
    page.set_viewport_size({"width": 390, "height": 844})
    assert page.locator(".policies").evaluate("(list) => list.scrollWidth <= list.clientWidth")
    page.get_by_role("button", name="Restore").click()
    expect(page.get_by_label("Type: Reward (w)")).to_have_value("100")
    assert in_use(tab) == osmt.sample("greedy-trap")


def test_renaming_deleting_and_pasting_are_each_one_step_of_undo(tab):
    page = tab.open("instance")
    tags = page.locator(".tag text").all_text_contents()
    assert tags == [f"p={edge.p:g}, w={edge.w:g}" for edge in SHOP.edges]
    paste(cell(page, 1, "w"), "12\r\n150\r\n200\r\n")
    assert [edge.w for edge in in_use(tab).edges[:5]] == [SHOP.edges[0].w, 12, 150, 200, SHOP.edges[4].w]
    page.keyboard.press("Control+z")
    paste(cell(page, 0, "p"), "10%\t$1,200\tspare")
    assert in_use(tab).edges[0][2:] == (0.1, 1200)
    expect(page.locator(".status")).to_contain_text("fell outside the table")
    page.get_by_label("Drag: Reward (w)").press("ArrowRight")
    assert 1200 < in_use(tab).edges[0].w < 1350
    for _ in range(2):
        page.keyboard.press("Control+z")
    # Its names show that this block has the buyer types first.
    paste(cell(page, 0, "offline"), 'student\tplant\t10%\t3\n"Ann ""A"""\tlamp\t50%\t7')
    expect(page.locator(".status")).to_contain_text("Pasted 2 edges")
    assert in_use(tab).edges == (*SHOP.edges, ("plant", "student", 0.1, 3), ("lamp", 'Ann "A"', 0.5, 7))
    page.keyboard.press("Control+z")

    first, second = (item.id for item in SHOP.offline[:2])
    page.locator(".vertex", has_text="student").click()
    page.locator(".vertex", has_text=first).dblclick()
    page.keyboard.type("lantern")
    renamed = in_use(tab)
    assert renamed.edges == tuple(e._replace(offline=e.offline.replace(first, "lantern")) for e in SHOP.edges)
    page.get_by_role("button", name="Delete this item").nth(1).dblclick()
    assert in_use(tab).edges == tuple(edge for edge in renamed.edges if edge.offline != second)
    page.get_by_role("button", name="Undo").click()
    page.keyboard.press("Control+z")
    assert in_use(tab) == SHOP
    page.get_by_role("button", name="Redo").click()
    assert in_use(tab) == renamed


def test_an_instance_built_from_blank_has_as_many_rounds_as_visits_until_they_are_set(tab):
    page = tab.open("instance")
    tab.press("Blank")
    page.locator("[data-table=offline]").click()
    page.get_by_role("button", name="Add item").click()
    page.keyboard.type("007")
    page.locator(".vertex.online").drag_to(page.locator(".vertex", has_text="007"))
    page.keyboard.type("40%")
    page.keyboard.press("Tab")
    page.keyboard.type("12")
    assert in_use(tab).edges == (("007", "buyer 1", 0.4, 12),)
    expect(page.locator(".lp .value")).to_have_text("4.8")
    page.locator(".vertex.online").click()
    page.get_by_label("Connect to").select_option(label="item 1")
    page.locator(".vertex.online").click()
    page.get_by_label("Type: Visits").fill("7")
    assert in_use(tab).size_in_words == "2 items, 1 buyer type, 2 edges, 7 rounds"
    tab.press("Restore")
    expect(page.get_by_label("Type: Visits")).to_have_value("1")
    page.get_by_label("Type: Visits").fill("7")
    assert in_use(tab).rounds == 7
    page.get_by_label("Drag: Rounds").press("ArrowLeft")
    page.get_by_label("Type: Visits").fill("3")
    assert in_use(tab).rounds == 6


def test_a_damaged_link_opens_the_default_and_a_file_pasted_into_a_blank_instance_is_that_file(tab):
    page = tab.open(f"instance?v=1&data={link.encode(SHOP)[:-9]}")
    expect(page.get_by_role("alert")).to_contain_text("The default sample is shown instead")
    assert in_use(tab) == SHOP
    tab.press("Blank")
    paste(page.locator("body"), "item\tbuyer\tp\nlamp\tx\thigh")
    expect(page.locator(".status")).to_contain_text("Nothing was pasted. Row 2, column 'p'")
    paste(page.locator("body"), write(SHOP, ".tsv").decode())
    expect(page.locator(".status")).to_contain_text("Pasted 12 edges")
    pasted = in_use(tab)
    assert (set(pasted.offline), pasted.online, pasted.edges) == (set(SHOP.offline), SHOP.online, SHOP.edges)


def test_on_a_phone_a_finger_connects_vertices_and_no_number_is_cut(new_tab):
    tab = new_tab(viewport={"width": 390, "height": 844}, has_touch=True, is_mobile=True)
    instance = osmt.Instance(["a", "b"], ["x"], [("a", "x", 0.125, 100_000)], 2)
    page = tab.open(f"instance?data={link.encode(instance)}")
    expect(page.locator(".tag")).to_contain_text("100,000")
    for box in (cell(page, 0, "w"), page.get_by_label("Type: Reward (w)")):
        assert box.evaluate("(box) => box.scrollWidth <= box.clientWidth")
    start, end = (page.locator(".vertex circle").nth(place).bounding_box() for place in (0, 2))
    fingers = page.context.new_cdp_session(page)
    for kind, share in (("touchStart", 0), ("touchMove", 0.3), ("touchMove", 0.6), ("touchMove", 1)):
        point = {axis: start[axis] + share * (end[axis] - start[axis]) + 8 for axis in "xy"}
        fingers.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [point]})
    fingers.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    expect(page.locator(".sheet tbody")).to_have_count(2)
    assert in_use(tab).edges[1][:2] == ("b", "x")


def test_copies_and_periods_are_edited_and_the_results_follow(tab):
    page = tab.open("instance?sample=greedy-trap&policies=greedy")
    expect(page.get_by_role("button", name="Periods")).to_be_hidden()
    page.locator(".vertex.offline").click()
    page.get_by_label("Type: Copies").fill("2.5")
    expect(page.locator(".status")).to_contain_text("copies must be a whole number")
    page.get_by_label("Type: Copies").fill("3")
    page.get_by_role("button", name="Add a period").dblclick()
    cheap, dear = (buyer.id for buyer in osmt.sample("greedy-trap").online)
    page.get_by_label(f"Drag: {dear} in early").press("Home")
    page.get_by_label(f"Drag: {dear} in late").fill("8")
    edited = in_use(tab)
    assert edited.periods == (("early", 5, {cheap: 5}), ("late", 5, {cheap: 3, dear: 2}))
    assert list(edited.copies.values()) == [3]
    assert results(tab)["Greedy"][0] == f"{osmt.simulate(edited, 'greedy', exact=True).ratio:.3f}"
    page.get_by_label("Type: Rounds").fill("20")
    expect(page.locator(".period small")).to_have_text(["1–10", "11–20"])
    page.get_by_label("Rounds of the period").first.fill("2")
    assert [period.rounds for period in in_use(tab).periods] == [2, 10]
    page.get_by_role("button", name="Delete this period").first.click()
    assert (in_use(tab).periods, [buyer.rate for buyer in tab.instance.online]) == ((), [7.2, 4.8])


def test_edits_that_outrun_the_server_are_all_kept(tab):
    line = tab.breakable_line()
    page = tab.open("instance")
    editor, half = page.locator(".editor").element_handle(), len(SHOP.edges) // 2
    with line.held():  # so each edit goes out with the menus as they were before the first
        for row in range(half):
            cell(page, row, "w").fill(str(100 + row))
        line.wait_for_answer()
    for row in range(half, len(SHOP.edges)):
        cell(page, row, "w").fill(str(100 + row))
    assert [edge.w for edge in in_use(tab).edges] == list(range(100, 100 + len(SHOP.edges)))
    assert editor.evaluate("(root) => root.isConnected"), "The editor was replaced under the typist's hands."


def test_the_last_edits_are_kept_through_a_page_switch_and_a_refresh(tab):
    page = tab.open("instance")
    for row in range(len(SHOP.edges)):
        cell(page, row, "w").fill(str(200 + row))
    page.get_by_role("radio", name="Its LP").click()
    edited = replace(SHOP, edges=[edge._replace(w=200 + row) for row, edge in enumerate(SHOP.edges)])
    expect(page.get_by_text("LP's value").locator("b").first).to_have_text(f"{osmt.solve(edited).value:,.5g}")
    tab.go("Build")
    cell(page, 0, "p").fill("0.123")
    page.reload()
    expect(cell(page, 0, "p")).to_have_value("0.123")
    assert in_use(tab).edges == (edited.edges[0]._replace(p=0.123), *edited.edges[1:])


def test_an_invalid_edit_is_flagged_at_its_row_and_kept(tab):
    page = tab.open("instance")
    cell(page, 2, "p").fill("1.5")
    page.get_by_role("button", name="Add edge").click()
    assert in_use(tab, "invalid") == SHOP
    expect(page.locator(".problem").nth(2)).to_contain_text("from 0 to 1, not 1.5")
    page.reload()
    expect(page.locator(".problem").nth(2)).to_contain_text("from 0 to 1, not 1.5")
    expect(page.locator(".problem").last).to_contain_text("Choose the item")
    tab.settle()
    expect(page.locator(".outcome")).to_have_attribute("data-state", "stale")
    for popover in ("Download", "Share"):
        tab.press(popover)
        expect(page.get_by_test_id("stPopoverBody")).to_contain_text(
            "as it was before an edit with a mistake"
        )
        page.keyboard.press("Escape")
        expect(page.get_by_test_id("stPopoverBody")).to_have_count(0)
    tab.go("Build", "Its LP")
    expect(page.get_by_role("alert")).to_contain_text("from 0 to 1, not 1.5")
    tab.open(page.url)
    tab.go("Back to the mistake")
    expect(page.locator(".sheet :focus")).to_have_attribute("aria-invalid", "true")
    expect(cell(page, 2, "p")).to_have_value("1.5")


def test_own_work_outlives_samples_random_instances_and_a_refresh(tab):
    page = tab.open("instance")
    cell(page, 0, "w").fill("77")
    own = in_use(tab)
    tab.press("Randomize")
    expect(page.get_by_role("spinbutton", name="Items")).to_have_value("6")
    expect(page.locator(".st-key-families img")).to_have_count(6)
    page.get_by_text("More options").click()
    patience = page.get_by_role("textbox", name="Patience")
    expect(patience).to_have_value("2")
    patience.fill("")
    page.keyboard.press("Enter")
    for seed in range(1, 4):
        page.get_by_role("button", name="next seed").click()
        if seed == 3:
            page.keyboard.press("Escape")  # at once, which must not take the seed back
        page.wait_for_url(re.compile(f"random_seed={seed}&"))
    assert in_use(tab) == osmt.generate("uniform", patience=None, seed=3)
    tab.pick("Instance", "The greedy trap")
    tab.reload()
    tab.press("Randomize")
    expect(page.get_by_role("spinbutton", name="Seed")).to_have_value("3")
    page.get_by_text("More options").click()
    expect(patience).to_have_value("")
    page.keyboard.press("Escape")
    tab.pick("Instance", "Yours: Corner shop")
    page.wait_for_url(re.compile("data="))  # the server has fetched it from the browser
    tab.press("Download")
    assert read(tab.download("JSON"), "own.json") == own


def test_an_edit_typed_while_the_connection_is_down_is_sent_when_it_is_back(tab):
    line = tab.breakable_line()
    page = tab.open("instance")
    with line.down():
        cell(page, 0, "w").fill("77")
        page.wait_for_timeout(1500)
        expect(page.locator(".editor")).to_have_attribute("data-state", "saving")
    edited = in_use(tab)
    assert edited.edges[0].w == 77
    expect(page.locator(".lp .value")).to_have_text(f"{osmt.solve(edited).value:,.5g}")
    page.locator(".picture").click(position={"x": 5, "y": 5})
    page.keyboard.press("Control+z")
    assert in_use(tab) == SHOP


def test_an_instance_too_large_for_a_link_is_offered_as_a_file_and_survives_a_refresh(tab):
    instance = osmt.generate("uniform", items=100, types=100)
    tab.upload("large.json", write(instance, ".json"))
    expect(tab.page.locator(".status")).to_contain_text("100 items")
    tab.settle()
    tab.open(tab.page.url)
    tab.press("Compute the results")
    expect(tab.page.locator(".lp .value")).to_have_text(f"{osmt.solve(instance).value:,.5g}")
    cell(tab.page, 0, "w").fill("5")
    expect(tab.page.locator(".outcome")).to_have_attribute("data-state", "on request")
    tab.press("Undo")
    tab.press("Share")
    expect(tab.page.get_by_text("too large for a link")).to_be_visible()
    assert read(tab.download("Instance file"), "large.json") == instance


def test_hiding_the_plan_is_in_the_address_and_the_range_can_be_saved(tab):
    page = tab.open("instance?sample=greedy-trap&policies=greedy")
    page.get_by_label("LP's plan").uncheck()
    page.wait_for_url("**plan=0**")
    tab.reload()
    expect(page.get_by_label("LP's plan")).not_to_be_checked()
    page.locator("[data-table=range]").first.click()
    expect(page.locator(".range .frame")).to_contain_text("Greedy")
    with page.expect_download() as download:
        page.locator(".range").get_by_role("button", name="SVG").click()
    assert "Greedy" in download.value.path().read_text(encoding="utf-8")
