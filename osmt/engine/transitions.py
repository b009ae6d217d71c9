"""Where one round sends each state's chance. Each kernel reads `mass` and adds to `after`."""

from typing import Any, NamedTuple

import numpy as np

from osmt.engine.boxes import NODES, WEIGHTS, BoxTables, Scratch, box_reach, piece_end
from osmt.engine.every_move import gather_safe, share_of_state, wear_of
from osmt.engine.jit import inlined, kernel, subroutine
from osmt.engine.rounding import round_every_way
from osmt.engine.sequences import plan_sequence
from osmt.engine.small_stars import unpack
from osmt.engine.states import States
from osmt.engine.tables import Rules, Stars


class Spread(NamedTuple):
    """Working space: the states that a buyer's refusals can lead to, and their chances."""

    states: np.ndarray
    chances: np.ndarray


def new_spread(scratch: Scratch) -> Spread:
    return Spread(np.zeros(len(scratch.subsets), dtype=np.int64), np.zeros(len(scratch.subsets)))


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
def sell(sales: np.ndarray, mass: np.ndarray, after: np.ndarray) -> None:
    """With no timeouts, only a sale changes the state. `sales[safe set, u]` is the chance that u sells."""
    for safe_set in range(len(mass)):
        unsold = 1.0
        for u in range(sales.shape[1]):
            after[safe_set & ~(1 << u)] += mass[safe_set] * sales[safe_set, u]
            unsold -= sales[safe_set, u]
        after[safe_set] += mass[safe_set] * max(unsold, 0.0)


@kernel
def discard(stars: Stars, states: States, keep: np.ndarray, mass: np.ndarray) -> None:
    for u in range(len(keep)):
        for state in range(len(mass) if keep[u] < 1 else 0):
            if states.left[state, u] > 0:
                lost = mass[state] * (1 - keep[u])
                mass[state] -= lost
                mass[state - share_of_state(stars, states.stride, states.left[state], u)] += lost


@kernel
def follow_rounds(
    stars: Stars,
    rules: Rules,
    states: States,
    start: int,
    mass: np.ndarray,
    probes: np.ndarray,
    scratch: Scratch,
    table: np.ndarray,
) -> None:
    """Fill `mass[round − start, state]` from its first row, and add up each edge's expected probes."""
    for i in range(len(mass) - 1):
        _follow_sequences(stars, rules, states, start + i, mass[i], mass[i + 1], probes, scratch, table)


@subroutine
def _follow_sequences(
    stars: Stars,
    rules: Rules,
    states: States,
    t: int,
    mass: np.ndarray,
    after: np.ndarray,
    probes: np.ndarray,
    scratch: Scratch,
    table: np.ndarray,
) -> None:
    for state in range(len(mass)):
        left = states.left[state]
        for v in range(len(stars.patience) if mass[state] > 0 else 0):
            now, chance = state, mass[state] * stars.arrival[v]
            for i in range(plan_sequence(stars, rules, v, t, left, scratch, table)[0]):
                e = scratch.order[i]
                probes[e] += chance
                after[now - share_of_state(stars, states.stride, left, stars.item[e])] += chance * stars.p[e]
                now, chance = now - wear_of(stars, states.stride, stars.item[e]), chance * (1 - stars.p[e])
            after[now] += chance


@kernel
def fill_future(
    stars: Stars, rules: Rules, states: States, t: int, scratch: Scratch, table: np.ndarray
) -> None:
    """One step of backward induction: `rules.future[t]` from `rules.future[t + 1]`."""
    for state in range(len(states.left)):
        value = rules.future[t + 1, state]
        for v in range(len(stars.patience)):
            value += (
                stars.arrival[v] * plan_sequence(stars, rules, v, t, states.left[state], scratch, table)[1]
            )
        rules.future[t, state] = value


@kernel
def follow_box(
    stars: Stars,
    box: BoxTables,
    states: States,
    safe_set: np.ndarray,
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
    for state in range(len(mass)):
        left, real = states.left[state], real_chance[safe_set[state]]
        for v in range(len(stars.patience) if mass[state] > 0 else 0):
            for chosen in range(_choose_every_way(stars, box, v, left, scratch)):
                chance = mass[state] * stars.arrival[v] * scratch.subsets[chosen]
                if chance == 0:
                    continue
                count = unpack(chosen, stars.start[v], edges)
                for j in range(_refusals(stars, box, stride, real, edges, count, -1, np.inf, spread)):
                    after[state - spread.states[j]] += chance * spread.chances[j]
                for i in range(count):
                    e, start, nodes = edges[i], 0.0, (count + 1) // 2
                    sale = share_of_state(stars, stride, left, stars.item[e])
                    while start < 1 / box.speed[e]:
                        end = piece_end(box.speed, edges, count, start)
                        for node in range(nodes):
                            tau = start + (end - start) * NODES[nodes - 1, node]
                            ends = (
                                chance * stars.p[e] * box.speed[e] * (end - start) * WEIGHTS[nodes - 1, node]
                            )
                            for j in range(_refusals(stars, box, stride, real, edges, count, i, tau, spread)):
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
    stride: np.ndarray,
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
        had_turn, wear = min(1.0, tau * box.speed[e]), wear_of(stars, stride, stars.item[e])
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
