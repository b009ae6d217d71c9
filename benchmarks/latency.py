"""What one visitor waits for, in a real browser."""

import os
import signal
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable
from pathlib import Path

import numpy as np

import osmt
from benchmarks.harness import report, seconds
from osmt.formats.samples import sample_names
from scripts.driving import OSMT_APP, PROJECTOR, chromium, serving, settle, visit

_PICTURES = {"": ".runs .tile", "play": ".stall button", "step": ".player .item", "compare": ".js-line"}
_TEN_THOUSAND_MORE = """async (runs) => {
  const [started, wanted] = [performance.now(), Number(runs.dataset.count) + 10_000];
  runs.querySelector("[title='10,000 more runs']").click();
  while (Number(runs.dataset.count) !== wanted) await new Promise(requestAnimationFrame);
  return (performance.now() - started) / 1000;
}"""
_FRAMES_OF_PLAY = """async (runs) => {
  const [play, times] = [runs.querySelector(".main"), []];
  play.click();
  let last = await new Promise(requestAnimationFrame);
  do {
    const now = await new Promise(requestAnimationFrame);
    times.push(now - last);
    last = now;
  } while (play.textContent === "Pause" || times.length < 5);
  return times;
}"""
# Each move goes to a new value, so that no result is remembered. It ends with the frame that shows them.
_DRAG = """async (track) => {
  const outcome = track.getRootNode().querySelector(".outcome");
  const started = performance.now();
  track.value = Number(track.value) + 1;
  track.dispatchEvent(new Event("input"));
  if (outcome.dataset.state !== "stale") throw new Error("The move changed nothing.");
  do await new Promise(requestAnimationFrame);
  while (outcome.dataset.state === "stale");
  if (outcome.dataset.state !== "current") throw new Error("The results wait to be asked for.");
  return (performance.now() - started) / 1000;
}"""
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
            while until_compiled and not list(Path(cache).rglob("everything.ready")):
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
    report("Start to first picture, already compiled", f"{later:.1f} s")
    report("The very first start", f"{first:.1f} s, {first / later:.2f} ×")
    for path, now, then in zip(list(_PICTURES)[1:], others, usual, strict=True):
        report(f"Then /{path}, while it compiles", f"{now:.1f} s; {then:.1f} s once compiled")


def many_runs() -> None:
    """Time the view of many runs, with 100 items and 100 rounds."""
    with serving() as server, chromium() as browser:
        page = browser.new_page(viewport=PROJECTOR)
        visit(page, server.url("compare"))  # the server has loaded its libraries
        firsts, mores = [], []
        for seed in range(5):
            started = time.perf_counter()
            page.goto(server.url(f"runs?size=100&seed={seed}"), wait_until="commit")
            page.wait_for_selector(".runs .tile", state="attached")
            firsts.append(time.perf_counter() - started)
            settle(page)
            mores.append(page.locator(".runs").evaluate(_TEN_THOUSAND_MORE))
        report(
            "Many runs, 100 items: from opening the page to its picture", f"{statistics.median(firsts):.2f} s"
        )
        report("The same: 10,000 more runs of all three", f"{statistics.median(mores):.2f} s")
        settle(page)
        frames = page.locator(".runs").evaluate(_FRAMES_OF_PLAY)
        slowest = 1000 / np.quantile(frames, 0.95)
        report(
            "The same: Play", f"{1000 / np.mean(frames):.0f} frames a second; 95% at {slowest:.0f} or more"
        )


def drags() -> None:
    """Time the editor, from a slider's move to its results."""
    medians = []
    with chromium() as browser, serving() as server:
        page = browser.new_page(viewport=PROJECTOR)
        for name in sample_names():
            visit(page, server.url(f"instance?sample={name}"))
            times = []
            for _ in range(5):
                times.append(page.get_by_label("Drag: Reward (w)").evaluate(_DRAG))
                settle(page)
            medians.append(statistics.median(times))
    measured = f"{statistics.median(medians):.2f} s; {max(medians):.2f} s on the slowest sample"
    report("From a drag in the editor to its results", measured)


def player_steps() -> None:
    with tempfile.TemporaryDirectory() as folder, chromium() as browser:
        osmt.save(osmt.generate("uniform", items=1000, types=1000, density=0.01), Path(folder) / "large.json")
        with serving(OSMT_APP, after=[f"{folder}/large.json"]) as server:
            page = browser.new_page(viewport=PROJECTOR)
            for size, query in (("12 × 12", "&sample=taxis"), ("1,000 × 1,000", "")):
                visit(page, server.url(f"step?versus=greedy{query}"))
                times = page.locator(".player").evaluate(_STEP_TIMES)
                measured = f"median {statistics.median(times):.0f} ms, slowest {max(times):.0f} ms"
                report(f"A step of the player, side by side, {size}", measured)


def abandoning() -> None:
    command = [sys.executable, "-m", "osmt", "simulate", "taxis", "--runs", "100000000"]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        time.sleep(5)
        elapsed = seconds(lambda: (process.send_signal(signal.SIGINT), process.wait()))
    report("Ctrl-C during a long simulation, until exit", f"{elapsed:.2f} s")
