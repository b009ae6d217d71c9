"""The round loop, the LP, and how both grow."""

import os
import subprocess
import sys
import tempfile
from functools import partial

import numpy as np
from scipy.optimize import linprog

import osmt
from benchmarks.harness import in_fresh_process, medians, report
from benchmarks.reference import only_draws, plain_python
from osmt.engine.streams import new_streams
from osmt.evaluation import kernels
from osmt.model import lp
from osmt.support import cache

DRAWS_PER_ARRIVAL = 4  # about what `plain` uses on the standard instance: arrival, rounding, order, probes


def standard(**changes: float) -> osmt.Instance:
    return osmt.generate("regular", **{"items": 100, "types": 100, "density": 0.1, "patience": 3, **changes})


def loop() -> None:
    kernels.load_in_background().result()
    instance, runs, slow_runs = standard(), 100_000, 3_000
    targets = {"plain": 40, "attn1": 25, "attn2": 40, "attn3": 40}
    works = {name: partial(osmt.simulate, instance, name, runs, workers=1) for name in targets}
    works["two cores"] = partial(osmt.simulate, instance, "attn3", runs, workers=2)
    works["floor"] = partial(only_draws, new_streams(), runs * instance.rounds * DRAWS_PER_ARRIVAL)
    results = {name: work() for name, work in works.items()}  # also compiles and calibrates
    times = medians(works | {"reference": partial(plain_python, instance, slow_runs)}, 7)
    rate = {
        name: (slow_runs if name == "reference" else runs) * instance.rounds / t for name, t in times.items()
    }

    means = (
        f"mean reward {plain_python(instance, slow_runs):.1f} against {results['plain'].mean:.1f} compiled"
    )
    report("Reference: `plain` in plain Python", f"{rate['reference'] / 1e6:.2f} M arrivals/s; {means}")
    for name in (*targets, "floor"):
        ratio, target = rate[name] / rate["reference"], targets.get(name)
        measured = f"{rate[name] / 1e6:.1f} M arrivals/s, {ratio:.0f} ×"
        report(f"{name}, one core", measured, *((f"{target} ×", ratio >= target) if target else ()))
    same = np.array_equal(results["attn3"].rewards, results["two cores"].rewards)
    speedup = times["attn3"] / times["two cores"]
    report(
        "Two cores",
        f"{speedup:.2f} ×, {'identical' if same else 'different'}",
        "1.7 ×",
        same and speedup >= 1.7,
    )


def first_commands() -> None:
    def run(command: str, empty_cache: bool) -> None:
        with tempfile.TemporaryDirectory() as folder:
            environment = os.environ | ({"OSMT_CACHE_DIR": folder} if empty_cache else {})
            program = [sys.executable, "-m", "osmt", *command.split()]
            subprocess.run(program, env=environment, capture_output=True, check=True)

    kernels.load_in_background().result()
    for command in ("trace shop --policy attn3", "simulate shop --exact"):
        times = medians({"first": partial(run, command, True), "later": partial(run, command, False)}, 3)
        ratio = times["first"] / times["later"]
        measured = f"{times['first']:.1f} s, {ratio:.2f} × its later time"
        report(f"`osmt {command}`, empty cache", measured, "2 ×", ratio <= 2)


def dearest_first(arrival: osmt.Arrival) -> None:
    for edge in sorted(arrival.edges, key=lambda edge: -edge.w)[: arrival.patience]:
        if arrival.probe(edge):
            return


def own_policy() -> None:
    def exactly() -> None:
        cache.clear()
        osmt.simulate(osmt.sample("shop"), dearest_first, exact=True)

    instance, runs = standard(), 2_000
    times = medians({"runs": partial(osmt.simulate, instance, dearest_first, runs), "exact": exactly})
    rate = runs * instance.rounds / times["runs"]
    report("A simple policy in Python", f"{rate:,.0f} arrivals/s", "50,000", rate >= 50_000)
    report("Its exact value on `shop`, LP included", f"{times['exact']:.2f} s", "2 s", times["exact"] <= 2)


def linear_program() -> None:
    def through_cvxpy(instance: osmt.Instance) -> float:
        cache.clear()
        return osmt.solve(instance).value

    def through_scipy(instance: osmt.Instance) -> float:
        a, (matrix, capacity) = instance.arrays, lp.constraint_rows(instance)
        finite = np.isfinite(capacity)
        bounds = np.column_stack([np.zeros(len(a.p)), a.rate[a.type]])
        return -linprog(-a.w * a.p, matrix[finite], capacity[finite], bounds=bounds, method="highs").fun

    for side in (1_000, 5_000):
        instance = standard(items=side, types=side, density=10 / side)
        works = {"cvxpy": partial(through_cvxpy, instance), "scipy": partial(through_scipy, instance)}
        np.testing.assert_allclose(works["cvxpy"](), works["scipy"](), rtol=1e-8)
        times = medians(works)
        ratio = times["cvxpy"] / times["scipy"]
        measured = f"{times['cvxpy']:.2f} s, {ratio:.2f} × linprog"
        report(f"LP, {len(instance.edges):,} edges", measured, "1.3 ×", ratio <= 1.3)


def scaling() -> None:
    runs = 20_000
    cases = {
        "base": (standard(), runs),
        "edges": (standard(density=1.0), runs),
        "runs": (standard(), 10 * runs),
        "rounds": (standard(rounds=1_000), runs),
    }
    works = {
        name: partial(osmt.simulate, case, "attn3", count, workers=1) for name, (case, count) in cases.items()
    }
    for work in works.values():
        work()
    times = medians(works)
    for name in ("edges", "runs", "rounds"):
        ratio = times[name] / times["base"]
        report(f"Ten times the {name}, ATTN3", f"{ratio:.1f} × the time", "12 ×", ratio <= 12)

    program = "import osmt; osmt.simulate(osmt.sample('shop'), 'attn3', {})"
    few, many = (in_fresh_process(program.format(count))[1] for count in (2_000_000, 20_000_000))
    per_run = (many - few) * 2**20 / 18_000_000
    report("Memory for each further run", f"{per_run:.1f} bytes", "one reward: 8 bytes", round(per_run) <= 8)


def at_the_limits() -> None:
    for label, options in (
        ("patience 3", "patience=3"),
        ("every edge in use", "patience=None, p=(0.005, 0.015)"),
    ):
        instance = f"osmt.generate('regular', items=5000, types=5000, density=0.008, rounds=10000, {options})"
        elapsed, peak = in_fresh_process(f"import osmt; osmt.simulate({instance}, 'attn3', 200)")
        report(
            f"At the limits, {label}: ATTN3, 200 runs",
            f"{peak:.0f} MB, {elapsed:.0f} s",
            "1.5 GB",
            peak < 1500,
        )
