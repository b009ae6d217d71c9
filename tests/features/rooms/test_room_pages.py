"""A room's pages, as people use them: tapping twice, with two tabs, and on a poor network."""

import pytest
from playwright.sync_api import expect

from tests.features.game.test_play import play


@pytest.fixture
def room(new_tab):
    """The teacher's board, and a phone at the nickname form."""
    tabs = new_tab(has_touch=False), new_tab(viewport={"width": 390, "height": 844}, has_touch=True)
    board, phone = (tab.page for tab in tabs)
    for tab in tabs:
        tab.expected += (tab.server.url("api/rooms/"),)  # the browser logs each request that fails
    board.on("dialog", lambda dialog: dialog.accept())
    tabs[0].open("play")
    board.get_by_role("button", name="Play with a class").click()
    board.get_by_role("button", name="Open a room").click()
    phone.goto(board.locator(".address").get_attribute("href"))
    phone.get_by_label("Your nickname").fill("owl")
    return board, phone


def join(phone):
    phone.get_by_role("button", name="Play").tap()
    expect(phone.locator(".stall")).to_be_visible()


def centre(locator):
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def test_a_second_tap_is_ignored_and_an_earlier_game_reopens(room):
    board, phone = room
    for page in room:  # a shield then stays until it is lifted here, however slow the machine
        page.evaluate(
            "const later = setTimeout; "
            "setTimeout = (work, ms) => ms === 450 ? void (lift = work) : later(work, ms); 0"
        )
    spot = centre(phone.get_by_role("button", name="Play"))
    phone.touchscreen.tap(*spot)
    expect(phone.locator(".stall")).to_be_visible()
    expect(phone.locator(".second-tap")).to_be_attached()
    phone.touchscreen.tap(*spot)
    expect(phone.locator(".said")).to_contain_text("Hello!")
    play(phone, "first")
    expect(board.locator(".roll h2")).to_have_text("1 joined · 1 finished")

    spot = centre(board.get_by_role("button", name="Reveal the results"))
    board.mouse.click(*spot)
    expect(board.locator(".ranking bdi")).to_have_text("owl", timeout=120_000)
    expect(board.locator(".second-tap")).to_be_attached()
    with board.expect_request("**/api/rooms/*") as next_request:
        board.mouse.click(*spot)
    assert not next_request.value.url.endswith("again")
    board.evaluate("lift()")
    board.mouse.click(*spot)
    expect(board.locator(".roll h2")).to_have_text("1 joined · 0 finished")

    board.get_by_label("Game", exact=True).select_option("1")
    for _ in range(2):
        expect(board.locator(".ranking bdi")).to_have_text("owl")
        board.reload()
    board.get_by_role("button", name="Back to game 2").click()
    expect(board.locator(".roll h2")).to_have_text("1 joined · 0 finished")


def test_a_tab_that_slept_neither_disowns_a_game_nor_wipes_the_next(room):
    board, phone = room
    join(phone)
    stale = phone.context.new_page()
    stale.add_init_script("addEventListener('storage', (event) => event.stopImmediatePropagation())")
    stale.goto(phone.url)
    expect(stale.locator(".stall")).to_be_visible()
    stale.route("**/api/rooms/*", lambda route: route.abort())
    expect(stale.locator(".banner")).to_contain_text("cannot be reached")
    play(phone, "first")
    expect(board.locator(".roll h2")).to_have_text("1 joined · 1 finished")
    board.get_by_text("More", exact=True).click()
    board.get_by_role("button", name="Start another game").click()
    expect(phone.get_by_role("heading", level=1)).to_have_text("Game 2: owl")
    play(phone, "away", 2)
    play(stale, "away", 1)
    stale.unroute("**/api/rooms/*")
    expect(stale.locator(".news")).to_contain_text("Game 1 was handed in")
    phone.reload()
    for page in (stale, phone):
        expect(page.locator(".rounds")).to_contain_text("Buyer 3 of")


def test_a_second_tab_at_the_form_takes_the_seat_of_its_own_nickname(room):
    board, phone = room
    same, other = phone.context.new_page(), phone.context.new_page()
    for page, nickname in ((same, "Owl "), (other, "fox")):
        page.goto(phone.url)
        page.get_by_label("Your nickname").fill(nickname)
    join(phone)
    play(phone, "away", 1)
    join(same)
    expect(same.locator(".rounds")).to_contain_text("Buyer 2 of")
    join(other)
    expect(other.get_by_role("heading", level=1)).to_have_text("fox")
    expect(board.locator(".roll h2")).to_have_text("2 joined · 0 finished")


def test_a_lost_reply_an_outage_and_a_deleted_room_are_told_truly(room):
    board, phone = room
    late = phone.context.new_page()
    late.goto(phone.url)
    late.get_by_label("Your nickname").fill("fox")
    phone.route("**/join", lambda route: route.fetch() and route.abort(), times=1)
    phone.get_by_role("button", name="Play").tap()
    expect(phone.locator(".problem")).to_contain_text("cannot be reached")
    phone.reload()
    phone.get_by_label("Your nickname").fill("owl")
    join(phone)
    expect(board.locator(".roll h2")).to_have_text("1 joined · 0 finished")

    board.route("**/api/rooms/*", lambda route: route.abort())
    board.get_by_role("button", name="Remove owl").click()
    expect(board.get_by_role("status")).to_contain_text("cannot be reached")
    board.unroute("**/api/rooms/*")
    expect(board.locator("body")).not_to_contain_text("cannot be reached", use_inner_text=True)

    board.get_by_text("More", exact=True).click()
    board.get_by_role("button", name="Delete the room").click()
    expect(phone.locator(".door")).to_contain_text("has ended")
    late.get_by_role("button", name="Play").tap()
    expect(late.locator(".door")).to_contain_text("The room is closed")
    expect(late.locator(".door")).not_to_contain_text("Check the code")
