"""The kernels that send each state's chance through one round, for distribution.py."""

from typing import Any

import numpy as np

from osmt.engine.boxes import BoxTables, Scratch
from osmt.engine.jit import inlined, kernel, subroutine
from osmt.engine.reach import box_reach
from osmt.engine.sequences import plan_sequence
from osmt.engine.shelf import fall_after_probe, gather_safe, item_digit
from osmt.engine.states import States
from osmt.engine.tables import PolicyTables, Stars

_NEGLIGIBLE = 1e-20


def induction_work(stars: Stars, states: States) -> float:
    """Count the steps in planning for every buyer, in every state and round."""
    degree = np.diff(stars.start).astype(float)
    if (stars.item_timeout < stars.rounds).any():  # then subsets of a star are tried
        degree *= 2 ** (degree - 1)
    return stars.rounds * len(states.left) * float((3 * degree + 4).sum())


@kernel
def fill_reach(
    stars: Stars, box: BoxTables, members: np.ndarray, reach: np.ndarray, scratch: Scratch, ask: Any
) -> None:
    """Fill `reach[safe set, edge]` with the box's chance of reaching each edge.

    `members[safe set, item]` says whether the item is in that set.
    """
    for safe_set in range(len(reach)):
        for v in range(len(stars.patience)):
            size = gather_safe(stars, v, members[safe_set], scratch.star)
            box_reach(box, stars.g, stars.p, v, size, scratch, ask)
            for i in range(size):
                reach[safe_set, scratch.star[i]] = scratch.reach[scratch.star[i]]


@kernel
def take_one_copy(states: States, taken: np.ndarray, mass: np.ndarray, after: np.ndarray) -> None:
    """Send `mass`, each state's chance, into `after`, where no item wears and a buyer takes one copy at most.

    `taken[state, u]` is the chance that a copy of item u is sold or dropped.
    """
    for state in range(len(mass)):
        unchanged = 1.0
        for u in range(taken.shape[1]):
            if states.copies[state, u] > 0:
                after[state - states.stride[u]] += mass[state] * taken[state, u]
                unchanged -= taken[state, u]
        after[state] += mass[state] * max(unchanged, 0.0)


@kernel
def discard(stars: Stars, states: States, keep: np.ndarray, mass: np.ndarray, weights: np.ndarray) -> None:
    """Change `mass`, each state's chance, as each copy of item u stays with chance `keep[u]`.

    `weights` is working space for one item's counts of copies.
    """
    for u in range(len(keep)):
        if keep[u] >= 1:
            continue
        for state in range(len(mass)):  # upwards, since chance only moves down
            probes, copies, chance = states.left[state, u], np.int64(states.copies[state, u]), mass[state]
            if copies == 0 or chance == 0:
                continue
            fewest, most, total = _weigh_binomial(copies, keep[u], weights)
            without_item = state - item_digit(stars, u, probes, copies) * states.stride[u]
            mass[state] = 0.0
            for kept in range(fewest, most + 1):
                with_kept = without_item + item_digit(stars, u, probes, kept) * states.stride[u]
                mass[with_kept] += chance * weights[kept] / total


@inlined
def _weigh_binomial(count: int, p: float, weights: np.ndarray) -> tuple[int, int, float]:
    """Write into `weights[k]` a multiple of the chance that k of `count` coins win, each with chance `p`.

    It works outwards from the likeliest k, while they matter. Returns their range and their total.
    """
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
    """Carry the states' chances through several rounds of a policy that plays best sequences.

    Parameters
    ----------
    stars, tables, states
        The instance, the policy and the shelves.
    start
        The first round.
    mass
        [round − start, state]. The first row is given, and the rest are filled.
    probes
        Receives each edge's expected probes.
    scratch, table
        Working space.
    """
    for i in range(len(mass) - 1):
        _follow_one_round(stars, tables, states, start + i, mass[i], mass[i + 1], probes, scratch, table)


@subroutine
def _follow_one_round(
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
    """Send `mass` into `after` by each buyer's best sequence in round t, and add to the edges' `probes`."""
    arrival, stride = stars.arrival[stars.period[t]], states.stride
    for state in range(len(mass)):
        if mass[state] == 0:
            continue
        left, copies = states.left[state], states.copies[state]
        for v in range(len(stars.patience)):
            now, chance = state, mass[state] * arrival[v]
            if chance == 0:
                continue
            length, _ = plan_sequence(stars, tables, v, t, left, copies, scratch, table)
            for i in range(length):
                e = scratch.order[i]
                u = stars.item[e]
                probes[e] += chance
                after[now - fall_after_probe(stars, stride, left, copies, u, 1)] += chance * stars.p[e]
                now -= fall_after_probe(stars, stride, left, copies, u, 0)
                chance *= 1 - stars.p[e]
            after[now] += chance
