"""The prices of policies/priced.py: make several tables, measure each, and keep the best.

- All zero, which is greedy.
- Marginal: P_u(t, k) = P_u(t+1, k) + Σ_v (r_v/n) E[star_v(S with u at k) − star_v(S − u)], with S from the
  policy's own runs. It is usually best, but overshoots where items can stand in for each other.
- Nested: the same, with S the items dearer than u. Among stand-ins it sells the spare ones and keeps
  the last, as the protection levels of revenue management do.
- Separable and decomposed, in item_values.py. The first carries the theorem. The second is tried only with
  copies or periods, so that other instances keep their seeded runs.
"""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from osmt.engine import states, transitions
from osmt.engine.streams import PREPARATION, stream_key
from osmt.engine.tables import BEST_SEQUENCE, Market, PolicyTables, knots_of, one_knot
from osmt.model.instance import Instance
from osmt.model.lp import Solution
from osmt.planning import item_values, pricing
from osmt.planning.item_values import LABEL, MAX_PRICES
from osmt.planning.pricing import EVERY_ITEM, History
from osmt.planning.sequence_program import program_seconds, solve_program
from osmt.support import progress

_PASSES = 4
_VISITS = 16_000_000  # edges looked at in one pass over sampled states
_EXACT_VISITS = 4_000_000  # up to here, every state is looked at
_MOST_SAMPLES, _FEWEST_RUNS = 400, 16  # states for each round
_MAX_LEVELS = 64  # an item with more probes left is priced as if it had no timeout
_MAX_SEEN, _MAX_RANKED = 10_000_000, 2_000_000
_PROGRAM_SECONDS = 4  # by its estimate, never by the clock, so that a seed repeats
_CACHED_RANKS, _NEGLIGIBLE = 100_000, 2e-4  # a ranking that stays in the processor's cache; a share of reward
_FEWEST_NESTED_KNOTS = 20
_FEWEST_STATES = 8  # for each round, where each needs a knot
_MOST_EXACT_ITEMS = 12
_PIECES = 20  # of a pass, to report progress between


class Trial(NamedTuple):
    tables: PolicyTables
    mean: float
    stderr: float


class Prices(NamedTuple):
    tables: PolicyTables
    program_value: float | None  # of the sequence LP, if the separable table was among those tried


Watch = Callable[[PolicyTables], tuple[Trial, History]]


def best_prices(market: Market, paper: Solution, seed: int) -> Prices:
    instance, levels = market.instance, _levels(market.instance)
    watch: Watch = partial(_watch_exactly, market)
    if not is_small(instance):
        watch = _sampler(market, seed, _samples(instance, every_count=False))
    zero = np.zeros((1, len(market.stars.owner), levels + 1))
    best, history = watch(PolicyTables(BEST_SEQUENCE, knot=one_knot(instance.rounds), price=zero))
    if instance.is_classic:
        best = _after_passes(market, watch, watch, best, history)
    else:
        best = _with_stock_or_periods(market, paper, seed, watch, best)
    best = _coarser_if_as_good(market, watch, best)
    if not uses_program(instance):
        return Prices(ranked(market, best.tables), None)

    with progress.part(LABEL, _PASSES, _PASSES + 1):
        program = solve_program(market, paper)
        tables, proven = item_values.separable(market, program.reach, levels)
        separable = watch(tables)[0]
    # Another table inherits the theorem only if it clears what that proves, beyond noise.
    replaces = best.mean > separable.mean and best.mean - 3 * best.stderr >= (proven or 0)
    value = None if proven is None else program.value
    return Prices(ranked(market, (best if replaces else separable).tables), value)


def _with_stock_or_periods(market: Market, paper: Solution, seed: int, watch: Watch, greedy: Trial) -> Trial:
    """The decomposed table, and then the passes, which here need a knot for each round."""
    instance, stars, items = market.instance, market.stars, len(market.wears)
    if uses_program(instance):
        others = solve_program(market, paper).worth
    else:
        others = stars.w - paper.duals[stars.item] - paper.duals[items + stars.item] / stars.p
    best = max(greedy, watch(item_values.decomposed(market, others, _levels(instance)).tables)[0], key=_mean)
    if (
        min(_most_knots(instance), math.inf if is_small(instance) else _samples(instance) / _FEWEST_STATES)
        < stars.rounds
    ):
        return best
    sample = watch if is_small(instance) else _sampler(market, seed, _samples(instance))
    history = sample(best.tables)[1]
    return _after_passes(market, watch, sample, best, history) if len(history.breaks) > stars.rounds else best


def _after_passes(market: Market, watch: Watch, sample: Watch, start: Trial, history: History) -> Trial:
    """The best of `start` and the marginal and nested tables. `sample` may see fewer states than `watch`."""
    best, price, levels = start, start.tables.price, _levels(market.instance)
    for done in range(_PASSES):
        with progress.part(LABEL, done, _PASSES + 1):
            fresh = _marginal_table(market, history, levels)
            price = (price + fresh) / 2 if done else fresh  # or passes would swing to and fro
            trial, history = sample(_thinned(market, history.breaks, price))
            trial = trial if sample is watch else watch(trial.tables)[0]
        if trial.stderr and best is not start and trial.mean + 3 * trial.stderr < best.mean:
            break  # the passes have swung past their best, and sampled ones are dear
        best = max(best, trial, key=_mean)
    if nests := _nests(market, price):
        with progress.part(LABEL, _PASSES, _PASSES + 1):
            trial = watch(_thinned(market, nests.breaks, _marginal_table(market, nests, levels)))[0]
        best = max(best, trial, key=_mean)
    return best


