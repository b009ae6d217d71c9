"""What each item adds to one round's reward: Σ_v (r_v/n) E[star_v(S + u) − star_v(S − u)]."""

import numpy as np

from osmt.blackbox.kernels import Scratch
from osmt.engine.jit import inlined, kernel
from osmt.engine.sequences import fill_row, fill_table
from osmt.engine.sorting import sort_falling
from osmt.engine.subsets import NARROW, Census, count_subsets
from osmt.engine.tables import Stars


@kernel
def add_marginal_values(
    stars: Stars,
    price: np.ndarray,
    census: Census,
    safe: np.ndarray,
    ranking: np.ndarray,
    gains: np.ndarray,
    scratch: Scratch,
    table: np.ndarray,
) -> None:
    """Add the sum over the runs of the census to `gains`, with sales worth w − price.

    `ranking` holds each star's edges by falling worth. It is kept between calls, which then sort little.
    `safe` is working space, with a place for each item.
    """
    for v in range(len(stars.patience)):
        edges, values = ranking[stars.start[v] : stars.start[v + 1]], scratch.reach
        worthwhile = 0
        for i in range(len(edges)):
            values[i] = stars.w[edges[i]] - price[stars.item[edges[i]]]
            worthwhile += values[i] > 0
        sort_falling(values, edges, len(edges))
        first, runs = stars.start[v], len(census.subsets)
        # A case is a safe subset where there are not many more of those than runs, and else a run.
        counted = len(edges) <= NARROW and 1 << len(edges) < 4 * runs
        if counted:
            count_subsets(stars, v, census)
        for case in range(1 << len(edges) if counted else runs):
            weight = census.counts[case] if counted else 1
            if weight:
                for e in edges[:worthwhile]:
                    u = stars.item[e]
                    safe[u] = (case >> (e - first) & 1) == 1 if counted else census.safe[u, case]
                _add_for_star(stars, v, edges[:worthwhile], values, safe, weight, gains, scratch, table)


@inlined
def _add_for_star(
    stars: Stars,
    v: int,
    edges: np.ndarray,
    values: np.ndarray,
    safe: np.ndarray,
    runs: int,
    gains: np.ndarray,
    scratch: Scratch,
    table: np.ndarray,
) -> None:
    star, worth, p = scratch.star, scratch.keys, stars.p
    size = relevant = sure = 0
    while relevant < len(edges) and sure < 2:  # with one item taken away, a sure sale still ends the round
        e = edges[relevant]
        star[size], worth[size] = e, values[relevant]
        size += safe[stars.item[e]]
        sure += safe[stars.item[e]] and p[e] >= 1
        relevant += 1
    patience, spent = (stars.patience[v], 1) if stars.patience[v] < relevant else (1, 0)
    fill_table(table, p, star, worth, size, patience, spent)

    # Put each item in or take it out, and redo the recursion upwards until the change dies away.
    changed, place = len(table) - 1, 0
    for i in range(relevant):
        e = edges[i]
        is_safe = safe[stars.item[e]]
        fill_row(table, changed, place + is_safe, 0.0 if is_safe else p[e], values[i], patience, spent)
        row = place
        while row > 0 and _differs(table, changed, row, patience):
            row -= 1
            fill_row(table, changed, changed, p[star[row]], worth[row], patience, spent)
        gain = abs(table[changed, patience] - table[row, patience])
        gains[stars.item[e]] += runs * stars.arrival[v] * gain
        place += is_safe


@inlined
def _differs(table: np.ndarray, one: int, other: int, patience: int) -> bool:
    differs = False
    for k in range(1, patience + 1):
        differs |= table[one, k] != table[other, k]
    return differs
