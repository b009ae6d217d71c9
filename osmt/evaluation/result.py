"""What an evaluation found."""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from osmt.blackbox.base import BlackBox
from osmt.evaluation.catalogue import Policy
from osmt.model.lp import Solution
from osmt.support.wording import number


class Estimate(NamedTuple):
    """Means and their standard errors, which are 0 for exact values."""

    mean: np.ndarray
    stderr: np.ndarray


class Yardstick(NamedTuple):
    """A value lies from `low` to `high`. They are equal where it is known, with a `stderr` if by sampling."""

    low: float
    high: float
    stderr: float = 0.0

    @property
    def is_known(self) -> bool:
        return self.low == self.high

    @property
    def method(self) -> str:
        if self.stderr:
            return f"a sample, with a standard error of {number(self.stderr, 2)}"
        return "an exact value" if self.is_known else "two bounds"

    def share_error(self, reward: float, stderr: float) -> float:
        """The standard error of the lesser share, from the reward's and from its own."""
        return math.hypot(stderr, self.stderr * reward / self.high) / self.high if self.high else 0.0

    def share(self, reward: float) -> tuple[float, float]:
        """The least and the most that a reward's share of it can be. No policy earns more than all of it."""
        low, high = (reward / end if end > 0 else 1.0 for end in (self.high, self.low))
        return low, max(low, min(high, 1.0))


class Breakdown(NamedTuple):
    """Where the LP's value went. The parts add up to it."""

    earned: float
    already_sold: float
    unavailable: float  # discarded, or out of probes
    unreached: float  # the buyer's round ended first
    pretended: float


class Folds(NamedTuple):
    """The runs in a few independent parts."""

    runs: np.ndarray  # per fold
    edges: np.ndarray  # those that the policy can probe
    probes: np.ndarray  # [fold, place in `edges`]: real probes, summed over the fold's runs


class Measurement(NamedTuple):
    """What Monte Carlo and exact evaluation both produce."""

    rewards: np.ndarray  # per run; empty when exact
    earned: Estimate  # per round: the reward up to its end
    safe: Estimate  # per round: the share of copies safe at its start
    probes: Estimate  # per edge of the instance: real probes in a run
    losses: np.ndarray  # in the order of Breakdown, after `earned`
    clipped_edges: int  # where ATTN1 needed a chance above 1
    covariance: np.ndarray | None = None  # of the items' being safe in the last round; only when exact
    folds: Folds | None = None  # only when simulated


@dataclass(frozen=True, eq=False)
class Result:
    policy: str
    exact: bool
    runs: int
    mean: float
    stderr: float
    ratio: float
    guarantee: float | None
    shortfalls: tuple[str, ...]
    warnings: tuple[str, ...]
    seconds: dict[str, float] = field(repr=False)
    solution: Solution = field(repr=False)
    measurement: Measurement = field(repr=False)
    breakdown: Breakdown | None = field(repr=False)
    basis: float = field(repr=False)  # what its theorem is stated against, as a share of the LP
    against: str = field(repr=False)
    yardstick: Yardstick = field(repr=False)
    about: Policy = field(repr=False)
    box: BlackBox = field(repr=False)
    seed: int = field(repr=False)

    @property
    def lp_value(self) -> float:
        return self.solution.value

    @property
    def share(self) -> tuple[float, float]:
        """The least and the most that the mean can be, as a share of the yardstick."""
        return self.yardstick.share(self.mean)

    @property
    def proved(self) -> bool:
        """Whether `guarantee` is a theorem. It is not where there is none, or only the paper's claim."""
        return self.guarantee is not None and self.about.proved

    @property
    def holds_throughout(self) -> bool:
        """Whether its guarantee speaks of every round, or only of the whole run."""
        return self.about.holds_throughout and not self.solution.instance.has_periods

    @property
    def rewards(self) -> np.ndarray:
        """The reward of each run."""
        return self.measurement.rewards

    @property
    def round_rewards(self) -> np.ndarray:
        """The mean reward of each round."""
        return np.diff(self.measurement.earned.mean, prepend=0.0)

    @property
    def safe(self) -> np.ndarray:
        """The share of items safe at the start of each round, counting every copy."""
        return self.measurement.safe.mean

    @property
    def probes(self) -> np.ndarray:
        """Mean real probes in a run, for each edge."""
        return self.measurement.probes.mean
