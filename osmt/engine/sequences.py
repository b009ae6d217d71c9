"""The best probing sequence for one buyer, given what each sale would be worth.

With the edges sorted by falling value a, and k probes left at edge i:
V[i][k] = max(V[i+1][k], p a + (1 − p) V[i+1][k−1]).
"""

import numpy as np

from osmt.blackbox.kernels import Scratch
from osmt.engine.jit import inlined, kernel
from osmt.engine.sorting import sort_falling
from osmt.engine.tables import Rules, Stars


@inlined
def fill_row(table: np.ndarray, row: int, below: int, p: float, a: float, patience: int, spent: int) -> None:
    """One step of the recursion. `row` may be `below`."""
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
    """With patience to spare, pass patience = 1 and spent = 0: one column then does for all."""
    for k in range(patience + 1):
        table[count, k] = 0.0
    for i in range(count - 1, -1, -1):
        fill_row(table, i, i + 1, p[edges[i]], values[i], patience, spent)


@inlined
def best_sequence(stars: Stars, v: int, size: int, scratch: Scratch, table: np.ndarray) -> tuple[int, float]:
    """From `scratch.star[:size]` worth `scratch.keys`, write the best order. Return its length and value.

    The keys end up beside the order.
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


@kernel
def plan_sequence(
    stars: Stars, rules: Rules, v: int, t: int, size: int, safe_set: int, scratch: Scratch, table: np.ndarray
) -> tuple[int, float]:
    """The best sequence when a sale is worth w, less what the rules say that keeping the item is worth."""
    for i in range(size):
        e = scratch.star[i]
        u, value = stars.item[e], stars.w[e]
        if len(rules.price):
            value -= rules.price[rules.knot[t], u]
        if len(rules.future):
            value -= rules.future[t + 1, safe_set] - rules.future[t + 1, safe_set ^ (1 << u)]
        scratch.keys[i] = value
    return best_sequence(stars, v, size, scratch, table)


@kernel
def best_sequences(
    stars: Stars,
    values: np.ndarray,
    scratch: Scratch,
    table: np.ndarray,
    orders: np.ndarray,
    lengths: np.ndarray,
) -> None:
    """Every type's best sequence on its full star. Type v's is written from `orders[start[v]]` on."""
    for v in range(len(stars.patience)):
        first, size = stars.start[v], stars.start[v + 1] - stars.start[v]
        for i in range(size):
            scratch.star[i], scratch.keys[i] = first + i, values[first + i]
        lengths[v], _ = best_sequence(stars, v, size, scratch, table)
        for i in range(lengths[v]):
            orders[first + i] = scratch.order[i]
