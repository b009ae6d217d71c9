"""Discards in the round loop: each copy's own coin, and the repaired policies' drop after no sale."""

import math

import numpy as np

from osmt.engine.jit import inlined
from osmt.engine.records import Counters
from osmt.engine.streams import CHOICES, uniform
from osmt.engine.tables import PolicyTables, Stars

NO_ITEM = -1


def keep_chances(tables: PolicyTables, t: int) -> np.ndarray:
    """Return, for each item, a copy's chance of escaping the discard coin after round t."""
    k = tables.knot[t]
    before, after = tables.survival[k], tables.survival[k + 1]
    length = tables.breaks[k + 1] - tables.breaks[k]
    if len(tables.schedule):
        return (after / before) ** (1 / length)
    fall = (before - after) / length
    return 1 - fall / (before - fall * (t - tables.breaks[k]))


@inlined
def schedule_discards(
    stars: Stars, tables: PolicyTables, copy_gone_at: np.ndarray, streams: np.ndarray, counters: Counters
) -> None:
    """Toss all of a run's discard coins at its start, and bring `copy_gone_at` forward for those that lose.

    The coins depend on nothing else, so one draw finds a copy's first losing toss: it is where the curve
    `tables.survival` falls below the draw.
    """
    survival = tables.survival
    if not len(survival):
        return
    doomed, owners, draws, knots = counters.doomed, counters.owners, counters.draws, counters.knots
    count = 0
    for copy in range(len(copy_gone_at)):
        u, draw = stars.owner[copy], 1 - uniform(streams, CHOICES)
        place = np.uint64(count)
        doomed[place], owners[place], draws[place], knots[place] = copy, u, draw, 0
        count += draw > survival[-1, u]  # otherwise the next copy overwrites it

    span = len(survival) - 1
    while span > 1:  # bisect, for all of them at once, until survival[k] ≥ draw > survival[k + 1]
        half = np.uint32(span >> 1)
        for i in range(count):
            knots[i] += half * (survival[knots[i] + half, owners[i]] >= draws[i])
        span -= span >> 1

    for i in range(count):
        u, k = owners[i], np.int64(knots[i])
        before, after = survival[k, u], survival[k + 1, u]
        length = tables.breaks[k + 1] - tables.breaks[k]
        if len(tables.schedule):
            lasts = length * math.log(before / draws[i]) / math.log(before / after)
        else:
            lasts = length * (before - draws[i]) / (before - after)
        t = tables.breaks[k] + int(min(length - 1.0, lasts))
        copy_gone_at[doomed[i]] = min(copy_gone_at[doomed[i]], t + 1)


@inlined
def draw_drop(
    stars: Stars, c: float, v: int, t: int, gone_at: np.ndarray, reach: np.ndarray, streams: np.ndarray
) -> tuple[int | np.int64, float]:
    """Draw the item that a repaired policy drops after a buyer of type v has bought nothing in round t.

    This is step 2 of policies/repaired.py. `c` is the round's c_t, and `reach` has the chance of reaching
    each safe edge. Returns the item, or NO_ITEM, and the chance that it had of being the one.
    """
    edges = range(np.uint64(stars.start[v]), np.uint64(stars.start[v + 1]))
    unsold = 1.0
    for e in edges:
        is_safe = gone_at[stars.item[e]] > t
        unsold -= is_safe * min(reach[e], c * stars.g[e]) * stars.p[e]
    draw = uniform(streams, CHOICES) * max(unsold, 0.0)
    for e in edges:
        is_safe = gone_at[stars.item[e]] > t
        owed = is_safe * max(c * stars.g[e] - reach[e], 0.0) * stars.p[e]
        if draw < owed:
            return np.int64(stars.item[e]), owed / max(unsold, owed)
        draw -= owed
    return NO_ITEM, 0.0