def _mean(trial: Trial) -> float:
    return trial.mean


def ranked(market: Market, tables: PolicyTables) -> PolicyTables:
    """Sort each star once for each knot, so that no arrival has to. Wear or stock would change the order."""
    stars, knots = market.stars, max(len(tables.price), 1)
    if len(tables.price) and (_varies(market) or knots > _most_ranked_knots(market)):
        return tables
    price = tables.price[:, stars.item, -1] if len(tables.price) else np.zeros((1, len(stars.p)))
    ranking = np.array([np.lexsort((row - stars.w, market.types)) for row in price], dtype=np.uint32)
    return tables._replace(ranking=ranking)


def is_small(instance: Instance) -> bool:
    is_narrow = len(instance.offline) <= _MOST_EXACT_ITEMS and not states.obstacle(instance)
    return is_narrow and _exact_visits(instance) <= _EXACT_VISITS


def uses_program(instance: Instance) -> bool:
    return program_seconds(instance) <= _PROGRAM_SECONDS and _most_knots(instance) >= instance.rounds


def pricing_seconds(instance: Instance) -> float:
    """Roughly the time that `best_prices` takes."""
    updates = instance.rounds * float(instance.arrays.copies[instance.arrays.item].sum()) * _levels(instance)
    by_item = (
        0 if instance.is_classic else instance.rounds * 1e-4 + min(updates, item_values.MAX_UPDATES) * 5e-8
    )
    return 0.02 + by_item + _work(instance) * 2e-8 + uses_program(instance) * program_seconds(instance)


def table_shapes(instance: Instance) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """For costs, per type: its edges, the most failures in a sequence, and the columns of its table."""
    a = instance.arrays
    degree, unsure = (np.bincount(types, minlength=len(a.rate)) for types in (a.type, a.type[a.p < 1]))
    return degree, np.minimum(a.patience, unsure), np.where(a.patience < degree, a.patience, 1)


def _work(instance: Instance) -> float:
    """The steps of all the passes."""
    visits = _exact_visits(instance) if is_small(instance) else _samples(instance) * _visits(instance)
    return 2 * (_PASSES + 1) * visits


def _levels(instance: Instance) -> int:
    return min(max(1, *states.numbering_of(instance).timeouts), _MAX_LEVELS)


def _varies(market: Market) -> bool:
    """Whether the worth of a sale depends on the shelf."""
    return bool(market.wears.any()) or market.stars.stocked


def _most_knots(instance: Instance) -> float:
    return MAX_PRICES / (int(instance.arrays.copies.sum()) * (_levels(instance) + 1))


def _visits(instance: Instance, every_count: bool = True) -> float:
    """The work of pricing one state. Taking out an item of a long sequence redoes much of its table."""
    a, (degree, length, columns) = instance.arrays, table_shapes(instance)
    counts = np.bincount(a.type, a.copies[a.item], len(degree)) if every_count else degree
    return len(degree) + float(counts @ np.maximum(length * columns / 12, 1)) * _levels(instance)


def _exact_visits(instance: Instance) -> float:
    return states.count_states(instance) * instance.rounds * _visits(instance)


def _samples(instance: Instance, every_count: bool = True) -> int:
    """How many states one pass looks at."""
    items, n = len(instance.offline), instance.rounds
    knots = _most_knots(instance) if instance.is_classic else math.inf
    most = min(
        _VISITS / _visits(instance, every_count),
        _MOST_SAMPLES * n,
        _MAX_SEEN / items,
        math.inf if knots > n else knots,
    )
    return max(int(most), _FEWEST_RUNS)


