"""The game and a whole room, in real browsers."""

import csv
import io
import os
import re
import socket
import subprocess
import time
from contextlib import ExitStack, contextmanager

import pytest
from playwright.sync_api import expect

import osmt
from osmt.features.game.play import replayed
from osmt.features.game.scenes import RIVALS
from osmt.formats import link
from scripts import driving
from tests import accessibility
from tests.pages import opened

PHONE = {"viewport": {"width": 390, "height": 844}, "has_touch": True}
MARKET = osmt.sample("market")
# Press keys until the game is over or `most` moves are made: the first or last offer, or 0 to send away.
PLAY = """(stall, [style, most]) => {
  const press = (key) => document.dispatchEvent(new KeyboardEvent("keydown", { key }));
  const moves = [];
  for (let send; (send = stall.querySelector(".send")) && moves.length < most; ) {
    if (send.ariaDisabled === "true") { press("0"); continue; }  // hurries the last buyer out
    const cards = [...stall.querySelectorAll(".card")];
    const open = cards.flatMap((card, u) => (card.ariaDisabled === "false" ? [u] : []));
    moves.push(style === "away" ? null : open.at(style === "first" ? 0 : -1));
    press(style === "away" ? "0" : String(moves.at(-1) + 1));
  }
  return moves;
}"""


def play(page, style, most=999):
    return page.locator(".stall").evaluate(PLAY, [style, most])


def amounts(page, panel):
    texts = page.locator(f".{panel} .amount").all_inner_texts()
    return [float(re.sub(r"[=+ ]", "", text).replace("−", "-")) for text in texts]


def serious_faults(page):
    page.wait_for_function("document.getAnimations().every((animation) => animation.playState !== 'running')")
    return accessibility.serious_faults(page, within=".st-key-game, main.game")


def test_a_first_visit_says_that_it_has_chosen_the_flea_market():
    """In a browser the notice goes after a few seconds, so a slow test could miss it."""
    assert "The instance is now “Flea market”" in opened("play").toast[0].value
    assert not opened("play", sample="shop").toast


def test_a_game_on_a_phone_survives_a_refresh_is_reviewed_and_can_be_shared(new_tab):
    tab = new_tab(**PHONE)
    page = tab.open("play")
    for part in (".shelf", ".send", ".ledger"):
        expect(page.locator(part)).to_be_in_viewport(ratio=1)
    assert serious_faults(page) == []
    tab.press("Glossary")
    page.keyboard.press("2")
    page.keyboard.press("Escape")
    expect(page.locator(".rounds")).to_contain_text("Buyer 1 of")
    page.get_by_role("button", name="Offer painting for 40: 90% chance").tap()
    expect(page.locator(".till")).to_have_text("Earned 40")
    moves = [0, *play(page, "last", 3)]
    page.reload()
    expect(page.get_by_role("button", name="painting: sold for 40")).to_be_visible()
    review = replayed(MARKET, 0, moves + play(page, "last")).review()
    page.get_by_role("button", name="How well did I play?").press("Enter")
    expect(page.get_by_role("heading", level=1)).to_have_text(f"You earned {review.reward:g}")
    assert amounts(page, "sum") == pytest.approx(
        [review.par, -review.cost, review.luck, review.reward], abs=0.11
    )
    assert sum(amounts(page, "sum")[:3]) == pytest.approx(review.reward)
    expect(page.locator(".reason")).to_contain_text("The painting was still worth 63.7 to later buyers")
    expect(page.locator(".card.worse")).to_contain_text("painting")
    expect(page.locator(".away.better")).to_be_visible()
    assert serious_faults(page) == []

    tab.press("Play again")
    second = replayed(MARKET, 1, play(page, "first")).review()
    tab.press("How well did I play?")
    mean = review.par - (review.cost + second.cost) / 2
    expect(page.locator(".skill .bar", has_text="over 2 games").locator(".amount")).to_have_text(
        f"{round(mean, 1):g}"
    )
    friend = new_tab().open(page.url)
    assert replayed(MARKET, 1, play(friend, "first")).reward == second.reward
    expect(friend.locator(".till")).to_have_text(f"Earned {second.reward:g}")


