"""What an evaluation found."""

import math
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np

from osmt.blackbox.base import BlackBox
from osmt.evaluation.catalogue import Policy
from osmt.evaluation.notes import Doubt
from osmt.model.lp import Solution
from osmt.support.wording import counted, number

Z_95 = 1.96  # the standard errors on each side of a 95% interval
# Where a mean comes from. All but the first two stand in for runs that were too few; "none" has no mean.
Source = Literal["runs", "exact", "expected earnings", "more runs", "none"]


class Estimate(NamedTuple):
    """Means and their standard errors, which are 0 for exact values."""

    mean: np.ndarray
    stderr: np.ndarray

    def unknown(self) -> "Estimate":
        """Return an estimate of the same shape that holds no numbers."""
        return Estimate(*np.full((2, len(self.mean)), np.nan))


class Yardstick(NamedTuple):
    """A value that rewards are measured against, known exactly, by sampling, or within two bounds.

    Attributes
    ----------
    low, high : float
        The value lies between them. They are equal where it is known.
    stderr : float
        Its standard error if it was sampled, and otherwise 0.
    """

    low: float
    high: float
    stderr: float = 0.0

    @property
    def is_known(self) -> bool:
        return self.low == self.high

    @property
    def method(self) -> str:
        """How the value is known, in words."""
        if self.stderr:
            return f"a sample, with a standard error of {number(self.stderr, 2)}"
        return "an exact value" if self.is_known else "two bounds"

    def share_error(self, reward: float, stderr: float) -> float:
        """Return the standard error of a reward's lesser share, from the reward's error and this value's."""
        return math.hypot(stderr, self.stderr * reward / self.high) / self.high if self.high else 0.0

    def share(self, reward: float) -> tuple[float, float]:
        """Return the least and the most that a reward's share of this value can be, which is at most 1."""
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
    """The probes of a few independent parts of the runs, so that one part can check another."""

    runs: np.ndarray  # per fold
    edges: np.ndarray  # those that the policy can probe
    probes: np.ndarray  # [fold, place in `edges`]: real probes, summed over the fold's runs


class Measurement(NamedTuple):
    """The averages that Monte Carlo and exact evaluation both produce."""

    rewards: np.ndarray  # per run; empty if none was played
    earned: Estimate  # per round: the reward up to its end
    safe: Estimate  # per round: the share of copies safe at its start
    probes: Estimate  # per edge of the instance: real probes in a run
    losses: np.ndarray  # in the order of Breakdown, after `earned`
    clipped_edges: int  # where ATTN1 needed a chance above 1
    covariance: np.ndarray | None = None  # of the items' being safe in the last round; only when exact
    folds: Folds | None = None  # only when simulated
    method: Source = "runs"  # of `earned`

    @property
    def mean(self) -> float:
        """The mean reward of a whole run."""
        return float(self.earned.mean[-1])


@dataclass(frozen=True, eq=False)
class Result:
    """What one policy earns on one instance, as `osmt.simulate` returns it.

    Attributes
    ----------
    policy : str
        The policy's name.
    mean, stderr : float
        The mean reward of a run, and its standard error. Both are NaN if `method` is "none".
    ratio : float
        The mean as a share of the LP's value.
    guarantee : float or None
        The share that the policy's theorem gives for this number of rounds, if it has one.
    method : str
        Where the mean comes from: "runs" or "exact", and where the runs were too few to see a rare sale,
        "exact", "expected earnings", "more runs" or "none".
    runs : int
        The number of runs in `rewards`.
    seconds : dict
        The time taken to "prepare" and to "simulate".

    Examples
    --------
    >>> import osmt
    >>> result = osmt.simulate(osmt.sample("greedy-trap"), "optimal", exact=True)
    >>> result.exact, result.runs, result.stderr, result.warnings
    (True, 0, 0.0, ())
    """

    policy: str
    mean: float
    stderr: float
    ratio: float
    guarantee: float | None
    method: Source
    runs: int
    missed_targets: tuple[object, ...]  # records, each of which `str` puts into words
    doubt: Doubt | None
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
    population: int | None = field(repr=False)  # the runs that it was calibrated on, if that was set

    @property
    def exact(self) -> bool:
        """Whether the mean and its curves are exact, with no sampling."""
        return self.method == "exact"

    @property
    def method_in_words(self) -> str:
        """Where the mean comes from, as a short label."""
        return {
            "runs": f"mean of {counted(self.runs, 'run')}",
            "exact": "exact",
            "expected earnings": "expected earnings of simulated shelves",
            "more runs": f"mean of over {counted(self.runs, 'run')}",
            "none": "not measured",
        }[self.method]

    @property
    def warnings(self) -> tuple[str, ...]:
        """Sentences on any reason to distrust the sample."""
        return (self.doubt.sentence(self.about.label),) if self.doubt else ()

    @property
    def shortfalls(self) -> tuple[str, ...]:
        """Sentences on the targets that the policy missed."""
        return tuple(map(str, self.missed_targets))

    @property
    def limit(self) -> float | None:
        """What `guarantee` tends to as the number of rounds grows."""
        curve = self.about.guarantee(self.box, self.solution.instance, None)
        return self.guarantee if curve is None or self.guarantee is None else float(curve[-1]) * self.basis

    @property
    def lp_value(self) -> float:
        """The value of the instance's LP."""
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
