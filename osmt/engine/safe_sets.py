"""The exact distribution over safe sets, carried from round to round. Bit u of a set is item u."""

from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from osmt.blackbox.kernels import BoxTables, Scratch, box_reach
from osmt.engine.jit import inlined, kernel
from osmt.engine.sequences import plan_sequence
from osmt.engine.tables import BEST_SEQUENCE, BLACK_BOX, Market, Rules, Stars
from osmt.model.instance import Instance

MAX_ITEMS = 12
_MAX_CELLS = 40_000_000  # in any one table


class Round(NamedTuple):
    """Expectations for one round."""

    probes: np.ndarray  # per edge: real probes
    reached: np.ndarray  # per edge: real or pretend probes while the item is safe
    discarded: np.ndarray  # per item


def obstacle(instance: Instance) -> str | None:
    """Why the safe sets of this instance cannot be enumerated, if they cannot."""
    items = len(instance.offline)
    if instance.two_sided:
        limited = next(item.id for item in instance.offline if item.timeout is not None)
        return f"needs a one-sided instance, but the item {limited!r} has a timeout"
    if items > MAX_ITEMS:
        return f"takes at most {MAX_ITEMS} items, but this instance has {items:,}"
    if max(2**items, instance.rounds) * len(instance.edges) > _MAX_CELLS:
        return f"takes at most {_MAX_CELLS // max(2**items, instance.rounds):,} edges at this size"
    return None


class SafeSets:
    """It can stand in for a `Population`, with no noise."""

    def __init__(self, market: Market) -> None:
        self._market, self._round = market, 0
        items = len(market.stars.item_timeout)
        self.members = ((np.arange(2**items)[:, None] >> np.arange(items)) & 1).astype(float)
        self.mass = np.zeros(2**items)
        self.mass[-1] = 1.0
        # [edge, item]: turns a chance of being probed per arrival into a chance of selling per round.
        self._sells = np.eye(items)[market.stars.item] * (market.edge_arrival * market.stars.p)[:, None]

    @property
    def safe(self) -> np.ndarray:
        return self.mass @ self.members

    def covariance(self) -> np.ndarray:
        return (self.members.T * self.mass) @ self.members - np.outer(self.safe, self.safe)

    def mean_reach(self) -> tuple[np.ndarray, np.ndarray]:
        with np.errstate(divide="ignore", invalid="ignore"):
            beta = self.mass @ self._reach / self.safe[self._market.stars.item]
        return beta, np.zeros(len(beta))

    def edges_below(self, alpha: float) -> int:
        """How many edges are, in some safe set, reached with a chance below alpha g."""
        stars = self._market.stars
        below = self._reach < self.members[:, stars.item] * alpha * stars.g * (1 - 1e-9)
        return int(below.any(axis=0).sum())

    def advance(self, rules: Rules, stop: int) -> None:
        while self._round < stop:
            self.play_round(rules)

    def play_round(self, rules: Rules) -> Round:
        market, stars, t = self._market, self._market.stars, self._round
        if rules.planner == BEST_SEQUENCE:
            sales, probes = np.zeros(self.members.shape), np.zeros(len(stars.p))
            with market.workspace() as (scratch, table, _):
                _sequence_round(stars, rules, t, self.mass, sales, probes, scratch, table)
            reached = probes
        else:
            # A drawn sequence ignores the safe set, and its market's g is the chance of reaching an edge.
            reach = self._reach if rules.planner == BLACK_BOX else self.members[:, stars.item] * stars.g
            real = np.minimum(reach, rules.alpha * stars.g) if rules.alpha else reach
            sigma = rules.sigma[rules.knot[t]] if len(rules.sigma) else np.ones(len(stars.p))
            sales = real @ (self._sells * sigma[:, None])
            reached, probes = (
                self.mass @ reach * market.edge_arrival,
                self.mass @ real * sigma * market.edge_arrival,
            )
        keep = keep_chances(rules, t) if len(rules.survival) else np.ones(len(stars.item_timeout))
        discarded = np.zeros(len(keep))
        _move_mass(self.mass, sales, keep, discarded)
        self._round += 1
        return Round(probes, reached, discarded)

    @cached_property
    def _reach(self) -> np.ndarray:
        market = self._market
        reach = np.zeros((len(self.mass), len(market.edges)))
        with market.workspace() as (scratch, _, ask):
            _fill_reach(market.stars, market.box, reach, scratch, ask)
        return reach


