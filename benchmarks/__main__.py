"""python -m benchmarks [--data FOLDER] [NAME ...] prints the figures of docs/performance.md."""

import argparse
import os
import platform
from pathlib import Path

from benchmarks import (
    classroom,
    course,
    editor,
    engine,
    grading,
    lab,
    latency,
    quality,
    reading,
    rooms,
    stock,
    yardsticks,
)

_BENCHMARKS = {
    "loop": engine.loop,
    "first": engine.first_commands,
    "python": engine.own_policy,
    "lp": engine.linear_program,
    "scaling": engine.scaling,
    "limits": engine.at_the_limits,
    "priced": quality.priced_against_optimal,
    "priced-worst": quality.priced_at_its_worst,
    "yardsticks": yardsticks.small_instances,
    "stock-priced": stock.priced_against_optimal,
    "stock-worst": stock.priced_at_its_worst,
    "stock": stock.sizes,
    "stock-growth": stock.growth,
    "stock-limits": stock.at_the_limits,
    "sweep": lab.large_sweep,
    "worst": lab.worst_cases,
    "grade": grading.thirty_policies,
    "reading": reading.large_files,
    "refusals": reading.refusals,
    "start": latency.starts,
    "settings": latency.changed_settings,
    "player": latency.player_steps,
    "publish": course.published,
    "drag": editor.drags,
    "abandon": latency.abandoning,
    "class": classroom.thirty_visitors,
    "memory": classroom.many_instances,
    "room": rooms.hundred_players,
    "reviews": rooms.reviews,
    "move": rooms.moves,
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks")
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"of {', '.join(_BENCHMARKS)}; default: all")
    parser.add_argument("--data", type=Path, help="a folder with the real graphs of docs/performance.md")
    options = parser.parse_args()
    if unknown := set(options.names) - _BENCHMARKS.keys():
        parser.error(f"there is no benchmark named {unknown.pop()}")
    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}\n")
    print("| Work | Measured | Target | |\n|---|---|---|---|")
    for name in options.names or _BENCHMARKS:
        _BENCHMARKS[name]()
    if options.data:
        quality.real_data(options.data)
        yardsticks.real_graphs(options.data)


main()
