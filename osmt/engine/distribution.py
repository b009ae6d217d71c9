"""The exact distribution over states, carried from round to round."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from osmt.engine import transitions
from osmt.engine.population import MeanReach
from osmt.engine.states import all_states
from osmt.engine.tables import BEST_SEQUENCE, BLACK_BOX, Market, Rules


class Round(NamedTuple):
    """Expectations for one round, per edge."""

    probes: np.ndarray  # real ones
    reached: np.ndarray  # real or pretend ones, while the item is safe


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
        self._safe_set = (self._states.left > 0) @ (1 << bits)
        # [edge, item]: turns a chance of being probed per arrival into a chance of selling per round.
        self._sells = np.eye(len(bits))[market.stars.item] * (market.edge_arrival * market.stars.p)[:, None]

    @property
    def safe(self) -> np.ndarray:
        return self._set_mass @ self._members

    def safe_together(self) -> np.ndarray:
        """[item, item]: the chance that both are safe."""
        return (self._members.T * self._set_mass) @ self._members

    def mean_reach(self) -> MeanReach:
        with np.errstate(divide="ignore", invalid="ignore"):
            beta = self._set_mass @ self._reach / self.safe[self._market.stars.item]
        return MeanReach(beta, np.zeros(len(beta)), np.zeros((len(beta), 1)))

    def edges_below(self, alpha: float) -> int:
        """How many edges are, in some safe set, reached with a chance below alpha g."""
        stars = self._market.stars
        below = self._reach < self._members[:, stars.item] * alpha * stars.g * (1 - 1e-9)
        return int(below.any(axis=0).sum())

    def advance(self, rules: Rules, stop: int) -> None:
        while self._round < stop:
            self.play_round(rules)

    def play_round(self, rules: Rules) -> Round:
        after = np.zeros(len(self.mass))
        outcome = (self._sequence_round if rules.planner == BEST_SEQUENCE else self._planned_round)(
            rules, after
        )
        if len(rules.survival):
            discard = transitions.discard.for_work(self._market.stars.rounds * self._states.left.size)
            discard(self._market.stars, self._states, keep_chances(rules, self._round), after)
        self.mass, self._round = after, self._round + 1
        return outcome

    def _sequence_round(self, rules: Rules, after: np.ndarray) -> Round:
        stars, probes = self._market.stars, np.zeros(len(self._market.edges))
        follow = transitions.follow_rounds.for_work(self._work)
        mass = np.array([self.mass, after])
        with self._market.workspace() as (scratch, table, _):
            follow(stars, rules, self._states, self._round, mass, probes, scratch, table)
        after[:] = mass[1]
        return Round(probes, probes)

    def _planned_round(self, rules: Rules, after: np.ndarray) -> Round:
        market, stars = self._market, self._market.stars
        # A drawn sequence ignores the safe set, and its market's g is the chance of reaching an edge.
        reach = self._reach if rules.planner == BLACK_BOX else self._members[:, stars.item] * stars.g
        real = np.minimum(reach, rules.alpha * stars.g) if rules.alpha else reach
        if len(rules.sigma):
            real = real * rules.sigma[rules.knot[self._round]]
        if market.wears.any():
            real_chance = np.divide(real, reach, out=np.zeros(reach.shape), where=reach > 0)
            with market.workspace() as (scratch, _, _):
                spread = transitions.new_spread(scratch)
                transitions.follow_box.for_work(self._work)(
                    stars,
                    market.box,
                    self._states,
                    self._safe_set,
                    real_chance,
                    self.mass,
                    after,
                    spread,
                    scratch,
                )
        else:
            transitions.sell.for_work(stars.rounds * self._states.left.size)(
                real @ self._sells, self.mass, after
            )
        return Round(
            self._set_mass @ real * market.edge_arrival, self._set_mass @ reach * market.edge_arrival
        )

    @property
    def _set_mass(self) -> np.ndarray:
        return np.bincount(self._safe_set, self.mass, len(self._members))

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


def keep_chances(rules: Rules, t: int) -> np.ndarray:
    """Each item's chance of escaping the discard after round t."""
    k = rules.knot[t]
    fall = (rules.survival[k] - rules.survival[k + 1]) / (rules.breaks[k + 1] - rules.breaks[k])
    return 1 - fall / (rules.survival[k] - fall * (t - rules.breaks[k]))
