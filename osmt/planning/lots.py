"""The items' values at one moment, kept for whole lots of copies and of probes, and their step back in time.

Between whole lots a value is taken to be linear. With lots of one, every value is exact.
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


class Offers(NamedTuple):
    """The edges that count towards the items' values, item by item, and each item's by falling w."""

    first: np.ndarray  # per item, and one past the last
    type: np.ndarray
    w: np.ndarray
    refusals: np.ndarray  # that come with one sale, on average
    gains: np.ndarray  # [edge, step]: what one buyer adds, at evenly spaced worths from 0 to w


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
        row_of_copy=first_row[stars.owner] + copy_numbers(market) / copies_in_lot[stars.owner],
        column_of_level=np.arange(levels + 1) * columns / levels,
    )


def copy_numbers(market: Market) -> np.ndarray:
    """Number each item's copies from 1."""
    stars = market.stars
    return np.arange(1, len(stars.owner) + 1) - stars.first_copy[stars.owner]


def list_offers(market: Market, gains: np.ndarray) -> Offers:
    """List the edges that can gain anything, with their rows of `gains`."""
    stars, used = market.stars, np.flatnonzero(gains[:, -1] > 0)
    edges = used[np.lexsort((-stars.w[used], stars.item[used]))]
    first = np.searchsorted(stars.item[edges], np.arange(len(stars.copies) + 1))
    p = stars.p[edges]
    return Offers(first, market.types[edges], stars.w[edges], (1 - p) / p, gains[edges])


def by_copy_and_level(lots: Lots, V: np.ndarray) -> np.ndarray:
    """Return the values as [copy, probes left], which is one knot of a table of prices."""
    return _rows_at(_rows_at(V.T, lots.column_of_level).T, lots.row_of_copy)


def _rows_at(values: np.ndarray, places: np.ndarray) -> np.ndarray:
    """Return the rows of `values` at these places, interpolating where a place is not whole."""
    above = np.ceil(places - 1e-9).astype(np.int64)
    return values[above] - (values[above] - values[above - 1]) * (above - places)[:, None]


@kernel
def step_back(lots: Lots, offers: Offers, visits: np.ndarray, V: np.ndarray) -> None:
    """Add to the values `V` what some earlier rounds gain, in which each type comes `visits` times."""
    for u in range(len(lots.copies_in_lot)):
        if offers.first[u] == offers.first[u + 1]:
            continue
        empty, copies_in_lot = lots.first_row[u], lots.copies_in_lot[u]
        # Going downwards, each value is found from those below it before they change.
        for row in range(lots.first_row[u + 1] - 1, empty, -1):
            ceiling = offers.w[offers.first[u]] * copies_in_lot * (row - empty)  # a long step could pass it
            for column in range(V.shape[1] - 1, 0, -1):
                refusal = (V[row, column] - V[row, column - 1]) * lots.wear[u, column]
                refusal_below = (V[row - 1, column] - V[row - 1, column - 1]) * lots.wear[u, column]
                lot_after_probe = (V[row, column] - refusal) - (V[row - 1, column] - refusal_below)
                sale = refusal + lot_after_probe / copies_in_lot
                V[row, column] = min(V[row, column] + _gain(offers, u, visits, sale, refusal), ceiling)


@inlined
def _gain(offers: Offers, u: int, visits: np.ndarray, sale: float, refusal: float) -> float:
    """Return what item u gains from its buyers' `visits`, where a sale and a refusal cost so much."""
    gain, steps = 0.0, offers.gains.shape[1] - 1
    for e in range(offers.first[u], offers.first[u + 1]):
        if offers.w[e] <= sale:
            break
        worth = offers.w[e] - sale - offers.refusals[e] * refusal
        place = min(max(worth / offers.w[e], 0.0), 1.0) * steps
        below = min(int(place), steps - 1)
        low, high = offers.gains[e, below], offers.gains[e, below + 1]
        gain += visits[offers.type[e]] * (low + (high - low) * (place - below))
    return gain
