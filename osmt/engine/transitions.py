"""Where one round sends each state's chance. Each kernel reads `mass` and adds to `after`."""

from typing import Any, NamedTuple

import numpy as np

from osmt.engine.boxes import NODES, WEIGHTS, BoxTables, Scratch, box_reach, piece_end
from osmt.engine.every_move import digit_of, drop_of, gather_safe
from osmt.engine.jit import inlined, kernel, subroutine
from osmt.engine.rounding import round_every_way
from osmt.engine.sequences import plan_sequence
from osmt.engine.small_stars import unpack
from osmt.engine.states import States
from osmt.engine.tables import PolicyTables, Stars

_NEGLIGIBLE = 1e-20


class Views(NamedTuple):
    """The sets of items that a buyer may be shown, as bits. They go by state, with their chances in it."""

    state: np.ndarray
    safe_set: np.ndarray
    chance: np.ndarray


class Spread(NamedTuple):
    """Working space: the states that a buyer's refusals can lead to, and their chances."""

    states: np.ndarray
    chances: np.ndarray
    wear: np.ndarray  # per item: what its refusal takes off this state's number


def new_spread(stars: Stars, scratch: Scratch) -> Spread:
    ways = len(scratch.subsets)
    return Spread(np.zeros(ways, dtype=np.int64), np.zeros(ways), np.zeros(len(stars.copies), dtype=np.int64))


@kernel
def fill_reach(
    stars: Stars, box: BoxTables, members: np.ndarray, reach: np.ndarray, scratch: Scratch, ask: Any
) -> None:
    for safe_set in range(len(reach)):
        for v in range(len(stars.patience)):
            size = gather_safe(stars, v, members[safe_set], scratch.star)
            box_reach(box, stars.g, stars.p, v, size, scratch, ask)
            for i in range(size):
                reach[safe_set, scratch.star[i]] = scratch.reach[scratch.star[i]]


@kernel
def sell(states: States, sales: np.ndarray, mass: np.ndarray, after: np.ndarray) -> None:
    """With no timeouts, only a sale changes the state. `sales[state, u]` is the chance that u sells."""
    for state in range(len(mass)):
        unsold = 1.0
        for u in range(sales.shape[1]):
            after[state - states.stride[u] * (states.copies[state, u] > 0)] += mass[state] * sales[state, u]
            unsold -= sales[state, u]
        after[state] += mass[state] * max(unsold, 0.0)


@kernel
def discard(stars: Stars, states: States, keep: np.ndarray, mass: np.ndarray, weights: np.ndarray) -> None:
    """Each copy of item u stays with chance `keep[u]`. `weights` is working space for one item's counts."""
    for u in range(len(keep)):
        for state in range(len(mass) if keep[u] < 1 else 0):  # upwards, since chance only moves down
            probes, copies, chance = (
                np.int64(states.left[state, u]),
                np.int64(states.copies[state, u]),
                mass[state],
            )
            if copies == 1:  # most instances have no others
                mass[state] = chance * keep[u]
                mass[state - digit_of(stars, u, probes, copies) * states.stride[u]] += chance * (1 - keep[u])
            elif copies > 0 and chance > 0:
                fewest, most, total = _binomial(copies, keep[u], weights)
                without, mass[state] = state - digit_of(stars, u, probes, copies) * states.stride[u], 0.0
                for kept in range(fewest, most + 1):
                    mass[without + digit_of(stars, u, probes, kept) * states.stride[u]] += (
                        chance * weights[kept] / total
                    )


@inlined
def _binomial(count: int, p: float, weights: np.ndarray) -> tuple[int, int, float]:
    """Weigh the counts that matter, outwards from the likeliest. Return their range and their total."""
    fewest = most = min(int((count + 1) * p), count)
    weights[most] = total = 1.0
    while most < count and weights[most] > _NEGLIGIBLE:
        weights[most + 1] = weights[most] * (count - most) / (most + 1) * p / (1 - p)
        most, total = most + 1, total + weights[most + 1]
    while fewest > 0 and weights[fewest] > _NEGLIGIBLE:
        weights[fewest - 1] = weights[fewest] * fewest / (count - fewest + 1) * (1 - p) / p
        fewest, total = fewest - 1, total + weights[fewest - 1]
    return fewest, most, total


@kernel
def follow_rounds(
    stars: Stars,
    tables: PolicyTables,
    states: States,
    start: int,
    mass: np.ndarray,
    probes: np.ndarray,
    scratch: Scratch,
    table: np.ndarray,
) -> None:
    """Fill `mass[round − start, state]` from its first row, and add up each edge's expected probes."""
    for i in range(len(mass) - 1):
        _follow_sequences(stars, tables, states, start + i, mass[i], mass[i + 1], probes, scratch, table)


@subroutine
def _follow_sequences(
    stars: Stars,
    tables: PolicyTables,
    states: States,
    t: int,
    mass: np.ndarray,
    after: np.ndarray,
    probes: np.ndarray,
    scratch: Scratch,
    table: np.ndarray,
) -> None:
    arrival, stride = stars.arrival[stars.period[t]], states.stride
    for state in range(len(mass)):
        left, copies = states.left[state], states.copies[state]
        for v in range(len(stars.patience) if mass[state] > 0 else 0):
            now, chance = state, mass[state] * arrival[v]
            for i in range(
                plan_sequence(stars, tables, v, t, left, copies, scratch, table)[0] if chance else 0
            ):
                e, u = scratch.order[i], stars.item[scratch.order[i]]
                probes[e] += chance
                after[now - drop_of(stars, stride, left, copies, u, 1)] += chance * stars.p[e]
                now, chance = now - drop_of(stars, stride, left, copies, u, 0), chance * (1 - stars.p[e])
            after[now] += chance


