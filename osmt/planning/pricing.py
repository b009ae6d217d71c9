"""The kernels that find prices and measure them. `price_tables.py` says what they add up to."""

from typing import NamedTuple

import numpy as np

from osmt.engine.alias import draw_from_row
from osmt.engine.boxes import Scratch
from osmt.engine.jit import inlined, kernel
from osmt.engine.sequences import fill_row, fill_table, plan_sequence, worth_of
from osmt.engine.shelf import wears
from osmt.engine.sorting import sort_falling
from osmt.engine.streams import ARRIVALS, CHOICES, random_bits, start_streams, uniform
from osmt.engine.tables import PolicyTables, Stars

EVERY_ITEM = -1


class History(NamedTuple):
    """The states that a policy meets. Those at knot k are the cases from first[k] up to first[k + 1]."""

    breaks: np.ndarray
    first: np.ndarray
    row: np.ndarray  # per case: its row of `left`
    weight: np.ndarray  # per case: for each item, they add up to 1 in each knot
    only: np.ndarray  # per case: the one item that it prices, or EVERY_ITEM
    left: np.ndarray  # [row, item]: probes left
    copies: np.ndarray  # [row, item]: copies left


@kernel
def watch_runs(
    stars: Stars,
    tables: PolicyTables,
    key: np.uint64,
    runs: tuple[int, int],
    gap: int,
    offsets: np.ndarray,
    seen: np.ndarray,
    incomes: np.ndarray,
    shelf: np.ndarray,
    scratch: Scratch,
    table: np.ndarray,
) -> None:
    """Play a span of runs, and now and then note a run's shelf and what that can expect to earn.

    Expected income counts a rare, dear sale in every state that allows it, where sampled sales would miss it.

    Parameters
    ----------
    stars, tables, key, runs
        The instance, the prices, the key of the random streams, and the span of runs.
    gap, offsets
        Run k is looked at every `gap` rounds, from round `offsets[k]` on.
    seen
        Receives the shelves, as [probes or copies, run, look, item].
    incomes
        Receives each run's estimate of its reward.
    shelf, scratch, table
        Working space. `shelf` is [probes or copies, item].
    """
    left, copies = shelf[0], shelf[1]
    for run in range(*runs):
        for u in range(len(left)):
            left[u], copies[u] = stars.item_timeout[u], stars.copies[u]
        for t in range(stars.rounds):
            if t % gap == offsets[run]:
                incomes[run] += gap * _expected_income(stars, tables, t, left, copies, scratch, table)
                for u in range(len(left)):
                    seen[0, run, t // gap, u], seen[1, run, t // gap, u] = left[u], copies[u]
            start_streams(scratch.streams, key, run * stars.rounds + t)  # so every table meets the same luck
            v = np.int64(draw_from_row(stars.alias, stars.period[t], random_bits(scratch.streams, ARRIVALS)))
            for i in range(plan_sequence(stars, tables, v, t, left, copies, scratch, table)[0]):
                e, u = scratch.order[i], stars.item[scratch.order[i]]
                left[u] -= 1
                if uniform(scratch.streams, CHOICES) < stars.p[e]:
                    copies[u] -= 1
                    if copies[u] == 0:
                        left[u] = 0
                    break


@inlined
def _expected_income(
    stars: Stars,
    tables: PolicyTables,
    t: int,
    left: np.ndarray,
    copies: np.ndarray,
    scratch: Scratch,
    table: np.ndarray,
) -> float:
    """Return what a shelf earns in round t, on average over the buyers and their answers."""
    income = 0.0
    for v in range(len(stars.patience)):
        chance = stars.arrival[stars.period[t], v]
        if chance == 0:
            continue
        length, _ = plan_sequence(stars, tables, v, t, left, copies, scratch, table)
        for i in range(length):
            e = scratch.order[i]
            income += chance * stars.p[e] * stars.w[e]
            chance *= 1 - stars.p[e]
    return income


@kernel
def fill_marginal_prices(
    stars: Stars,
    history: History,
    knots: tuple[int, int],
    varies: bool,
    ceiling: np.ndarray,
    ranking: np.ndarray,
    price: np.ndarray,
    scratch: Scratch,
    table: np.ndarray,
) -> None:
    """Going down a span of knots, fill `price[k − 1]`, which starts at 0, from `price[k]`.

    Parameters
    ----------
    stars, history, knots
        The instance, the shelves to price on, and the span. A knot lies in one period.
    varies
        Whether worth depends on the probes or copies left. Each shelf is then sorted anew.
    ceiling
        For each copy, the most that its price may be.
    ranking
        Each star's edges by falling worth. It is kept between knots, which then sort little.
    price, scratch, table
        The table as in `PolicyTables`, and working space.
    """
    most = price.shape[2] - 1
    for k in range(knots[1] - 1, knots[0] - 1, -1):
        arrival = stars.arrival[stars.period[history.breaks[k]]]
        for v in range(len(stars.patience)):
            edges = ranking[stars.start[v] : stars.start[v + 1]]
            for i in range(len(edges)):
                scratch.keys[i] = worth_of(stars, price, k, edges[i], most + 1, 1)
            sort_falling(scratch.keys, edges, len(edges))
            if arrival[v] == 0:
                continue
            for case in range(history.first[k], history.first[k + 1]):
                weight = history.weight[case] * arrival[v] * (history.breaks[k + 1] - history.breaks[k])
                left, copies = history.left[history.row[case]], history.copies[history.row[case]]
                only = history.only[case]
                _add_gains(stars, v, edges, left, copies, only, varies, price, k, weight, scratch, table)
        for row in range(len(ceiling)):
            for level in range(1, most + 1):
                gain = price[k - 1, row, level if wears(stars, stars.owner[row]) else most]
                price[k - 1, row, level] = min(price[k, row, level] + gain, ceiling[row])


@inlined
def _add_gains(
    stars: Stars,
    v: int,
    edges: np.ndarray,
    left: np.ndarray,
    copies: np.ndarray,
    only: int,
    varies: bool,
    price: np.ndarray,
    k: int,
    weight: float,
    scratch: Scratch,
    table: np.ndarray,
) -> None:
    """Add `weight` × (star(S with each stock of u) − star(S − u)) to `price[k − 1]`.

    It does so for each item u of type v's ranked `edges`, or for the `only` one. S is the shelf `left` and
    `copies`, and star(S) is the value of the buyer's best sequence on it, at the prices `price[k]`.
    """
    star, worth, place_of, most = scratch.star, scratch.keys, scratch.reach, price.shape[2] - 1
    size = relevant = sure = 0
    # The ranking may be exact. With one item taken away, a second sure sale then still ends the round.
    while relevant < len(edges) and (varies or sure < 2):
        e, probes = edges[relevant], left[stars.item[edges[relevant]]]
        star[size], place_of[e] = e, -1
        worth[size] = worth_of(stars, price, k, e, max(probes, 2 - varies), max(copies[stars.item[e]], 1))
        if worth[size] <= 0 and not varies:
            break
        counts = probes > 0 and worth[size] > 0
        size += counts  # otherwise the next edge overwrites it
        sure += counts and stars.p[e] >= 1
        relevant += 1
    if varies:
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
        loss = _change_in_value(stars.p, own, -1, 0.0, 0.0, columns, scratch, table) if own >= 0 else 0.0
        for count in range(1, stars.copies[u] + 1):
            for level in range(1 if wears(stars, u) else most, min(timeout, most) + 1):
                a = worth_of(stars, price, k, e, timeout if level == most else level, count)
                if a <= 0:
                    continue
                place, change = _place_among(worth, size, a, place), 0.0
                if own < 0 or a != worth[own]:  # otherwise the star is just as it stands
                    change = _change_in_value(stars.p, own, place, stars.p[e], a, columns, scratch, table)
                price[k - 1, np.int64(stars.first_copy[u]) + count - 1, level] += weight * (change - loss)


@kernel
def fill_gains(
    stars: Stars, others: np.ndarray, gains: np.ndarray, scratch: Scratch, table: np.ndarray
) -> None:
    """Fill `gains[e]` with what edge e adds to its star, at evenly spaced worths from 0 to w.

    Meanwhile the star's other edges are worth `others`.
    """
    star, worth, place_of, steps = scratch.star, scratch.keys, scratch.reach, gains.shape[1] - 1
    for v in range(len(stars.patience)):
        size = 0
        for e in range(stars.start[v], stars.start[v + 1]):
            star[size], worth[size], place_of[e] = e, others[e], -1
            size += others[e] > 0
        sort_falling(worth, star, size)
        for i in range(size):
            place_of[star[i]] = i
        degree = stars.start[v + 1] - stars.start[v]
        columns = (stars.patience[v], 1) if stars.patience[v] < degree else (1, 0)
        fill_table(table, stars.p, star, worth, size, *columns)
        for e in range(stars.start[v], stars.start[v + 1]):
            own, place = int(place_of[e]), size
            loss = _change_in_value(stars.p, own, -1, 0.0, 0.0, columns, scratch, table) if own >= 0 else 0.0
            for step in range(1, steps + 1):
                a = stars.w[e] * step / steps
                place = _place_among(worth, size, a, place)
                gains[e, step] = (
                    _change_in_value(stars.p, own, place, stars.p[e], a, columns, scratch, table) - loss
                )


@inlined
def _place_among(falling: np.ndarray, size: int, a: float, place: int) -> int:
    """Find where `a` belongs in `falling[:size]`, looking from a `place` that is likely to be near."""
    while place < size and falling[place] > a:
        place += 1
    while place > 0 and falling[place - 1] < a:
        place -= 1
    return place


@inlined
def _change_in_value(
    chances: np.ndarray,
    removed: int,
    place: int,
    p: float,
    a: float,
    columns: tuple[int, int],
    scratch: Scratch,
    table: np.ndarray,
) -> float:
    """Return how a star's value moves if one edge is removed and another is put in.

    `table` has the recursion for `scratch.star`, with the `columns` (patience, spent) of `fill_table`.
    Row `removed` goes, and an edge of chance `p` and worth `a` comes in above row `place`; −1 is neither.
    The recursion is redone upwards in the table's last row, until the change dies away.
    """
    (patience, spent), changed, row = columns, len(table) - 1, max(removed + 1, place)
    highest = min(removed, place) if removed >= 0 and place >= 0 else max(removed, place)
    for k in range(patience + 1):
        table[changed, k] = table[row, k]
    while True:
        if row == place:
            fill_row(table, changed, changed, p, a, patience, spent)
        if row == 0 or (row <= highest and not _rows_differ(table, changed, row, patience)):
            return table[changed, patience] - table[row, patience]
        row -= 1
        if row != removed:
            fill_row(table, changed, changed, chances[scratch.star[row]], scratch.keys[row], patience, spent)


@inlined
def _rows_differ(table: np.ndarray, one: int, other: int, patience: int) -> bool:
    differs = False
    for k in range(1, patience + 1):
        differs |= table[one, k] != table[other, k]
    return differs
