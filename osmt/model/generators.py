"""Seeded families of random instances."""

import math
from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from itertools import pairwise
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np

from osmt.model.instance import BuyerType, Edge, Instance, Item
from osmt.model.stock import Period
from osmt.model.validation import is_between
from osmt.support import limits
from osmt.support.errors import InstanceError, quoted, require_whole

# The item and the type of each edge, and for each a number in [0, 1] that sets p, or None to draw it.
Layout = tuple[np.ndarray, np.ndarray, np.ndarray | None]


@dataclass(frozen=True)
class Recipe:
    """The options of `generate`."""

    items: int = 6
    types: int = 5
    density: float = 0.5  # the share of item-type pairs that are edges
    rounds: int | None = None  # unless given, the types times the mean copies
    p: tuple[float, float] = (0.2, 0.8)
    w: tuple[float, float] = (1.0, 10.0)
    rate_spread: float = 0.0  # 0: equal rates; 1: rates differ by up to ten times
    patience: int | None = 2
    item_timeout: int | None = None
    seed: int = 0
    copies: tuple[int, int] = (1, 1)  # each item's are drawn from this range
    periods: int = 1  # of about equal length; in each, a type's rate moves by up to ten times

    @property
    def edge_count(self) -> int:
        return round(self.density * self.items * self.types)


def _uniform(recipe: Recipe, rng: np.random.Generator) -> Layout:
    """Join pairs that are drawn uniformly."""
    pairs = rng.choice(recipe.items * recipe.types, recipe.edge_count, replace=False)
    return pairs % recipe.items, pairs // recipe.items, None


def _regular(recipe: Recipe, rng: np.random.Generator) -> Layout:
    """Deal the items out in turn, then swap the ends of random pairs of edges, which keeps every degree."""
    degree = _regular_degree(recipe)
    buyers = np.repeat(np.arange(recipe.types), degree).tolist()
    items = (np.arange(len(buyers)) % recipe.items).tolist()
    present = set(zip(items, buyers, strict=True))
    for a, b in rng.integers(max(len(items), 1), size=(3 * len(items), 2)).tolist():
        swapped = {(items[a], buyers[b]), (items[b], buyers[a])}
        if present.isdisjoint(swapped):
            present -= {(items[a], buyers[a]), (items[b], buyers[b])}
            present |= swapped
            items[a], items[b] = items[b], items[a]
    return np.array(items, dtype=int), np.array(buyers, dtype=int), None


def _regular_degree(recipe: Recipe) -> int:
    return round(recipe.density * recipe.items)


def _skewed(recipe: Recipe, rng: np.random.Generator) -> Layout:
    """Join pairs by Zipf's law: the k-th item is picked in proportion to 1/k."""
    waiting = rng.standard_exponential((recipe.types, recipe.items), dtype=np.float32)
    waiting *= np.arange(1, recipe.items + 1, dtype=np.float32)
    return *_smallest(waiting, recipe.edge_count), None


def _geometric(recipe: Recipe, rng: np.random.Generator) -> Layout:
    """Join the closest pairs of points in a square. A nearer driver is likelier to be accepted."""
    drivers, riders = (rng.random((count, 2), dtype=np.float32) for count in (recipe.items, recipe.types))
    distance = np.hypot(riders[:, :1] - drivers[:, 0], riders[:, 1:] - drivers[:, 1])
    items, buyers = _smallest(distance, recipe.edge_count)
    joined = distance[buyers, items].astype(float)
    return items, buyers, 1 - joined / joined.max(initial=1e-12)


def _smallest(scores: np.ndarray, count: int) -> tuple[np.ndarray, np.ndarray]:
    """Return the items and the types of the `count` lowest entries of `scores[type, item]`."""
    pairs = np.argpartition(scores, max(count - 1, 0), axis=None)[:count]
    return pairs % scores.shape[1], pairs // scores.shape[1]


class Family(NamedTuple):
    """A kind of random instance, with its words for an item and a buyer."""

    label: str
    nouns: tuple[str, str]
    layout: Callable[[Recipe, np.random.Generator], Layout] | None  # None if its size alone fixes it


FAMILIES = {
    "uniform": Family("Uniform random", ("item", "buyer"), _uniform),
    "regular": Family("Regular", ("item", "buyer"), _regular),
    "skewed": Family("Skewed popularity", ("item", "buyer"), _skewed),
    "geometric": Family("Drivers and riders", ("driver", "rider"), _geometric),
    "complete": Family("The paper's hard instance", ("item", "buyer"), None),
    "violins": Family("Violins and bows", ("item", "buyer"), None),
}


