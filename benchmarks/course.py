"""The published course."""

import statistics
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

from benchmarks.harness import report, seconds
from osmt.features.course.routes import stops
from scripts.driving import PROJECTOR, chromium

# From the start of the navigation to the frame after the part has been put on the page.
_FIRST_PICTURE = """window.shownAt = new Promise((done) => new MutationObserver(() => {
  const tell = () => done(performance.now());
  if (document.querySelector(".story")) requestAnimationFrame(() => setTimeout(tell));
}).observe(document, { childList: true, subtree: true }));"""


def published() -> None:
    with tempfile.TemporaryDirectory() as folder:
        site, command = Path(folder), [sys.executable, "-m", "osmt", "publish", "-o", folder]
        elapsed = seconds(partial(subprocess.run, command, check=True, capture_output=True))
        report("`osmt publish`", f"{elapsed:.0f} s")
        megabytes = sum(path.stat().st_size for path in site.rglob("*") if path.is_file()) / 1e6
        report("The site's size", f"{megabytes:.1f} MB")
        times = []
        with chromium() as browser:
            for lesson, part in stops():
                page = browser.new_page(viewport=PROJECTOR)  # with an empty cache
                page.add_init_script(_FIRST_PICTURE)
                page.goto(f"{(site / 'index.html').as_uri()}?lesson={lesson}&part={part}")
                times.append(page.evaluate("window.shownAt") / 1000)
                page.close()
    measured = f"median {statistics.median(times):.2f} s, slowest of {len(times)} {max(times):.2f} s"
    report("A published part, until its picture is up", measured)
