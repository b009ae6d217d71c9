"""A population of simulated runs, paused between rounds so that a policy can be calibrated on it."""

import math
from typing import Any, NamedTuple

import numpy as np

from osmt.engine import lockstep, records
from osmt.engine.boxes import BoxTables, Scratch
from osmt.engine.jit import inlined, kernel
from osmt.engine.loop import gather_safe_star, play
from osmt.engine.reach import box_reach
from osmt.engine.runner import play_span, work_per_run
from osmt.engine.small_stars import unpack
from osmt.engine.streams import PREPARATION, stream_key
from osmt.engine.subsets import GROUPS, NARROW, Census, count_subsets, take_census
from osmt.engine.tables import Market, PolicyTables, Stars
from osmt.model.lp import Solution

_MOST_RUNS = 20_000
_STEP = 1_000_003  # a prime above any number of copies
_MOST_EXTRA_WORK, _MOST_CELLS = 500_000_000, 20_000_000
_MOST_COPY_DRAWS, _FEWEST_RUNS = 80_000_000, 200


class MeanReach(NamedTuple):
    """Each edge's mean chance of being reached, over the runs in which its item is safe."""

    beta: np.ndarray  # NaN where there are none
    noise: np.ndarray
    pull: np.ndarray  # [edge, group]: how far each group of runs moved β


def population_sizes(solution: Solution) -> np.ndarray:
    """Choose how many runs to measure each type on.

    On a large instance the errors of many edges average out, so few will do. That fails where a type, or an
    item that it may buy, holds much of the value. Those types get more, as far as the work allows.
    """
    instance, a, used = solution.instance, solution.instance.arrays, solution.g > 0
    degree = np.bincount(a.type[used], minlength=len(a.rate))
    knots = min(instance.rounds, 47 + len(a.arrival))
    playing, measuring = 15 * instance.rounds, knots * degree * np.where(degree > NARROW, 20, 1)
    affordable = _MOST_RUNS * math.sqrt(1_500 / (playing + measuring.sum()))
    usual = int(np.clip(affordable, _FEWEST_RUNS, _MOST_RUNS))

    value = solution.edge_values / (solution.value or 1.0)
    share = np.bincount(a.type, value, len(a.rate)).astype(float)
    np.maximum.at(share, a.type[used], np.bincount(a.item, value)[a.item[used]])
    wanted = np.minimum(_MOST_RUNS * share, _MOST_CELLS / len(instance.offline))
    work = wanted.max() * (playing + knots * len(instance.offline)) + wanted @ measuring
    sizes = np.maximum(wanted * min(_MOST_EXTRA_WORK / max(work, 1), 1), usual)
    if instance.copies:  # each of them is looked at for each knot
        sizes = np.minimum(sizes, max(_MOST_COPY_DRAWS / (knots * a.copies.sum()), _FEWEST_RUNS))
    return sizes.astype(np.int64)


