"""python -m benchmarks [--seed S] [--data FOLDER] [NAME ...] prints the figures of docs/performance.md."""

import argparse
import os
import platform
from collections.abc import Callable
from functools import partial
from pathlib import Path

from benchmarks import classroom, course, engine, growth, latency, quality, reading, rooms, waits


def _benchmarks(seed: int, data: Path | None) -> dict[str, Callable[[], None]]:
    real = {"real": partial(quality.real_graphs, data)} if data else {}
    return {
        "waits": partial(waits.every_feature, seed),
        "growth": partial(growth.ten_times, seed),
        "limits": partial(growth.at_the_limits, seed),
        "loop": partial(engine.loop, seed),
        "priced": quality.priced_against_optimal,
        "priced-worst": quality.priced_at_its_worst,
        "reading": reading.large_files,
        "refusals": reading.refusals,
        "start": latency.starts,
        "runs": latency.many_runs,
        "drag": latency.drags,
        "player": latency.player_steps,
        "abandon": latency.abandoning,
        "publish": course.published,
        "lecture": course.lecture,
        "class": classroom.thirty_visitors,
        "memory": classroom.many_instances,
        "room": rooms.hundred_players,
        "reviews": rooms.reviews,
        "move": rooms.moves,
    } | real


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks")
    names = ", ".join(_benchmarks(0, Path()))
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"of {names}; default: all")
    parser.add_argument("--seed", type=int, default=0, help="draws the instances (default: 0)")
    parser.add_argument("--data", type=Path, help="a folder with the graphs that 'real' reads")
    options = parser.parse_args()
    benchmarks = _benchmarks(options.seed, options.data)
    if unknown := set(options.names) - benchmarks.keys():
        parser.error(f"there is no benchmark named {unknown.pop()}, or it needs --data")
    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}")
    print("\n| Work | Measured |\n|---|---|")
    for name in options.names or benchmarks:
        benchmarks[name]()


main()
