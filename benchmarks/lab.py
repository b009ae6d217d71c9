"""The lab: a large sweep, and how surely the search finds the known bad instances."""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import osmt
from benchmarks.harness import report, seconds
from osmt.evaluation.catalogue import FRAMEWORKS
from osmt.support import cache

WORST_TARGETS = {"greedy": 0.11, "plain": 0.38, "attn2": 0.43}
_LARGE_SWEEP = {"instances": 200, "items": 20, "types": 20, "runs": 2_000}


def large_sweep() -> None:
    work = "200 instances of 20 × 20, three frameworks, 2,000 runs"
    osmt.sweep("uniform", FRAMEWORKS, instances=1)
    cache.clear()
    elapsed = seconds(lambda: osmt.sweep("uniform", FRAMEWORKS, **_LARGE_SWEEP))
    report(f"`osmt.sweep`: {work}", f"{elapsed:.1f} s", "60 s", elapsed <= 60)
    with tempfile.TemporaryDirectory() as folder:
        flags = [f"--{name}={value}" for name, value in _LARGE_SWEEP.items()]
        command = [sys.executable, "-m", "osmt", "sweep", "uniform", *flags, "-o", Path(folder) / "table.csv"]
        elapsed = seconds(lambda: subprocess.run(command, check=True, capture_output=True))
    report(f"`osmt sweep`, from a cold process: {work}", f"{elapsed:.1f} s", "60 s", elapsed <= 60)


def worst_cases(seeds: int = 10) -> None:
    for policy, target in WORST_TARGETS.items():
        osmt.worst_case(policy, evaluations=40)
        ratios, times = [], []
        for seed in range(seeds):
            cache.clear()
            started = time.perf_counter()
            ratios.append(osmt.worst_case(policy, seed=seed).ratio)
            times.append(time.perf_counter() - started)
        reached = sum(ratio <= target and taken <= 30 for ratio, taken in zip(ratios, times, strict=True))
        measured = (
            f"{reached} of {seeds} seeds; {min(ratios):.4f} to {max(ratios):.4f}; at most {max(times):.1f} s"
        )
        goal = f"{target} within 30 s, for 9 seeds in 10"
        report(f"The worst case of `{policy}`, 10 rounds", measured, goal, reached >= 0.9 * seeds)
