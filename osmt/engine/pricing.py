"""The kernels that find prices and measure them. `price_tables.py` says what they add up to."""

from typing import NamedTuple

import numpy as np

from osmt.engine.alias import draw_alias
from osmt.engine.boxes import Scratch
from osmt.engine.jit import inlined, kernel
from osmt.engine.sequences import fill_row, fill_table, plan_sequence, worth_of
from osmt.engine.sorting import sort_falling
from osmt.engine.streams import ARRIVALS, CHOICES, random_bits, start_streams, uniform
from osmt.engine.tables import Rules, Stars

EVERY_ITEM = -1


class History(NamedTuple):
    """The states that a policy meets. Those at knot k are the cases from first[k] up to first[k + 1]."""

    breaks: np.ndarray
    first: np.ndarray
    row: np.ndarray  # per case: its row of `left`
    weight: np.ndarray  # per case: for each item, they add up to 1 in each knot
    only: np.ndarray  # per case: the one item that it prices, or EVERY_ITEM
    left: np.ndarray  # [row, item]: probes left


@kernel
def watch_runs(
    stars: Stars,
    rules: Rules,
    key: np.uint64,
    runs: tuple[int, int],
    gap: int,
    offsets: np.ndarray,
    seen: np.ndarray,
    incomes: np.ndarray,
    left: np.ndarray,
    scratch: Scratch,
    table: np.ndarray,
) -> None:
    """Play a span of runs. Every `gap` rounds from a run's offset, note its state and what that can expect.

    Expected income counts a rare, dear sale in every state that allows it, where sampled sales would miss it.
    """
    for run in range(*runs):
        for u in range(len(left)):
            left[u] = stars.item_timeout[u]
        for t in range(stars.rounds):
            if t % gap == offsets[run]:
                incomes[run] += gap * _expected_income(stars, rules, t, left, scratch, table)
                for u in range(len(left)):
                    seen[run, t // gap, u] = left[u]
            start_streams(scratch.streams, key, run * stars.rounds + t)  # so every table meets the same luck
            v = np.int64(draw_alias(stars.alias, 0, len(stars.alias), random_bits(scratch.streams, ARRIVALS)))
            for i in range(plan_sequence(stars, rules, v, t, left, scratch, table)[0]):
                e = scratch.order[i]
                left[stars.item[e]] -= 1
                if uniform(scratch.streams, CHOICES) < stars.p[e]:
                    left[stars.item[e]] = 0
                    break


@inlined
def _expected_income(
    stars: Stars, rules: Rules, t: int, left: np.ndarray, scratch: Scratch, table: np.ndarray
) -> float:
    income = 0.0
    for v in range(len(stars.patience)):
        chance = stars.arrival[v]
        for i in range(plan_sequence(stars, rules, v, t, left, scratch, table)[0]):
            e = scratch.order[i]
            income += chance * stars.p[e] * stars.w[e]
            chance *= 1 - stars.p[e]
    return income


@kernel
def fill_marginal_prices(
    stars: Stars,
    history: History,
    knots: tuple[int, int],
    wears: bool,
    ceiling: np.ndarray,
    ranking: np.ndarray,
    price: np.ndarray,
    scratch: Scratch,
    table: np.ndarray,
) -> None:
    """Going down a span of knots, fill `price[k − 1]`, which starts at 0, from `price[k]`.

    `ranking` holds each star's edges by falling worth. It is kept between knots, which then sort little.
    """
    most = price.shape[2] - 1
    for k in range(knots[1] - 1, knots[0] - 1, -1):
        for v in range(len(stars.patience)):
            edges = ranking[stars.start[v] : stars.start[v + 1]]
            for i in range(len(edges)):
                scratch.keys[i] = worth_of(stars, price, k, edges[i], most + 1)
            sort_falling(scratch.keys, edges, len(edges))
            for case in range(history.first[k], history.first[k + 1]):
                weight = history.weight[case] * stars.arrival[v] * (history.breaks[k + 1] - history.breaks[k])
                left, only = history.left[history.row[case]], history.only[case]
                _add_gains(stars, v, edges, left, only, wears, price, k, weight, scratch, table)
        for u in range(len(ceiling)):
            for level in range(1, most + 1):
                gain = price[k - 1, u, level if stars.item_timeout[u] < stars.rounds else most]
                price[k - 1, u, level] = min(price[k, u, level] + gain, ceiling[u])


@inlined
def _add_gains(
    stars: Stars,
    v: int,
    edges: np.ndarray,
    left: np.ndarray,
    only: int,
    wears: bool,
    price: np.ndarray,
    k: int,
    weight: float,
    scratch: Scratch,
    table: np.ndarray,
) -> None:
    """Add star(S with u at each level) − star(S − u) to `price[k − 1]`, for each item u of the star."""
    star, worth, place_of, most = scratch.star, scratch.keys, scratch.reach, price.shape[2] - 1
    size = relevant = sure = 0
    # Without wear the ranking is exact. With one item taken away, a second sure sale still ends the round.
    while relevant < len(edges) and (wears or sure < 2):
        e, probes = edges[relevant], left[stars.item[edges[relevant]]]
        star[size], worth[size], place_of[e] = e, worth_of(stars, price, k, e, max(probes, 2 - wears)), -1
        if worth[size] <= 0 and not wears:
            break
        counts = probes > 0 and worth[size] > 0
        size, sure, relevant = size + counts, sure + (counts and stars.p[e] >= 1), relevant + 1
    if wears:
        sort_falling(worth, star, size)
    for i in range(size):
        place_of[star[i]] = i
    columns = (stars.patience[v], 1) if stars.patience[v] < relevant else (1, 0)
    fill_table(table, stars.p, star, worth, size, *columns)

    place = 0
    for e in edges[:relevant]:
        u, own, timeout = stars.item[e], int(place_of[e]), stars.item_timeout[stars.item[e]]
        if only != EVERY_ITEM and u != only:
            continue
        loss = _change(stars.p, own, -1, 0.0, 0.0, columns, scratch, table) if own >= 0 else 0.0
        for level in range(1 if timeout < stars.rounds else most, min(timeout, most) + 1):
            a = worth_of(stars, price, k, e, timeout if level == most else level)
            if a <= 0:
                continue
            while place < size and worth[place] > a:
                place += 1
            while place > 0 and worth[place - 1] < a:
                place -= 1
            as_it_is = own >= 0 and a == worth[own]
            change = 0.0 if as_it_is else _change(stars.p, own, place, stars.p[e], a, columns, scratch, table)
            price[k - 1, u, level] += weight * (change - loss)


@inlined
def _change(
    chances: np.ndarray,
    removed: int,
    place: int,
    p: float,
    a: float,
    columns: tuple[int, int],
    scratch: Scratch,
    table: np.ndarray,
) -> float:
    """How the star's value moves without row `removed`, and with a new edge above row `place`; −1 is neither.

    It redoes the recursion upwards, until the change dies away.
    """
    (patience, spent), changed, row = columns, len(table) - 1, max(removed + 1, place)
    highest = min(removed, place) if removed >= 0 and place >= 0 else max(removed, place)
    for k in range(patience + 1):
        table[changed, k] = table[row, k]
    while True:
        if row == place:
            fill_row(table, changed, changed, p, a, patience, spent)
        if row == 0 or (row <= highest and not _differs(table, changed, row, patience)):
            return table[changed, patience] - table[row, patience]
        row -= 1
        if row != removed:
            fill_row(table, changed, changed, chances[scratch.star[row]], scratch.keys[row], patience, spent)


@inlined
def _differs(table: np.ndarray, one: int, other: int, patience: int) -> bool:
    differs = False
    for k in range(1, patience + 1):
        differs |= table[one, k] != table[other, k]
    return differs
