"""Every feature, through Python, the command line and its page, on instances that a seed draws.

The waits are listed worst first, so that the top of the list is what to mend next.
"""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import NamedTuple

from playwright.sync_api import Browser

import osmt
from benchmarks.harness import report, seconds
from osmt.evaluation import kernels
from osmt.evaluation.catalogue import FRAMEWORKS, POLICIES
from osmt.support import cache
from scripts.driving import PROJECTOR, chromium, serving, visit

_LISTED = 40
_LARGE = {"items": 200, "types": 200, "rounds": 2_000}
_STOCK = {"copies": (1, 10), "periods": 2}
SHAPES = {
    "small": {"items": 6, "types": 6, "rounds": 12},
    "small, with stock": {"items": 4, "types": 6, "rounds": 30} | _STOCK,
    "large": _LARGE,
    "large, with stock": _LARGE | _STOCK,
}
_OWN_POLICY = """def policy(arrival):
    for edge in sorted(arrival.edges, key=lambda edge: -edge.w)[: arrival.patience]:
        if arrival.probe(edge):
            return
"""
# The longest time for which a loading page showed no progress bar and was still at work.
_WATCH_PROGRESS = """window.unexplained = 0;
let explainedAt = 0;
setInterval(() => {
  const isIdle = document.querySelector('[data-test-script-state="notRunning"] [class*="st-key-page-"]');
  if (isIdle || document.querySelector("[role=progressbar], progress")) explainedAt = performance.now();
  window.unexplained = Math.max(window.unexplained, performance.now() - explainedAt);
}, 50);"""


class Feature(NamedTuple):
    """One thing that users do, in each interface that has it. FILE in a command is the instance."""

    name: str
    python: Callable[[osmt.Instance], object] | None = None
    command: str = ""
    page: str | None = None


class Wait(NamedTuple):
    """How long one feature took, through one interface, on one instance."""

    seconds: float
    what: str
    remark: str = ""


def _frameworks(instance: osmt.Instance, **options: str) -> list[osmt.Result]:
    return [osmt.simulate(instance, name, **options) for name in FRAMEWORKS]


def _one_policy(name: str) -> Feature:
    simulate = partial(osmt.simulate, policy=name)
    return Feature(f"`{name}`", simulate, f"simulate FILE --policy {name}", f"compare?policies={name}")


FEATURES = (
    Feature("The LP", osmt.solve, "solve FILE", "lp"),
    Feature("The LP as a script", command="solve FILE --as cvxpy"),
    Feature("The editor", command="convert FILE out.csv", page="instance"),
    Feature("The three frameworks", _frameworks, "simulate FILE", "compare"),
    Feature(
        "The same with the weighted box",
        partial(_frameworks, black_box="weighted"),
        "simulate FILE --black-box weighted",
        "compare?box=weighted",
    ),
    *(_one_policy(name) for name in POLICIES if name not in FRAMEWORKS),
    Feature("100 runs of your own policy", command="simulate FILE --policy own.py:policy --runs 100"),
    Feature(
        "One run", partial(osmt.trace, policy="attn3"), "trace FILE --policy attn3 --html out.html", "step"
    ),
    Feature("The chances, and many runs", partial(osmt.chances, policy="attn3"), page="runs"),
    *(Feature(f"Compare's `{view}`", page=f"compare?view={view}") for view in ("safe", "edges", "spread")),
    Feature("The yardsticks", osmt.yardsticks, "yardsticks FILE", "compare?view=losses"),
    Feature("The prices", osmt.prices, page="lp?view=prices"),
    Feature("An edge over the proofs", page="theory?view=proofs&edge=1"),
    Feature("The game", page="play"),
    Feature(
        "A sweep of the patience",
        partial(osmt.sweep, policies=FRAMEWORKS, vary={"patience": [1, 2, 3]}),
        "sweep FILE --vary patience=1,2,3",
        "lab?family=instance&own-x=patience",
    ),
    Feature("Marking", command="grade own.py --instance FILE --runs 100"),
)
# These take no instance, so they are timed once.
OTHER_FEATURES = (
    Feature("Home", page=""),
    Feature("The guarantees", lambda _: osmt.bounds(100), "bounds", "theory"),
    Feature("The hard instance", page="theory?view=hard"),
    Feature(
        "The check of a box", lambda _: osmt.check_black_box("weighted"), "check", "black_box?view=properties"
    ),
    Feature("A sweep of a family", lambda _: osmt.sweep("uniform", FRAMEWORKS), "sweep uniform", "lab"),
    Feature("The search", lambda _: osmt.worst_case("attn2"), "worst --policy attn2", "lab?view=worst"),
    Feature("The course", command="publish -o site", page="learn"),
)


def every_feature(seed: int) -> None:
    """Time every feature in every interface, and report the longest waits."""
    kernels.load_in_background().result()
    osmt.solve(osmt.sample("shop"))  # Python's waits leave out importing the solver
    waits = []
    with chromium() as browser:
        for number, (shape, options) in enumerate(SHAPES.items()):
            instance = osmt.generate("uniform", seed=seed, **options)
            features = FEATURES if number else FEATURES + OTHER_FEATURES
            for wait in _waits_on(instance, features, browser):
                waits.append(wait._replace(what=f"{wait.what}; {shape}"))
                print(f"{wait.seconds:6.1f} s  {waits[-1].what}  {wait.remark}", file=sys.stderr)
    for wait in sorted(waits, reverse=True)[:_LISTED]:
        report(wait.what, f"{wait.seconds:.1f} s{wait.remark}")
    report(f"The other {len(waits) - _LISTED} waits", f"at most {sorted(waits)[-_LISTED - 1].seconds:.1f} s")


def _waits_on(instance: osmt.Instance, features: tuple[Feature, ...], browser: Browser) -> Iterator[Wait]:
    features = tuple(feature for feature in features if _applies(feature, instance))
    with tempfile.TemporaryDirectory() as folder:
        osmt.save(instance, file := Path(folder) / "instance.json")
        (Path(folder) / "own.py").write_text(_OWN_POLICY)
        for feature in features:
            if feature.python:
                cache.clear()
                yield Wait(seconds(partial(feature.python, instance)), f"{feature.name}, in Python")
            if feature.command:
                command = [sys.executable, "-m", "osmt", *feature.command.replace("FILE", file.name).split()]
                run = partial(subprocess.run, command, cwd=folder, check=True, capture_output=True)
                yield Wait(seconds(run), f"`osmt {feature.command}`")
        with serving(after=[os.fspath(file)]) as server:
            page = browser.new_page(viewport=PROJECTOR)
            page.add_init_script(_WATCH_PROGRESS)
            visit(page, server.url("compare?sample=shop"))  # the server has loaded its libraries
            # Each page has a seed of its own, so that it finds no other page's work remembered.
            for seed, feature in enumerate(each for each in features if each.page is not None):
                started = time.perf_counter()
                visit(page, server.url(f"{feature.page}{'&' if '?' in feature.page else '?'}seed={seed + 1}"))
                remark = (
                    f", at most {page.evaluate('window.unexplained') / 1000:.1f} s with no progress shown"
                )
                if page.locator(".osmt-note.error").count():
                    remark += "; it was declined"
                yield Wait(time.perf_counter() - started, f"`/{feature.page}`", remark)
            page.close()


def _applies(feature: Feature, instance: osmt.Instance) -> bool:
    policy = POLICIES.get(feature.name.strip("`"))
    return not (policy and policy.obstacle(instance))