def generate(family: str, **options: Any) -> Instance:
    """Generate a random instance.

    Parameters
    ----------
    family : str
        "uniform", "regular", "skewed", "geometric" or "complete". The last reads only `items`.
    **options
        The fields of `Recipe`: `items`, `types`, `density`, `rounds`, `p`, `w`, `rate_spread`, `patience`,
        `item_timeout`, `seed`, `copies` and `periods`.

    Returns
    -------
    Instance
        The same one for the same options.

    Examples
    --------
    >>> import osmt
    >>> osmt.generate("uniform", items=4, types=3, density=0.5, seed=1)
    <Instance 'Uniform random, seed 1': 4 items, 3 buyer types, 6 edges, 3 rounds>
    """
    if not isinstance(family, str) or family not in FAMILIES:
        raise InstanceError(
            f"There is no family named {quoted(family)}. The families are {', '.join(FAMILIES)}."
        )
    label, (item_noun, buyer_noun), layout = FAMILIES[family]
    known = [field.name for field in fields(Recipe)]
    if unknown := [name for name in options if name not in known]:
        raise InstanceError(
            f"There is no option named {quoted(unknown[0])}. The options are {', '.join(known)}."
        )
    recipe = Recipe(**options)
    if isinstance(recipe.copies, Integral):
        recipe = replace(recipe, copies=(recipe.copies, recipe.copies))
    if family == "violins":
        return violins(recipe.items)
    if layout is None:
        description = f"Generated from the family {family}, with items {recipe.items}."
        return replace(hard_instance(recipe.items), description=description)
    _check_recipe(recipe)
    rng = np.random.default_rng(recipe.seed)
    items, buyers, closeness = layout(recipe, rng)
    order = np.lexsort((items, buyers))
    level = rng.random(len(order)) if closeness is None else closeness[order]
    p = _round_for_reading(recipe.p[0] + (recipe.p[1] - recipe.p[0]) * level, recipe.p)
    w = _round_for_reading(rng.uniform(*recipe.w, len(order)), recipe.w)
    rounds = _count_rounds(recipe)
    rates = 10 ** (recipe.rate_spread * rng.random(recipe.types))
    rates *= rounds / rates.sum()
    offline = [Item(f"{item_noun} {u + 1}", recipe.item_timeout) for u in range(recipe.items)]
    online = [
        BuyerType(f"{buyer_noun} {v + 1}", rate, recipe.patience) for v, rate in enumerate(rates.tolist())
    ]
    ends = zip(items[order].tolist(), buyers[order].tolist(), p, w, strict=True)
    edges = [Edge(offline[u].id, online[v].id, chance, weight) for u, v, chance, weight in ends]
    counts = rng.integers(*recipe.copies, recipe.items, endpoint=True).tolist()
    copies = {item.id: count for item, count in zip(offline, counts, strict=True)}
    name, periods = f"{label}, seed {recipe.seed}", _draw_periods(recipe, online, rng)
    return Instance(
        offline, online, edges, rounds, name, _describe(family, recipe), copies=copies, periods=periods
    )