def keep_chances(rules: Rules, t: int) -> np.ndarray:
    """Each item's chance of escaping the discard after round t."""
    k = rules.knot[t]
    fall = (rules.survival[k] - rules.survival[k + 1]) / (rules.breaks[k + 1] - rules.breaks[k])
    return 1 - fall / (rules.survival[k] - fall * (t - rules.breaks[k]))


@inlined
def _gather(stars: Stars, v: int, safe_set: int, star: np.ndarray) -> int:
    size = 0
    for e in range(stars.start[v], stars.start[v + 1]):
        star[size] = e
        size += (safe_set >> stars.item[e]) & 1
    return size


@kernel
def _fill_reach(stars: Stars, box: BoxTables, reach: np.ndarray, scratch: Scratch, ask: Any) -> None:
    for safe_set in range(len(reach)):
        for v in range(len(stars.patience)):
            size = _gather(stars, v, safe_set, scratch.star)
            box_reach(box, stars.g, stars.p, v, size, scratch, ask)
            for i in range(size):
                reach[safe_set, scratch.star[i]] = scratch.reach[scratch.star[i]]


@kernel
def _sequence_round(
    stars: Stars,
    rules: Rules,
    t: int,
    mass: np.ndarray,
    sales: np.ndarray,
    probes: np.ndarray,
    scratch: Scratch,
    table: np.ndarray,
) -> None:
    for safe_set in range(len(mass)):
        for v in range(len(stars.patience) if mass[safe_set] > 0 else 0):
            size = _gather(stars, v, safe_set, scratch.star)
            planned, _ = plan_sequence(stars, rules, v, t, size, safe_set, scratch, table)
            chance = stars.arrival[v]
            for i in range(planned):
                e = scratch.order[i]
                probes[e] += mass[safe_set] * chance
                sales[safe_set, stars.item[e]] += chance * stars.p[e]
                chance *= 1 - stars.p[e]


@kernel
def _move_mass(mass: np.ndarray, sales: np.ndarray, keep: np.ndarray, discarded: np.ndarray) -> None:
    # Mass only moves to smaller sets, so going upwards moves none of it twice.
    for safe_set in range(len(mass)):
        before = mass[safe_set]
        for u in range(len(keep)):
            if safe_set >> u & 1:
                mass[safe_set ^ (1 << u)] += before * sales[safe_set, u]
                mass[safe_set] = max(mass[safe_set] - before * sales[safe_set, u], 0.0)
    for u in range(len(keep)):
        for safe_set in range(len(mass) if keep[u] < 1 else 0):
            if safe_set >> u & 1:
                lost = mass[safe_set] * (1 - keep[u])
                mass[safe_set] -= lost
                mass[safe_set ^ (1 << u)] += lost
                discarded[u] += lost


@kernel
def fill_future(stars: Stars, rules: Rules, t: int, scratch: Scratch, table: np.ndarray) -> None:
    """One step of backward induction: `rules.future[t]` from `rules.future[t + 1]`."""
    for safe_set in range(rules.future.shape[1]):
        value = rules.future[t + 1, safe_set]
        for v in range(len(stars.patience)):
            size = _gather(stars, v, safe_set, scratch.star)
            value += stars.arrival[v] * plan_sequence(stars, rules, v, t, size, safe_set, scratch, table)[1]
        rules.future[t, safe_set] = value