def _most_ranked_knots(market: Market) -> int:
    return max(_MAX_RANKED // max(len(market.edges), 1), 20)


def _thinned(market: Market, breaks: np.ndarray, price: np.ndarray) -> PolicyTables:
    """Prices move slowly, so keep only as many knots as can be ranked."""
    step = 1 if _varies(market) else math.ceil(len(price) / _most_ranked_knots(market))
    firsts = np.arange(0, len(price), step)
    middles = (firsts + np.minimum(firsts + step, len(price))) // 2
    return PolicyTables(
        BEST_SEQUENCE, knot=knots_of(np.append(breaks[firsts], breaks[-1])), price=price[middles]
    )


def _coarser_if_as_good(market: Market, watch: Watch, fine: Trial) -> Trial:
    """Few knots play twice as fast on a large graph, whose full ranking would be fetched from memory."""
    price, knots = fine.tables.price, max(_CACHED_RANKS // max(len(market.edges), 1), 2)
    if len(price) <= knots or _varies(market) or is_small(market.instance):
        return fine
    middles = (2 * np.arange(knots) + 1) * len(price) // (2 * knots)
    knot = fine.tables.knot * knots // len(price)
    coarse = watch(PolicyTables(BEST_SEQUENCE, knot=knot, price=price[middles]))[0]
    return coarse if coarse.mean >= fine.mean * (1 - _NEGLIGIBLE) else fine


def _watch_exactly(market: Market, tables: PolicyTables) -> tuple[Trial, History]:
    stars, every = market.stars, states.all_states(market.instance)
    mass, probes = np.zeros((stars.rounds + 1, len(every.left))), np.zeros(len(stars.p))
    mass[0, -1] = 1.0
    with market.workspace() as (scratch, table, _):
        transitions.follow_rounds.for_work(_work(market.instance))(
            stars, tables, every, 0, mass, probes, scratch, table
        )
    breaks, (rounds, rows) = np.arange(stars.rounds + 1), np.nonzero(mass[:-1])
    first, only = np.searchsorted(rounds, breaks), np.full(len(rows), EVERY_ITEM)
    history = History(breaks, first, rows.copy(), mass[rounds, rows], only, every.left, every.copies)
    return Trial(tables, float(probes @ (stars.p * stars.w)), 0.0), history


def _sampler(market: Market, seed: int, samples: int) -> Watch:
    """Each run is watched once in `gap` rounds. Their offsets cover the rounds evenly."""
    stars, n = market.stars, market.stars.rounds
    # A watched round costs as much as an arrival of every type, so a longer gap buys more runs for little.
    gap = min(max(len(stars.patience) // 4, math.ceil(_FEWEST_RUNS * n / samples)), n)
    runs = max(samples * gap // n, _FEWEST_RUNS)
    runs -= runs % gap if runs > gap else 0
    offsets = (2 * np.arange(runs) + 1) * gap // (2 * runs)
    watched = (offsets[:, None] + gap * np.arange(math.ceil(n / gap))).ravel()
    rows = np.argsort(watched, kind="stable")[: np.count_nonzero(watched < n)]
    rounds, first, counts = np.unique(watched[rows], return_index=True, return_counts=True)
    breaks, weight = np.array([0, *rounds[1:], n]), np.repeat(1 / counts, counts)
    key = stream_key(seed, PREPARATION)

    def watch(tables: PolicyTables) -> tuple[Trial, History]:
        seen = np.zeros((2, runs, len(watched) // runs, len(market.wears)), dtype=np.int32)
        incomes, shelf = np.zeros(runs), np.zeros((2, len(market.wears)), dtype=np.int32)
        with market.workspace() as (scratch, table, _):
            for span in _spans(0, runs):
                progress.report(LABEL)
                pricing.watch_runs.for_work(_work(market.instance))(
                    stars, tables, key, span, gap, offsets, seen, incomes, shelf, scratch, table
                )
        trial = Trial(tables, float(incomes.mean()), float(incomes.std(ddof=1)) / math.sqrt(runs))
        only, shelves = np.full(len(rows), EVERY_ITEM), seen.reshape(2, len(watched), -1)
        return trial, History(breaks, np.append(first, len(rows)), rows, weight, only, *shelves)

    return watch


def _nests(market: Market, marginal: np.ndarray) -> History | None:
    """For each item, the shelf of it and all dearer ones. None where that leaves too few knots."""
    stars, n, items = market.stars, market.stars.rounds, len(market.wears)
    knots = n if is_small(market.instance) else min(_samples(market.instance) // items, n)
    if knots < (min(n, _FEWEST_NESTED_KNOTS) if market.instance.is_classic else n):
        return None
    fresh = marginal[0, stars.first_copy[:-1], np.minimum(stars.item_timeout, marginal.shape[2] - 1)]
    rank = np.argsort(np.argsort(-fresh, kind="stable"))
    left = np.where(rank <= rank[:, None], stars.item_timeout, 0).astype(np.int32)
    cases, ends = np.tile(np.arange(items), knots), np.arange(knots + 1)
    return History(
        ends * n // knots,
        ends * items,
        cases,
        np.ones(len(cases)),
        cases,
        left,
        np.tile(stars.copies, (items, 1)),
    )


def _marginal_table(market: Market, history: History, levels: int) -> np.ndarray:
    """Row k is what each item is worth to the buyers after knot k."""
    stars, varies, ceiling = market.stars, _varies(market), item_values.ceilings(market)
    price = np.zeros((len(history.breaks) - 1, len(stars.owner), levels + 1))
    ranking = np.arange(len(stars.p), dtype=np.uint32)
    fill = pricing.fill_marginal_prices.for_work(_work(market.instance))
    with market.workspace() as (scratch, table, _):
        for span in reversed(_spans(1, len(price), 1 if is_small(market.instance) else _PIECES)):
            progress.report(LABEL)
            fill(stars, history, span, varies, ceiling, ranking, price, scratch, table)
    return price


def _spans(start: int, stop: int, pieces: int = _PIECES) -> list[tuple[int, int]]:
    step = max(math.ceil((stop - start) / pieces), 1)
    return [(first, min(first + step, stop)) for first in range(start, stop, step)]
