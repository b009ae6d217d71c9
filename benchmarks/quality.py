"""How much `priced` earns, and the real data sets."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import product
from pathlib import Path

import numpy as np

import osmt
from benchmarks.harness import medians, report
from osmt.evaluation.catalogue import FRAMEWORKS
from osmt.support import cache


def share_of_optimum(instance: osmt.Instance) -> float:
    priced, optimal = (osmt.simulate(instance, name, exact=True).mean for name in ("priced", "optimal"))
    return priced / optimal


def random_instances(two_sided: bool) -> Iterator[osmt.Instance]:
    rng = np.random.default_rng(0)
    for seed in range(30):
        items, types = rng.integers(3, 7 if two_sided else 9, 2).tolist()
        instance = osmt.generate(
            "uniform",
            items=items,
            types=types,
            density=rng.uniform(0.4, 0.9),
            rounds=items * (1 + seed % 5),
            p=(0.05, 0.95),
            rate_spread=1.0,
            patience=int(rng.integers(1, 4)),
            seed=seed,
        )
        timeouts = [item._replace(timeout=int(rng.integers(1, 4))) for item in instance.offline]
        yield replace(instance, offline=timeouts) if two_sided else instance


def identical_items() -> Iterator[osmt.Instance]:
    """Copies of one item, with a common buyer who pays 1 and a rare one who pays more."""
    grid = product((2, 3, 5, 8), (1, 1.2, 2, 4), (0.3, 1), (1.5, 3, 10), (0.1, 0.3), (1, None), (None, 2))
    for copies, demand, p, dear, rare, patience, timeout in grid:
        items = [(f"copy {u}", timeout) for u in range(copies)]
        types = [("common", 1 - rare, patience), ("rare", rare, patience)]
        edges = [(item, *offer) for item, _ in items for offer in (("common", p, 1), ("rare", p, dear))]
        if timeout is None or (copies <= 5 and p < 1):
            yield osmt.Instance(items, types, edges, round(copies * demand))


def priced_against_optimal() -> None:
    for kind, instances, target in (
        ("random one-sided instances", random_instances(two_sided=False), 0.99),
        ("random two-sided instances", random_instances(two_sided=True), 0.98),
        ("instances of identical items", identical_items(), 0.85),
    ):
        shares = [*map(share_of_optimum, instances)]
        measured = f"worst {min(shares):.4f}, mean {np.mean(shares):.4f}"
        report(f"`priced` / `optimal`, {len(shares)} {kind}", measured, str(target), min(shares) >= target)


def priced_at_its_worst() -> None:
    shapes = ((2, 2, 2), (2, 3, 3), (3, 4, 3), (3, 3, 5), (4, 4, 6), (3, 3, 10))  # items, types, rounds
    ratios = [
        osmt.worst_case("priced", *shape, "optimal", item_timeouts=timeouts, evaluations=1_600).ratio
        for shape, timeouts in product(shapes, (False, True))
    ]
    work = f"`priced` / `optimal`, the worst of {len(ratios)} searches"
    report(work, f"{min(ratios):.4f}", "0.8", min(ratios) >= 0.8)


def real_data(folder: Path) -> None:
    def frameworks() -> list[float]:
        cache.clear()
        instance = osmt.load(folder / "gmission.csv")
        return [osmt.simulate(instance, name, 2_000).ratio for name in FRAMEWORKS]

    def prepare_priced(instance: osmt.Instance) -> None:
        cache.clear()
        osmt.simulate(instance, "priced", 1)

    ratios = ", ".join(f"{ratio:.4f}" for ratio in frameworks())
    elapsed = medians({"all": frameworks}, 3)["all"]
    measured = f"{elapsed:.1f} s; ratios {ratios}"
    report("gmission: read, LP, calibrate, 2,000 runs of ATTN1, 2 and 3", measured, "10 s", elapsed <= 10)
    for name in ("gmission.csv", "caltech36.mtx", "beause.mtx"):
        instance = osmt.load(folder / name)
        elapsed = medians({name: partial(prepare_priced, instance)}, 3)[name]
        report(f"Preparing `priced` on {name}, LP included", f"{elapsed:.1f} s", "10 s", elapsed <= 10)
        priced, greedy = (osmt.simulate(instance, policy, 2_000) for policy in ("priced", "greedy"))
        measured = (
            f"{priced.mean:,.1f} ± {priced.stderr:.1f} against {greedy.mean:,.1f} ± {greedy.stderr:.1f}"
        )
        report(f"`priced` and `greedy` on {name}", measured, "no less", priced.mean >= greedy.mean)
        play = partial(osmt.simulate, instance, "priced", 4_000, workers=1)
        speed = 4_000 * instance.rounds / medians({name: play})[name] / 1e6
        report(f"`priced` on {name}, one core", f"{speed:.1f} M arrivals/s")
