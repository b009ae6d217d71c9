"""What the round loop writes: the state of the items, totals over runs, and events."""

from typing import NamedTuple

import numpy as np

from osmt.compiled.jit import inlined
from osmt.engine.tables import Stars

SALE = 2**20  # a sale costs this many probes, so an item is sold just when `probes_left` is negative
# What became of a planned probe: the columns of `Tally.outcomes`.
UNREACHED, PRETENDED, PROBED = range(3)
# Kinds of event.
ARRIVE, PLAN, PROBE, PRETEND, DISCARD = range(5)


class Items(NamedTuple):
    """A row per run that is kept. Item u is safe in round t while `gone_at[row, u] > t`."""

    gone_at: np.ndarray
    probes_left: np.ndarray


class Tally(NamedTuple):
    """Sums over runs. `earned` and `safe` have a second column that sums the squares."""

    earned: np.ndarray  # per round: the reward up to its end
    safe: np.ndarray  # per round: the items safe at its start
    outcomes: np.ndarray  # per edge
    squared_probes: np.ndarray  # per edge
    missed: np.ndarray  # the LP's income from items while they were sold, and while otherwise unsafe
    clipped: np.ndarray  # per edge: times that ATTN1 needed a chance above 1


class Counters(NamedTuple):
    """Working space for one run."""

    arrivals: np.ndarray  # per round
    departures: np.ndarray  # per round
    doomed: np.ndarray  # the items that will be discarded unless they sell first
    draws: np.ndarray  # beside `doomed`
    probes: np.ndarray  # per edge: the last run to probe it, and how often that run has


class Log(NamedTuple):
    """Rows of (round, kind, subject, number, success). Events past the last row are only counted."""

    on: bool
    length: np.ndarray
    rows: np.ndarray


def new_items(stars: Stars, runs: int) -> Items:
    return Items(*np.zeros((2, runs, len(stars.item_timeout)), dtype=np.int32))


def new_tally(stars: Stars) -> Tally:
    n, edges = stars.rounds, len(stars.p)
    shapes = ((n, 2), (n, 2), (edges, 3), (edges,), (2,), (edges,))
    return Tally(*(np.zeros(shape) for shape in shapes))


def new_counters(stars: Stars) -> Counters:
    items = len(stars.item_timeout)
    arrivals, departures = np.zeros((2, stars.rounds + 1), dtype=np.uint32)
    doomed, probes = np.zeros(items, dtype=np.uint32), np.full((len(stars.p), 2), -1)
    return Counters(arrivals, departures, doomed, np.zeros(items), probes)


def new_log(capacity: int | None = None) -> Log:
    return Log(capacity is not None, np.zeros(1, dtype=np.int64), np.zeros((capacity or 0, 5)))


@inlined
def record(log: Log, t: int, kind: int, subject: int, number: float, success: bool) -> None:
    row = log.length[0]
    log.length[0] += 1
    if row < len(log.rows):
        log.rows[row, 0], log.rows[row, 1], log.rows[row, 2] = t, kind, subject
        log.rows[row, 3], log.rows[row, 4] = number, success


@inlined
def count_outcome(tally: Tally, counters: Counters, e: int, run: int, reached: bool, real: bool) -> None:
    tally.outcomes[e, np.uint32(reached + real)] += 1
    earlier = counters.probes[e, 1] * (counters.probes[e, 0] == run)
    counters.probes[e, 0], counters.probes[e, 1] = run, earlier + real
    tally.squared_probes[e] += (2 * earlier + 1) * real  # (k + 1)² − k²


@inlined
def count_departures(
    tally: Tally, counters: Counters, stars: Stars, gone_at: np.ndarray, probes_left: np.ndarray
) -> None:
    """After a run: how many items were safe in each round, and the LP income that the others missed."""
    missed = missed_sold = 0.0
    for u in range(len(gone_at)):
        counters.departures[np.uint32(gone_at[u])] += 1
        income = stars.item_value[u] * (stars.rounds - gone_at[u])
        missed += income
        missed_sold += income * (probes_left[u] < 0)
    tally.missed[0] += missed_sold
    tally.missed[1] += missed - missed_sold
    safe = len(gone_at)
    for t in range(stars.rounds):
        safe -= counters.departures[t]
        counters.departures[t] = 0
        tally.safe[t, 0] += safe
        tally.safe[t, 1] += safe * safe
