"""Price tables in which each item is valued by itself, going back from the last round.

V_u(t, c) = V_u(t+1, c) + Σ_e q[t, v] gain_e(a), where a is the worth of a sale with c copies left.

- Separable: gain = (x_e / r_v) p max(0, a), with x from the sequence LP. It carries the theorem.
- Decomposed, after Liu and van Ryzin: gain is what the edge adds to its buyer's best sequence, while every
  other item is charged its dual. It is exact for one item.
"""

import math
from typing import NamedTuple

import numpy as np

from osmt.engine.tables import BEST_SEQUENCE, Market, PolicyTables, knots_of, middles_of
from osmt.planning import lots, pricing
from osmt.support import progress

LABEL = "Pricing the items"
MAX_PRICES = 8_000_000
_MAX_UPDATES = 200_000_000  # of one value by one edge, in a table
_WORTHS = 64  # steps from 0 to w, between which a decomposed gain is linear


class Values(NamedTuple):
    """A table of prices, and what it says that the items are worth together."""

    tables: PolicyTables
    total: float | None  # of the full shelf in the first round; None where the table is coarse


def separable(market: Market, reach: np.ndarray, levels: int) -> Values:
    """Value each item under the sequence LP's plan, which offers each edge with chance `reach`."""
    stars = market.stars
    gains = np.outer(reach * stars.p * stars.w, [0, 1])
    # A coarse table would lose the theorem. With no copies, the work is bounded by the sequence LP's size.
    return _value_backwards(market, gains, levels, _MAX_UPDATES if stars.stocked else math.inf)


def decomposed(market: Market, others: np.ndarray, levels: int) -> Values:
    """Value each item by what it adds to its buyers' best sequences, where other edges are worth `others`."""
    gains = np.zeros((len(others), _WORTHS + 1))
    with market.workspace() as (scratch, table, _):
        pricing.fill_gains.for_work(5 * gains.size)(market.stars, others, gains, scratch, table)
    return _value_backwards(market, gains, levels, _MAX_UPDATES)


def ceilings(market: Market) -> np.ndarray:
    """Return, for each copy, what it and those before it would earn at the best offer.

    No price may pass that, though a step of many rounds could overshoot.
    """
    stars, best = market.stars, np.zeros(len(market.wears))
    np.maximum.at(best, stars.item, stars.w)
    return best[stars.owner] * lots.number_copies(market)


def _value_backwards(market: Market, gains: np.ndarray, levels: int, most_updates: float) -> Values:
    """Fill a table of prices by the recursion above, from the last round back.

    `gains[e]` has edge e's gain at evenly spaced worths from 0 to w. Where the work is too much, a step takes
    several rounds, and a lot holds as many copies, or as many probes. If a step could use up more than a lot,
    the values would swing.
    """
    stars, n, demand = market.stars, market.stars.rounds, lots.list_demand(market, gains)
    step = _choose_step(market, demand, levels, most_updates)
    layout, breaks = lots.cut_into_lots(market, levels, step), np.append(np.arange(0, n, step), n)
    step_back = lots.step_back.for_work(_count_updates(market, demand, levels, step))

    steps = len(breaks) - 1
    knots = min(steps, max(MAX_PRICES // (len(stars.owner) * (levels + 1)), 1))
    knot_with_middle = {middle: knot for knot, middle in enumerate(middles_of(steps, knots).tolist())}
    price = np.zeros((knots, len(stars.owner), levels + 1))
    V = np.zeros((layout.first_row[-1], layout.wear.shape[1]))
    for k in reversed(range(steps)):
        progress.report(LABEL)
        if k in knot_with_middle:
            price[knot_with_middle[k]] = lots.interpolate_knot(layout, V)
        step_back(layout, demand, stars.arrival[stars.period[breaks[k] : breaks[k + 1]]].sum(axis=0), V)

    tables = PolicyTables(BEST_SEQUENCE, knot=knots_of(breaks) * knots // steps, price=price)
    if knots < n:
        return Values(tables, None)
    return Values(tables, float(V[layout.first_row[1:] - 1, np.minimum(stars.item_timeout, levels)].sum()))


def _choose_step(market: Market, demand: lots.Demand, levels: int, most_updates: float) -> int:
    """Choose the fewest rounds to a step, and copies or probes to a lot, at which the work is affordable."""
    step, n = 1, market.stars.rounds
    while step < n and _count_updates(market, demand, levels, step) > most_updates:
        step = min(math.ceil(step * 1.2), n)
    return step


def _count_updates(market: Market, demand: lots.Demand, levels: int, step: int) -> float:
    """Count the updates of one value by one edge, with so many rounds to a step."""
    stars = market.stars
    rows_by_edges = np.ceil(stars.copies / step) @ (np.diff(demand.first) + 1)
    return stars.rounds / step * float(rows_by_edges) * math.ceil(levels / step)