@kernel
def fill_future(
    stars: Stars, tables: PolicyTables, states: States, t: int, scratch: Scratch, table: np.ndarray
) -> None:
    """One step of backward induction: `tables.future[t]` from `tables.future[t + 1]`."""
    arrival = stars.arrival[stars.period[t]]
    for state in range(len(states.left)):
        value, left, copies = tables.future[t + 1, state], states.left[state], states.copies[state]
        for v in range(len(stars.patience)):
            if arrival[v] > 0:
                value += arrival[v] * plan_sequence(stars, tables, v, t, left, copies, scratch, table)[1]
        tables.future[t, state] = value


@kernel
def follow_box(
    stars: Stars,
    box: BoxTables,
    states: States,
    views: Views,
    members: np.ndarray,
    arrival: np.ndarray,
    real_chance: np.ndarray,
    mass: np.ndarray,
    after: np.ndarray,
    spread: Spread,
    scratch: Scratch,
) -> None:
    """With timeouts, it matters which items were refused on the way to the round's end.

    Given the chosen edges and the time τ of the turn that succeeds, the other edges act independently. So
    sum over the chosen edges, and integrate over τ as `box_reach` does.
    """
    edges, stride = scratch.order, states.stride
    for view in range(len(views.state)):
        state, shown, real = (
            views.state[view],
            members[views.safe_set[view]],
            real_chance[views.safe_set[view]],
        )
        left, copies = states.left[state], states.copies[state]
        for u in range(len(left)):
            spread.wear[u] = drop_of(stars, stride, left, copies, u, 0)
        for v in range(len(stars.patience) if mass[state] > 0 else 0):
            for chosen in range(_choose_every_way(stars, box, v, shown, scratch)):
                chance = mass[state] * views.chance[view] * arrival[v] * scratch.subsets[chosen]
                if chance == 0:
                    continue
                count = unpack(chosen, stars.start[v], edges)
                for j in range(_refusals(stars, box, real, edges, count, -1, np.inf, spread)):
                    after[state - spread.states[j]] += chance * spread.chances[j]
                for i in range(count):
                    e, start, nodes = edges[i], 0.0, (count + 1) // 2
                    sale = drop_of(stars, stride, left, copies, stars.item[e], 1)
                    while start < 1 / box.speed[e]:
                        end = piece_end(box.speed, edges, count, start)
                        for node in range(nodes):
                            tau = start + (end - start) * NODES[nodes - 1, node]
                            ends = (
                                chance * stars.p[e] * box.speed[e] * (end - start) * WEIGHTS[nodes - 1, node]
                            )
                            for j in range(_refusals(stars, box, real, edges, count, i, tau, spread)):
                                after[state - spread.states[j] - sale] += ends * spread.chances[j] * real[e]
                                after[state - spread.states[j]] += ends * spread.chances[j] * (1 - real[e])
                        start = end


@inlined
def _choose_every_way(stars: Stars, box: BoxTables, v: int, left: np.ndarray, scratch: Scratch) -> int:
    """Write each subset's chance of being the chosen one into `scratch.subsets`, and return how many."""
    first, degree = stars.start[v], stars.start[v + 1] - stars.start[v]
    chances = scratch.subsets[: 1 << degree]
    if not box.coins[v]:
        round_every_way(stars.g, scratch.star, gather_safe(stars, v, left, scratch.star), first, chances)
        return len(chances)
    chances[0] = 1.0
    for i in range(degree):
        g = stars.g[first + i] if left[stars.item[first + i]] > 0 else 0.0
        for subset in range(1 << i):
            chances[subset | 1 << i] = chances[subset] * g
            chances[subset] *= 1 - g
    return len(chances)


@inlined
def _refusals(
    stars: Stars,
    box: BoxTables,
    real: np.ndarray,
    edges: np.ndarray,
    count: int,
    skipped: int,
    tau: float,
    spread: Spread,
) -> int:
    """Each way for none of the other edges to succeed by time τ: the wear that it causes, and its chance."""
    spread.states[0], spread.chances[0], ways = 0, 1.0, 1
    for i in range(count):
        if i == skipped:
            continue
        e = edges[i]
        had_turn, wear = min(1.0, tau * box.speed[e]), spread.wear[stars.item[e]]
        worn = had_turn * (1 - stars.p[e]) * real[e] if wear else 0.0
        for j in range(ways):
            if worn > 0:
                spread.states[ways + j], spread.chances[ways + j] = (
                    spread.states[j] + wear,
                    spread.chances[j] * worn,
                )
            spread.chances[j] *= max(1 - had_turn * stars.p[e] - worn, 0.0)
        ways *= 2 if worn > 0 else 1
    return ways


def induction_work(stars: Stars, states: States) -> float:
    """The steps in planning for every buyer, in every state and round."""
    degree = np.diff(stars.start).astype(float)
    if (stars.item_timeout < stars.rounds).any():  # then subsets of a star are tried
        degree *= 2 ** (degree - 1)
    return stars.rounds * len(states.left) * float((3 * degree + 4).sum())
