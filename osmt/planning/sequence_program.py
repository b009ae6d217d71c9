"""Solving the LP of policies/sequence_lp.py, by generating its columns as they are needed.

Where items have timeouts it has a row for each, so that `priced` can use it there too.
"""

from functools import partial
from typing import Any, NamedTuple

import numpy as np

from osmt.engine.boxes import Scratch
from osmt.engine.jit import kernel
from osmt.engine.sequences import best_sequence
from osmt.engine.tables import Market, Stars
from osmt.model.instance import Instance
from osmt.model.lp import Solution
from osmt.model.solver import by_highs, solve_packing, start_solve
from osmt.support import cache, progress

_LABEL = "Solving the sequence LP"
# The gap to the dual bound at which to stop. The last digits of a large LP cost most of the time, and
# the guarantee is stated against the value that was reached.
_GAP, _LARGE_GAP, _LARGE_EDGES = 1e-10, 1e-3, 2_000


class Column(NamedTuple):
    """One variable of the LP: a sequence of probes for a type."""

    type: int
    edges: np.ndarray
    reach: np.ndarray  # the chance of getting to each of them


class Program(NamedTuple):
    """The sequences in use, by type, on the edges of a market that has them all."""

    columns: list[Column]
    chances: np.ndarray  # that a buyer of its type gets each
    reach: np.ndarray  # per edge: the chance that a buyer of its type is offered it
    value: float
    bound: float  # that no sequences can pass
    worth: np.ndarray  # per edge: w, less the duals of what a sale uses up


def solve_program(market: Market, paper: Solution) -> Program:
    """Solve the sequence LP, starting from the `paper`'s LP, and remember the answer."""

    def solved() -> Program:
        columns, chances, value, bound, worth = _generate_columns(market, paper)
        used = sorted(np.flatnonzero(chances > 0), key=lambda j: columns[j].type)
        reach = np.zeros(len(market.edges))
        for j in used:
            reach[columns[j].edges] += chances[j] * columns[j].reach
        return Program([columns[j] for j in used], chances[used], reach, value, bound, worth)

    return cache.remembered(("sequence program", market.instance.digest), solved)


def needs_one_side(instance: Instance) -> str | None:
    """Say why sequences cannot be drawn, if so: they take no notice of an item's probes."""
    return "needs a one-sided instance, but here items have timeouts" if instance.two_sided else None


def _generate_columns(
    market: Market, paper: Solution
) -> tuple[list[Column], np.ndarray, float, float, np.ndarray]:
    """Solve on the sequences so far, add those that the duals favour, and repeat.

    Returns the sequences, the chance that a buyer of its type gets each, and the rest of a `Program`.
    """
    stars, rate, wears = market.stars, market.instance.arrays.rate, market.wears
    gap = _GAP if len(stars.p) < _LARGE_EDGES else _LARGE_GAP
    columns: dict[bytes, Column] = {}
    chances, value, bound, worth = np.zeros(0), 0.0, paper.value, stars.w
    better = _first_columns(market, paper)
    while better and bound - value > gap * bound:
        columns |= {column.edges.tobytes(): column for column in better}
        earnings, matrix = _state_master(market, list(columns.values()))
        # These programs are very degenerate, and take the simplex method ten times as long.
        solve = partial(solve_packing, earnings, matrix, np.ones(matrix.shape[0]), by_highs, "ipm")
        progress.report(_LABEL)
        chances, duals = progress.wait_for(start_solve(solve, len(earnings)), _LABEL)
        value = float(earnings @ chances)
        item_duals, type_duals, timeout_duals = np.split(duals, np.cumsum([len(wears), len(rate)]))
        per_probe = np.zeros(len(wears))
        per_probe[wears] = timeout_duals / stars.item_timeout[wears]
        worth = stars.w - (item_duals / stars.copies)[stars.item] - per_probe[stars.item] / stars.p
        best = _best_columns(market, worth)
        gains = [rate[c.type] * (c.reach * stars.p[c.edges]) @ worth[c.edges] for c in best]
        bound = min(bound, item_duals.sum() + timeout_duals.sum() + sum(gains))
        better = [
            column
            for column, gain in zip(best, gains, strict=True)
            if gain > type_duals[column.type] * (1 + 1e-12) and column.edges.tobytes() not in columns
        ]
    return list(columns.values()), chances, value, bound if better else min(bound, value), worth


def _first_columns(market: Market, paper: Solution) -> list[Column]:
    """Make sequences of the edges that the paper's LP uses, lest all types crowd onto a few items."""
    used = paper.g[market.edges] > 0
    alone = [Column(market.types[e], np.array([e]), np.ones(1)) for e in np.flatnonzero(used)]
    return alone + _best_columns(market, market.stars.w * used)


def _best_columns(market: Market, worth: np.ndarray) -> list[Column]:
    """Find each type's best sequence, where a sale on each edge has this `worth`."""
    stars = market.stars
    orders, lengths = np.zeros(len(worth), dtype=np.int64), np.zeros(len(stars.patience), dtype=np.int64)
    with market.workspace() as (scratch, table, _):
        _fill_best_sequences.for_work(50 * len(worth))(stars, worth, scratch, table, orders, lengths)
    columns = []
    for v in np.flatnonzero(lengths).tolist():
        edges = orders[stars.start[v] : stars.start[v] + lengths[v]]
        columns.append(Column(v, edges, np.cumprod(np.append(1.0, 1 - stars.p[edges[:-1]]))))
    return columns


def _state_master(market: Market, columns: list[Column]) -> tuple[np.ndarray, Any]:
    """Return the LP's objective and rows (items' sales, types, timeouts), in each sequence's chance."""
    from scipy import sparse

    stars, rate = market.stars, market.instance.arrays.rate
    wears, types = market.wears, np.array([column.type for column in columns])
    owner = np.repeat(np.arange(len(columns)), [len(column.edges) for column in columns])
    edges = np.concatenate([column.edges for column in columns])
    item, p = stars.item[edges], stars.p[edges]
    sales = np.concatenate([column.reach for column in columns]) * p * rate[types][owner]
    worn, timeout_row = wears[item], len(wears) + len(rate) + np.cumsum(wears) - 1
    entries, rows, places = np.concatenate(
        [
            [sales / stars.copies[item], item, owner],
            [np.ones(len(columns)), len(wears) + types, np.arange(len(columns))],
            [(sales / p / stars.item_timeout[item])[worn], timeout_row[item[worn]], owner[worn]],
        ],
        axis=1,
    )
    matrix = sparse.csc_array(
        (entries, (rows.astype(int), places.astype(int))), (timeout_row[-1] + 1, len(columns))
    )
    return np.bincount(owner, sales * stars.w[edges]), matrix


@kernel
def _fill_best_sequences(
    stars: Stars,
    values: np.ndarray,
    scratch: Scratch,
    table: np.ndarray,
    orders: np.ndarray,
    lengths: np.ndarray,
) -> None:
    """Write each type's best sequence on its full star, where sales are worth `values`.

    Type v's goes into `orders` from `stars.start[v]` on, and has `lengths[v]` edges.
    """
    for v in range(len(stars.patience)):
        first, size = stars.start[v], stars.start[v + 1] - stars.start[v]
        for i in range(size):
            scratch.star[i], scratch.keys[i] = first + i, values[first + i]
        lengths[v], _ = best_sequence(stars, v, size, scratch, table)
        for i in range(lengths[v]):
            orders[first + i] = scratch.order[i]
