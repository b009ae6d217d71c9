"""The game: a whole class in one room, and a move in the browser.

The board is a real browser. The players only make the requests of rooms/web/player.js, as 100 browsers would
fill the machine.
"""

import gzip
import http.client
import json
import random
import statistics
import tempfile
import threading
import time
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import closing
from pathlib import Path
from typing import Any

import numpy as np
import psutil

import osmt
from benchmarks.harness import report
from osmt.features.game.rules import Move
from osmt.features.rooms.database import Database
from osmt.features.rooms.store import Rooms
from osmt.formats import link
from scripts.driving import PROJECTOR, Server, chromium, serving, visit

_PLAYERS = 100
_POLL_SECONDS = 2
_NOTE_FINISHERS = """() => {
  window.seenAt = {};
  new MutationObserver(() => {
    const now = Date.now() / 1000;
    for (const name of document.querySelectorAll(".finished bdi")) seenAt[name.textContent] ??= now;
  }).observe(document.body, { childList: true, subtree: true });
}"""
# From a tap until the frame after it is drawn. The game's own pause, for the buyer to leave, is waited out.
_MOVE_TIMES = """async (stall) => {
  const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
  const times = [];
  while (stall.querySelector(".send")) {
    const offers = stall.querySelectorAll('.card[aria-disabled="false"]');
    if (offers.length) {
      const started = performance.now();
      offers[times.length % offers.length].click();
      await new Promise(requestAnimationFrame);
      await pause(0);
      times.push(performance.now() - started);
    }
    await pause(400);
  }
  return times;
}"""


class Player:
    def __init__(self, server: Server, code: str, nickname: str, moves: list[Move], secret: str = "") -> None:
        self.nickname, self.moves = nickname, moves
        self.times: list[float] = []
        self.server, self._caller = server, {"code": code, "secret": secret}

    def play(self, joins_at: float, finishes_at: float, stopped: threading.Event) -> None:
        stopped.wait(joins_at - time.time())
        self.page_bytes = len(self._fetch(f"/play?room={self._caller['code']}"))
        self._ask("about")
        self._caller |= self._ask("join", nickname=self.nickname)
        self._ask("seat")
        self._ask("table", game=1)
        while not stopped.wait(min(_POLL_SECONDS, finishes_at - time.time())) and time.time() < finishes_at:
            self._ask("seat")
        self.finished_at = time.time()
        self._ask("finish", game=1, moves=self.moves)
        while not self._ask("seat")["revealed"]:
            if stopped.wait(_POLL_SECONDS):
                return
        self.review()

    def review(self) -> None:
        self._ask("review")

    def _ask(self, action: str, **fields: object) -> Any:
        answer = self._fetch(f"/api/rooms/{action}", json.dumps(self._caller | fields))
        return json.loads(gzip.decompress(answer) if answer.startswith(b"\x1f\x8b") else answer)

    def _fetch(self, path: str, body: str | None = None) -> bytes:
        started = time.perf_counter()
        with closing(http.client.HTTPConnection("127.0.0.1", self.server.port, timeout=60)) as connection:
            connection.request("POST" if body else "GET", path, body, {"Accept-Encoding": "gzip"})
            response = connection.getresponse()
            answer = response.read()
        if response.status != 200:
            raise RuntimeError(f"{path} answered {response.status}: {answer!r}")
        self.times.append(time.perf_counter() - started)
        return answer


def hundred_players() -> None:
    measured = _one_class(joining=30, finishing=10)
    report(f"{_PLAYERS} players join within 30 s and finish within 10 s", measured)
    report("The same, all joining at one instant and finishing at another", _one_class(0, 0))


