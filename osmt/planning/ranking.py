"""Sorting each star ahead of time, so that a buyer's visit looks only at the edges that can be worth a probe.

A sale's worth moves with the round, and with the copies and probes that are left. So the rounds are cut into
a few stretches, and the edges are ranked by the most that a sale on them can be worth in each.
"""

import numpy as np

from osmt.engine.jit import kernel
from osmt.engine.sequences import costs_of
from osmt.engine.shelf import wears
from osmt.engine.tables import Market, PolicyTables, Ranking, Stars

_CACHED_RANKS = 50_000  # a ranking of so many places stays in the processor's cache
_FEWEST_STRETCHES = 20


def cached_stretches(market: Market) -> int:
    """Count the stretches whose rankings fit in the processor's cache."""
    return _CACHED_RANKS // max(len(market.edges), 1)


def worth_varies(market: Market) -> bool:
    """Say whether the worth of a sale depends on the probes or the copies that are left."""
    return bool(market.wears.any()) or market.stars.stocked


def rank_edges(market: Market, tables: PolicyTables) -> PolicyTables:
    """Return a table of prices with its ranking. With no prices, a sale is worth its w."""
    stars, knots = market.stars, max(len(tables.price), 1)
    stretches = min(knots, max(cached_stretches(market), _FEWEST_STRETCHES))
    stretch_of_knot = np.arange(knots) * stretches // knots
    least = np.zeros((2, stretches, len(stars.copies)))
    if len(tables.price):
        least[:] = np.inf
        _fill_least_costs.for_work(tables.price.size)(stars, tables.price, stretch_of_knot, least)
    sale, refusal = least[:, :, stars.item]
    worth = stars.w - sale - (1 - stars.p) / stars.p * refusal
    edges = np.lexsort((-worth, np.broadcast_to(market.types, worth.shape)))
    ranking = Ranking(
        stretch_of_knot[tables.knot],
        edges.astype(np.uint32),
        stars.item[edges],
        stars.p[edges],
        np.take_along_axis(worth, edges, axis=1),
        is_exact=stretches == knots and not (len(tables.price) and worth_varies(market)),
    )
    return tables._replace(ranking=ranking)


@kernel
def _fill_least_costs(
    stars: Stars, price: np.ndarray, stretch_of_knot: np.ndarray, least: np.ndarray
) -> None:
    """Lower `least[0 or 1, stretch, item]` to the least that a sale, or a refusal, of the item can cost."""
    plenty = price.shape[2]  # more probes than have a price of their own
    for knot in range(len(price)):
        stretch = stretch_of_knot[knot]
        for u in range(len(stars.copies)):
            fewest, most = (1, min(stars.item_timeout[u], plenty)) if wears(stars, u) else (plenty, plenty)
            for copies in range(1, stars.copies[u] + 1):
                for left in range(fewest, most + 1):
                    sale, refusal = costs_of(stars, price, knot, u, left, copies)
                    least[0, stretch, u] = min(least[0, stretch, u], sale)
                    least[1, stretch, u] = min(least[1, stretch, u], refusal)
