"""Calling the round loop: many runs on a pool of threads, one run with its events, or a population."""

import os
import sys
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

import numpy as np

from osmt.engine import records
from osmt.engine.loop import play
from osmt.engine.records import Items, Log, Tally
from osmt.engine.streams import EVALUATION, stream_key
from osmt.engine.tables import Market, Rules
from osmt.support import progress

T = TypeVar("T")

# A batch is a few hundredths of a second: short enough to abandon, long enough to hide Python's share.
_BATCH_WORK = 4_000_000
_PYTHON_SLOWDOWN = 300


def default_workers() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def work_per_run(market: Market, rules: Rules) -> float:
    """Roughly the number of edges that one run looks at."""
    stars = market.stars
    star_size = float(stars.arrival @ np.diff(stars.start))
    tallying = len(stars.item_timeout) + len(stars.p) / 8
    work = stars.rounds * (8 + star_size * (6 if rules.alpha else 1)) + tallying
    return work * (_PYTHON_SLOWDOWN if market.questioner else 1)


def play_span(
    market: Market,
    rules: Rules,
    key: np.uint64,
    rewards: np.ndarray,
    *,
    first_run: int = 0,
    rounds: tuple[int, int] | None = None,
    items: Items | None = None,
    log: Log | None = None,
) -> Tally:
    """Play `len(rewards)` runs, or some of their rounds if `items` carries their state."""
    stars = market.stars
    tally = records.new_tally(stars)
    outputs = (items or records.new_items(stars, 1), rewards, tally, records.new_counters(stars))
    with market.workspace() as workspace:
        span = rounds or (0, stars.rounds)
        play(
            stars,
            market.box,
            market.small,
            rules,
            key,
            first_run,
            span,
            *outputs,
            log or records.new_log(),
            *workspace,
        )
    return tally


def play_runs(
    market: Market, rules: Rules, runs: int, seed: int, workers: int, label: str
) -> tuple[np.ndarray, Tally]:
    """Each run's reward, and the totals. Batches are cut and added up alike for any number of workers."""
    rewards, total = np.zeros(runs), records.new_tally(market.stars)
    key = stream_key(seed, EVALUATION)
    size = max(1, int(_BATCH_WORK / work_per_run(market, rules)))
    firsts = range(0, runs, size)

    def batch(first: int) -> Tally:
        return play_span(market, rules, key, rewards[first : first + size], first_run=first)

    # A user's box holds the GIL, so threads would only slow it down.
    tallies = _in_order(batch, firsts, 1 if market.questioner else workers)
    for done, tally in enumerate(tallies, 1):
        for sums, part in zip(total, tally, strict=True):
            sums += part
        progress.report(label, done / len(firsts))
    return rewards, total


def play_logged(
    market: Market, rules: Rules, seed: int, run: int, most_rows: int = sys.maxsize
) -> tuple[float, np.ndarray]:
    """The reward of run number `run`, and the event rows of as many whole rounds as `most_rows` allows."""
    reward, capacity = np.zeros(1), min(8 * market.stars.rounds, most_rows)
    while True:
        log = records.new_log(capacity)
        play_span(market, rules, stream_key(seed, EVALUATION), reward, first_run=run, log=log)
        if log.length[0] <= capacity:
            return float(reward[0]), log.rows[: log.length[0]]
        if capacity == most_rows:
            return float(reward[0]), log.rows[log.rows[:, 0] < log.rows[-1, 0]]
        capacity = min(int(log.length[0]), most_rows)


def _in_order(work: Callable[[int], T], jobs: range, workers: int) -> Iterator[T]:
    """Like `map`. Only a few jobs are ever in flight, which bounds memory and makes stopping prompt."""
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
