"""The prices of policies/priced.py: make several tables, measure each, and keep the best.

- All zero, which is greedy.
- Marginal: P_u(t, k) = P_u(t+1, k) + Σ_v (r_v/n) E[star_v(S with u at k) − star_v(S − u)], with S from the
  policy's own runs. It is usually best, but overshoots where items can stand in for each other.
- Nested: the same, with S the items dearer than u. Among stand-ins it sells the spare ones and keeps
  the last, as the protection levels of revenue management do.
- Separable and decomposed, in item_values.py. The first carries the theorem, and the second is for copies
  and periods.

A *watch* plays a table. It returns what the table earns, and the shelves that it meets on the way.
"""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from osmt.engine import states, transitions
from osmt.engine.streams import PREPARATION, stream_key
from osmt.engine.tables import BEST_SEQUENCE, Market, PolicyTables, knots_of, middles_of, one_knot
from osmt.model.instance import Instance
from osmt.model.lp import Solution
from osmt.planning import item_values, pricing
from osmt.planning.item_values import LABEL, MAX_PRICES
from osmt.planning.pricing import EVERY_ITEM, History
from osmt.planning.ranking import cached_stretches, rank_edges, worth_varies
from osmt.planning.sequence_program import solve_program
from osmt.support import progress

_PASSES = 4
_VISITS = 16_000_000  # edges looked at in one pass over sampled states
_VISITS_PER_TYPE = 6  # planning for a buyer costs this much, however few their edges
_EXACT_VISITS = 8_000_000  # up to here, every state is looked at
_MOST_SAMPLES, _FEWEST_RUNS = 400, 16  # states for each round
_FEWEST_LEVELS = 64  # numbers of probes left that get a price, even in a table that is short of room
_MAX_SEEN = 10_000_000
_MOST_PROGRAM_VERTICES = 2_400  # beyond this the sequence LP takes more than a few seconds
_CACHED_PRICES, _NEGLIGIBLE = 100_000, 1e-3  # a table that stays in the processor's cache; a share of reward
_SAFE_KNOTS = 10  # a table of so many seldom loses anything, so it gets the benefit of the doubt
_FEWEST_NESTED_KNOTS = 20
_MOST_HIDDEN = 0.005  # of the reward: no larger loss is put down to noise
_FEWEST_STATES = 8  # for each round, where each needs a knot
_MOST_EXACT_ITEMS = 12
_PIECES = 20  # of a pass, to report progress between


class Trial(NamedTuple):
    """A table of prices, and the mean reward that it was measured to earn."""

    tables: PolicyTables
    incomes: np.ndarray  # of each run, or the one exact value

    @property
    def mean(self) -> float:
        return float(self.incomes.mean())

    @property
    def stderr(self) -> float:
        return _stderr_of(self.incomes)


def _stderr_of(values: np.ndarray) -> float:
    return float(values.std(ddof=1)) / math.sqrt(len(values)) if len(values) > 1 else 0.0


class Prices(NamedTuple):
    """The table that was chosen."""

    tables: PolicyTables
    program_value: float | None  # of the sequence LP, if the separable table was among those tried


Watch = Callable[[PolicyTables], tuple[Trial, History]]


def best_prices(market: Market, paper: Solution, seed: int) -> Prices:
    """Make the tables that suit an instance, and return the one that earns most."""
    instance, levels = market.instance, _count_levels(market.instance)
    watch = _make_watch(market, seed, _count_samples(instance, every_count=False))
    zero = np.zeros((1, len(market.stars.owner), levels + 1))
    best, history = watch(PolicyTables(BEST_SEQUENCE, knot=one_knot(instance.rounds), price=zero))
    sample = watch
    if not instance.is_classic:
        # On other instances this table adds nothing to the passes, and can take ten times as long.
        decomposed = item_values.decomposed(market, _worths_at_duals(market, paper), levels)
        best = max(best, watch(decomposed.tables)[0], key=_mean)
        if not _is_small(instance):  # pricing every count of copies is dear, so passes see fewer states
            sample = _make_watch(market, seed, _count_samples(instance))
        history = sample(best.tables)[1]
    if _passes_can_follow(instance, history):
        best = _improve_by_passes(market, watch, sample, best, history)
    best = _coarser_if_as_good(market, watch, best)
    if not _uses_program(instance):
        return Prices(best.tables, None)

    with progress.part(LABEL, _PASSES, _PASSES + 1):
        program = solve_program(market, paper)
        tables, proven = item_values.separable(market, program.reach, levels)
        separable = watch(tables)[0]
    # Another table inherits the theorem only if it clears what that proves, beyond noise.
    replaces = best.mean > separable.mean and best.mean - 3 * best.stderr >= (proven or 0)
    value = None if proven is None else program.value
    return Prices((best if replaces else separable).tables, value)


