"""What one visitor waits for, in a real browser."""

import os
import signal
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

from playwright.sync_api import Page

import osmt
from benchmarks.harness import report, seconds
from osmt.formats.samples import sample_names
from scripts.driving import OSMT_APP, PROJECTOR, chromium, serving, settle, visit

_PICTURE, _NOTE = ".player .item", ".st-key-progress .stProgress"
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
    with chromium() as browser, tempfile.TemporaryDirectory() as cache:

        def start() -> tuple[float, float]:
            """Seconds from the command to the first note or picture, and to the picture."""
            page = browser.new_page(viewport=PROJECTOR)
            time.sleep(1)  # the user's browser is already open
            started = time.perf_counter()
            with serving(env=os.environ | {"OSMT_CACHE_DIR": cache, "PYTHONDONTWRITEBYTECODE": ""}) as server:
                page.goto(server.url(), wait_until="commit")
                page.wait_for_selector(f"{_PICTURE}, {_NOTE}", state="attached")
                noted = time.perf_counter() - started
                page.wait_for_selector(_PICTURE, state="attached", timeout=120_000)
                ready = time.perf_counter() - started
                while not list(Path(cache).glob("*/ready")):
                    time.sleep(0.1)
                page.close()
            return noted, ready

        def compiled() -> dict[Path, float]:
            return {path: path.stat().st_mtime for path in Path(cache).rglob("*.nbc")}

        noted, ready = start()
        before = compiled()
        later = statistics.median(start()[1] for _ in range(5))
        once = before == compiled()
    report("Start to first picture, already compiled", f"{later:.1f} s", "4 s", later <= 4)
    measured = f"note at {noted:.1f} s, picture at {ready:.0f} s, compiled {'once' if once else 'again'}"
    report("The very first start", measured, "4 s, 30 s, once", noted <= 4 and ready <= 30 and once)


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
            for label in ("In the limit", "Greedy", "Priced"):
                times.append(
                    until_redrawn(page, partial(page.get_by_text(label).first.dispatch_event, "click"))
                )
            visit(page, server.url(f"compare?sample={name}&exact=0"))
            page.get_by_role("button", name="Settings").click()
            page.get_by_role("spinbutton", name="Seed").fill("5")
            times.append(until_redrawn(page, partial(page.keyboard.press, "Enter")))
        visit(page, server.url("theory"))
        page.get_by_role("slider").focus()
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
