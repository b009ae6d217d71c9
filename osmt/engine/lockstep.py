"""A population's rounds in NumPy, with all runs in step, so that calibrating need not wait for the compiler.

It makes the very draws of `loop.play`, and a test holds the two equal. It knows only tabulated stars,
and one copy of each item.
"""

import numpy as np

from osmt.engine.alias import draw_many
from osmt.engine.loop import toss
from osmt.engine.records import SALE, Items
from osmt.engine.small_stars import ORDERS, SHUFFLES, SIZES, WIDTH
from osmt.engine.streams import ARRIVALS, CHOICES, ManyStreams
from osmt.engine.tables import Market, PolicyTables

SPEEDUP = 100  # over the uncompiled loop


def applies(market: Market) -> bool:
    """Say whether `advance` can play this market: all its stars are tabulated, and it has no copies."""
    return bool(market.small.types["subsets"].all()) and not market.stars.stocked


def advance(
    market: Market, tables: PolicyTables, key: np.uint64, rounds: tuple[int, int], items: Items
) -> None:
    """Play a span of rounds in every run of `items`. The tables have one knot, and no discards."""
    stars, small, (start, stop) = market.stars, market.small, rounds
    gone_at, probes_left, runs = items.gone_at, items.probes_left, np.arange(len(items.gone_at))
    arrivals, choices = (ManyStreams(key, runs, stream) for stream in (ARRIVALS, CHOICES))
    for t in range(start, stop):
        v = draw_many(stars.alias[stars.period[t]], 0, stars.alias.shape[1], arrivals.bits())
        entry = small.types[v]
        safe = (gone_at[runs[:, None], entry["items"]] > t) @ (1 << np.arange(WIDTH)) & entry["subsets"] - 1
        bins = entry["first_bin"] + safe * entry["subsets"]
        chosen = draw_many(small.alias, bins, entry["subsets"], choices.bits())
        order = ORDERS[chosen, (choices.uniform() * SHUFFLES).astype(int)]
        planned, reached = np.minimum(SIZES[chosen], stars.patience[v]), np.ones(len(runs), dtype=bool)
        for i in range(planned.max()):
            draw, run = choices.uniform(i < planned), np.flatnonzero((i < planned) & reached)
            e = entry["first_edge"][run] + (order[run] >> 3 * i & 7)
            u = stars.item[e]
            success, real = toss(stars.p[e], tables.sigma[0, e] if len(tables.sigma) else 1.0, draw[run])
            probes_left[run, u] -= real + SALE * (real & success)
            gone_at[run, u] = np.where(probes_left[run, u] > 0, gone_at[run, u], t + 1)
            reached[run] = np.logical_not(success)