def _worths_at_duals(market: Market, paper: Solution) -> np.ndarray:
    """Return each edge's w, less the duals of what a sale uses up, in the tightest LP that is affordable."""
    if _uses_program(market.instance):
        return solve_program(market, paper).worth
    stars, items = market.stars, len(market.wears)
    return stars.w - paper.duals[stars.item] - paper.duals[items + stars.item] / stars.p


def _improve_by_passes(market: Market, watch: Watch, sample: Watch, start: Trial, history: History) -> Trial:
    """Return the best of `start`, the marginal tables that follow from its `history`, and the nested table.

    `sample` finds the shelves for the next pass, and `watch` what a table earns.
    """
    best, price, levels = start, start.tables.price, _count_levels(market.instance)
    for done in range(_PASSES):
        with progress.part(LABEL, done, _PASSES + 1):
            fresh = _marginal_table(market, history, levels)
            price = (price + fresh) / 2 if done else fresh  # or passes would swing to and fro
            trial, history = sample(_tables_of(history.breaks, price))
            trial = trial if sample is watch else watch(trial.tables)[0]
        if trial.stderr and best is not start and trial.mean + 3 * trial.stderr < best.mean:
            break  # the passes have swung past their best, and sampled ones are dear
        best = max(best, trial, key=_mean)
    if nests := _list_nests(market, price):
        with progress.part(LABEL, _PASSES, _PASSES + 1):
            trial = watch(_tables_of(nests.breaks, _marginal_table(market, nests, levels)))[0]
        best = max(best, trial, key=_mean)
    return best


def _passes_can_follow(instance: Instance, history: History) -> bool:
    """Say whether `history` is fine enough to price on. With copies or periods, each round needs a knot."""
    if instance.is_classic:
        return True
    n = instance.rounds
    has_states = _is_small(instance) or _count_samples(instance) >= _FEWEST_STATES * n
    return has_states and _most_knots(instance) >= n and len(history.breaks) > n


def _mean(trial: Trial) -> float:
    return trial.mean


def _is_small(instance: Instance) -> bool:
    """Say whether every state can be priced in every round, with no sampling."""
    is_narrow = len(instance.offline) <= _MOST_EXACT_ITEMS and not states.obstacle(instance)
    return is_narrow and _exact_visits(instance) <= _EXACT_VISITS


def _uses_program(instance: Instance) -> bool:
    """Say whether the sequence LP, and a separable table with a knot for each round, are affordable."""
    vertices = len(instance.offline) + len(instance.online)
    # Where every probe succeeds, the benchmark LP has already solved it.
    is_affordable = vertices <= _MOST_PROGRAM_VERTICES or (instance.arrays.p == 1).all()
    return bool(is_affordable) and _most_knots(instance) >= instance.rounds


def _count_steps(instance: Instance) -> float:
    """Count the steps of all the passes."""
    visits = (
        _exact_visits(instance)
        if _is_small(instance)
        else _count_samples(instance) * _visits_per_state(instance)
    )
    return 2 * (_PASSES + 1) * visits


def _count_levels(instance: Instance) -> int:
    """Count the numbers of probes left that get a price. With more, a timeout is ignored.

    Stock can use up a long timeout, so there a table gives up knots to make room for it.
    """
    knots = min(instance.rounds, _SAFE_KNOTS) if instance.copies else instance.rounds
    room = MAX_PRICES // (int(instance.arrays.copies.sum()) * knots) - 1
    timeouts = states.numbering_of(instance).timeouts
    return max(1, *(timeout if timeout <= room else min(timeout, _FEWEST_LEVELS) for timeout in timeouts))


