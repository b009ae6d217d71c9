"""A second engine. Playwright drives only its own build of Firefox, so this speaks WebDriver BiDi itself."""

import itertools
import json
import os
import re
import shutil
import subprocess
import time

import pytest
from websockets.sync.client import connect

import osmt
from osmt.cli import main
from osmt.features.game.play import replayed

# `$` looks into components too, and waits. `play` offers the first item that it can, until the game is over.
HELPERS = """
const find = (root, selector) => root.querySelector(selector)
  ?? [...root.querySelectorAll("*")].map((x) => x.shadowRoot && find(x.shadowRoot, selector)).find(Boolean);
const pause = () => new Promise((done) => setTimeout(done, 50));
const $ = async (selector) => {
  while (!find(document, selector)) await pause();
  return find(document, selector);
};
const play = async () => {
  const [stall, moves] = [await $(".stall"), []];
  for (let send; (send = stall.querySelector(".send")); ) {
    const u = [...stall.querySelectorAll(".card")].findIndex((card) => card.ariaDisabled === "false");
    (u < 0 ? send : stall.querySelectorAll(".card")[u]).click();
    if (u >= 0) moves.push(u);
  }
  return moves;
};"""

# One process for all pages, and none kept ready for pages that never come.
THRIFTY = {
    "fission.autostart": False,
    "dom.ipc.processCount": 1,
    "dom.ipc.processPrelaunch.enabled": False,
    "browser.newtab.preload": False,
    "browser.newtabpage.enabled": False,
    "browser.tabs.remote.separatePrivilegedContentProcess": False,
    "layout.frame_rate": 10,
}


class Firefox:
    def __init__(self, socket):
        self._socket, self._ids, self.faults = socket, itertools.count(), []
        self.call("session.new", capabilities={})
        self.call("session.subscribe", events=["log.entryAdded"])

    def call(self, method, **params):
        self._socket.send(json.dumps({"id": (asked := next(self._ids)), "method": method, "params": params}))
        while (message := json.loads(self._socket.recv(timeout=120))).get("id") != asked:
            if message["params"]["level"] == "error":
                self.faults.append(message["params"]["text"])
        assert message["type"] == "success", message
        return message["result"]

    def open(self, url):
        tab = self.call("browsingContext.create", type="window")["context"]
        self.call("browsingContext.navigate", context=tab, url=url, wait="complete")
        return lambda script: self._run(tab, script)

    def _run(self, tab, script):
        expression = (
            f"(async () => {{ {HELPERS} {script} }})().then((value) => JSON.stringify(value ?? null))"
        )
        done = self.call("script.evaluate", expression=expression, target={"context": tab}, awaitPromise=True)
        assert done["type"] == "success", done
        return json.loads(done["result"]["value"])


@pytest.fixture
def firefox(tmp_path):
    if not (program := shutil.which("firefox-esr") or shutil.which("firefox")):
        (pytest.fail if os.environ.get("OSMT_REQUIRE_BROWSER") else pytest.skip)("This test needs Firefox.")
    (tmp_path / "user.js").write_text(
        "".join(f"user_pref({json.dumps(pair)[1:-1]});\n" for pair in THRIFTY.items())
    )
    log, command = tmp_path / "firefox.log", [program, "--headless", "--remote-debugging-port", "0"]
    with (
        log.open("w") as output,
        subprocess.Popen([*command, "--profile", tmp_path], stdout=output, stderr=output) as process,
    ):
        try:
            while not (address := re.search(r"ws://127\S+\n", log.read_text())):
                assert process.poll() is None, log.read_text()
                time.sleep(0.1)
            with connect(f"{address[0].strip()}/session", proxy=None) as socket:
                yield Firefox(socket)
        finally:
            process.terminate()


def test_the_game_a_room_and_the_offline_player(firefox, server, tmp_path):
    solo = firefox.open(server.url("play?sample=cafe"))
    game = replayed(osmt.sample("cafe"), 0, solo("return play();"))
    title = solo("(await $('.foot .primary')).click(); return (await $('.review h1')).textContent;")
    assert title == f"You earned {game.reward:g}"
    watcher = firefox.open(server.url("_stcore/health"))  # the game's own page goes on to the board
    solo("(await $('button.class')).click(); (await $('dialog > .primary')).click();")
    code = watcher("""
      while (!localStorage["osmt-own-rooms"]) await pause();
      return JSON.parse(localStorage["osmt-own-rooms"])[0].code;
    """)

    board, phone = (firefox.open(server.url(f"play?{key}={code}")) for key in ("board", "room"))
    earned = phone("""
      (await $("input")).value = "owl";
      (await $("form")).requestSubmit();
      await play();
      await $(".waiting");
      return (await $(".till b")).textContent;
    """)
    ranked = board("""
      window.confirm = () => true;
      while (!(await $(".roll h2")).textContent.includes("1 finished")) await pause();
      (await $(".top .primary")).click();
      return (await $(".ranking tbody tr")).textContent;
    """)
    assert "owl" in ranked
    assert phone("return (await $('.review h1')).textContent;") == f"You earned {earned}"

    assert main(["trace", "shop", "--policy", "attn3", "--html", str(tmp_path / "run.html")]) == 0
    player = firefox.open(f"{(tmp_path / 'run.html').as_uri()}?step=999")
    assert player("return (await $('.item')).getBBox().width;") > 0
    shown = player("return (await $('[data-figure=earned]')).textContent;")
    assert float(shown) == osmt.trace(osmt.sample("shop"), "attn3").reward
    assert firefox.faults == []
