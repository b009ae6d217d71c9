"""The best probing sequence for one buyer, given what each sale would be worth.

With the edges sorted by falling value a, and k probes left at edge i:
V[i][k] = max(V[i+1][k], p a + (1 − p) V[i+1][k−1]).
"""

import numpy as np

from osmt.engine.boxes import Scratch
from osmt.engine.every_move import try_every_move
from osmt.engine.jit import inlined
from osmt.engine.shelf import fall_after_probe, gather_safe, item_digit, wears
from osmt.engine.sorting import sort_falling
from osmt.engine.tables import PolicyTables, Stars

_WIDE = 12  # on a star of fewer edges, skipping some costs more than it saves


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
def costs_of(
    stars: Stars, price: np.ndarray, knot: int, u: int, left: int, copies: int
) -> tuple[float, float]:
    """Return what a sale, and a refusal, take from an item that has `left` probes and so many copies."""
    row, most = np.int64(stars.first_copy[u]) + copies - 1, price.shape[2] - 1
    kept, worn = price[knot, row, min(left, most)], price[knot, row, min(left - 1, most)]
    sold = price[knot, row - (copies > 1), min(left - 1, most)] * (copies > 1)
    return kept - sold, kept - worn


@inlined
def worth_of(stars: Stars, price: np.ndarray, knot: int, e: int, left: int, copies: int) -> float:
    """Return the worth a of policies/priced.py, where the item has `left` probes and so many copies."""
    sale, refusal = costs_of(stars, price, knot, stars.item[e], left, copies)
    return stars.w[e] - sale - (1 - stars.p[e]) / stars.p[e] * refusal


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
    ranking, order, keys = tables.ranking, scratch.order, scratch.keys
    stretch = np.uint64(ranking.stretch[np.uint64(t)])  # unsigned for speed, as in loop.py
    first, stop = np.uint64(stars.start[v]), np.uint64(stars.start[v + 1])
    degree = stars.start[v + 1] - stars.start[v]
    is_wide = degree > _WIDE
    slots = stars.patience[v] if is_wide and stars.patience[v] < degree else 0
    largest = table[len(table) - 1]  # a spare row
    for k in range(slots):
        largest[k] = 0.0
    count, floor = np.int64(0), 0.0  # an edge that is worth no more than the floor is never probed
    for place in range(first, stop):
        u = ranking.item[stretch, place]
        if is_wide and left[u] <= 0:  # on a narrow star this branch would be mispredicted too often
            continue
        e, p = ranking.edge[stretch, place], ranking.p[stretch, place]
        worth = ranking.most_worth[stretch, place]
        if worth <= floor:
            break
        if not ranking.is_exact:
            worth = worth_of(stars, tables.price, tables.knot[t], e, max(left[u], 1), max(copies[u], 1))
        is_kept = (left[u] > 0) & (worth > floor)
        order[count], keys[count] = e, worth
        count += is_kept  # otherwise the next edge overwrites it
        if is_kept & (p >= 1):  # nothing is probed after a sure sale
            floor = worth
            if ranking.is_exact:
                break
        elif slots and is_kept:  # with as many edges as probes, their least p a beats any cheaper one
            floor = max(floor, _keep_largest(largest, slots, p * worth))
    if count == 1:  # as nearly always where sales are sure
        return 1, stars.p[order[0]] * keys[0]
    if not ranking.is_exact:
        sort_falling(keys, order, count)
    return _best_of_sorted(stars, v, count, scratch, table)


@inlined
def _keep_largest(largest: np.ndarray, slots: int, value: float) -> float:
    """Add a value to the falling `largest[:slots]`, pushing out the least, and return the last of them."""
    for k in range(slots):
        largest[k], value = max(largest[k], value), min(largest[k], value)
    return largest[slots - 1]


@inlined  # a call would copy all the tables, which takes far longer than the planning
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
