"""The one round loop. Monte Carlo, calibration and the player's trace all run it.

Two habits here are for speed. Coin tosses enter as arithmetic, since the processor cannot predict them as
branches. Indices are cast to unsigned on the hottest paths, which spares Numba a test for negative ones;
elsewhere they are cast back, or a function would be compiled once for each type.
"""

from typing import Any

import numpy as np

from osmt.engine import records, stock
from osmt.engine.alias import draw_from_row
from osmt.engine.boxes import BoxTables, Scratch, box_order
from osmt.engine.discards import NO_ITEM, draw_drop, schedule_discards
from osmt.engine.jit import inlined, kernel
from osmt.engine.reach import box_reach
from osmt.engine.records import SALE, Counters, Items, Log, Tally, count_run, record
from osmt.engine.sequences import plan_sequence
from osmt.engine.small_stars import SmallStars, recall_order
from osmt.engine.streams import ARRIVALS, CHOICES, random_bits, start_streams, uniform
from osmt.engine.tables import BEST_SEQUENCE, DRAWN_SEQUENCE, PolicyTables, Stars

_NO_COPY = -1


@kernel
def play(
    stars: Stars,
    box: BoxTables,
    small: SmallStars,
    tables: PolicyTables,
    key: np.uint64,
    first_run: int,
    rounds: tuple[int, int],
    items: Items,
    rewards: np.ndarray,
    tally: Tally,
    counters: Counters,
    log: Log,
    scratch: Scratch,
    table: np.ndarray,
    ask: Any,
) -> None:
    """Play a span of rounds in each of `len(rewards)` runs.

    Parameters
    ----------
    stars, box, small, tables
        The instance, the black box and the policy.
    key, first_run
        The key of the random streams, and the number of the first run.
    rounds
        The first round to play, and the one to stop before.
    items
        The state of the shelf: a row for each run, or one row that all reuse.
    rewards
        Receives each run's reward.
    tally
        Receives sums over the runs.
    log
        Receives the events, if it is on.
    counters, scratch, table, ask
        Working space, and the way to a user's box.
    """
    streams, order, arrivals, stocked = scratch.streams, scratch.order, counters.arrivals, stars.stocked
    start, stop = rounds
    is_whole_run = stop - start == stars.rounds  # a part of one goes on from `items`
    for index in range(len(rewards)):
        row = index if len(items.gone_at) > 1 else 0
        gone_at, probes_left = items.gone_at[row], items.probes_left[row]
        # With one copy of everything, the copies are the items.
        unsold = items.unsold[row] if stocked else stars.copies
        copy_gone_at = items.copy_gone_at[row] if stocked else gone_at
        start_streams(streams, key, first_run + index)
        if is_whole_run:
            for u in range(len(gone_at)):
                gone_at[u], probes_left[u] = stars.rounds, stars.item_timeout[u]
            if stocked:
                stock.fill_shelf(stars, unsold, copy_gone_at)
        schedule_discards(stars, tables, copy_gone_at, streams, counters)
        reward, probed_edges = 0.0, 0

        for t in range(start, stop):  # in advance, so that no round waits for its buyer
            period = stars.period[np.uint64(t)]
            arrivals[np.uint64(t)] = draw_from_row(stars.alias, period, random_bits(streams, ARRIVALS))

        upcoming = arrivals[start]
        for t in range(start, stop):
            v, upcoming = upcoming, arrivals[np.uint64(t + 1)]
            if stars.by_copy:
                stock.show_copies(stars, v, gone_at, copy_gone_at, counters.shown, streams)
            length = plan(stars, box, small, tables, v, t, gone_at, probes_left, unsold, scratch, table, ask)
            planned = min(length, stars.patience[v])
            if log.on:
                _log_plan(stars, v, t, planned, gone_at, scratch, log)

            i, reached, has_sold = 0, True, False
            taken_copy: int | np.int64 = _NO_COPY
            while i < planned:
                e = order[i]
                u = stars.item[e]
                chance = real_chance(stars, tables, e, t, gone_at, unsold, scratch, tally)
                success, real = toss(stars.p[e], chance, uniform(streams, CHOICES))
                real &= reached
                if log.on and reached:
                    record(log, t, records.PROBE if real else records.PRETEND, np.int64(e), chance, success)
                    if stocked and real and success:
                        taken_copy = np.int64(counters.shown[u])
                tally.planned[e] += 1
                tally.reached[e] += reached
                counters.probed[np.uint64(probed_edges)] = e
                probed_edges += real & (counters.probes[e] == 0)  # otherwise the next edge overwrites it
                counters.probes[e] += real
                sold = real & success
                has_sold |= sold
                reward += stars.w[e] * sold
                sold_out = sold
                if stocked:
                    sold_out = stock.take_copy(stars, u, t, sold, unsold, copy_gone_at, counters.shown, tally)
                    if real & (probes_left[u] == 1):
                        stock.lose_copies(stars, u, t, copy_gone_at)
                left = probes_left[u] - real - SALE * sold_out
                probes_left[u] = left
                gone_at[u] = min(gone_at[u], t + 1 + max(left, 0) * stars.rounds)  # t + 1 if none are left
                i, reached = i + 1, reached & (not success)
            counters.earned[np.uint64(t)] = reward

            if len(tables.schedule) and t + 1 < stars.rounds and not has_sold:
                dropped, risk = draw_drop(stars, tables.schedule[t], v, t, gone_at, scratch.reach, streams)
                if dropped != NO_ITEM and probes_left[dropped] > 0:
                    taken_copy = np.int64(counters.shown[dropped]) if stocked else dropped
                    copy_gone_at[taken_copy] = t + 1
                    if log.on:
                        record(log, t, records.DROP, dropped, risk, False)
            if log.on and len(tables.survival) and t + 1 < stars.rounds:
                _log_discards(stars, t, taken_copy, probes_left, copy_gone_at, log)

        rewards[index] = reward
        if is_whole_run:
            count_run(stars, tally, counters, gone_at, probes_left, copy_gone_at, probed_edges)


