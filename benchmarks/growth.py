"""What ten times the size costs, in each dimension, and what the largest instances cost."""

import tracemalloc
from functools import partial

import osmt
from benchmarks.harness import in_fresh_process, medians, report
from osmt.evaluation import kernels
from osmt.support import cache

_BASE = {"items": 20, "types": 20, "density": 0.1, "rounds": 200, "copies": 2, "periods": 2, "runs": 1_000}
_WORKS = ("attn1", "attn3", "attn3-repaired", "priced", "magician", "yardsticks", "chances")
_LIMITS = {
    "200,000 edges and 10,000 rounds": "'regular', items=5000, types=5000, density=0.008, patience=3",
    "20,000 copies, 1,000 periods": "'uniform', items=2000, types=99, density=0.03, copies=10, periods=1000",
}


def _work(name: str, seed: int, runs: int, **options: float) -> None:
    cache.clear()
    instance = osmt.generate("uniform", seed=seed, **options)
    if name == "yardsticks":
        osmt.yardsticks(instance, runs)
    elif name == "chances":
        osmt.chances(instance, "attn3", runs)
    else:
        osmt.simulate(instance, name, runs, workers=1)


def _peak_bytes(work: partial[None]) -> int:
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def ten_times(seed: int) -> None:
    """Report, for each dimension, the work whose time grows most and the one whose memory does."""
    kernels.load_in_background().result()
    growth: dict[str, list[tuple[float, float, str]]] = {dimension: [] for dimension in _BASE}
    for name in _WORKS:
        works = {key: partial(_work, name, seed, **_BASE | {key: 10 * _BASE[key]}) for key in _BASE}
        works["base"] = partial(_work, name, seed, **_BASE)
        times, peaks = medians(works, 3), {key: _peak_bytes(work) for key, work in works.items()}
        for key in _BASE:
            growth[key].append((times[key] / times["base"], peaks[key] / peaks["base"], name))
    for dimension, found in growth.items():
        (time, _, slowest), (_, memory, largest) = max(found), max(found, key=lambda each: each[1])
        measured = f"{time:.1f} × the time (`{slowest}`), {memory:.1f} × the memory (`{largest}`)"
        report(f"Ten times the {dimension}", measured)


def at_the_limits(seed: int) -> None:
    """Report the time and memory of 200 runs on the largest instances that osmt takes."""
    kernels.load_in_background().result()
    for label, options in _LIMITS.items():
        for policy in ("attn3", "priced"):
            instance = f"osmt.generate({options}, rounds=10_000, seed={seed})"
            elapsed, peak = in_fresh_process(f"import osmt; osmt.simulate({instance}, '{policy}', 200)")
            report(f"{label}: `{policy}`, 200 runs", f"{elapsed:.0f} s, {peak:.0f} MB")