def _most_knots(instance: Instance) -> float:
    """Return the most knots that a table has room for."""
    return MAX_PRICES / (int(instance.arrays.copies.sum()) * (_count_levels(instance) + 1))


def _visits_per_state(instance: Instance, every_count: bool = True) -> float:
    """Count the edges looked at in pricing one state, for `every_count` of copies or just for one.

    Taking an item out of a long sequence redoes much of its table.
    """
    a = instance.arrays
    degree, unsure = (np.bincount(types, minlength=len(a.rate)) for types in (a.type, a.type[a.p < 1]))
    length = np.minimum(a.patience, unsure)  # the most refusals in a sequence
    columns = np.where(a.patience < degree, a.patience, 1)  # of its table
    counts = np.bincount(a.type, a.copies[a.item], len(degree)) if every_count else degree
    edges = float(counts @ np.maximum(length * columns / 12, 1)) * _count_levels(instance)
    return _VISITS_PER_TYPE * len(degree) + edges


def _exact_visits(instance: Instance) -> float:
    """Count the edges looked at in one pass over every state and round."""
    return states.count_states(instance) * instance.rounds * _visits_per_state(instance)


def _count_samples(instance: Instance, every_count: bool = True) -> int:
    """Choose how many states one pass looks at."""
    items, n = len(instance.offline), instance.rounds
    most = min(_VISITS / _visits_per_state(instance, every_count), _MOST_SAMPLES * n, _MAX_SEEN / items)
    if instance.is_classic and _most_knots(instance) <= n:  # each state may then start a knot of its own
        most = min(most, _most_knots(instance))
    return max(int(most), _FEWEST_RUNS)


def _tables_of(breaks: np.ndarray, price: np.ndarray) -> PolicyTables:
    return PolicyTables(BEST_SEQUENCE, knot=knots_of(breaks), price=price)


def _coarser_if_as_good(market: Market, watch: Watch, fine: Trial) -> Trial:
    """Cut a large table down to a few knots, unless it then earns measurably less.

    That plays twice as fast on a large graph, whose full table would be fetched from memory.
    """
    price = fine.tables.price
    cached = _CACHED_PRICES // price[0].size if worth_varies(market) else cached_stretches(market)
    for knots in sorted({max(cached, 2), max(cached, _SAFE_KNOTS)}):
        if len(price) <= knots or _is_small(market.instance):
            break
        middles = middles_of(len(price), knots)
        knot = fine.tables.knot * knots // len(price)
        coarse = watch(PolicyTables(BEST_SEQUENCE, knot=knot, price=price[middles]))[0]
        # Both tables met the same luck, so their difference is measured far better than either.
        noise = min(2 * _stderr_of(fine.incomes - coarse.incomes), _MOST_HIDDEN * fine.mean)
        if coarse.mean >= fine.mean * (1 - _NEGLIGIBLE) - (noise if knots >= _SAFE_KNOTS else 0):
            return coarse
    return fine


def _make_watch(market: Market, seed: int, samples: int) -> Watch:
    """Make a watch that sees every state of a small instance, and otherwise about so many `samples`."""
    return (
        partial(_watch_exactly, market)
        if _is_small(market.instance)
        else _make_sampled_watch(market, seed, samples)
    )


def _watch_exactly(market: Market, tables: PolicyTables) -> tuple[Trial, History]:
    """Watch a table by carrying every state's chance through the rounds."""
    stars, every, tables = market.stars, states.all_states(market.instance), rank_edges(market, tables)
    mass, probes = np.zeros((stars.rounds + 1, len(every.left))), np.zeros(len(stars.p))
    mass[0, -1] = 1.0
    with market.workspace() as (scratch, table, _):
        follow_rounds = transitions.follow_rounds.for_work(_count_steps(market.instance))
        follow_rounds(stars, tables, every, 0, mass, probes, scratch, table)
    breaks, (rounds, rows) = np.arange(stars.rounds + 1), np.nonzero(mass[:-1])
    first, only = np.searchsorted(rounds, breaks), np.full(len(rows), EVERY_ITEM)
    history = History(breaks, first, rows.copy(), mass[rounds, rows], only, every.left, every.copies)
    return Trial(tables, np.array([probes @ (stars.p * stars.w)])), history


