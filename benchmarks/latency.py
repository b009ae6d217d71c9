"""What one visitor waits for, in a real browser."""

import os
import signal
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path

import numpy as np
from playwright.sync_api import Page

import osmt
from benchmarks.harness import report, seconds
from osmt.formats.samples import sample_names
from scripts.driving import OSMT_APP, PROJECTOR, chromium, serving, settle, visit

_PICTURES = {"": ".player .item", "play": ".stall button", "step": ".player .item", "compare": ".js-line"}
_LINES = "[...document.querySelectorAll('.js-line')].map((line) => line.getAttribute('d')).join()"
_WHOLE_AND_NEW = f"(before) => ![before, ''].includes({_LINES})"
_STEP_TIMES = """(root) => {
  const scrubber = root.querySelector("[type=range]");
  const forward = root.querySelector("[aria-label='Step forward']");
  scrubber.value = Math.max(scrubber.max - 200, 0);  // late steps have the most history to replay
  scrubber.dispatchEvent(new Event("input"));
  return Array.from({ length: 60 }, () => {
    const started = performance.now();
    forward.click();
    root.getBoundingClientRect();
    return performance.now() - started;
  });
}"""


def starts() -> None:
    def start(cache: str, paths: Iterable[str], until_compiled: bool = False) -> list[float]:
        """Seconds from the command to the first page's picture, and then for each further page."""
        page, times = browser.new_page(viewport=PROJECTOR), []
        time.sleep(1)  # the user's browser is already open
        started = time.perf_counter()
        with serving(env=os.environ | {"OSMT_CACHE_DIR": cache, "PYTHONDONTWRITEBYTECODE": ""}) as server:
            for path in paths:
                page.goto(server.url(path), wait_until="commit")
                page.wait_for_selector(_PICTURES[path], state="attached", timeout=120_000)
                times.append(time.perf_counter() - started)
                started = time.perf_counter()
            while until_compiled and not list(Path(cache).glob("*/everything.ready")):
                time.sleep(0.1)
            page.close()
        return times

    firsts, laters = [], []
    with chromium() as browser:
        for _ in range(3):
            with tempfile.TemporaryDirectory() as cache:
                firsts.append(start(cache, _PICTURES, until_compiled=True))
                laters.append(start(cache, _PICTURES))
    (first, *others), (later, *usual) = (np.median(times, axis=0) for times in (firsts, laters))
    report("Start to first picture, already compiled", f"{later:.1f} s", "4 s", later <= 4)
    report("The very first start", f"{first:.1f} s, {first / later:.2f} ×", "1.5 ×", first <= 1.5 * later)
    for path, now, then in zip(list(_PICTURES)[1:], others, usual, strict=True):
        report(f"Then /{path}, while it compiles", f"{now:.1f} s; {then:.1f} s once compiled")


def changed_settings() -> None:
    def until_redrawn(page: Page, change: Callable[[], None]) -> float:
        before = page.evaluate(_LINES)
        elapsed = seconds(lambda: (change(), page.wait_for_function(_WHOLE_AND_NEW, arg=before)))
        settle(page)
        return elapsed

    times = []
    with serving() as server, chromium() as browser:
        page = browser.new_page(viewport=PROJECTOR)
        for name in sample_names():
            visit(page, server.url(f"compare?sample={name}"))
            page.get_by_role("button", name="Settings").click()
            has_curves = not osmt.sample(name).periods  # of theory
            for label in (*["In the limit"] * has_curves, "Greedy", "No attenuation"):
                times.append(
                    until_redrawn(page, partial(page.get_by_text(label).first.dispatch_event, "click"))
                )
            visit(page, server.url(f"compare?sample={name}&exact=0"))
            page.get_by_role("button", name="Settings").click()
            page.get_by_role("spinbutton", name="Seed").fill("5")
            times.append(until_redrawn(page, partial(page.keyboard.press, "Enter")))
        visit(page, server.url("theory"))
        page.get_by_role("slider").first.focus()
        times += [until_redrawn(page, partial(page.keyboard.press, "ArrowRight")) for _ in range(4)]
    measured = f"median {statistics.median(times):.2f} s, slowest of {len(times)} {max(times):.2f} s"
    report("A changed setting, until the chart is redrawn", measured, "1 s", max(times) <= 1)


def player_steps() -> None:
    with tempfile.TemporaryDirectory() as folder, chromium() as browser:
        osmt.save(osmt.generate("uniform", items=1000, types=1000, density=0.01), Path(folder) / "large.json")
        with serving(OSMT_APP, after=[f"{folder}/large.json"]) as server:
            page = browser.new_page(viewport=PROJECTOR)
            for size, query in (("12 × 12", "&sample=taxis"), ("1,000 × 1,000", "")):
                visit(page, server.url(f"step?versus=greedy{query}"))
                times = page.locator(".player").evaluate(_STEP_TIMES)
                measured = f"median {statistics.median(times):.0f} ms, slowest {max(times):.0f} ms"
                report(f"A step of the player, side by side, {size}", measured, "50 ms", max(times) < 50)


def abandoning() -> None:
    command = [sys.executable, "-m", "osmt", "simulate", "taxis", "--runs", "100000000"]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        time.sleep(5)
        elapsed = seconds(lambda: (process.send_signal(signal.SIGINT), process.wait()))
    report("Ctrl-C during a long simulation, until exit", f"{elapsed:.2f} s", "0.5 s", elapsed < 0.5)
