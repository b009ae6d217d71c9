"""One step of the recursion in item_values.py, and the table of values on which it works.

A *lot* is a few copies, or a few probes, that are valued together to save work. Between whole lots a value
is taken to be linear. With lots of one, every value is exact.
"""

import math
from typing import NamedTuple

import numpy as np

from osmt.engine.jit import inlined, kernel
from osmt.engine.tables import Market


class Lots(NamedTuple):
    """The layout of a table of values V[row, column].

    An item has a row for no stock, and then one for each lot of its copies. Column j is for j lots of probes.
    """

    first_row: np.ndarray  # per item, and one past the last
    copies_in_lot: np.ndarray  # per item
    wear: np.ndarray  # [item, column]: the share of a lot that one probe uses up
    row_of_copy: np.ndarray  # per copy: where it stands among the rows, perhaps between two
    column_of_level: np.ndarray  # the same for each number of probes left


class Demand(NamedTuple):
    """The edges from which the items can gain. They stand item by item, and each item's by falling w."""

    first: np.ndarray  # per item, and one past the last
    type: np.ndarray
    w: np.ndarray
    refusals: np.ndarray  # that come with one sale, on average
    gains: np.ndarray  # [edge, worth]: what one buyer adds, at evenly spaced worths from 0 to w


def cut_into_lots(market: Market, levels: int, most_in_lot: int) -> Lots:
    """Cut each item's copies, and `levels` probes, into equal lots."""
    stars, columns = market.stars, math.ceil(levels / most_in_lot)
    lots = (stars.copies + most_in_lot - 1) // most_in_lot
    first_row, copies_in_lot = np.append(0, np.cumsum(lots + 1)), stars.copies / lots
    wears = np.repeat(market.wears[:, None], columns + 1, axis=1)
    wears[:, -1] &= stars.item_timeout <= levels  # or the last column stands for plenty of probes
    return Lots(
        first_row,
        copies_in_lot,
        wear=wears * columns / levels,
        row_of_copy=first_row[stars.owner] + number_copies(market) / copies_in_lot[stars.owner],
        column_of_level=np.arange(levels + 1) * columns / levels,
    )


def number_copies(market: Market) -> np.ndarray:
    """Number each item's copies from 1."""
    stars = market.stars
    return np.arange(1, len(stars.owner) + 1) - stars.first_copy[stars.owner]


def list_demand(market: Market, gains: np.ndarray) -> Demand:
    """List the edges that can gain anything, with their rows of `gains`."""
    stars, used = market.stars, np.flatnonzero(gains[:, -1] > 0)
    edges = used[np.lexsort((-stars.w[used], stars.item[used]))]
    first = np.searchsorted(stars.item[edges], np.arange(len(stars.copies) + 1))
    p = stars.p[edges]
    return Demand(first, market.types[edges], stars.w[edges], (1 - p) / p, gains[edges])


def interpolate_knot(lots: Lots, V: np.ndarray) -> np.ndarray:
    """Return one knot of a table of prices: the values `V` for every [copy, number of probes left]."""
    return _rows_at(_rows_at(V.T, lots.column_of_level).T, lots.row_of_copy)


def _rows_at(values: np.ndarray, places: np.ndarray) -> np.ndarray:
    """Return the rows of `values` at these places, interpolating where a place is not whole."""
    above = np.ceil(places - 1e-9).astype(np.int64)
    return values[above] - (values[above] - values[above - 1]) * (above - places)[:, None]


@kernel
def step_back(lots: Lots, demand: Demand, visits: np.ndarray, V: np.ndarray) -> None:
    """Add to the values `V` what some earlier rounds gain, in which each type comes `visits` times."""
    for u in range(len(lots.copies_in_lot)):
        if demand.first[u] == demand.first[u + 1]:
            continue
        empty, copies_in_lot = lots.first_row[u], lots.copies_in_lot[u]
        # Going downwards, each value is found from those below it before they change.
        for row in range(lots.first_row[u + 1] - 1, empty, -1):
            ceiling = demand.w[demand.first[u]] * copies_in_lot * (row - empty)  # a long step could pass it
            for column in range(V.shape[1] - 1, 0, -1):
                refusal = (V[row, column] - V[row, column - 1]) * lots.wear[u, column]
                refusal_below = (V[row - 1, column] - V[row - 1, column - 1]) * lots.wear[u, column]
                lot_after_probe = (V[row, column] - refusal) - (V[row - 1, column] - refusal_below)
                sale = refusal + lot_after_probe / copies_in_lot
                V[row, column] = min(V[row, column] + _gain(demand, u, visits, sale, refusal), ceiling)


@inlined
def _gain(demand: Demand, u: int, visits: np.ndarray, sale: float, refusal: float) -> float:
    """Return what item u gains from its buyers' `visits`, where a sale and a refusal cost so much."""
    gain, pieces = 0.0, demand.gains.shape[1] - 1
    for e in range(demand.first[u], demand.first[u + 1]):
        if demand.w[e] <= sale:
            break
        worth = demand.w[e] - sale - demand.refusals[e] * refusal
        place = min(max(worth / demand.w[e], 0.0), 1.0) * pieces
        below = min(int(place), pieces - 1)
        low, high = demand.gains[e, below], demand.gains[e, below + 1]
        gain += visits[demand.type[e]] * (low + (high - low) * (place - below))
    return gain
