"""From a slider's move to its results, in a real browser."""

import statistics

import osmt
from benchmarks.harness import report
from osmt.formats.samples import sample_names
from scripts.driving import PROJECTOR, chromium, serving, settle, visit

_SMALL, _MOVES, _TARGET = 10, 9, 0.4  # items, moves on each sample, seconds
# Each move goes to a new value, so that no result is remembered. It ends with the frame that shows them.
_MOVE = """async (track) => {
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


def drags() -> None:
    medians = {}
    with chromium() as browser, serving() as server:
        page = browser.new_page(viewport=PROJECTOR)
        for name in sample_names():
            visit(page, server.url(f"instance?sample={name}"))
            times = []
            for _ in range(_MOVES):
                times.append(page.get_by_label("Drag: Reward (w)").evaluate(_MOVE))
                settle(page)
            medians[name] = statistics.median(times)
    small = [medians.pop(name) for name in sample_names() if len(osmt.sample(name).offline) <= _SMALL]
    work = f"From a drag to its results, on the {len(small)} samples of up to {_SMALL} items"
    measured = f"{statistics.median(small):.2f} s; {max(small):.2f} s on the slowest"
    report(work, measured, f"{_TARGET} s", max(small) <= _TARGET)
    report("The same on the larger samples", ", ".join(f"{name} {t:.2f} s" for name, t in medians.items()))
