"""A population of simulated runs, paused between rounds so that a policy can be calibrated on it."""

from typing import Any

import numpy as np

from osmt.blackbox.kernels import BoxTables, Scratch, box_reach
from osmt.blackbox.small_stars import unpack
from osmt.engine import records
from osmt.engine.jit import inlined, kernel
from osmt.engine.loop import gather_safe_star
from osmt.engine.runner import play_span
from osmt.engine.streams import PREPARATION, stream_key
from osmt.engine.subsets import NARROW, Census, census_of, count_subsets
from osmt.engine.tables import Market, Rules, Stars


class Population:
    def __init__(self, market: Market, size: int, seed: int) -> None:
        self._market, self._seed, self._round = market, seed, 0
        self._items = records.new_items(market.stars, size)
        self._items.gone_at[:] = market.stars.rounds

    def advance(self, rules: Rules, stop: int) -> None:
        """Play every run up to the start of round `stop`."""
        key = stream_key(self._seed, PREPARATION, self._round)
        rewards = np.zeros(len(self._items.gone_at))
        play_span(self._market, rules, key, rewards, rounds=(self._round, stop), items=self._items)
        self._round = stop

    def mean_reach(self) -> tuple[np.ndarray, np.ndarray]:
        """β for each edge, over the runs in which its item is safe (else NaN), and its uncertainty."""
        market, stars = self._market, self._market.stars
        sums = np.zeros((3, len(stars.p)))
        gone_at, t = self._items.gone_at, self._round
        with market.workspace() as (scratch, _, ask):
            _sum_reach(stars, market.box, gone_at, t, census_of(gone_at, t), sums, scratch, ask)
        runs, total, squares = sums
        with np.errstate(divide="ignore", invalid="ignore"):
            beta = total / runs
            # The second term allows for safe sets too rare to have been seen at all.
            return beta, np.sqrt(np.maximum(squares / runs - beta**2, 0) / runs) + stars.g / runs


@kernel
def _sum_reach(
    stars: Stars,
    box: BoxTables,
    gone_at: np.ndarray,
    t: int,
    census: Census,
    sums: np.ndarray,
    scratch: Scratch,
    ask: Any,
) -> None:
    for v in range(len(stars.patience)):
        first, degree = stars.start[v], stars.start[v + 1] - stars.start[v]
        if degree > NARROW:
            for run in range(len(gone_at)):
                size = gather_safe_star(stars, v, t, gone_at[run], scratch.star)
                _add_reach(stars, box, v, size, 1.0, sums, scratch, ask)
        elif degree:
            count_subsets(stars, v, census)
            for subset in range(1 << degree):
                runs = census.counts[subset]
                if runs:
                    size = unpack(subset, first, scratch.star)
                    _add_reach(stars, box, v, size, float(runs), sums, scratch, ask)


@inlined
def _add_reach(
    stars: Stars, box: BoxTables, v: int, size: int, runs: float, sums: np.ndarray, scratch: Scratch, ask: Any
) -> None:
    box_reach(box, stars.g, stars.p, v, size, scratch, ask)
    for i in range(size):
        e = scratch.star[i]
        sums[0, e] += runs
        sums[1, e] += runs * scratch.reach[e]
        sums[2, e] += runs * scratch.reach[e] ** 2
