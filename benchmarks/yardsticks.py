"""The time that the yardsticks take, and `priced` against the offline optimum of real graphs."""

import json
import subprocess
import sys
import time
from functools import partial
from pathlib import Path

import osmt
from benchmarks.harness import medians, report
from osmt.evaluation.result import Yardstick
from osmt.evaluation.yardsticks import foresight_value, yardstick
from osmt.formats.samples import sample_names
from osmt.support import cache
from osmt.support.wording import number, span

# The least share that each must reach: the best in online-stochastic-matching-library's table, or better.
_TARGETS = {
    "caltech36.mtx": 0.965,
    "beause.mtx": 0.99,
    "gent113.mtx": 0.957,
    "soc-physicians.edges": 0.947,
    "gmission.csv": None,
    "open-bandit-men.csv.gz": None,
}
_READING = {"open-bandit-men.csv.gz": ["--column", "online=user_feature_0"]}


def small_instances() -> None:
    def afresh(work: partial[object]) -> float:
        return medians({"work": lambda: (cache.clear(), work())}, 3)["work"]

    # With every edge and no limit on patience, a buyer has the most ways to be partly served.
    dense = osmt.generate("uniform", items=3, types=3, rounds=6, density=1, patience=None, periods=6)
    for name, instance in (
        ("`complete` with 4 items", osmt.generate("complete", items=4)),
        ("3 items, 3 types and 6 rounds, at its hardest", dense),
    ):
        elapsed = afresh(partial(yardstick, instance, "offline"))
        is_met = elapsed <= 5 and yardstick(instance, "offline").is_known
        report(f"The exact offline optimum of {name}", f"{elapsed:.2f} s", "5 s", is_met)
    samples = {name: osmt.sample(name) for name in sample_names()}
    elapsed, name = max((afresh(partial(osmt.yardsticks, each)), name) for name, each in samples.items())
    report(f"All four yardsticks of the slowest sample, `{name}`", f"{elapsed:.2f} s", "2 s", elapsed <= 2)
    elapsed, name = max(
        (afresh(partial(foresight_value, each, _buyers(each, seed))), name)
        for name, each in samples.items()
        for seed in range(3)
    )
    report(f"Knowing one game's buyers, on the slowest sample, `{name}`", f"{elapsed:.2f} s")


def _buyers(instance: osmt.Instance, seed: int) -> list[str]:
    return [
        event["online"] for event in osmt.trace(instance, "greedy", seed).events if event["kind"] == "arrive"
    ]


def real_graphs(folder: Path) -> None:
    for name, target in _TARGETS.items():
        command = ["simulate", str(folder / name), *_READING.get(name, ()), "--workers", "1"]
        command += ["--policy", "priced", "--against", "offline"]
        started = time.perf_counter()
        ran = subprocess.run(
            [sys.executable, "-m", "osmt", *command, "--json"], capture_output=True, check=True
        )
        elapsed, output = time.perf_counter() - started, json.loads(ran.stdout)
        (result,), offline = output["results"], Yardstick(**output["yardstick"])
        (low, high), error = result["share"], offline.share_error(result["mean"], result["stderr"])
        share = f"{low:.4f} ± {error:.4f}" if offline.is_known else f"{low:.4f} to {high:.4f}"
        measured = f"{share}, of {span(offline.low, offline.high, partial(number, digits=4))}"
        report(f"`priced` / offline optimum on {name}", measured, str(target or ""), target and low >= target)
        if name == "caltech36.mtx":
            report("That command, from start to end", f"{elapsed:.1f} s", "15 s", elapsed <= 15)