def test_the_browser_keeps_the_rules_with_item_timeouts_and_a_large_instance_is_turned_down(tab):
    items = [("<img src=x>", 2), ("__proto__", 1), ("vase", None)]
    edges = [(u, v, 0.2, 9) for u, _ in items for v in ("<b>a</b>", "b")]
    types = [("<b>a</b>", 1, 2), ("b", 1, None), ("idle", 1, 1)]
    instance = osmt.Instance(items, types, edges, 30, copies={"<img src=x>": 2, "vase": 3})
    page = tab.open(f"play?seed=3&data={link.encode(instance)}")
    expect(page.locator(".card").first).to_contain_text("<img src=x>")
    expect(page.locator(".card").first).to_contain_text("2 tries left")
    game = replayed(instance, 3, play(page, "first"))  # which refuses any move against the rules
    tab.press("How well did I play?")
    expect(page.get_by_role("heading", level=1)).to_have_text(f"You earned {game.reward:g}")
    tab.open(f"play?data={link.encode(osmt.generate('uniform', items=15))}")
    expect(page.get_by_role("status").filter(has_text="too large to play")).to_contain_text("fewer items")
    tab.press("Flea market")
    expect(page.locator(".card")).to_have_count(5)
    tab.pick("Instance", osmt.sample("two-sided").name)  # five items, and a long name among the buyers
    assert page.locator(".ledger").evaluate("(box) => box.scrollWidth - box.clientWidth") == 0
    tab.open("play?sample=nothing")
    expect(page.get_by_text("There is no sample named")).to_be_visible()
    expect(page.locator(".card")).to_have_count(5)


def test_the_cafe_shows_its_stock_and_how_demand_will_change(tab):
    page, cafe = tab.open("play?sample=cafe"), osmt.sample("cafe")
    expect(page.locator(".stock")).to_have_text(["3 left", "3 left", "2 left"])
    expect(page.locator(".change")).to_have_text("From buyer 8 on: afternoon")
    expect(page.locator(".demand").last).to_have_text("0%, then 40%")
    assert serious_faults(page) == []
    game = replayed(cafe, 0, play(page, "first"))
    sold = 8 - sum(game.copies_left(item.id) for item in cafe.offline)
    expect(page.locator(".speech")).to_contain_text(f"You sold {sold} of 8 items and earned {game.reward:g}.")
    tab.press("How well did I play?")
    assert amounts(page, "sum")[:2] == pytest.approx([game.review().par, -game.review().cost], abs=0.011)


def test_prices_keep_their_digits_and_the_smallest_phone_has_every_button(new_tab):
    edges = [("a", "x", 1, 19.99), ("b", "x", 1, 20.04), ("c", "x", 0.125, 104.5), ("d", "x", 0.5, 1234567.5)]
    tab = new_tab(viewport={"width": 320, "height": 568}, has_touch=True)
    page = tab.open(f"play?data={link.encode(osmt.Instance(list('abcd'), ['x'], edges, 2))}")
    expect(page.locator(".price")).to_have_text(["19.99", "20.04", "104.5", "1,234,567.5"])
    expect(page.locator(".chance b").nth(2)).to_have_text("12.5%")
    expect(page.locator(".send")).to_be_in_viewport(ratio=1)
    play(page, "first")
    expect(page.locator(".till")).to_have_text("Earned 40.03")
    tab.press("How well did I play?")
    expect(page.get_by_role("heading", level=1)).to_have_text("You earned 40.03")
    expect(page.get_by_role("button", name="Play with a class")).to_be_visible()


