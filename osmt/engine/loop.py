"""The one round loop. Monte Carlo, calibration and the player's trace all run it.

Indices are cast to unsigned on the hottest paths, which spares Numba a test for negative ones. Elsewhere
they are cast back, or a function would be compiled once for each type.
"""

from typing import Any

import numpy as np

from osmt.engine import records, stock
from osmt.engine.alias import draw_from_row
from osmt.engine.boxes import BoxTables, Scratch, box_order, box_reach
from osmt.engine.jit import inlined, kernel
from osmt.engine.records import SALE, Counters, Items, Log, Tally, count_run, record
from osmt.engine.sequences import plan_sequence
from osmt.engine.small_stars import SmallStars, recall_order
from osmt.engine.streams import ARRIVALS, CHOICES, random_bits, start_streams, uniform
from osmt.engine.tables import BEST_SEQUENCE, DRAWN_SEQUENCE, PolicyTables, Stars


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
    """Play a span of rounds in `len(rewards)` runs. `items` has a row for each run, or one that all reuse."""
    # The compiler makes a loop of each call, so that single items pay nothing for copies.
    inputs = (stars, box, small, tables, key, first_run, rounds)
    arguments = (*inputs, items, rewards, tally, counters, log, scratch, table, ask)
    if stars.stocked:
        _play(True, *arguments)
    else:
        _play(False, *arguments)