class Population:
    """Runs that are played side by side. Type v is measured on the first `sizes[v]` of them."""

    def __init__(self, market: Market, sizes: np.ndarray, seed: int) -> None:
        self._market, self._sizes, self._seed, self._round = market, sizes, seed, 0
        self._items = records.new_items(market.stars, int(sizes.max()))
        # A copy is discarded when its chance of having escaped every coin so far falls below its draw.
        shape = (len(self._items.gone_at), len(market.stars.owner))
        self._draws = 1 - np.random.default_rng(seed).random(shape, dtype=np.float32)
        self._survival = np.ones(shape[1])

    def advance(self, tables: PolicyTables, stop: int) -> None:
        """Play every run up to the start of round `stop`, by tables whose one knot covers those rounds."""
        self._schedule_discards(tables.survival[1], stop)
        tables = tables._replace(survival=np.zeros((0, 0)))
        key = stream_key(self._seed, PREPARATION, self._round)
        market, runs, rounds = self._market, len(self._items.gone_at), (self._round, stop)
        work = runs * work_per_run(market, tables)
        if lockstep.applies(market) and not play.runs_compiled(work / lockstep.SPEEDUP):
            lockstep.advance(market, tables, key, rounds, self._items)
        else:
            play_span(
                play.for_work(work), market, tables, key, np.zeros(runs), rounds=rounds, items=self._items
            )
        self._round = stop

    def _schedule_discards(self, keep: np.ndarray, stop: int) -> None:
        """Bring forward the end of each copy that loses a coin before round `stop`.

        `keep` is, for each item, a copy's chance of losing none. The chance falls linearly over these rounds.
        """
        stars, length = self._market.stars, stop - self._round
        before = self._survival.astype(np.float32)
        self._survival *= keep[stars.owner]
        after = self._survival.astype(np.float32)
        doomed = np.flatnonzero(self._draws > after)
        copy, draws = doomed % len(after), self._draws.reshape(-1)
        lasts = length * (before[copy] - draws[doomed]) / (before[copy] - after[copy])
        gone_at = (self._items.copy_gone_at if stars.stocked else self._items.gone_at).reshape(-1)
        ends = self._round + np.minimum(lasts, length - 1).astype(np.int32) + 1
        gone_at[doomed], draws[doomed] = np.minimum(gone_at[doomed], ends), 0

    def mean_reach(self) -> MeanReach:
        """Measure each edge's chance of being reached in this round, given that it is shown."""
        market, stars = self._market, self._market.stars
        sums = np.zeros((3, len(stars.p), GROUPS))
        gone_at, t = self._items.gone_at, self._round
        if stars.stocked:  # copies are alike, so any will do for the one shown; a new one has new luck
            shown = stars.first_copy[:-1] + t * _STEP % stars.copies.astype(int)
            gone_at = self._items.copy_gone_at.take(shown, axis=1)
        degree = np.diff(stars.start)
        cases = np.where(degree > NARROW, 10 * self._sizes, GROUPS << np.minimum(degree, NARROW))
        sum_reach = _sum_reach.for_work(min(stars.rounds, 64) * float(cases @ degree))
        with market.workspace() as (scratch, _, ask):
            sum_reach(stars, market.box, gone_at, self._sizes, t, take_census(gone_at, t), sums, scratch, ask)
        runs, total, squares = sums.sum(axis=2)
        with np.errstate(divide="ignore", invalid="ignore"):
            beta = total / runs
            # The second term allows for safe sets too rare to have been seen at all.
            noise = np.sqrt(np.maximum(squares / runs - beta**2, 0) / runs) + stars.g / runs
        pull = (sums[1] - np.nan_to_num(beta)[:, None] * sums[0]) / np.maximum(runs, 1)[:, None]
        return MeanReach(beta, noise, pull)


@kernel
def _sum_reach(
    stars: Stars,
    box: BoxTables,
    gone_at: np.ndarray,
    sizes: np.ndarray,
    t: int,
    census: Census,
    sums: np.ndarray,
    scratch: Scratch,
    ask: Any,
) -> None:
    """Add up each safe edge's chance of being reached in round t, over the runs of a population.

    Parameters
    ----------
    stars, box
        The instance and the black box.
    gone_at, sizes, t
        A row for each run, the number of rows to use for each type, and the round.
    census
        The same rows. A narrow star asks the box once for each safe subset that it counts.
    sums
        Receives, as [moment, edge, group of runs], the count, the sum and the sum of squares.
    scratch, ask
        Working space, and the way to a user's box.
    """
    for v in range(len(stars.patience)):
        first, degree = stars.start[v], stars.start[v + 1] - stars.start[v]
        if degree > NARROW:
            for run in range(sizes[v]):
                size = gather_safe_star(stars, v, t, gone_at[run], scratch.star)
                box_reach(box, stars.g, stars.p, v, size, scratch, ask)
                for e in scratch.star[:size]:
                    _add_reach(sums, e, run % GROUPS, 1, scratch.reach[e])
        elif degree:
            count_subsets(stars, v, sizes[v], census)
            for subset in range(1 << degree):
                if census.counts[subset].sum():
                    size = unpack(subset, first, scratch.star)
                    box_reach(box, stars.g, stars.p, v, size, scratch, ask)
                    for e in scratch.star[:size]:
                        for group in range(GROUPS):
                            _add_reach(sums, e, group, census.counts[subset, group], scratch.reach[e])


@inlined
def _add_reach(sums: np.ndarray, e: int, group: int, runs: int, reach: float) -> None:
    """Count so many `runs` of a group, in each of which edge e is reached with chance `reach`."""
    sums[0, e, group] += runs
    sums[1, e, group] += runs * reach
    sums[2, e, group] += runs * (reach * reach)
