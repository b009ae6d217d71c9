"""Calling the round loop: many runs on a pool of threads, one run with its events, or a population."""

import os
import sys
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

import numpy as np

from osmt.engine import records
from osmt.engine.alias import alias_table, draw_many
from osmt.engine.batches import Batch, Played, batches_of, new_played
from osmt.engine.loop import play
from osmt.engine.records import Items, Log, Tally
from osmt.engine.streams import ARRIVALS, EVALUATION, ManyStreams, stream_key
from osmt.engine.tables import Market, PolicyTables
from osmt.model.instance import Instance
from osmt.support import progress

T = TypeVar("T")

# A batch is a few hundredths of a second: short enough to abandon, long enough to hide Python's share.
_BATCH_WORK = 4_000_000
_PYTHON_SLOWDOWN = 300


def default_workers() -> int:
    """Count the processors that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def work_per_run(market: Market, tables: PolicyTables) -> float:
    """Estimate the steps in one run: roughly, the edges that it looks at."""
    stars = market.stars
    star_size = float(market.mean_arrival @ np.diff(stars.start))
    tallying = len(stars.owner) + len(stars.p) / 8
    return stars.rounds * (8 + star_size * (6 if tables.alpha or len(tables.schedule) else 1)) + tallying


def play_span(
    loop: Callable[..., None],
    market: Market,
    tables: PolicyTables,
    key: np.uint64,
    rewards: np.ndarray,
    *,
    first_run: int = 0,
    rounds: tuple[int, int] | None = None,
    items: Items | None = None,
    log: Log | None = None,
) -> Tally:
    """Play `len(rewards)` runs on this thread, write their rewards, and return their tally.

    Parameters
    ----------
    loop
        The kernel `play`, compiled or not.
    market, tables
        The instance with its black box, and the policy.
    key, first_run
        The key of the random streams, and the number of the first run.
    rounds, items
        To play only some of the rounds: their span, and the shelves that carry the runs between calls.
    log
        Receives the events.
    """
    stars = market.stars
    tally = records.new_tally(stars.rounds, len(stars.item_timeout), len(stars.p))
    outputs = (items or records.new_items(stars, 1), rewards, tally, records.new_counters(stars))
    with market.workspace() as workspace:
        span = rounds or (0, stars.rounds)
        loop(
            stars,
            market.box,
            market.small,
            tables,
            key,
            first_run,
            span,
            *outputs,
            log or records.new_log(),
            *workspace,
        )
    return tally


def play_runs(market: Market, tables: PolicyTables, runs: int, seed: int, workers: int, label: str) -> Played:
    """Simulate a policy on a pool of threads, and report progress under `label`.

    Batches are cut and added up alike for any number of workers, so the result does not depend on it.
    """
    played, key = new_played(market.instance, len(market.edges), runs), stream_key(seed, EVALUATION)
    work = work_per_run(market, tables)
    size = max(1, int(_BATCH_WORK / (work * (_PYTHON_SLOWDOWN if market.questioner else 1))))
    batches, loop = batches_of(runs, size), play.for_work(runs * work)
    play_span(loop, market, tables, key, np.zeros(0))  # any wait for the compiler is shown from this thread

    def play_batch(batch: Batch) -> Tally:
        rewards = played.rewards[batch.first : batch.stop]
        return play_span(loop, market, tables, key, rewards, first_run=batch.first)

    # Python holds the GIL, in a user's box or the uncompiled loop, so threads would only slow it down.
    alone = market.questioner or loop is not play or runs <= size
    tallies = _map_in_order(play_batch, batches, 1 if alone else workers)
    for batch, tally in zip(batches, tallies, strict=True):
        played.add(batch, tally)
        progress.report(label, batch.stop / runs)
    return played


def buyers_of(instance: Instance, seed: int, first_run: int, runs: int) -> np.ndarray:
    """Return, as [run, round], the types that every policy meets with this seed."""
    alias = alias_table(instance.arrays.arrival)
    streams = ManyStreams(stream_key(seed, EVALUATION), first_run + np.arange(runs), ARRIVALS)
    rows = instance.arrays.period[: instance.rounds].astype(np.int64) * alias.shape[1]
    return draw_many(alias.ravel(), rows, alias.shape[1], streams.bits_ahead(instance.rounds))


def play_logged(
    market: Market, tables: PolicyTables, seed: int, run: int, most_rows: int = sys.maxsize
) -> tuple[float, np.ndarray]:
    """Play one run. Return its reward, and the events of as many whole rounds as `most_rows` allows."""
    reward, capacity = np.zeros(1), min(8 * market.stars.rounds, most_rows)
    discards = market.stars.rounds * len(market.stars.owner) if market.stars.by_copy else 0
    loop = play.for_work(work_per_run(market, tables) + discards)
    while True:
        log = records.new_log(capacity)
        play_span(loop, market, tables, stream_key(seed, EVALUATION), reward, first_run=run, log=log)
        if log.length[0] <= capacity:
            return float(reward[0]), log.rows[: log.length[0]]
        if capacity == most_rows:
            return float(reward[0]), log.rows[log.rows[:, 0] < log.rows[-1, 0]]
        capacity = min(int(log.length[0]), most_rows)


def _map_in_order(work: Callable[[Batch], T], jobs: list[Batch], workers: int) -> Iterator[T]:
    """Map `work` over the jobs, on threads. Few are in flight, so memory is small and stopping prompt."""
    if workers == 1 or len(jobs) == 1:
        yield from map(work, jobs)
        return
    with ThreadPoolExecutor(workers) as pool:
        waiting: deque[Future[T]] = deque()
        for job in jobs:
            waiting.append(pool.submit(work, job))
            if len(waiting) > 2 * workers:
                yield waiting.popleft().result()
        while waiting:
            yield waiting.popleft().result()