@inlined
def _play(
    stocked: bool,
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
    streams, order, arrivals = scratch.streams, scratch.order, counters.arrivals
    start, stop = rounds
    for index in range(len(rewards)):
        run = first_run + index
        row = index if len(items.gone_at) > 1 else 0
        gone_at, probes_left = items.gone_at[row], items.probes_left[row]
        # With one copy of everything, the copies are the items.
        unsold = items.unsold[row] if stocked else stars.copies
        copy_gone_at = items.copy_gone_at[row] if stocked else gone_at
        start_streams(streams, key, run)
        if start == 0:
            for u in range(len(gone_at)):
                gone_at[u], probes_left[u] = stars.rounds, stars.item_timeout[u]
            if stocked:
                stock.fill_shelf(stars, unsold, copy_gone_at)
        schedule_discards(stocked, stars, tables, copy_gone_at, streams, counters)
        reward = 0.0

        for t in range(start, stop):  # in advance, so that no round waits for its buyer
            arrivals[np.uint64(t)] = draw_from_row(
                stars.alias, stars.period[np.uint64(t)], random_bits(streams, ARRIVALS)
            )

        upcoming = arrivals[start]
        for t in range(start, stop):
            v, upcoming = upcoming, arrivals[np.uint64(t + 1)]
            if stocked and stars.by_copy:
                stock.show_copies(stars, v, gone_at, copy_gone_at, counters.shown, streams)
            planned = min(
                plan(stars, box, small, tables, v, t, gone_at, probes_left, unsold, scratch, table, ask),
                stars.patience[v],
            )
            if log.on:
                record(log, t, records.ARRIVE, v, 0.0, False)
                for i in range(planned):
                    record(log, t, records.PLAN, np.int64(order[i]), scratch.keys[i], False)
                if stocked and stars.by_copy:
                    stock.log_not_shown(stars, v, t, gone_at, log)

            # Coin tosses enter as arithmetic. The processor could not predict them as branches or indices.
            i, reached, sold_copy = 0, True, -1
            while i < planned:
                e = order[i]
                u, p = stars.item[e], stars.p[e]
                chance = real_chance(stars, tables, e, t, gone_at, unsold, scratch, tally)
                success, real = toss(p, chance, uniform(streams, CHOICES))
                real &= reached
                if log.on and reached:
                    record(log, t, records.PROBE if real else records.PRETEND, np.int64(e), chance, success)
                tally.planned[e] += 1
                tally.reached[e] += reached
                counters.probes[e] += real
                sold = real & success
                reward += stars.w[e] * sold
                if stocked:
                    sold_copy += sold * (np.int64(counters.shown[u]) + 1)  # for the log
                    sold = stock.take_copy(stars, u, t, sold, unsold, copy_gone_at, counters.shown, tally)
                    if real & (probes_left[u] == 1):
                        stock.lose_copies(stars, u, t, copy_gone_at)
                left = probes_left[u] - real - SALE * sold
                probes_left[u] = left
                gone_at[u] = min(gone_at[u], t + 1 + max(left, 0) * stars.rounds)
                i, reached = i + 1, reached & (not success)

            counters.earned[np.uint64(t)] = reward
            if log.on and len(tables.survival) and t + 1 < stars.rounds:
                for copy in range(len(copy_gone_at)):
                    item = np.int64(stars.owner[copy])
                    if copy_gone_at[copy] == t + 1 and probes_left[item] > 0 and copy != sold_copy:
                        record(log, t, records.DISCARD, item, 0.0, False)

        rewards[index] = reward
        if stop - start == stars.rounds:
            count_run(stars, tally, counters, gone_at, probes_left, copy_gone_at)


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
    """Write this buyer's probing order into `scratch.order`, and return its length."""
    if small.types[v]["subsets"]:
        return recall_order(small, v, t, gone_at, tables.alpha > 0, scratch)
    if tables.planner == DRAWN_SEQUENCE:
        return draw_sequence(tables, v, scratch.order, scratch.streams)
    if tables.planner == BEST_SEQUENCE:
        return plan_sequence(stars, tables, np.int64(v), t, probes_left, unsold, scratch, table)[0]
    size = gather_safe_star(stars, v, t, gone_at, scratch.star)
    planned = box_order(box, stars.g, v, size, scratch, ask)
    if tables.alpha > 0 and planned > 0:
        box_reach(box, stars.g, stars.p, np.int64(v), size, scratch, ask)
    return planned


@inlined
def gather_safe_star(stars: Stars, v: int, t: int, gone_at: np.ndarray, star: np.ndarray) -> int:
    size = 0
    for e in range(stars.start[v], stars.start[v + 1]):
        star[size] = e
        size += gone_at[stars.item[e]] > t
    return size


@inlined
def draw_sequence(tables: PolicyTables, v: int, order: np.ndarray, streams: np.ndarray) -> int:
    draw = uniform(streams, CHOICES)
    for j in range(tables.menu[v], tables.menu[v + 1]):
        if draw < tables.menu_chance[j]:
            first, length = tables.sequence_start[j], tables.sequence_start[j + 1] - tables.sequence_start[j]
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
    """The chance that a reached edge is really probed."""
    if tables.planner == DRAWN_SEQUENCE:  # only this planner can include an item that is no longer safe
        u = stars.item[e]
        if len(tables.threshold):
            return min(
                max(tables.threshold[t, u] - (stars.copies[u] - unsold[u] * (gone_at[u] > t)), 0.0), 1.0
            )
        return 1.0 if gone_at[u] > t else 0.0
    if tables.alpha > 0:
        chance = tables.alpha * stars.g[e] / scratch.reach[e]
        if chance > 1 + 1e-9:
            tally.clipped[e] += 1
        return min(chance, 1.0)
    return tables.sigma[np.uint64(tables.knot[np.uint64(t)]), e] if len(tables.sigma) else 1.0


@inlined
def toss(p: Any, chance: Any, draw: Any) -> tuple[Any, Any]:
    """Whether a probe succeeds, and whether it is real. A pretend probe can succeed like a real one.

    The real draws are the same share of those below p as of the rest, so the two answers are independent.
    """
    return draw < p, (draw < p * chance) | (1 - draw <= (1 - p) * chance)


@inlined
def schedule_discards(
    stocked: bool,
    stars: Stars,
    tables: PolicyTables,
    gone_at: np.ndarray,
    streams: np.ndarray,
    counters: Counters,
) -> None:
    """Vertex attenuation. Its coins depend on nothing else, so one draw finds a copy's first losing toss."""
    survival, doomed, draws, knots = tables.survival, counters.doomed, counters.draws, counters.knots
    owners, span, count = counters.owners if stocked else doomed, len(survival) - 1, 0
    for copy in range(len(gone_at) if len(survival) else 0):
        u, draw = stars.owner[copy] if stocked else np.uint32(copy), 1 - uniform(streams, CHOICES)
        at = np.uint64(count)
        doomed[at], draws[at], knots[at] = copy, draw, 0
        if stocked:
            owners[at] = u
        count += draw > survival[-1, u]
    while span > 1:  # bisect, for all of them at once, until survival[k] ≥ draw > survival[k + 1]
        half = np.uint32(span >> 1)
        for i in range(count):
            knots[i] += half * (survival[knots[i] + half, owners[i]] >= draws[i])
        span -= span >> 1
    for i in range(count):
        u, k = owners[i], np.int64(knots[i])
        before, after = survival[k, u], survival[k + 1, u]
        length = tables.breaks[k + 1] - tables.breaks[k]
        t = tables.breaks[k] + int(min(length - 1.0, length * (before - draws[i]) / (before - after)))
        gone_at[doomed[i]] = min(gone_at[doomed[i]], t + 1)
