"""Borodin, MacRury and Rakheja's LP, which chooses how often each type is shown each whole order of offers.

A type's orders add up to r_v or less, and an item's expected sales to 1 or less. A buyer gets one order at
random, in which an offer of a departed item is only pretended. The guarantee is 1 − (1 − 1/n)^n of this
LP's value, which never exceeds the benchmark LP's.
"""

from functools import partial
from typing import Any, NamedTuple

import numpy as np

from osmt.engine.sequences import best_sequences
from osmt.engine.tables import DRAWN_SEQUENCE, Market, Rules, lay_out
from osmt.model import theory
from osmt.model.instance import Instance
from osmt.model.lp import Solution
from osmt.model.solver import solve_packing
from osmt.policies.base import ARRIVAL_LINE, STOP_LINE, Policy, Prepared, Setup
from osmt.support import progress

_LABEL = "Solving the sequence LP"
# The gap to the dual bound at which to stop. The last digits of a large LP cost most of the time, and
# the guarantee is stated against the value that was reached.
_GAP, _LARGE_GAP, _LARGE_EDGES = 1e-10, 1e-3, 2_000


class Column(NamedTuple):
    type: int
    edges: np.ndarray
    reach: np.ndarray  # the chance of getting to each of them


def prepare(setup: Setup) -> Prepared:
    instance = setup.solution.instance
    everything = lay_out(instance)
    columns, chances, value = _generate_columns(everything, setup.solution)
    used = sorted(np.flatnonzero(chances > 0), key=lambda j: columns[j].type)
    columns, chances = [columns[j] for j in used], chances[used]

    reach = np.zeros(len(instance.edges))
    for column, chance in zip(columns, chances, strict=True):
        reach[everything.edges[column.edges]] += chance * column.reach
    market = lay_out(instance, reach)
    place = np.zeros(len(reach), dtype=np.int64)
    place[market.edges] = np.arange(len(market.edges))
    menu = np.searchsorted([column.type for column in columns], np.arange(len(instance.online) + 1))
    rules = Rules(
        DRAWN_SEQUENCE,
        menu=menu,
        menu_chance=np.concatenate([np.cumsum(own) for own in np.split(chances, menu[1:-1])]),
        sequence_start=np.cumsum([0, *(len(column.edges) for column in columns)]),
        sequence_edges=place[everything.edges[[e for column in columns for e in column.edges]]],
    )
    return Prepared(market, rules, yardstick=setup.solution.share(value))


def _generate_columns(market: Market, paper: Solution) -> tuple[list[Column], np.ndarray, float]:
    """The sequences found, the chance that a buyer of its type gets each, and the LP's value."""
    stars, rate = market.stars, market.instance.arrays.rate
    gap = _GAP if len(stars.p) < _LARGE_EDGES else _LARGE_GAP
    columns: dict[bytes, Column] = {}
    chances, value, bound = np.zeros(0), 0.0, paper.value
    better = _first_columns(market, paper)
    while better and bound - value > gap * bound:
        columns |= {column.edges.tobytes(): column for column in better}
        earnings, matrix = _master(market, list(columns.values()))
        # These programs are very degenerate, and take the simplex method ten times as long.
        solve = partial(solve_packing, earnings, matrix, np.ones(matrix.shape[0]), method="ipm")
        progress.report(_LABEL)
        chances, duals = progress.wait_for(progress.in_background(solve), _LABEL)
        value = float(earnings @ chances)
        item_duals, type_duals = np.split(duals, [len(stars.item_timeout)])
        worth = stars.w - item_duals[stars.item]
        best = _best_columns(market, worth)
        gains = [rate[c.type] * (c.reach * stars.p[c.edges]) @ worth[c.edges] for c in best]
        bound = min(bound, item_duals.sum() + sum(gains))
        better = [
            column
            for column, gain in zip(best, gains, strict=True)
            if gain > type_duals[column.type] * (1 + 1e-12) and column.edges.tobytes() not in columns
        ]
    return list(columns.values()), chances, value


def _first_columns(market: Market, paper: Solution) -> list[Column]:
    """Start from the edges that the paper's LP uses. Otherwise all types crowd onto the same few items."""
    used = paper.g[market.edges] > 0
    types = market.instance.arrays.type[market.edges]
    alone = [Column(types[e], np.array([e]), np.ones(1)) for e in np.flatnonzero(used)]
    return alone + _best_columns(market, market.stars.w * used)


def _best_columns(market: Market, worth: np.ndarray) -> list[Column]:
    stars = market.stars
    orders, lengths = np.zeros(len(worth), dtype=np.int64), np.zeros(len(stars.patience), dtype=np.int64)
    with market.workspace() as (scratch, table, _):
        best_sequences(stars, worth, scratch, table, orders, lengths)
    columns = []
    for v in np.flatnonzero(lengths).tolist():
        edges = orders[stars.start[v] : stars.start[v] + lengths[v]]
        columns.append(Column(v, edges, np.cumprod(np.append(1.0, 1 - stars.p[edges[:-1]]))))
    return columns


def _master(market: Market, columns: list[Column]) -> tuple[np.ndarray, Any]:
    """The objective and the rows (items, then types), in the chance of each sequence."""
    from scipy import sparse

    stars, rate = market.stars, market.instance.arrays.rate
    types = np.array([column.type for column in columns])
    owner = np.repeat(np.arange(len(columns)), [len(column.edges) for column in columns])
    edges = np.concatenate([column.edges for column in columns])
    sales = np.concatenate([column.reach for column in columns]) * stars.p[edges] * rate[types][owner]
    item_rows = sparse.csr_array((sales, (stars.item[edges], owner)), (len(stars.item_timeout), len(columns)))
    type_rows = sparse.csr_array(
        (np.ones(len(types)), (types, np.arange(len(types)))), (len(rate), len(types))
    )
    return np.bincount(owner, sales * stars.w[edges]), sparse.vstack([item_rows, type_rows])


def _obstacle(instance: Instance) -> str | None:
    return "needs a one-sided instance, but here items have timeouts" if instance.two_sided else None


POLICY = Policy(
    name="sequence-lp",
    label="Sequence LP",
    summary="Draws a whole probing order from a tighter LP, and pretends on items that are gone.",
    prepare=prepare,
    pseudocode=ARRIVAL_LINE
    | {
        "star": "look up v's sequences in the sequence LP",
        "order": "draw one of them",
        "reach": "for each edge in order:",
        "probe": "    if the item is safe, probe it",
        "pretend": "    else pretend; nothing can sell",
        **STOP_LINE,
    },
    order_sentence="A whole order is drawn from the sequence LP, without looking at what is safe: {order}.",
    guarantee=lambda box, two_sided, rounds: theory.upper_curve(rounds),
    obstacle=_obstacle,
)
