"""How much `priced` earns, and the real data sets."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np

import osmt
from benchmarks.harness import medians, report, seconds
from osmt.support.wording import span

_GRAPHS: dict[str, dict[str, Any]] = {
    "caltech36.mtx": {},
    "beause.mtx": {},
    "gent113.mtx": {},
    "soc-physicians.edges": {},
    "gmission.csv": {},
    "open-bandit-men.csv.gz": {"columns": {"online": "user_feature_0"}},
}
_GRAPH_RUNS = 2_000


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


def stocked_instances(two_sided: bool) -> Iterator[osmt.Instance]:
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
    """Report the share of the best online policy that `priced` earns. Both values are exact."""
    for kind, instances in (
        ("random one-sided instances", random_instances(two_sided=False)),
        ("random two-sided instances", random_instances(two_sided=True)),
        ("random one-sided instances with stock", stocked_instances(two_sided=False)),
        ("random two-sided instances with stock", stocked_instances(two_sided=True)),
        ("instances of identical items", identical_items()),
    ):
        shares = [*map(share_of_optimum, instances)]
        report(
            f"`priced` / `optimal`, {len(shares)} {kind}",
            f"mean {np.mean(shares):.4f}, worst {min(shares):.4f}",
        )


def priced_at_its_worst() -> None:
    """Report the least such share that the search finds."""
    shapes = ((2, 2, 2), (2, 2, 3), (2, 3, 3), (2, 3, 6), (3, 3, 6))  # items, types, rounds
    for label, options in (("single items", {}), ("copies and periods", {"copies": 3, "periods": 2})):
        ratios = [
            osmt.worst_case("priced", *shape, "optimal", item_timeouts=timeouts, **options).ratio
            for shape, timeouts in product(shapes, (False, True))
        ]
        report(
            f"`priced` / `optimal`, the worst of {len(ratios)} searches with {label}", f"{min(ratios):.4f}"
        )


def real_graphs(folder: Path) -> None:
    """Report what `priced` earns on public graphs, as a share of the offline optimum, and its speed."""
    for name, options in _GRAPHS.items():
        instance = osmt.load(folder / name, **options)
        preparing = seconds(partial(osmt.simulate, instance, "priced", 1))
        playing = medians({name: partial(osmt.simulate, instance, "priced", _GRAPH_RUNS, workers=1)})[name]
        result = osmt.simulate(instance, "priced", _GRAPH_RUNS, against="offline")
        share = span(*result.share, "{:.4f}".format)
        error = result.yardstick.share_error(result.mean, result.stderr)
        speed = f"{_GRAPH_RUNS * instance.rounds / playing / 1e6:.1f} million arrivals a second"
        report(f"`priced` on {name}", f"{share} ± {error:.4f}; prepared in {preparing:.1f} s; {speed}")
