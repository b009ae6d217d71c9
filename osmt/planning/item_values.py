"""Price tables in which each item is valued by itself, going back from the last round.

V_u(t, c) = V_u(t+1, c) + Σ_e q[t, v] gain_e(a), where a is the worth of a sale with c copies left.

- Separable: gain = (x_e / r_v) p max(0, a), with x from the sequence LP. It carries the theorem.
- Decomposed, after Liu and van Ryzin: gain is what the edge adds to its buyer's best sequence, while every
  other item is charged its dual. It is exact for one item.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from osmt.engine.tables import BEST_SEQUENCE, Market, PolicyTables, knots_of
from osmt.planning import pricing
from osmt.support import progress

LABEL = "Pricing the items"
MAX_PRICES = 8_000_000
_MAX_UPDATES = 40_000_000  # of one value by one edge, in a table
_WORTHS = 64  # steps from 0 to w, between which a decomposed gain is linear

# From p a, with a column for each level of probes, and the chance that the edge's type comes.
Gain = Callable[[np.ndarray, np.ndarray], np.ndarray]


class Values(NamedTuple):
    """A table of prices, and what it says that the items are worth together."""

    tables: PolicyTables
    total: float | None  # of the full shelf in the first round; None where the table is coarse


def separable(market: Market, reach: np.ndarray, levels: int) -> Values:
    """Value each item under the sequence LP's plan, which offers each edge with chance `reach`."""

    def gain_on(edges: np.ndarray) -> Gain:
        offered = reach[edges, None]
        return lambda worth, visits: offered * visits * np.maximum(worth, 0)

    # A coarse table would lose the theorem. With no copies, the work is bounded by the sequence LP's size.
    most_updates = _MAX_UPDATES if market.stars.stocked else math.inf
    return _value_backwards(market, np.flatnonzero(reach), levels, gain_on, most_updates)


def decomposed(market: Market, others: np.ndarray, levels: int) -> Values:
    """Value each item by what it adds to its buyers' best sequences, where other edges are worth `others`."""
    stars, gains = market.stars, np.zeros((len(others), _WORTHS + 1))
    with market.workspace() as (scratch, table, _):
        pricing.fill_gains.for_work(5 * gains.size)(stars, others, gains, scratch, table)
    heights, slopes = gains.ravel(), np.diff(gains, append=0.0).ravel()

    def gain_on(edges: np.ndarray) -> Gain:
        scale, first = (_WORTHS / (stars.p * stars.w))[edges, None], edges[:, None] * (_WORTHS + 1)

        def gain(worth: np.ndarray, visits: np.ndarray) -> np.ndarray:
            place = np.clip(worth * scale, 0, _WORTHS)
            step = place.astype(np.int64)
            return visits * (heights[first + step] + slopes[first + step] * (place - step))

        return gain

    return _value_backwards(market, np.flatnonzero(gains[:, -1] > 0), levels, gain_on, _MAX_UPDATES)


def ceilings(market: Market) -> np.ndarray:
    """Return, for each copy, what it and those before it would earn at the best offer.

    No price may pass that, though a step of many rounds could overshoot.
    """
    stars, best = market.stars, np.zeros(len(market.wears))
    np.maximum.at(best, stars.item, stars.w)
    return best[stars.owner] * _count_up(stars.copies)


def _value_backwards(
    market: Market, used: np.ndarray, levels: int, gain_on: Callable[[np.ndarray], Gain], most_updates: float
) -> Values:
    """Fill a table of prices by the recursion above, over the `used` edges, from the last round back.

    H[row, level] is V for a stock of an item and a number of probes left. A table that is too large takes
    several rounds at a step, and puts as many copies in a lot.
    """
    stars, n = market.stars, market.stars.rounds
    step = _choose_step(market, used, levels, most_updates)
    lots = (stars.copies + step - 1) // step
    # An item has a row of H for no stock, and then one for each of its lots.
    empty, size = np.cumsum(lots + 1) - lots - 1, stars.copies / lots
    edges = np.repeat(used, lots[stars.item[used]])
    item, p, w = stars.item[edges], stars.p[edges, None], stars.w[edges, None]
    rows, lot, types = empty[item] + _count_up(lots[stars.item[used]]), size[item, None], market.types[edges]
    wears = np.repeat(market.wears[item, None], levels, axis=1)
    wears[:, -1] &= stars.item_timeout[item] <= levels
    # Places in H, flattened: as things are, after a refusal, and after a sale.
    kept_at = rows[:, None] * (levels + 1) + np.arange(1, levels + 1)
    worn_at = kept_at - wears
    sold_at = worn_at - (levels + 1)

    place = empty[stars.owner] + _count_up(stars.copies) / size[stars.owner]
    above = np.ceil(place - 1e-9).astype(np.int64)
    breaks, gain = np.append(np.arange(0, n, step), n), gain_on(edges)
    H = np.zeros((int((lots + 1).sum()), levels + 1))
    price, flat = np.zeros((len(breaks) - 1, len(stars.owner), levels + 1)), H.ravel()
    most = np.zeros(len(H))
    np.maximum.at(most, above, ceilings(market))
    for k in reversed(range(len(price))):
        progress.report(LABEL)
        price[k] = H[above] if step == 1 else H[above] - (H[above] - H[above - 1]) * (above - place)[:, None]
        visits = stars.arrival[stars.period[breaks[k] : breaks[k + 1]]].sum(axis=0)[types, None]
        kept = flat[kept_at]
        worth = p * (w - (kept - flat[sold_at]) / lot) - (1 - p) * (kept - flat[worn_at])
        np.add.at(flat, kept_at.ravel(), gain(worth, visits).ravel())
        if step > 1:
            np.minimum(H, most[:, None], out=H)
    total = float(H[empty + lots, np.minimum(stars.item_timeout, levels)].sum())
    return Values(
        PolicyTables(BEST_SEQUENCE, knot=knots_of(breaks), price=price), total if step == 1 else None
    )


def _choose_step(market: Market, used: np.ndarray, levels: int, most_updates: float) -> int:
    """Choose the fewest rounds to a step, and copies to a lot, at which a table is affordable."""
    stars, n = market.stars, market.stars.rounds
    step = min(math.ceil(n * len(stars.owner) * (levels + 1) / MAX_PRICES), n)
    while (
        step < n and n / step * np.ceil(stars.copies[stars.item[used]] / step).sum() * levels > most_updates
    ):
        step = min(math.ceil(step * 1.2), n)
    return step


def _count_up(lengths: np.ndarray) -> np.ndarray:
    """Count from 1 to each length, one after another."""
    return np.arange(1, lengths.sum() + 1) - np.repeat(np.cumsum(lengths) - lengths, lengths)