def _make_sampled_watch(market: Market, seed: int, samples: int) -> Watch:
    """Make a watch that plays runs, and looks at each once in `gap` rounds.

    The runs' offsets cover the rounds evenly.
    """
    stars, n = market.stars, market.stars.rounds
    # A watched round costs as much as an arrival of every type, so a longer gap buys more runs for little.
    gap = min(max(len(stars.patience) // 4, math.ceil(_FEWEST_RUNS * n / samples)), n)
    runs = max(samples * gap // n, _FEWEST_RUNS)
    runs -= runs % gap if runs > gap else 0
    offsets = middles_of(gap, runs)
    watched = (offsets[:, None] + gap * np.arange(math.ceil(n / gap))).ravel()
    rows = np.argsort(watched, kind="stable")[: np.count_nonzero(watched < n)]
    rounds, first, counts = np.unique(watched[rows], return_index=True, return_counts=True)
    breaks, weight = np.array([0, *rounds[1:], n]), np.repeat(1 / counts, counts)
    key = stream_key(seed, PREPARATION)

    def watch(tables: PolicyTables) -> tuple[Trial, History]:
        tables = rank_edges(market, tables)
        seen = np.zeros((2, runs, len(watched) // runs, len(market.wears)), dtype=np.int32)
        incomes, shelf = np.zeros(runs), np.zeros((2, len(market.wears)), dtype=np.int32)
        watch_runs = pricing.watch_runs.for_work(_count_steps(market.instance))
        with market.workspace() as (scratch, table, _):
            for span in _cut_into_spans(0, runs):
                progress.report(LABEL)
                watch_runs(stars, tables, key, span, gap, offsets, seen, incomes, shelf, scratch, table)
        only, shelves = np.full(len(rows), EVERY_ITEM), seen.reshape(2, len(watched), -1)
        return Trial(tables, incomes), History(
            breaks, np.append(first, len(rows)), rows, weight, only, *shelves
        )

    return watch


def _list_nests(market: Market, marginal: np.ndarray) -> History | None:
    """List for each item the shelf of it and all dearer ones. Return None if that leaves too few knots."""
    stars, n, items = market.stars, market.stars.rounds, len(market.wears)
    knots = n if _is_small(market.instance) else min(_count_samples(market.instance) // items, n)
    if knots < (min(n, _FEWEST_NESTED_KNOTS) if market.instance.is_classic else n):
        return None
    fresh = marginal[0, stars.first_copy[:-1], np.minimum(stars.item_timeout, marginal.shape[2] - 1)]
    rank = np.argsort(np.argsort(-fresh, kind="stable"))
    left = np.where(rank <= rank[:, None], stars.item_timeout, 0).astype(np.int32)
    cases, ends = np.tile(np.arange(items), knots), np.arange(knots + 1)
    return History(
        breaks=ends * n // knots,
        first=ends * items,
        row=cases,
        weight=np.ones(len(cases)),
        only=cases,
        left=left,
        copies=np.tile(stars.copies, (items, 1)),
    )


def _marginal_table(market: Market, history: History, levels: int) -> np.ndarray:
    """Price the items on the shelves of `history`. Row k is their worth to the buyers after knot k."""
    stars, varies, ceiling = market.stars, worth_varies(market), item_values.ceilings(market)
    price = np.zeros((len(history.breaks) - 1, len(stars.owner), levels + 1))
    ranking = np.arange(len(stars.p), dtype=np.uint32)
    fill = pricing.fill_marginal_prices.for_work(_count_steps(market.instance))
    with market.workspace() as (scratch, table, _):
        for span in reversed(_cut_into_spans(1, len(price), 1 if _is_small(market.instance) else _PIECES)):
            progress.report(LABEL)
            fill(stars, history, span, varies, ceiling, ranking, price, scratch, table)
    return price


def _cut_into_spans(start: int, stop: int, pieces: int = _PIECES) -> list[tuple[int, int]]:
    """Cut a range into so many pieces at most."""
    step = max(math.ceil((stop - start) / pieces), 1)
    return [(first, min(first + step, stop)) for first in range(start, stop, step)]