def _count_rounds(recipe: Recipe) -> int:
    usual = min(recipe.types * sum(recipe.copies) // 2, limits.MAX_ROUNDS)
    return recipe.rounds or max(usual, recipe.periods)


def _draw_periods(recipe: Recipe, online: list[BuyerType], rng: np.random.Generator) -> list[Period]:
    if recipe.periods == 1:
        return []
    ends = [_count_rounds(recipe) * j // recipe.periods for j in range(recipe.periods + 1)]
    names, usual, periods = [buyer.id for buyer in online], [buyer.rate for buyer in online], []
    for j, (start, stop) in enumerate(pairwise(ends), 1):
        rates = 10 ** rng.random(recipe.types) * usual
        rates *= (stop - start) / rates.sum()
        periods.append(Period(f"period {j}", stop - start, dict(zip(names, rates.tolist(), strict=True))))
    return periods


def _describe(family: str, recipe: Recipe) -> str:
    """Write out every option in use, so that the instance can be made again whatever the defaults become."""

    def written(value: Any) -> str:
        if isinstance(value, tuple | list):
            return " to ".join(map(written, value))
        return "unset" if value is None else str(value).removesuffix(".0")

    unused = {"copies": max(recipe.copies) == 1, "periods": recipe.periods == 1}
    used = {name: value for name, value in vars(recipe).items() if not unused.get(name)}
    options = (f"{name.replace('_', ' ')} {written(value)}" for name, value in used.items())
    return f"Generated from the family {family}, with {', '.join(options)}."


def hard_instance(n: int) -> Instance:
    """Make the paper's complete graph: n items, types and rounds, with p = 1/n and w = 1. Its LP is n."""
    n = require_whole("The size of the complete instance", n, 1, math.isqrt(limits.MAX_EDGES))
    offline = [Item(f"item {u + 1}") for u in range(n)]
    online = [BuyerType(f"buyer {v + 1}", 1.0, n) for v in range(n)]
    edges = [Edge(item.id, buyer.id, 1 / n, 1.0) for buyer in online for item in offline]
    return Instance(offline, online, edges, n, f"Hard instance, n = {n}")


def violins(items: int) -> Instance:
    """Build an instance whose value lies on its worst edges, so that the frameworks rank as in the paper.

    It has pairs of a violin and a bow, and as many rounds as items. Students use up a violin. A collector
    might pay a fortune for it, unless the bow, which nobody else wants, catches their eye first.
    """
    items = require_whole("The number of violins and bows", items, 2, limits.MAX_ITEMS)
    if items % 2:
        raise InstanceError(f"Violins and bows come in pairs, so their number must be even, not {items}.")
    offline, online, edges = [], [], []
    for pair in range(1, items // 2 + 1):
        violin, bow, student, collector = (
            f"{noun} {pair}" for noun in ("violin", "bow", "student", "collector")
        )
        offline += [Item(violin), Item(bow)]
        online += [BuyerType(student, 1.75, 1), BuyerType(collector, 0.25, 2)]
        edges += [Edge(violin, student, 1, 1), Edge(violin, collector, 0.1, 2000), Edge(bow, collector, 1, 1)]
    description = f"{items} violins and bows. Students use up a violin, and its bow can distract a collector."
    return Instance(offline, online, edges, items, "Violins and bows", description)


def _round_for_reading(values: np.ndarray, bounds: tuple[float, float]) -> list[float]:
    """Round values to two or three digits, which read well on a projector."""
    decimals = 1 - math.floor(math.log10(bounds[1] * 0.999)) if bounds[1] > 0 else 0
    return np.clip(values.round(min(decimals, 15)), *bounds).tolist()


def _check_recipe(recipe: Recipe) -> None:
    require_whole("The number of items", recipe.items, 1, limits.MAX_ITEMS)
    require_whole("The number of types", recipe.types, 1, limits.MAX_TYPES)
    require_whole("The seed", recipe.seed, 0, limits.MAX_SEED)
    for name, count, most in (
        ("The number of rounds", recipe.rounds, limits.MAX_ROUNDS),
        ("The patience", recipe.patience, limits.MAX_TIMEOUT),
        ("The item timeout", recipe.item_timeout, limits.MAX_TIMEOUT),
    ):
        if count is not None:
            require_whole(name, count, 1, most)
    for name, share in (("density", recipe.density), ("rate spread", recipe.rate_spread)):
        if not is_between(share, 0, 1):
            raise InstanceError(f"The {name} must be from 0 to 1, not {quoted(share)}.")
    for name, ends, top in (("p", recipe.p, 1), ("w", recipe.w, limits.MAX_NUMBER)):
        is_pair = isinstance(ends, tuple | list) and len(ends) == 2
        if not (is_pair and is_between(ends[0], 0, top) and is_between(ends[1], ends[0], top)):
            raise InstanceError(
                f"The range of {name} must be two numbers that run upwards within 0 to {top:g}, "
                f"not {quoted(ends)}."
            )
    if not (isinstance(recipe.copies, tuple | list) and len(recipe.copies) == 2):
        raise InstanceError(f"The copies must be a number or a range of two, not {quoted(recipe.copies)}.")
    fewest = require_whole("The fewest copies", recipe.copies[0], 1, limits.MAX_COPIES)
    require_whole("The most copies", recipe.copies[1], fewest, limits.MAX_COPIES)
    rows = recipe.items + recipe.types + recipe.edge_count
    most = min(limits.MAX_PERIODS, recipe.rounds or limits.MAX_ROUNDS, max(limits.MAX_PERIOD_ROWS // rows, 1))
    require_whole("The number of periods", recipe.periods, 1, most)
    if recipe.edge_count > limits.MAX_EDGES:
        raise InstanceError(
            f"That makes {recipe.edge_count:,} edges; the limit is {limits.MAX_EDGES:,}. "
            "Lower the density or the size."
        )
