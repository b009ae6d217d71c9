"""Copies and periods: what `priced` earns with them, and what they cost."""

import tracemalloc
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import product

import numpy as np

import osmt
from benchmarks.harness import in_fresh_process, medians, report
from benchmarks.quality import share_of_optimum
from osmt.evaluation import kernels
from osmt.evaluation.catalogue import POLICIES
from osmt.support import cache

COMPILED = [name for name, policy in POLICIES.items() if policy.twin and name != "optimal"]


def random_instances(two_sided: bool) -> Iterator[osmt.Instance]:
    """Demand runs from half the stock to four times it."""
    rng = np.random.default_rng(0)
    for seed in range(30):
        instance = osmt.generate(
            "uniform",
            items=3,
            types=int(rng.integers(3, 7)),
            density=rng.uniform(0.4, 0.9),
            rounds=10 * (1 + seed % 5),
            p=(0.05, 0.95),
            rate_spread=1.0,
            patience=int(rng.integers(1, 4)),
            copies=(1, 3 if two_sided else 6),
            periods=(1, 3)[seed % 2],
            seed=seed,
        )
        timeouts = [item._replace(timeout=int(rng.integers(2, 6))) for item in instance.offline]
        yield replace(instance, offline=timeouts) if two_sided else instance


def priced_against_optimal() -> None:
    for two_sided in (False, True):
        shares = [*map(share_of_optimum, random_instances(two_sided))]
        work = f"`priced` / `optimal`, 30 random {'two' if two_sided else 'one'}-sided instances with stock"
        target = () if two_sided else ("0.96, 0.99", min(shares) >= 0.96 and np.mean(shares) >= 0.99)
        report(work, f"worst {min(shares):.4f}, mean {np.mean(shares):.4f}", *target)


def priced_at_its_worst() -> None:
    shapes = ((2, 2, 3), (2, 3, 6), (3, 3, 6))  # items, types, rounds
    for (copies, periods), timeouts in product(((3, 1), (1, 2), (3, 3)), (False, True)):
        options = {"item_timeouts": timeouts, "copies": copies, "periods": periods}
        found = min(
            (osmt.worst_case("priced", *shape, "optimal", **options) for shape in shapes),  # type: ignore[arg-type]
            key=lambda found: found.ratio,
        )
        work = f"`priced` / `optimal`, the worst of {len(shapes)} searches with {options}"
        report(work, f"{found.ratio:.4f}, on {found.instance.size_in_words}")


def shop(copies: int, rounds: int = 600) -> osmt.Instance:
    return osmt.generate("uniform", items=15, types=6, rounds=rounds, periods=2, copies=copies)


def afresh(instance: osmt.Instance, policy: str, runs: int = 1, exact: bool = False) -> Callable[[], float]:
    def work() -> float:
        cache.clear()
        return osmt.simulate(instance, policy, runs, exact=exact, workers=1).mean

    return work


def sizes() -> None:
    kernels.load_in_background().result()
    periods = [
        osmt.Period("early", 150, {"leisure": 1}),
        osmt.Period("late", 150, {"business": 1, "nobody": 2}),
    ]
    edges = [("seat", "leisure", 1, 100), ("seat", "business", 1, 200)]
    types = ["leisure", "business", "nobody"]
    flight = osmt.Instance(["seat"], types, edges, 300, copies={"seat": 100}, periods=periods)
    works = {"optimal": afresh(flight, "optimal", exact=True), "priced": afresh(shop(20), "priced")}
    value, times = works["optimal"](), medians(works, 3)
    measured, met = f"{value:,.6f} in {times['optimal']:.2f} s", abs(value - 14_540.235978) < 1e-6
    report("100 seats, two fares: `optimal`, exactly", measured, "1 s", met and times["optimal"] <= 1)
    report(
        "15 items of 20 copies: preparing `priced`", f"{times['priced']:.2f} s", "5 s", times["priced"] <= 5
    )

    # Single items are gone early in 600 rounds, and the loop then idles. In 30 rounds they are as busy.
    arrivals, cases = 1_800_000, {"many": shop(20), "one": shop(1), "as busy": shop(1, rounds=30)}
    for policy in COMPILED:
        plays = {
            name: partial(osmt.simulate, case, policy, arrivals // case.rounds, workers=1)
            for name, case in cases.items()
        }
        for play in plays.values():
            play()
        many, one, busy = medians(plays).values()
        measured = f"{arrivals / many / 1e6:.1f} M arrivals/s; {one / many:.2f} × one copy's"
        measured += f", and {busy / many:.2f} × in 30 rounds"
        report(f"15 items of 20 copies: `{policy}`", measured, "0.5 ×", one / many >= 0.5)


def growth() -> None:
    def peak(work: Callable[[], float]) -> int:
        tracemalloc.start()
        work()
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return most

    kernels.load_in_background().result()
    for policy, few in product(COMPILED, (2, 20)):
        works = {str(k): afresh(shop(k), policy, 1_000) for k in (few, 10 * few)}
        (small, large), (quick, slow) = map(peak, works.values()), medians(works, 3).values()
        measured = f"{slow / quick:.1f} × the time, {large / small:.1f} × the memory"
        met = max(slow / quick, large / small) <= 12
        report(
            f"From {few} copies to {10 * few}: preparing `{policy}`, and 1,000 runs", measured, "12 ×", met
        )


def at_the_limits() -> None:
    kernels.load_in_background().result()
    for label, options in (
        ("2 items of 10,000 copies, 10,000 rounds", "items=2, copies=10_000, rounds=10_000"),
        (
            "2,000 items of 10 copies, 10,000 rounds",
            "items=2000, types=500, density=0.006, copies=10, rounds=10_000",
        ),
    ):
        instance = f"osmt.generate('uniform', {options}, periods=1_000)"
        for policy in ("attn3", "priced", "magician"):
            elapsed, peak = in_fresh_process(f"import osmt; osmt.simulate({instance}, '{policy}', 200)")
            work = f"{label}, 1,000 periods: `{policy}`, 200 runs"
            report(work, f"{peak:.0f} MB, {elapsed:.0f} s", "1.5 GB", peak < 1500)