@inlined
def plan(
    stars: Stars,
    box: BoxTables,
    small: SmallStars,
    tables: PolicyTables,
    v: int,
    t: int,
    gone_at: np.ndarray,
    probes_left: np.ndarray,
    unsold: np.ndarray,
    scratch: Scratch,
    table: np.ndarray,
    ask: Any,
) -> int:
    """Write the probing order for a buyer of type v in round t into `scratch.order`, and return its length.

    `gone_at`, `probes_left` and `unsold` are the run's shelf. If the policy needs the chance of reaching each
    safe edge, that goes into `scratch.reach`.
    """
    needs_reach = tables.alpha > 0 or len(tables.schedule) > 0
    if small.types[v]["subsets"]:
        return recall_order(small, v, t, gone_at, needs_reach, scratch)
    if tables.planner == DRAWN_SEQUENCE:
        return draw_sequence(tables, v, scratch.order, scratch.streams)
    if tables.planner == BEST_SEQUENCE:
        return plan_sequence(stars, tables, np.int64(v), t, probes_left, unsold, scratch, table)[0]
    size = gather_safe_star(stars, v, t, gone_at, scratch.star)
    planned = box_order(box, stars.g, stars.p, v, size, scratch, ask)
    if needs_reach and (planned > 0 or len(tables.schedule) > 0):  # a drop needs it even with no probe
        box_reach(box, stars.g, stars.p, np.int64(v), size, scratch, ask)
    return planned


@inlined
def gather_safe_star(stars: Stars, v: int, t: int, gone_at: np.ndarray, star: np.ndarray) -> int:
    """Write type v's edges that are safe in round t into `star`, and return how many."""
    size = 0
    for e in range(stars.start[v], stars.start[v + 1]):
        star[size] = e
        size += gone_at[stars.item[e]] > t  # otherwise the next edge overwrites it
    return size


@inlined
def draw_sequence(tables: PolicyTables, v: int, order: np.ndarray, streams: np.ndarray) -> int:
    """Draw one of type v's sequences from the sequence LP into `order`, and return its length."""
    draw = uniform(streams, CHOICES)
    for j in range(tables.menu[v], tables.menu[v + 1]):
        if draw < tables.menu_chance[j]:
            first = tables.sequence_start[j]
            length = tables.sequence_start[j + 1] - first
            for i in range(length):
                order[i] = tables.sequence_edges[first + i]
            return length
    return 0


@inlined
def real_chance(
    stars: Stars,
    tables: PolicyTables,
    e: int,
    t: int,
    gone_at: np.ndarray,
    unsold: np.ndarray,
    scratch: Scratch,
    tally: Tally,
) -> float:
    """Return the chance that edge e, once reached in round t, is really probed and not pretended.

    `gone_at` and `unsold` are the run's shelf, and `scratch.reach` is as `plan` left it. Where ATTN1 would
    need a chance above 1, that is counted in `tally`.
    """
    if tables.planner == DRAWN_SEQUENCE:  # only this planner can include an item that is no longer safe
        u = stars.item[e]
        is_safe = gone_at[u] > t
        if len(tables.threshold):
            sold = stars.copies[u] - unsold[u] * is_safe
            return min(max(tables.threshold[t, u] - sold, 0.0), 1.0)
        return 1.0 if is_safe else 0.0
    if tables.alpha > 0:
        chance = tables.alpha * stars.g[e] / scratch.reach[e]
        if chance > 1 + 1e-9:
            tally.clipped[e] += 1
        return min(chance, 1.0)
    if len(tables.sigma):
        return tables.sigma[np.uint64(tables.knot[np.uint64(t)]), e]
    if len(tables.schedule):
        return min(tables.schedule[np.uint64(t)] * stars.g[e] / scratch.reach[e], 1.0)
    return 1.0


@inlined
def toss(p: Any, chance: Any, draw: Any) -> tuple[Any, Any]:
    """Decide from one `draw` whether a probe succeeds, with chance `p`, and is real, with chance `chance`.

    The real draws are the same share of those below p as of the rest, so the two answers are independent.
    """
    return draw < p, (draw < p * chance) | (1 - draw <= (1 - p) * chance)


@inlined
def _log_plan(
    stars: Stars, v: int, t: int, planned: int, gone_at: np.ndarray, scratch: Scratch, log: Log
) -> None:
    """Log that type v arrives in round t, the `planned` edges of the order, and the items not shown."""
    record(log, t, records.ARRIVE, np.int64(v), 0.0, False)
    for i in range(planned):
        record(log, t, records.PLAN, np.int64(scratch.order[i]), scratch.keys[i], False)
    if stars.by_copy:
        for e in range(stars.start[v], stars.start[v + 1]):
            if gone_at[stars.item[e]] <= t:
                record(log, t, records.NOT_SHOWN, np.int64(stars.item[e]), 0.0, False)


@inlined
def _log_discards(
    stars: Stars, t: int, taken_copy: int, probes_left: np.ndarray, copy_gone_at: np.ndarray, log: Log
) -> None:
    """Log each copy that loses its coin after round t. `taken_copy` was sold or dropped in it instead."""
    for copy in range(len(copy_gone_at)):
        u = np.int64(stars.owner[copy])
        if copy_gone_at[copy] == t + 1 and probes_left[u] > 0 and copy != taken_copy:
            record(log, t, records.DISCARD, u, 0.0, False)