@contextmanager
def class_server(port, folder):
    """Under a base path. Leaving kills it, as a power cut would."""
    command, log = [*driving.OSMT_APP, str(port), "--rooms", folder / "class.sqlite"], folder / "log"
    environment = os.environ | {"STREAMLIT_SERVER_BASE_URL_PATH": "maths"}
    with (
        log.open("wb") as output,
        subprocess.Popen(command, cwd=driving.ROOT, env=environment, stdout=output, stderr=output) as process,
    ):
        try:
            deadline = time.monotonic() + 90
            while not is_listening(port):
                assert process.poll() is None and time.monotonic() < deadline, log.read_text()
                time.sleep(0.1)
            yield driving.Server(port, process, log)
        finally:
            process.kill()
    assert log.read_text() == f"osmt is at http://127.0.0.1:{port}/maths. Press Ctrl-C to stop.\n"


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def test_a_teacher_and_three_phones_with_a_refresh_and_a_restart(new_tab, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    names = ("owl", "=1+1", "<i>fox</i>")
    with ExitStack() as running:
        server = running.enter_context(class_server(port, tmp_path))
        tabs = [new_tab(server, color_scheme="dark"), *(new_tab(server, **PHONE) for _ in names)]
        board, *phones = (tab.page for tab in tabs)
        asked = []
        board.on("dialog", lambda dialog: asked.append(dialog.message) or dialog.accept())
        tabs[0].open("maths/play")
        assert tabs[0].faults == []
        board.get_by_role("button", name="Play with a class").click()
        board.get_by_role("button", name="Open a room").click()
        expect(board.locator(".advice")).to_contain_text("osmt app --host 0.0.0.0")
        code, address = board.locator(".code b").inner_text(), board.locator(".address").get_attribute("href")
        assert address == server.url(f"maths/play?room={code}")
        secret = board.evaluate("JSON.parse(localStorage['osmt-own-rooms'])[0].secret")
        assert secret not in board.url + board.content()

        phones[0].goto(board.url)
        expect(phones[0].locator(".problem")).to_contain_text("Only the browser that opened this room")
        for phone, name in zip(phones, names, strict=True):
            phone.goto(address.replace(code, code.lower()))
            phone.get_by_label("Your nickname").fill(name)
            phone.get_by_role("button", name="Play").tap()
            expect(phone.get_by_role("heading", level=1)).to_have_text(name)
        play(phones[0], "away")
        expect(phones[0].locator(".waiting")).to_contain_text("1 of 3 finished")
        expect(board.locator(".roll h2")).to_have_text("3 joined · 1 finished")
        assert serious_faults(board) == []
        play(phones[1], "away", 2)
        phones[1].reload()
        expect(phones[1].locator(".rounds")).to_contain_text("Buyer 3 of 10")

        running.close()
        play(phones[1], "first")
        expect(phones[1].locator(".banner")).to_contain_text("keeps trying")
        running.enter_context(class_server(port, tmp_path))
        play(phones[2], "last")
        expect(board.locator(".roll h2")).to_have_text("3 joined · 3 finished")
        earned = [float(phone.locator(".till b").inner_text()) for phone in phones]
        assert not any(phone.locator(".review").count() for phone in phones)

        board.get_by_role("button", name="Reveal the results").click()
        expect(board.locator(".ranking tbody tr")).to_have_count(3, timeout=120_000)
        expect(board.locator(".mistakes h2")).to_contain_text("got it wrong")
        # The class has met no policy yet, so each name comes with everyday words.
        for place in (board.locator(".rewards"), phones[0].locator(".rivals")):
            expect(place).to_be_visible()
            assert place.locator(".what small").all_inner_texts()[-3:] == list(RIVALS.values())
        assert serious_faults(board) == []
        board.get_by_text("More", exact=True).click()
        rows = list(csv.DictReader(io.StringIO(tabs[0].download("Download the results").decode())))
        assert board.locator(".ranking bdi").all_inner_texts() == [
            row["nickname"].lstrip("'") for row in rows
        ]
        for phone, name, reward in zip(phones, ("owl", "'=1+1", "<i>fox</i>"), earned, strict=True):
            (row,) = (row for row in rows if row["nickname"] == name)
            expect(phone.locator(".rank")).to_contain_text(f"No. {row['rank']} of 3")
            assert float(row["reward"]) == reward
            assert amounts(phone, "sum")[1] == pytest.approx(-float(row["cost"]), abs=0.051)

        board.get_by_role("button", name="Remove owl").click()
        expect(phones[0].locator(".problem")).to_contain_text("no longer in this room")
        board.get_by_role("button", name="Another game", exact=True).click()
        expect(phones[1].get_by_role("heading", level=1)).to_have_text("Game 2: =1+1")
        expect(board.locator(".roll h2")).to_have_text("2 joined · 0 finished")
        expect(phones[1].locator(".news")).to_contain_text("Game 1 was handed in")

        # Three tabs of one browser: two nicknames, and a second tab for the later one.
        twins = [phones[0], *(phones[0].context.new_page() for _ in range(2))]
        twins[1].goto(address)
        twins[1].get_by_label("Your nickname").wait_for()
        for twin, name in zip(twins, ("elk", "yak"), strict=False):
            twin.get_by_label("Your nickname").fill(name)
            twin.get_by_role("button", name="Play").tap()
            expect(twin.get_by_role("heading", level=1)).to_have_text(f"Game 2: {name}")
        twins[2].goto(address)
        twins[0].reload()
        play(twins[2], "away", 1)
        for twin, style in zip(twins, ("away", "first"), strict=False):
            play(twin, style)
            expect(twin.locator(".waiting")).to_contain_text("Handed in")
        expect(twins[2].locator(".news")).to_contain_text("Another tab finished as yak first")
        board.get_by_text("More", exact=True).click()
        rows = csv.DictReader(io.StringIO(tabs[0].download("Download the results").decode()))
        assert {row["nickname"]: row["reward"] for row in rows if row["game"] == "2"} == {
            "elk": "0",
            "yak": twins[1].locator(".till b").inner_text(),
        }

        expect(board.locator(".roll h2")).to_have_text("4 joined · 2 finished")
        board.get_by_text("More", exact=True).click()
        board.get_by_role("button", name="Start another game").click()
        expect(phones[1].locator(".news")).to_contain_text("Game 2 ended before you finished it")
        assert asked[-1].startswith("2 still playing, and their unfinished games will be lost")

        # The teacher's link has the address that phones are given, whatever the board's own is.
        board.locator(".address").evaluate(
            "(link) => { link.href = 'http://192.0.2.5:80/maths/play?room=X'; }"
        )
        board.evaluate(
            "addEventListener('copy', (event) => { copied = event.clipboardData.getData('text'); })"
        )
        board.get_by_text("More", exact=True).click()
        board.get_by_role("button", name="Copy the teacher's link").click()
        assert board.evaluate("copied") == f"http://192.0.2.5/maths/play?board={code}#{secret}"
        phones[0].goto(f"{board.url}#{secret}")
        expect(phones[0].locator(".roll h2")).to_have_text("4 joined · 0 finished")
        assert phones[0].url == board.url
        phones[0].on("dialog", lambda dialog: dialog.accept())
        phones[0].get_by_text("More", exact=True).click()
        phones[0].get_by_role("button", name="Delete the room").click()
        expect(phones[2].locator(".door")).to_contain_text("has ended: its teacher deleted it")
        expect(phones[0].locator(".stall")).to_be_visible()  # the teacher is back at the game
        for tab in tabs:
            tab.page.close()
            # The browser logs each refusal, and each request made while the server was away.
            tab.faults[:] = [
                fault for fault in tab.faults if not re.match(r"\S+: Failed to load resource", fault)
            ]
