"""The chances behind a result: that each item is safe, and that each edge is then reached and probed.

An edge's real probes in a round are the product of three chances: that its buyer comes, that its item is
safe, and that it is then probed. Vertex attenuation steers the second, and edge attenuation the third.
"""

from dataclasses import dataclass, field

import numpy as np

from osmt.blackbox.base import BlackBox
from osmt.engine.every_buyer import MET, PROBED, REACHED
from osmt.evaluation import exact as exactly
from osmt.evaluation.catalogue import Choice, Policy
from osmt.evaluation.edge_counts import ask_every_buyer, follow_every_state, watch_buyers
from osmt.evaluation.job import Job, prepare_job
from osmt.evaluation.result import Result
from osmt.evaluation.run_sums import add_up_runs
from osmt.evaluation.served_code import stoppable
from osmt.evaluation.simulate import DEFAULT_RUNS, require_population
from osmt.model.instance import Instance, require_instance
from osmt.model.lp import Solution
from osmt.support import cache, limits
from osmt.support.errors import InstanceError, require_whole

MOST_ROUNDS = 200  # that are reported
MOST_DRAWN_ROUNDS = 41
_MOST_DRAWN_ITEMS = 200


@dataclass(frozen=True, eq=False)
class Chances:
    """Each item's and each edge's chances under one policy, round by round, as `osmt.chances` returns them.

    Items and edges are in the instance's order. A chance is NaN if what it is given never happens.

    Attributes
    ----------
    policy : str
        The policy's name.
    runs : int
        The runs behind `safe`, or 0 if every value is exact.
    rounds : numpy.ndarray
        The rounds that are reported, from 1.
    safe : numpy.ndarray
        `safe[i, u]` is the chance that item u is safe as round `rounds[i]` starts. With copies, it is the
        share of them that is left.
    reached, probed : numpy.ndarray
        `reached[i, e]` is the chance that edge e is reached in that round, given that its buyer comes and
        its item is safe. `probed[i, e]` is the same for a real probe.
    samples : numpy.ndarray
        `samples[i, e]` counts the cases behind those two. It is infinite if they are exact.
    target : numpy.ndarray
        `target[i]` is the share of g that edge attenuation aims `probed` at, or NaN if there is none.
    meetings, reaches, probes : numpy.ndarray
        How often, in a mean run, each edge's buyer finds its item safe, reaches it, and really probes it.
        Meetings are not sampled for an edge that the policy can never probe, and are 0 there.
    probes_stderr : numpy.ndarray
        The standard error of `probes`, with the error of any calibration.
    stderr : float
        The standard error of the sum of `edge_rewards`.
    """

    policy: str
    runs: int
    rounds: np.ndarray = field(repr=False)
    safe: np.ndarray = field(repr=False)
    reached: np.ndarray = field(repr=False)
    probed: np.ndarray = field(repr=False)
    samples: np.ndarray = field(repr=False)
    target: np.ndarray = field(repr=False)
    meetings: np.ndarray = field(repr=False)
    reaches: np.ndarray = field(repr=False)
    probes: np.ndarray = field(repr=False)
    probes_stderr: np.ndarray = field(repr=False)
    stderr: float = field(repr=False)
    solution: Solution = field(repr=False)
    about: Policy = field(repr=False)
    box: BlackBox = field(repr=False)
    seed: int = field(repr=False)
    population: int | None = field(repr=False)

    @property
    def exact(self) -> bool:
        """Whether every value is exact, with no sampling."""
        return self.runs == 0

    @property
    def edge_rewards(self) -> np.ndarray:
        """Each edge's mean reward in a whole run. A probe counts at p w, so no sale is too rare."""
        return self.probes * self.solution.instance.arrays.p * self.solution.instance.arrays.w


@stoppable
def chances(
    instance: Instance,
    policy: Choice,
    runs: int = DEFAULT_RUNS,
    seed: int = 0,
    *,
    black_box: str | BlackBox = "uniform",
    exact: bool = False,
    population: int | None = None,
    most_rounds: int = MOST_ROUNDS,
) -> Chances:
    """Find, round by round, each item's chance of being safe and each edge's of being reached and probed.

    Parameters
    ----------
    instance : Instance
    policy : str, function or class
        Anything that `simulate` takes.
    runs : int
        How many runs to play. They are the runs of `simulate` with the same seed.
    seed : int
    black_box : str or BlackBox
    exact : bool
        Compute the chances over every state of the shelf, and play no runs. This is for small instances.
    population : int, optional
        The number of runs that ATTN2 and ATTN3 are calibrated on, as in `simulate`.
    most_rounds : int
        Report every round up to so many, and evenly spaced ones beyond. It is from 2 to 200.

    Returns
    -------
    Chances

    Examples
    --------
    ATTN2 holds every item's chance of being safe to (1 − 1/n)^(t − 1):

    >>> import osmt
    >>> found = osmt.chances(osmt.sample("violins"), "attn2", exact=True)
    >>> found.safe[:3, 0].round(4).tolist(), found.safe[:3, 1].round(4).tolist()
    ([1.0, 0.9, 0.81], [1.0, 0.9, 0.81])
    """
    require_instance(instance)
    runs = require_whole("The number of runs", runs, 1, limits.MAX_RUNS)
    if exact and (reason := exactly.obstacle(instance, policy, black_box)):
        raise InstanceError(f"Exact evaluation {reason}.")
    rounds = reported_rounds(instance.rounds, require_whole("most_rounds", most_rounds, 2, MOST_ROUNDS))
    if population is not None:
        population = require_population(instance, population)
    job = prepare_job(instance, policy, black_box, seed, population, exact and population is None)
    return measure(job, 0 if exact else runs, seed, rounds, population)


