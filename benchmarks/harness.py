"""Timing and reporting."""

import statistics
import subprocess
import sys
import time
from collections.abc import Callable


def seconds(work: Callable[[], object]) -> float:
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def medians(works: dict[str, Callable[[], object]], repeats: int = 5) -> dict[str, float]:
    """Median seconds. The works take turns, so that a busy moment does not favour one of them."""
    rounds = [{name: seconds(work) for name, work in works.items()} for _ in range(repeats)]
    return {name: statistics.median(times[name] for times in rounds) for name in works}


def in_fresh_process(code: str) -> tuple[float, float]:
    """The seconds and the peak megabytes of a Python program."""
    peak = "; print(next(line.split()[1] for line in open('/proc/self/status') if 'VmHWM' in line))"
    started = time.perf_counter()
    output = subprocess.run([sys.executable, "-c", code + peak], capture_output=True, text=True, check=True)
    return time.perf_counter() - started, int(output.stdout.split()[-1]) / 1024


def report(work: str, measured: str) -> None:
    """Print one row of the table."""
    print(f"| {work} | {measured} |", flush=True)
