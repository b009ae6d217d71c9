"""The picture of many runs, in a browser."""

from playwright.sync_api import expect

import osmt


def at(page, count, round):
    expect(
        page.locator(f'.runs[data-count="{count}"][data-round="{round}"][data-waiting=false]')
    ).to_be_visible()


def test_keys_buttons_and_a_reload_keep_the_place_and_the_run_opens_in_the_player(tab):
    page = tab.open("runs?runs=500&size=20&seed=3")
    at(page, 500, 20)
    page.get_by_role("button", name="+100").click()
    page.keyboard.press("PageDown")
    page.keyboard.press("ArrowRight")
    at(page, 601, 2)
    page.wait_for_url("**played=601.2**")
    tab.reload()
    at(page, 601, 2)
    page.get_by_role("button", name="+1", exact=True).click()
    at(page, 601, 20)
    result = osmt.simulate(osmt.generate("violins", items=20), "attn2", 601, seed=3)
    column = page.locator("[data-policy=attn2]")
    expect(column.locator(".value")).to_contain_text(f"{result.rewards.mean() / result.lp_value:.3f}")

    column.locator(".tile", has=page.locator(".face")).last.hover()
    expect(page.locator(".safe-plot .lit")).to_have_count(3)

    page.get_by_role("button", name="Open this run of ATTN2").click()
    page.locator(".player").get_by_role("slider", name="Step").press("End")
    expect(page.locator("[data-figure=earned]")).to_have_text(f"{result.rewards[600]:,g}")
    page.go_back()
    expect(page.locator(".runs .counter")).to_be_visible()


def test_play_starts_again_and_the_switch_and_the_slider_change_the_instance(tab):
    page = tab.open("")
    expect(page.locator(".runs .promise.best")).to_contain_text("0.462")
    tab.press("Watch them run")
    page.get_by_role("button", name="Play", exact=True).click()
    expect(page.locator(".runs .counter")).to_have_text("1 run")
    expect(page.locator(".probe").first).to_be_attached()
    page.keyboard.press("End")
    expect(page.locator(".runs .caption")).to_contain_text("ATTN3 (0.467) earns the most")
    tab.choose("A typical one")
    expect(page.locator(".runs .caption")).to_contain_text("earn more than ATTN3")
    page.get_by_role("slider", name="Rounds (n)").fill("0")
    expect(page.locator(".runs .arrival")).to_contain_text("Round 2 of 2")
    assert (tab.address["sample"], tab.address["size"]) == ("shop", "2")


def test_more_runs_that_are_asked_for_without_a_connection_come_when_it_is_back(new_tab):
    tab = new_tab()
    line = tab.breakable_line()
    page = tab.open("runs?runs=100")
    at(page, 100, 10)
    with line.down():
        page.get_by_role("button", name="+10,000").click()
        expect(page.locator(".counter.waiting")).to_have_text("100 runs")
    at(page, 10_100, 10)
