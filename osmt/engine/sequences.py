"""The best probing sequence for one buyer, given what each sale would be worth.

With the edges sorted by falling value a, and k probes left at edge i:
V[i][k] = max(V[i+1][k], p a + (1 − p) V[i+1][k−1]).
"""

import numpy as np

from osmt.engine.boxes import Scratch
from osmt.engine.every_move import try_every_move
from osmt.engine.jit import inlined, subroutine
from osmt.engine.shelf import fall_after_probe, gather_safe, item_digit, wears
from osmt.engine.sorting import sort_falling
from osmt.engine.tables import PolicyTables, Stars


@inlined
def fill_row(table: np.ndarray, row: int, below: int, p: float, a: float, patience: int, spent: int) -> None:
    """Take one step of the recursion: fill `table[row]` from `table[below]`, which may be the same row.

    The new edge sells with chance `p` and is worth `a`. `patience` and `spent` are as for `fill_table`.
    """
    for k in range(patience, 0, -1):
        table[row, k] = max(table[below, k], p * a + (1 - p) * table[below, k - spent])


@inlined
def fill_table(
    table: np.ndarray,
    p: np.ndarray,
    edges: np.ndarray,
    values: np.ndarray,
    count: int,
    patience: int,
    spent: int,
) -> None:
    """Fill `table[i, k]` with V[i][k], for `edges[:count]` and their falling `values`.

    A refusal uses up `spent` of the `patience`. For a buyer with patience to spare, pass patience = 1 and
    spent = 0: one column then does for all.
    """
    for k in range(patience + 1):
        table[count, k] = 0.0
    for i in range(count - 1, -1, -1):
        fill_row(table, i, i + 1, p[edges[i]], values[i], patience, spent)


@inlined
def best_sequence(stars: Stars, v: int, size: int, scratch: Scratch, table: np.ndarray) -> tuple[int, float]:
    """Write the best order for a buyer of type v, and return its length and value.

    The edges come in `scratch.star[:size]`, with their worths in `scratch.keys`. The order goes into
    `scratch.order`, and the keys end up beside it.
    """
    order, values, p = scratch.order, scratch.keys, stars.p
    floor = 0.0  # nothing is ever probed after a sure sale, so cheaper edges can go
    for i in range(size):
        floor = max(floor, values[i]) if p[scratch.star[i]] >= 1 else floor
    count = 0
    for i in range(size):
        order[count], values[count] = scratch.star[i], values[i]
        count += values[i] > 0 and values[i] >= floor
    sort_falling(values, order, count)
    return _best_of_sorted(stars, v, count, scratch, table)


@inlined
def _best_of_sorted(
    stars: Stars, v: int, count: int, scratch: Scratch, table: np.ndarray
) -> tuple[int, float]:
    """Do `best_sequence` for `scratch.order[:count]`, already sorted by worths that are all positive."""
    order, values, p = scratch.order, scratch.keys, stars.p
    patience, spent = (stars.patience[v], 1) if stars.patience[v] < count else (1, 0)
    fill_table(table, p, order, values, count, patience, spent)

    length, k = 0, patience
    for i in range(count):
        e = order[i]
        if p[e] * values[i] + (1 - p[e]) * table[i + 1, k - spent] >= table[i + 1, k]:
            order[length], values[length] = e, values[i]
            length += 1
            k -= spent
            if k == 0 or p[e] >= 1:
                break
    return length, table[0, patience]


@inlined
def worth_of(stars: Stars, price: np.ndarray, knot: int, e: int, left: int, copies: int) -> float:
    """Return the worth a of policies/priced.py, where the item has `left` probes and so many copies."""
    row, p, most = np.int64(stars.first_copy[stars.item[e]]) + copies - 1, stars.p[e], price.shape[2] - 1
    kept, worn = price[knot, row, min(left, most)], price[knot, row, min(left - 1, most)]
    sold = price[knot, row - (copies > 1), min(left - 1, most)] * (copies > 1)
    return stars.w[e] - (kept - sold) - (1 - p) / p * (kept - worn)


@inlined
def plan_sequence(
    stars: Stars,
    tables: PolicyTables,
    v: int,
    t: int,
    left: np.ndarray,
    copies: np.ndarray,
    scratch: Scratch,
    table: np.ndarray,
) -> tuple[int, float]:
    """Write a policy's best order for type v in round t into `scratch.order`. Return its length and value.

    `left` and `copies` are the shelf. An item's probes `left` are 0 or fewer once it is gone.
    """
    if len(tables.future):
        return _plan_optimally(stars, tables, v, t, left, copies, scratch, table)
    if not len(tables.ranking):
        return _plan_unranked(stars, tables, v, t, left, copies, scratch, table)
    knot, count = np.uint64(tables.knot[np.uint64(t)]), np.int64(0)  # unsigned for speed, as in loop.py
    for place in range(np.uint64(stars.start[v]), np.uint64(stars.start[v + 1])):
        e = tables.ranking[knot, place]
        u = stars.item[e]
        if left[u] > 0:
            worth = stars.w[e] - (tables.price[knot, u, -1] if len(tables.price) else 0.0)
            if worth > 0:
                scratch.order[count], scratch.keys[count] = e, worth
                count += 1
            if stars.p[e] >= 1 or worth <= 0:
                break  # nothing further down the ranking would be probed
    if count == 1:  # as nearly always where sales are sure
        return 1, stars.p[scratch.order[0]] * scratch.keys[0]
    return _best_of_sorted(stars, v, count, scratch, table)


@subroutine
def _plan_unranked(
    stars: Stars,
    tables: PolicyTables,
    v: int,
    t: int,
    left: np.ndarray,
    copies: np.ndarray,
    scratch: Scratch,
    table: np.ndarray,
) -> tuple[int, float]:
    """Do `plan_sequence` where worths depend on the shelf, so that the star is sorted each time."""
    size = gather_safe(stars, v, left, scratch.star)
    for i in range(size):
        e = scratch.star[i]
        u = stars.item[e]
        scratch.keys[i] = worth_of(stars, tables.price, tables.knot[t], e, left[u], copies[u])
    return best_sequence(stars, v, size, scratch, table)


@subroutine
def _plan_optimally(
    stars: Stars,
    tables: PolicyTables,
    v: int,
    t: int,
    left: np.ndarray,
    copies: np.ndarray,
    scratch: Scratch,
    table: np.ndarray,
) -> tuple[int, float]:
    """Do `plan_sequence` for the optimal policy, whose worths come from each state's future value."""
    future, state = tables.future[t + 1], np.int64(0)
    for u in range(len(left)):
        state += item_digit(stars, u, left[u], copies[u]) * tables.stride[u]
    size, any_wears = gather_safe(stars, v, left, scratch.star), False
    for i in range(size):
        u = stars.item[scratch.star[i]]
        sold = state - fall_after_probe(stars, tables.stride, left, copies, u, 1)
        scratch.keys[i] = stars.w[scratch.star[i]] - (future[state] - future[sold])
        any_wears |= wears(stars, u)
    if any_wears:
        return try_every_move(stars, v, size, future, tables.stride, left, copies, state, scratch)
    return best_sequence(stars, v, size, scratch, table)
