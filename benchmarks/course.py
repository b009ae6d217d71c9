"""The published course."""

import statistics
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

from playwright.sync_api import Browser

from benchmarks.harness import report, seconds
from osmt.features.course.routes import stops
from scripts.driving import PROJECTOR, chromium

# From the start of the navigation to the frame after the part has been put on the page.
_FIRST_PICTURE = """window.shownAt = new Promise((done) => new MutationObserver(() => {
  const tell = () => done(performance.now());
  if (document.querySelector(".story")) requestAnimationFrame(() => setTimeout(tell));
}).observe(document, { childList: true, subtree: true }));"""

_FIRST_CHART = """window.shownAt = new Promise(function look(done) {
  const frame = document.querySelector(".stage")?.shadowRoot.querySelector(".frame");
  if (frame?.shadowRoot.querySelector(".trace")) setTimeout(() => done(performance.now()));
  else requestAnimationFrame(() => look(done));
});"""
_TEN_VIEWS = (
    "/compare?sample=violins",
    "/instance?sample=violin",
    "/lp?sample=violin",
    "/step?sample=violin&versus=plain",
    "/runs",
    "/compare?sample=violins&view=safe",
    "/compare?sample=violins&view=edges",
    "/lab",
    "/theory",
    "/theory?view=proofs&proof=attn3",
)


def _seconds_to_picture(browser: Browser, address: str, watcher: str) -> float:
    """Open an address with an empty cache, and return when the watcher saw its picture."""
    page = browser.new_page(viewport=PROJECTOR)
    page.add_init_script(watcher)
    page.goto(address)
    elapsed = page.evaluate("window.shownAt") / 1000
    page.close()
    return elapsed


def lecture() -> None:
    """Time the writing of a lecture of ten views as one file, and its first picture."""
    with tempfile.TemporaryDirectory() as folder:
        parts = "".join(f'[[part]]\naddress = "{address}"\n' for address in _TEN_VIEWS)
        (Path(folder) / "ten.toml").write_text(f'title = "Ten views"\nsummary = ""\n{parts}')
        file = Path(folder) / "ten.html"
        command = [
            sys.executable,
            "-m",
            "osmt",
            "publish",
            "--lessons",
            folder,
            "--only",
            "ten",
            "-o",
            str(file),
        ]
        elapsed = seconds(partial(subprocess.run, command, check=True, capture_output=True))
        report("Writing a lecture of ten views", f"{elapsed:.1f} s, {file.stat().st_size / 1e6:.1f} MB")
        with chromium() as browser:
            for picture, part, watcher in (("a chart", 1, _FIRST_CHART), ("many runs", 5, _FIRST_PICTURE)):
                address = f"{file.as_uri()}#part={part}"
                times = [_seconds_to_picture(browser, address, watcher) for _ in range(5)]
                report(
                    f"Its first picture, if that is {picture}",
                    f"median of 5, {statistics.median(times):.2f} s",
                )


def published() -> None:
    with tempfile.TemporaryDirectory() as folder:
        site, command = Path(folder), [sys.executable, "-m", "osmt", "publish", "-o", folder]
        elapsed = seconds(partial(subprocess.run, command, check=True, capture_output=True))
        report("`osmt publish`", f"{elapsed:.0f} s")
        megabytes = sum(path.stat().st_size for path in site.rglob("*") if path.is_file()) / 1e6
        report("The site's size", f"{megabytes:.1f} MB")
        with chromium() as browser:
            index = (site / "index.html").as_uri()
            addresses = [f"{index}?lesson={lesson}&part={part}" for lesson, part in stops()]
            times = [_seconds_to_picture(browser, address, _FIRST_PICTURE) for address in addresses]
    measured = f"median {statistics.median(times):.2f} s, slowest of {len(times)} {max(times):.2f} s"
    report("A published part, until its picture is up", measured)
