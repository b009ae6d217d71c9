"""What the round loop writes: the state of the items, totals over runs, and events."""

from typing import NamedTuple

import numpy as np

from osmt.compiled.jit import inlined
from osmt.engine.tables import Stars

SOLD = -1  # in `probes_left`
# Places in `Tally.losses`.
ALREADY_SOLD, UNAVAILABLE, UNREACHED, PRETENDED = range(4)
# Kinds of event.
ARRIVE, PLAN, PROBE, PRETEND, DISCARD = range(5)


class Items(NamedTuple):
    """A row per run that is kept. Item u is safe in round t while `gone_at[row, u] > t`."""

    gone_at: np.ndarray
    probes_left: np.ndarray


class Tally(NamedTuple):
    """Sums over runs. In a table with two columns, the second sums the squares."""

    earned: np.ndarray  # per round: the reward up to its end
    safe: np.ndarray  # per round: the items safe at its start
    probes: np.ndarray  # per edge: real probes
    losses: np.ndarray
    clipped: np.ndarray  # per edge: times that ATTN1 needed a chance above 1


class Counters(NamedTuple):
    """Working space for the tally of one run."""

    departures: np.ndarray  # per round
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
    return Tally(np.zeros((n, 2)), np.zeros((n, 2)), np.zeros((edges, 2)), np.zeros(4), np.zeros(edges))


def new_counters(stars: Stars) -> Counters:
    return Counters(np.zeros(stars.rounds + 1, dtype=np.int64), np.full((len(stars.p), 2), -1))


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
def count_probe(tally: Tally, counters: Counters, e: int, run: int) -> None:
    earlier = counters.probes[e, 1] if counters.probes[e, 0] == run else 0
    counters.probes[e, 0], counters.probes[e, 1] = run, earlier + 1
    tally.probes[e, 0] += 1
    tally.probes[e, 1] += 2 * earlier + 1  # (k + 1)² − k²


@inlined
def count_departures(
    tally: Tally, counters: Counters, stars: Stars, gone_at: np.ndarray, probes_left: np.ndarray
) -> None:
    """After a run: how many items were safe in each round, and the LP income that the others missed."""
    missed = missed_sold = 0.0
    for u in range(len(gone_at)):
        counters.departures[gone_at[u]] += 1
        income = stars.item_value[u] * (stars.rounds - gone_at[u])
        missed += income
        missed_sold += income if probes_left[u] == SOLD else 0.0
    tally.losses[ALREADY_SOLD] += missed_sold
    tally.losses[UNAVAILABLE] += missed - missed_sold
    safe = len(gone_at)
    for t in range(stars.rounds):
        safe -= counters.departures[t]
        counters.departures[t] = 0
        tally.safe[t, 0] += safe
        tally.safe[t, 1] += safe * safe
