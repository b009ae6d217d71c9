"""The exact distribution over states, carried from round to round."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from osmt.engine import transitions
from osmt.engine.population import MeanReach
from osmt.engine.states import States, all_states
from osmt.engine.tables import BEST_SEQUENCE, BLACK_BOX, Market, PolicyTables, Stars
from osmt.engine.transitions import Views


class Round(NamedTuple):
    """Expectations for one round."""

    probes: np.ndarray  # per edge: real ones
    reached: np.ndarray  # per edge: real or pretend ones, while the item is safe
    sold: np.ndarray  # per item, under a black box: what sales took off its chance of being shown


class Distribution:
    """It can stand in for a `Population`, with no noise."""

    def __init__(self, market: Market) -> None:
        self._market, self._round, self._states = market, 0, all_states(market.instance)
        self._work = transitions.induction_work(market.stars, self._states)
        bits = np.arange(len(market.stars.item_timeout))
        self.mass = np.zeros(len(self._states.left))
        self.mass[-1] = 1.0
        # A black box sees only which items are safe. Bit u of a safe set is item u.
        self._members = (np.arange(2 ** len(bits))[:, None] >> bits & 1).astype(float)
        self._shares = self._states.copies / market.stars.copies
        self._views = _views(market.stars, self._states)
        # [edge, item]: turns a chance of being probed into a chance of selling.
        self._sells = np.eye(len(bits))[market.stars.item] * market.stars.p[:, None]

    @property
    def safe(self) -> np.ndarray:
        """Per item, the chance that a given copy is safe."""
        return self.mass @ self._shares

    @property
    def shown(self) -> np.ndarray:
        """Per item, the chance that the policy can show it to a buyer. With one copy, that is being safe."""
        return self._set_mass @ self._members

    def safe_together(self) -> np.ndarray:
        """[item, item]: the chance that both are safe, for a copy of each drawn at random."""
        return (self._shares.T * self.mass) @ self._shares

    def mean_reach(self) -> MeanReach:
        with np.errstate(divide="ignore", invalid="ignore"):
            beta = self._set_mass @ self._reach / self.shown[self._market.stars.item]
        return MeanReach(beta, np.zeros(len(beta)), np.zeros((len(beta), 1)))

    def edges_below(self, alpha: float) -> int:
        """How many edges are, in some safe set, reached with a chance below alpha g."""
        stars = self._market.stars
        below = self._reach < self._members[:, stars.item] * alpha * stars.g * (1 - 1e-9)
        return int(below.any(axis=0).sum())

    def advance(self, tables: PolicyTables, stop: int) -> None:
        while self._round < stop:
            self.play_round(tables)

    def play_round(self, tables: PolicyTables) -> Round:
        after = np.zeros(len(self.mass))
        ways = {BEST_SEQUENCE: self._sequence_round, BLACK_BOX: self._box_round}
        outcome, stars = ways.get(tables.planner, self._drawn_round)(tables, after), self._market.stars
        if len(tables.survival):
            most = int(stars.copies.max())
            discard = transitions.discard.for_work(stars.rounds * self._states.left.size * min(most + 1, 30))
            discard(stars, self._states, keep_chances(tables, self._round), after, np.zeros(most + 1))
        self.mass, self._round = after, self._round + 1
        return outcome

    def _sequence_round(self, tables: PolicyTables, after: np.ndarray) -> Round:
        stars, probes = self._market.stars, np.zeros(len(self._market.edges))
        follow = transitions.follow_rounds.for_work(self._work)
        mass = np.array([self.mass, after])
        with self._market.workspace() as (scratch, table, _):
            follow(stars, tables, self._states, self._round, mass, probes, scratch, table)
        after[:] = mass[1]
        return Round(probes, probes, np.zeros(len(stars.copies)))

    def _drawn_round(self, tables: PolicyTables, after: np.ndarray) -> Round:
        """A drawn sequence ignores the shelf, and its market's g is the chance of reaching an edge."""
        market, stars, copies = self._market, self._market.stars, self._states.copies
        asked, real = stars.g * market.edge_arrival(self._round), copies > 0
        if len(tables.threshold):
            real = np.clip(tables.threshold[self._round] - (stars.copies - copies), 0, 1)
        self._sell(real * (asked @ self._sells), after)
        probes = asked * (self.mass @ real)[stars.item]
        return Round(probes, asked * self.shown[stars.item], np.zeros(len(stars.copies)))

    def _box_round(self, tables: PolicyTables, after: np.ndarray) -> Round:
        market, stars, reach, views = self._market, self._market.stars, self._reach, self._views
        arrival, set_mass = market.edge_arrival(self._round), self._set_mass
        capped = np.minimum(reach, tables.alpha * stars.g) if tables.alpha else reach
        # σ stays a factor for each edge, since a table with a row for each safe set is slow to copy.
        sigma = tables.sigma[tables.knot[self._round]] if len(tables.sigma) else 1.0
        # [state, item], once views are joined
        sales = (capped @ (self._sells * (sigma * arrival)[:, None])).take(views.safe_set, axis=0)
        if stars.by_copy:
            firsts = np.flatnonzero(np.diff(views.state, prepend=-1))
            sales = np.add.reduceat(sales * views.chance[:, None], firsts)
        if market.wears.any():
            real_chance = np.divide(capped * sigma, reach, out=np.zeros(reach.shape), where=reach > 0)
            shelves = (self._states, views, self._members.astype(np.int32))
            chances = (stars.arrival[stars.period[self._round]], real_chance, self.mass, after)
            with market.workspace() as (scratch, _, _):
                follow = transitions.follow_box.for_work(self._work * len(views.state) / len(after))
                follow(stars, market.box, *shelves, *chances, transitions.new_spread(stars, scratch), scratch)
        else:
            self._sell(sales, after)
        if stars.stocked:  # a sale takes one copy's share, or else counts only if it is of the last
            sales = sales / stars.copies if stars.by_copy else sales * (self._states.copies == 1)
        reached = set_mass @ reach
        probed = set_mass @ capped if tables.alpha else reached
        return Round(probed * sigma * arrival, reached * arrival, self.mass @ sales)

    def _sell(self, sales: np.ndarray, after: np.ndarray) -> None:
        sell = transitions.sell.for_work(self._market.stars.rounds * self._states.left.size)
        sell(self._states, sales, self.mass, after)

    @property
    def _set_mass(self) -> np.ndarray:
        return np.bincount(
            self._views.safe_set, self.mass[self._views.state] * self._views.chance, len(self._members)
        )

    @cached_property
    def _reach(self) -> np.ndarray:
        """[safe set, edge]"""
        market = self._market
        reach = np.zeros((len(self._members), len(market.edges)))
        with market.workspace() as (scratch, _, ask):
            transitions.fill_reach.for_work(10 * reach.size)(
                market.stars, market.box, self._members.astype(np.int32), reach, scratch, ask
            )
        return reach


def _views(stars: Stars, states: States) -> Views:
    """A state has one view, its safe set, unless a buyer is shown one copy of each item at random."""
    state, chance = np.arange(len(states.left)), np.ones(len(states.left))
    safe_set = (states.copies > 0) @ (1 << np.arange(len(stars.copies)))
    for u in np.flatnonzero(stars.by_copy * (stars.copies > 1)):
        share = states.copies[state, u] / stars.copies[u]
        split = (share > 0) & (share < 1)
        state, safe_set = np.append(state, state[split]), np.append(safe_set, safe_set[split] - (1 << u))
        chance = np.append(np.where(split, chance * share, chance), (chance * (1 - share))[split])
    order = np.argsort(state, kind="stable")
    return Views(state[order], safe_set[order], chance[order])


def keep_chances(tables: PolicyTables, t: int) -> np.ndarray:
    """Per item, a copy's chance of escaping the discard after round t."""
    k = tables.knot[t]
    fall = (tables.survival[k] - tables.survival[k + 1]) / (tables.breaks[k + 1] - tables.breaks[k])
    return 1 - fall / (tables.survival[k] - fall * (t - tables.breaks[k]))
