"""The one round loop. Monte Carlo, calibration and the player's trace all run it."""

import math
from typing import Any

import numpy as np

from osmt.blackbox.kernels import BoxTables, Scratch, box_order, box_reach
from osmt.compiled.jit import inlined, kernel
from osmt.compiled.streams import ARRIVALS, CHOICES, start_streams, uniform
from osmt.engine import records
from osmt.engine.records import SOLD, Counters, Items, Log, Tally, count_departures, count_probe, record
from osmt.engine.sequences import plan_sequence
from osmt.engine.tables import BEST_SEQUENCE, BLACK_BOX, Rules, Stars


@kernel
def play(
    stars: Stars,
    box: BoxTables,
    rules: Rules,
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
    streams, order = scratch.streams, scratch.order
    for index in range(len(rewards)):
        run = first_run + index
        row = index if len(items.gone_at) > 1 else 0
        gone_at, probes_left = items.gone_at[row], items.probes_left[row]
        start_streams(streams, key, run)
        if rounds[0] == 0:
            for u in range(len(gone_at)):
                gone_at[u], probes_left[u] = stars.rounds, stars.item_timeout[u]
        schedule_discards(rules, gone_at, streams)
        reward = 0.0

        for t in range(rounds[0], rounds[1]):
            v = draw_type(stars, streams)
            size = gather_safe_star(stars, v, t, gone_at, scratch.star)
            if rules.planner == BLACK_BOX:
                planned = box_order(box, stars.g, v, size, scratch, ask)
            elif rules.planner == BEST_SEQUENCE:
                safe_set = as_bits(gone_at, t) if len(rules.future) else 0
                planned, _ = plan_sequence(stars, rules, v, t, size, safe_set, scratch, table)
            else:
                planned = draw_sequence(rules, v, order, streams)
            planned = min(planned, stars.patience[v])
            if rules.alpha > 0 and planned > 0:
                box_reach(box, stars.g, stars.p, v, size, scratch, ask)
            if log.on:
                record(log, t, records.ARRIVE, v, 0.0, False)
                for i in range(planned):
                    record(log, t, records.PLAN, np.int64(order[i]), scratch.keys[i], False)

            for i in range(planned):
                e = np.int64(order[i])
                u = stars.item[e]
                chance = real_chance(stars, rules, e, t, scratch, tally) if gone_at[u] > t else 0.0
                # One draw settles both coins. A pretend probe tosses for success like a real one.
                draw = uniform(streams, CHOICES)
                success = draw < stars.p[e]
                real = draw < chance * stars.p[e] if success else 1 - draw <= chance * (1 - stars.p[e])
                if log.on:
                    record(log, t, records.PROBE if real else records.PRETEND, e, chance, success)
                if real:
                    count_probe(tally, counters, e, run)
                    probes_left[u] = SOLD if success else probes_left[u] - 1
                    gone_at[u] = t + 1 if probes_left[u] <= 0 else gone_at[u]
                    reward += stars.w[e] if success else 0.0
                else:
                    tally.losses[records.PRETENDED] += stars.w[e] * stars.p[e]
                if success:
                    for later in range(i + 1, planned):
                        tally.losses[records.UNREACHED] += stars.w[order[later]] * stars.p[order[later]]
                    break

            tally.earned[t, 0] += reward
            tally.earned[t, 1] += reward * reward
            if log.on and t + 1 < stars.rounds:
                for item in range(len(gone_at)):
                    if gone_at[item] == t + 1 and probes_left[item] > 0:
                        record(log, t, records.DISCARD, item, 0.0, False)

        rewards[index] = reward
        if rounds[1] - rounds[0] == stars.rounds:
            count_departures(tally, counters, stars, gone_at, probes_left)


@inlined
def draw_type(stars: Stars, streams: np.ndarray) -> int:
    spot = uniform(streams, ARRIVALS) * len(stars.alias)
    v = min(int(spot), len(stars.alias) - 1)
    return v if spot - v < stars.alias_cut[v] else int(np.int64(stars.alias[v]))


@inlined
def gather_safe_star(stars: Stars, v: int, t: int, gone_at: np.ndarray, star: np.ndarray) -> int:
    size = 0
    for e in range(stars.start[v], stars.start[v + 1]):
        star[size] = e
        size += gone_at[stars.item[e]] > t
    return size


@inlined
def as_bits(gone_at: np.ndarray, t: int) -> int:
    safe_set = 0
    for u in range(len(gone_at)):
        safe_set |= (gone_at[u] > t) << u
    return safe_set


@inlined
def draw_sequence(rules: Rules, v: int, order: np.ndarray, streams: np.ndarray) -> int:
    draw = uniform(streams, CHOICES)
    for j in range(rules.menu[v], rules.menu[v + 1]):
        if draw < rules.menu_chance[j]:
            first, length = rules.sequence_start[j], rules.sequence_start[j + 1] - rules.sequence_start[j]
            for i in range(length):
                order[i] = rules.sequence_edges[first + i]
            return length
    return 0


@inlined
def real_chance(stars: Stars, rules: Rules, e: int, t: int, scratch: Scratch, tally: Tally) -> float:
    """Edge attenuation: the chance that a reached, safe edge is really probed."""
    if rules.alpha > 0:
        chance = rules.alpha * stars.g[e] / scratch.reach[e]
        if chance > 1 + 1e-9:
            tally.clipped[e] += 1
        return min(chance, 1.0)
    return rules.sigma[rules.knot[t], e] if len(rules.sigma) else 1.0


@inlined
def schedule_discards(rules: Rules, gone_at: np.ndarray, streams: np.ndarray) -> None:
    """Vertex attenuation. Its coins depend on nothing else, so one draw finds an item's first losing toss."""
    last = len(rules.breaks) - 1
    for u in range(len(rules.survival)):
        draw = 1 - uniform(streams, CHOICES)
        if draw <= rules.survival[u, last]:
            continue
        k, span = 0, last
        while span > 1:  # bisect for survival[k] ≥ draw > survival[k + 1]
            half = span // 2
            k += half if rules.survival[u, k + half] >= draw else 0
            span -= half
        t, length = rules.breaks[k], rules.breaks[k + 1] - rules.breaks[k]
        if length > 1:
            before, after = rules.survival[u, k], rules.survival[u, k + 1]
            t += min(int(length * math.log(draw / before) / math.log(after / before)), length - 1)
        gone_at[u] = min(gone_at[u], t + 1)