def measure(
    job: Job, runs: int, seed: int, rounds: np.ndarray | None = None, population: int | None = None
) -> Chances:
    """Find the chances of a prepared policy in these rounds, from so many runs, or exactly if `runs` is 0."""
    instance = job.solution.instance
    rounds = reported_rounds(instance.rounds) if rounds is None else rounds
    if runs:
        safe = _safe_in_runs(job, runs, seed, rounds)
        counts = (ask_every_buyer if job.prepared else watch_buyers)(job, runs, seed, rounds)
    else:
        safe, counts = follow_every_state(job, rounds)
    met = counts.by_round[MET]
    with np.errstate(invalid="ignore"):
        reached, probed = np.minimum(counts.by_round[[REACHED, PROBED]] / met, 1)
    return Chances(
        policy=job.policy.name,
        runs=runs,
        rounds=rounds,
        safe=safe,
        reached=reached,
        probed=probed,
        target=_find_targets(job, rounds),
        samples=met.copy() if runs else np.full(met.shape, np.inf),
        meetings=counts.in_a_run[MET],
        reaches=counts.in_a_run[REACHED],
        probes=counts.in_a_run[PROBED],
        probes_stderr=counts.probes_stderr,
        stderr=counts.reward_stderr,
        solution=job.solution,
        about=job.policy,
        box=job.box,
        seed=seed,
        population=population,
    )


def reported_rounds(n: int, most: int = MOST_ROUNDS) -> np.ndarray:
    """Choose up to `most` evenly spaced rounds from 1 to n."""
    return np.linspace(1, n, min(n, most)).round().astype(np.int64)


def drawn_rounds(instance: Instance) -> np.ndarray:
    """Choose the rounds, from 1, at which a picture's lines have a point."""
    return reported_rounds(instance.rounds, MOST_DRAWN_ROUNDS)


def drawn_items(instance: Instance, most: int = _MOST_DRAWN_ITEMS) -> np.ndarray:
    """Choose the items that a picture draws: all of them, or a fixed random sample if they are too many."""
    return np.sort(np.random.default_rng(0).permutation(len(instance.offline))[:most])


def safe_behind(result: Result) -> np.ndarray:
    """Return [drawn round, item]: each item's chance of being safe, of which a result has only the mean."""
    instance, runs = result.solution.instance, 0 if result.exact else result.runs
    how = (result.about, result.box, result.seed, result.population)
    return cache.remembered(
        ("safe", result), lambda: _safe_again(instance, *how, runs, drawn_rounds(instance))
    )


@stoppable
def _safe_again(
    instance: Instance,
    policy: Policy,
    box: BlackBox,
    seed: int,
    population: int | None,
    runs: int,
    rounds: np.ndarray,
) -> np.ndarray:
    job = prepare_job(instance, policy, box, seed, population, exact=not runs and population is None)
    return _safe_in_runs(job, runs, seed, rounds) if runs else follow_every_state(job, rounds)[0]


def _safe_in_runs(job: Job, runs: int, seed: int, rounds: np.ndarray) -> np.ndarray:
    return add_up_runs(job, seed, range(runs), rounds).left / (runs * job.solution.instance.arrays.copies)


def _find_targets(job: Job, rounds: np.ndarray) -> np.ndarray:
    """Return, for each round, the share of g that the policy pretends down to, or NaN if it has none."""
    targets = np.full(len(rounds), np.nan)
    if job.prepared is None:
        return targets
    tables, calibration = job.prepared.tables, job.prepared.calibration
    if tables.alpha:
        targets[:] = tables.alpha
    elif calibration and len(tables.sigma):
        targets = calibration.alpha[tables.knot[rounds - 1]]
    elif len(tables.schedule):
        targets = np.where(tables.schedule[rounds - 1] < 1, tables.schedule[rounds - 1], np.nan)
    return targets
