"""Marking a class's homework."""

import csv
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks.harness import report, seconds

_SAMPLES = ("shop", "greedy-trap", "violin", "two-sided", "starved-edge")
# A third each: one with no randomness, one with many branches, and one that must be simulated.
_ORDERS = (
    "sorted(edges, key=lambda edge: -edge.w)",
    "arrival.shuffled(edges)",
    "sorted(edges, key=lambda edge: arrival.memory.setdefault(edge.offline, arrival.round))",
)
_POLICY = """def policy(arrival):
    time_left = 1 - arrival.round / arrival.rounds
    dearest = max(edge.w for edge in arrival.instance.edges)
    floor = {caution} * time_left * dearest
    edges = [edge for edge in arrival.edges if edge.w >= floor]
    for edge in {order}:
        if arrival.patience == 0:
            return
        if arrival.probe(edge):
            return
"""


def thirty_policies() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for n in range(30):
            (folder / f"student{n}.py").write_text(_POLICY.format(caution=n / 100, order=_ORDERS[n % 3]))
        flags = [f"--instance={sample}" for sample in _SAMPLES]
        command = [sys.executable, "-m", "osmt", "grade", "*.py", *flags, "-o", "grades.csv"]
        elapsed = seconds(lambda: subprocess.run(command, cwd=folder, check=True, capture_output=True))
        rows = list(csv.DictReader((folder / "grades.csv").read_text().splitlines()))
    marked, exact = sum(row["status"] == "ok" for row in rows), sum(row["stderr"] == "0" for row in rows)
    measured = f"{elapsed:.0f} s; {marked} of {len(rows)} rows marked, {exact} with no error"
    report("`osmt grade`: 30 policies on five samples", measured, "60 s", elapsed <= 60 and marked == 150)
