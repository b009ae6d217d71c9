"""The exact distribution over the shelf's states, carried from round to round."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from osmt.engine import transitions, wear
from osmt.engine.discards import keep_chances
from osmt.engine.population import MeanReach
from osmt.engine.states import States, all_states
from osmt.engine.tables import BEST_SEQUENCE, BLACK_BOX, Market, PolicyTables, Stars
from osmt.engine.wear import Views


class Round(NamedTuple):
    """Expectations for one round."""

    probes: np.ndarray  # per edge: real ones
    reached: np.ndarray  # per edge: real or pretend ones, while the item is safe
    sold: np.ndarray  # per item, under a black box: what sales took off its chance of being shown


class Distribution:
    """Each state's chance, as `mass`, at the start of a round. It can stand in for a `Population`."""

    def __init__(self, market: Market) -> None:
        stars = market.stars
        self._market, self._round, self._states = market, 0, all_states(market.instance)
        self._work = transitions.induction_work(stars, self._states)
        self.mass = np.zeros(len(self._states.left))
        self.mass[-1] = 1.0
        # A black box sees only which items are safe. [safe set, item]: 1 if the set's bit u is on.
        items = np.arange(len(stars.copies))
        self._members = (np.arange(2 ** len(items))[:, None] >> items & 1).astype(float)
        self._shares = self._states.copies / stars.copies  # [state, item]: of its copies that are left
        self._views = _list_views(stars, self._states)
        # [edge, item]: turns a chance of being probed into a chance of selling.
        self._sells = np.eye(len(items))[stars.item] * stars.p[:, None]

    @property
    def safe(self) -> np.ndarray:
        """Each item's chance that a given copy of it is safe."""
        return self.mass @ self._shares

    @property
    def shown(self) -> np.ndarray:
        """Each item's chance of being shown to a buyer. With one copy, that is being safe."""
        return self._set_mass @ self._members

    def safe_together(self) -> np.ndarray:
        """Return, as [item, item], the chance that both are safe, for a copy of each drawn at random."""
        return (self._shares.T * self.mass) @ self._shares

    def mean_reach(self) -> MeanReach:
        """Return each edge's chance of being reached in this round, given that its item is shown."""
        with np.errstate(divide="ignore", invalid="ignore"):
            beta = self._set_mass @ self._reach / self.shown[self._market.stars.item]
        return MeanReach(beta, np.zeros(len(beta)), np.zeros((len(beta), 1)))

    def edges_below(self, alpha: float) -> int:
        """Count the edges that, in some safe set, are reached with a chance below alpha g."""
        below = self._reach < self._shown_g * alpha * (1 - 1e-9)
        return int(below.any(axis=0).sum())

    def advance(self, tables: PolicyTables, stop: int) -> None:
        """Play up to the start of round `stop`."""
        while self._round < stop:
            self.play_round(tables)

    def play_round(self, tables: PolicyTables) -> Round:
        """Move on by one round of a policy, and return what was expected in it."""
        after = np.zeros(len(self.mass))
        if tables.planner == BLACK_BOX:
            outcome = self._box_round(tables, after)
        elif tables.planner == BEST_SEQUENCE:
            outcome = self._sequence_round(tables, after)
        else:
            outcome = self._drawn_round(tables, after)
        if len(tables.survival):
            stars = self._market.stars
            counts = int(stars.copies.max()) + 1
            discard = transitions.discard.for_work(stars.rounds * self._states.left.size * min(counts, 30))
            discard(stars, self._states, keep_chances(tables, self._round), after, np.zeros(counts))
        self.mass, self._round = after, self._round + 1
        return outcome

    def _sequence_round(self, tables: PolicyTables, after: np.ndarray) -> Round:
        """Fill `after` for a policy that plays each buyer's best sequence."""
        stars, probes = self._market.stars, np.zeros(len(self._market.edges))
        follow = transitions.follow_rounds.for_work(self._work)
        mass = np.array([self.mass, after])
        with self._market.workspace() as (scratch, table, _):
            follow(stars, tables, self._states, self._round, mass, probes, scratch, table)
        after[:] = mass[1]
        return Round(probes, probes, np.zeros(len(stars.copies)))

    def _drawn_round(self, tables: PolicyTables, after: np.ndarray) -> Round:
        """Fill `after` for a policy that draws a sequence, whatever the shelf. Its g is an edge's reach."""
        market, stars, copies = self._market, self._market.stars, self._states.copies
        asked = stars.g * market.edge_arrival(self._round)
        real = copies > 0  # [state, item]: the chance that a probe is real
        if len(tables.threshold):
            real = np.clip(tables.threshold[self._round] - (stars.copies - copies), 0, 1)
        self._take_one_copy(real * (asked @ self._sells), after)
        probes = asked * (self.mass @ real)[stars.item]
        return Round(probes, asked * self.shown[stars.item], np.zeros(len(stars.copies)))

    def _box_round(self, tables: PolicyTables, after: np.ndarray) -> Round:
        """Fill `after` for a policy that follows a black box."""
        market, stars, t = self._market, self._market.stars, self._round
        arrival = market.edge_arrival(t)
        # An edge is really probed with chance capped × σ. The two stay apart, since a table with a row for
        # each safe set is slow to copy.
        cap = tables.schedule[t] if len(tables.schedule) else tables.alpha
        capped = np.minimum(self._reach, cap * stars.g) if cap else self._reach
        sigma = tables.sigma[tables.knot[t]] if len(tables.sigma) else 1.0
        sales = self._sales_by_state(capped, sigma * arrival)
        drops = len(tables.schedule) > 0 and t + 1 < stars.rounds

        if market.wears.any():
            owed = cap * self._shown_g - capped if drops else None
            self._follow_refusals(capped * sigma, owed, after)
        elif drops:  # sales and drops together remove an item as if it were probed with chance c g
            self._take_one_copy(self._sales_by_state(self._shown_g, cap * arrival), after)
        else:
            self._take_one_copy(sales, after)

        if stars.by_copy:  # a sale takes one copy's share of being shown
            sales = sales / stars.copies
        elif stars.stocked:  # only the sale of the last copy counts
            sales = sales * (self._states.copies == 1)
        set_mass = self._set_mass
        reached = set_mass @ self._reach
        probed = set_mass @ capped if cap else reached
        return Round(probed * sigma * arrival, reached * arrival, self.mass @ sales)

    def _sales_by_state(self, probed: np.ndarray, factor: np.ndarray) -> np.ndarray:
        """Return, as [state, item], the chance of a sale if `probed[safe set, edge] × factor[edge]` are."""
        views = self._views
        sales = (probed @ (self._sells * factor[:, None])).take(views.safe_set, axis=0)
        if not self._market.stars.by_copy:  # then each state has one view
            return sales
        first_views = np.flatnonzero(np.diff(views.state, prepend=-1))
        return np.add.reduceat(sales * views.chance[:, None], first_views)

    def _follow_refusals(self, probed: np.ndarray, owed: np.ndarray | None, after: np.ndarray) -> None:
        """Fill `after` where items wear. Both tables are [safe set, edge].

        `probed` is the chance of a real probe, and `owed` how far that is short of a repaired policy's c g.
        """
        market, stars, reach = self._market, self._market.stars, self._reach
        real = np.divide(probed, reach, out=np.zeros(reach.shape), where=reach > 0)
        drop = np.zeros((0, 0))
        if owed is not None:
            by_type = np.eye(len(stars.patience))[market.types]  # [edge, type]
            unsold = (1 - (probed * stars.p) @ by_type)[:, market.types]
            drop = np.divide(owed * stars.p, unsold, out=np.zeros(reach.shape), where=unsold > 0).clip(0, 1)
        chances = wear.RoundChances(stars.arrival[stars.period[self._round]], real, drop)
        follow = wear.follow_box.for_work(self._work * len(self._views.state) / len(after))
        members = self._members.astype(np.int32)
        with market.workspace() as (scratch, _, _):
            spread = wear.new_spread(stars, scratch)
            shelves = (self._states, self._views, members)
            follow(stars, market.box, *shelves, self._endings, chances, self.mass, after, spread, scratch)

    def _take_one_copy(self, taken: np.ndarray, after: np.ndarray) -> None:
        """Fill `after`, given as [state, item] the chance that the buyer takes a copy away."""
        take = transitions.take_one_copy.for_work(self._market.stars.rounds * self._states.left.size)
        take(self._states, taken, self.mass, after)

    @property
    def _set_mass(self) -> np.ndarray:
        """Each safe set's chance of being just what a buyer is shown."""
        views = self._views
        return np.bincount(views.safe_set, self.mass[views.state] * views.chance, len(self._members))

    @cached_property
    def _shown_g(self) -> np.ndarray:
        """Each edge's g, as [safe set, edge], or 0 if its item is not in the set."""
        return self._members[:, self._market.stars.item] * self._market.stars.g

    @cached_property
    def _reach(self) -> np.ndarray:
        """The box's chance of reaching each edge, as [safe set, edge]."""
        market = self._market
        reach = np.zeros((len(self._members), len(market.edges)))
        fill_reach = transitions.fill_reach.for_work(10 * reach.size)
        with market.workspace() as (scratch, _, ask):
            fill_reach(market.stars, market.box, self._members.astype(np.int32), reach, scratch, ask)
        return reach

    @cached_property
    def _endings(self) -> wear.Endings:
        return wear.list_endings(self._market)


def _list_views(stars: Stars, states: States) -> Views:
    """List what each state can show: its safe set, or if one copy of each item is drawn, any part of that."""
    state, chance = np.arange(len(states.left)), np.ones(len(states.left))
    safe_set = (states.copies > 0) @ (1 << np.arange(len(stars.copies)))
    if stars.by_copy:
        for u in np.flatnonzero(stars.copies > 1):
            # Where only some of u's copies are left, add a view in which the drawn one is gone.
            share = states.copies[state, u] / stars.copies[u]
            split = (share > 0) & (share < 1)
            state = np.append(state, state[split])
            safe_set = np.append(safe_set, safe_set[split] - (1 << u))
            chance = np.append(np.where(split, chance * share, chance), (chance * (1 - share))[split])
    order = np.argsort(state, kind="stable")
    return Views(state[order], safe_set[order], chance[order])
