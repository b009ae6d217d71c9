"""What the round loop writes: the state of the items, totals over runs, and events."""

from typing import NamedTuple

import numpy as np

from osmt.engine.jit import inlined
from osmt.engine.tables import Pace, Stars

SALE = 2**20  # a sale costs this many probes, so an item is sold just when `probes_left` is negative
# Kinds of event. A DISCARD is by a copy's own coin, and a DROP is a repaired policy's answer to no sale.
ARRIVE, PLAN, PROBE, PRETEND, DISCARD, NOT_SHOWN, DROP = range(7)


class Items(NamedTuple):
    """The shelves of the runs that are kept, a row each. Item u is safe in round t while `gone_at > t`.

    The last two are empty unless some item has several copies; see stock.py.
    """

    gone_at: np.ndarray
    probes_left: np.ndarray
    unsold: np.ndarray  # per item: its copies
    copy_gone_at: np.ndarray  # per copy


class Tally(NamedTuple):
    """Sums over runs. The first three have a second row that sums the squares."""

    earned: np.ndarray  # per round: the reward up to its end
    safe: np.ndarray  # per round: the copies safe at its start
    probes: np.ndarray  # per edge: the real ones
    planned: np.ndarray  # per edge: times that it was in a buyer's order
    reached: np.ndarray  # per edge: times that it was probed, really or not
    # Per item: the rounds that it spent sold out, and in a second row otherwise unsafe. Where a buyer is
    # shown one copy at random, the rounds of every copy count. `rounds_from` weighs them.
    absences: np.ndarray
    clipped: np.ndarray  # per edge: times that ATTN1 needed a chance above 1


class Counters(NamedTuple):
    """Working space for one run."""

    arrivals: np.ndarray  # per round
    departures: np.ndarray  # per round
    earned: np.ndarray  # per round
    safe: np.ndarray  # per round
    probes: np.ndarray  # per edge
    probed: np.ndarray  # the edges that have had a real probe, so that the rest need no look
    shown: np.ndarray  # per item: the copy that this buyer sees
    doomed: np.ndarray  # the copies that will be discarded unless they sell first
    owners: np.ndarray  # beside `doomed`
    draws: np.ndarray  # beside `doomed`
    knots: np.ndarray  # beside `doomed`


class Log(NamedTuple):
    """Events, as rows of (round, kind, subject, number, success). Any past the last row are just counted."""

    on: bool
    length: np.ndarray
    rows: np.ndarray


def new_items(stars: Stars, runs: int) -> Items:
    """Allocate the full shelves of so many runs."""
    gone_at = np.full(len(stars.copies), stars.rounds)
    stock = (stars.copies, gone_at[stars.owner]) if stars.stocked else (gone_at[:0], gone_at[:0])
    return Items(*(np.tile(row.astype(np.int32), (runs, 1)) for row in (gone_at, stars.item_timeout, *stock)))


def new_tally(rounds: int, items: int, edges: int) -> Tally:
    """Allocate sums that are all zero."""
    earned, safe = np.zeros((2, 2, rounds))
    planned, reached, clipped = np.zeros((3, edges), dtype=np.int64)
    return Tally(earned, safe, np.zeros((2, edges)), planned, reached, np.zeros((2, items)), clipped)


def new_counters(stars: Stars) -> Counters:
    """Allocate one run's working space."""
    n, copies = stars.rounds, len(stars.owner)
    arrivals, departures = np.zeros((2, n + 1), dtype=np.uint32)
    earned, safe = np.zeros((2, n))
    probes = np.zeros(len(stars.p), dtype=np.int32)
    probed = np.zeros(len(stars.p) + 1, dtype=np.uint32)
    shown, doomed, owners, knots = np.zeros((4, copies), dtype=np.uint32)
    return Counters(
        arrivals, departures, earned, safe, probes, probed, shown, doomed, owners, np.zeros(copies), knots
    )


def new_log(capacity: int | None = None) -> Log:
    """Allocate a log with room for `capacity` events. With none, the log is off."""
    return Log(capacity is not None, np.zeros(1, dtype=np.int64), np.zeros((capacity or 0, 5)))


@inlined
def record(log: Log, t: int, kind: int, subject: int, number: float, success: bool) -> None:
    """Write one event of round t into the log. Its `subject` is a type, an edge or an item, by its kind."""
    row = log.length[0]
    log.length[0] += 1
    if row < len(log.rows):
        log.rows[row, 0], log.rows[row, 1], log.rows[row, 2] = t, kind, subject
        log.rows[row, 3], log.rows[row, 4] = number, success


@inlined
def rounds_from(pace: Pace, period: np.ndarray, u: int, t: int) -> float:
    """Count the rounds from t ≥ 1 on, each weighed by the plan's demand for item u in it."""
    if len(pace.during) == 1:
        return np.float64(np.int32(len(period) - t))
    return pace.ahead[period[t - 1], u] - t * pace.during[period[t - 1], u]


@inlined
def count_run(
    stars: Stars,
    tally: Tally,
    counters: Counters,
    gone_at: np.ndarray,
    probes_left: np.ndarray,
    copy_gone_at: np.ndarray,
    probed_edges: int,
) -> None:
    """Add a finished run, which probed so many edges, to the tally.

    Each loop does one thing, so that most become vector code.
    """
    rounds, safe = len(counters.safe), len(copy_gone_at)
    if stars.by_copy:  # `stock.take_copy` has moved the sold copies' rounds to the first row
        for u in range(len(gone_at)):
            absent = 0.0
            for copy in range(stars.first_copy[u], stars.first_copy[u + 1]):
                absent += rounds_from(stars.pace, stars.period, u, copy_gone_at[copy])
            tally.absences[1, u] += absent
    else:
        for u in range(len(gone_at)):
            absent, sold = rounds_from(stars.pace, stars.period, u, gone_at[u]), probes_left[u] < 0
            tally.absences[0, u] += absent * sold
            tally.absences[1, u] += absent * (not sold)
    for copy in range(len(copy_gone_at)):
        counters.departures[np.uint32(copy_gone_at[copy])] += 1
    for t in range(rounds):
        safe -= counters.departures[t]
        counters.safe[t], counters.departures[t] = safe, 0
    for t in range(rounds):
        _add_with_square(tally.safe, t, counters.safe[t])
    for t in range(rounds):
        _add_with_square(tally.earned, t, counters.earned[t])
    for e in counters.probed[:probed_edges]:
        _add_with_square(tally.probes, e, np.float64(counters.probes[e]))
        counters.probes[e] = 0


@inlined
def _add_with_square(sums: np.ndarray, i: int, value: float) -> None:
    sums[0, i] += value
    sums[1, i] += value * value