def _one_class(joining: float, finishing: float) -> str:
    market, rng, stopped = osmt.sample("market"), random.Random(0), threading.Event()
    with (
        tempfile.TemporaryDirectory() as folder,
        closing(Database(file := Path(folder) / "rooms")) as database,
    ):
        rooms = Rooms(database)
        code, secret = rooms.open(market)
        games = {f"player {n}": _any_moves(market, rooms.game(code, 1).seed, rng) for n in range(_PLAYERS)}
        with (
            serving(after=["--rooms", str(file)]) as server,
            chromium() as browser,
            ThreadPoolExecutor(_PLAYERS) as pool,
        ):
            board = browser.new_page(viewport=PROJECTOR)
            visit(board, server.url("compare"))  # the simulator is loaded, as after any use of the app
            board.goto(server.url(f"play?board={code}#{secret}"))
            board.locator(".roll").wait_for()
            board.evaluate(_NOTE_FINISHERS)
            players, start = [Player(server, code, *game) for game in games.items()], time.time() + 1
            playing = [
                pool.submit(
                    player.play,
                    start + rng.uniform(0, joining),
                    start + joining + 5 + rng.uniform(0, finishing),
                    stopped,
                )
                for player in players
            ]
            try:
                board.get_by_text(f"{_PLAYERS} finished").wait_for(timeout=120_000)
                seen_at, revealed_at = board.evaluate("seenAt"), time.time()
                board.get_by_role("button", name="Reveal").dispatch_event("click")
                board.locator(".ranking").wait_for()
                reveal = time.time() - revealed_at
                for game in playing:
                    game.result()
            finally:
                stopped.set()
        # The server has been killed by now.
        saved = {entry.nickname: list(entry.moves) for entry in rooms.entries(code, 1)}
    lost = sum(saved.get(nickname) != moves for nickname, moves in games.items())
    times = np.concatenate([player.times for player in players])
    slow, behind = np.quantile(times, 0.95), max(seen_at[p.nickname] - p.finished_at for p in players)
    measured = (
        f"{lost} games lost; 95% of {len(times):,} answers in {slow:.2f} s; "
        f"the board at most {behind:.1f} s behind; revealed in {reveal:.1f} s; "
        f"a page of {players[0].page_bytes / 1000:.0f} kB"
    )
    return measured


def reviews() -> None:
    hardest = osmt.generate("uniform", items=12, types=6, density=1, rounds=12, patience=None, item_timeout=1)
    with (
        tempfile.TemporaryDirectory() as folder,
        closing(Database(file := Path(folder) / "rooms")) as database,
        serving(after=["--rooms", str(file)]) as server,
    ):
        rooms, market = Rooms(database), osmt.sample("market")
        (other,) = _revealed_class(rooms, server, market, 1)
        other.review()  # loads the simulator
        few, many = (_all_review(_revealed_class(rooms, server, market, n), other)[0] for n in (100, 1000))
        measured = f"{many / few:.1f} times the server's CPU time ({few:.1f} s and {many:.1f} s)"
        report("Reviews of 1,000 players, against 100", measured)
        cost, slowest = _all_review(_revealed_class(rooms, server, hardest, 30), other)
        work = "Another room's slowest review, during 30 on 12 items with timeout 1"
        report(work, f"{slowest:.2f} s; the 30 took {cost:.1f} s of CPU time")


def _revealed_class(rooms: Rooms, server: Server, instance: osmt.Instance, size: int) -> list[Player]:
    (code, teacher), rng, players = rooms.open(instance), random.Random(0), []
    for n in range(size):
        moves, secret = _any_moves(instance, rooms.game(code, 1).seed, rng), rooms.join(code, f"player {n}")
        rooms.finish(code, secret, 1, moves)
        players.append(Player(server, code, f"player {n}", moves, secret))
    rooms.reveal(code, teacher, 1)
    return players


def _all_review(players: list[Player], other: Player) -> tuple[float, float]:
    """The server's CPU seconds, and the slowest answer to the other player meanwhile."""
    process = psutil.Process(other.server.process.pid)
    before, other.times = sum(process.cpu_times()[:2]), []
    with ThreadPoolExecutor(_PLAYERS) as pool:
        asking = [pool.submit(player.review) for player in players]
        while not other.times or wait(asking, timeout=0.1).not_done:
            other.review()
        for answer in asking:
            answer.result()
    return sum(process.cpu_times()[:2]) - before, max(other.times)


def _any_moves(instance: osmt.Instance, seed: int, rng: random.Random) -> list[Move]:
    game, items, moves = osmt.Game(instance, seed), [item.id for item in instance.offline], []
    while not game.over:
        item = rng.choice([None, *game.offers])
        moves.append(None if item is None else items.index(item))
        game.skip() if item is None else game.offer(item)
    return moves


def moves() -> None:
    largest = osmt.generate("uniform", items=12, types=12, density=0.6)
    with serving() as server, chromium() as browser:
        page = browser.new_page(viewport={"width": 390, "height": 844})
        for size, query in (("the sample", "sample=market"), ("12 × 12", f"data={link.encode(largest)}")):
            times = []
            for seed in range(3):
                visit(page, server.url(f"play?{query}&seed={seed}"))
                times += page.locator(".stall").evaluate(_MOVE_TIMES)
            measured = (
                f"median {statistics.median(times):.0f} ms, slowest of {len(times)} {max(times):.0f} ms"
            )
            report(f"A move in the game, until it is drawn, {size}", measured)
