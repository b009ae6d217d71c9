"""The chances behind a result: that each item is safe, and that each edge is then reached and probed.

An edge's real probes in a round are the product of three chances: that its buyer comes, that its item is
safe, and that it is then probed. Vertex attenuation steers the second, and edge attenuation the third.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from osmt.blackbox.base import BlackBox
from osmt.engine.every_buyer import prospects_by_round
from osmt.engine.runner import buyers_of
from osmt.evaluation import exact as exactly
from osmt.evaluation.catalogue import Choice, Policy
from osmt.evaluation.job import Job, prepare_job
from osmt.evaluation.python_runs import dice_of
from osmt.evaluation.result import Result
from osmt.evaluation.run_sums import add_up_runs
from osmt.evaluation.seller import Seller
from osmt.evaluation.served_code import stoppable
from osmt.evaluation.simulate import DEFAULT_RUNS
from osmt.model.instance import Instance, require_instance
from osmt.model.lp import Solution
from osmt.support import cache, limits, progress
from osmt.support.errors import InstanceError, require_whole

MOST_ROUNDS = 200  # that are reported
_MOST_DRAWN_ROUNDS, _MOST_DRAWN_ITEMS = 41, 200
_FEWEST_SHELVES = 100
_MOST_QUESTIONS = 20_000_000  # edges looked at, over all the shelves and rounds: about a second
_MOST_CELLS = 20_000_000  # shelves × copies, which are all kept at once
_BOX_SLOWDOWN = 300  # of a user's black box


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
    probes : numpy.ndarray
        The mean real probes of each edge in a whole run.
    """

    policy: str
    runs: int
    rounds: np.ndarray = field(repr=False)
    safe: np.ndarray = field(repr=False)
    reached: np.ndarray = field(repr=False)
    probed: np.ndarray = field(repr=False)
    samples: np.ndarray = field(repr=False)
    probes: np.ndarray = field(repr=False)
    solution: Solution = field(repr=False)
    about: Policy = field(repr=False)
    box: BlackBox = field(repr=False)
    seed: int = field(repr=False)

    @property
    def exact(self) -> bool:
        """Whether every value is exact, with no sampling."""
        return self.runs == 0

    @property
    def edge_rewards(self) -> np.ndarray:
        """Each edge's mean reward in a whole run. A probe counts at p w, so no sale is too rare."""
        return self.probes * self.solution.instance.arrays.p * self.solution.instance.arrays.w


class _Counts(NamedTuple):
    """[reported round, edge]: how often its buyer found its item safe, then reached it, then probed it."""

    met: np.ndarray
    reached: np.ndarray
    probed: np.ndarray


@stoppable
def chances(
    instance: Instance,
    policy: Choice,
    runs: int = DEFAULT_RUNS,
    seed: int = 0,
    *,
    black_box: str | BlackBox = "uniform",
    exact: bool = False,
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

    Returns
    -------
    Chances
        It reports every round up to 200, and evenly spaced ones beyond.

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
    return measure(prepare_job(instance, policy, black_box, seed, exact=exact), 0 if exact else runs, seed)


def measure(job: Job, runs: int, seed: int, rounds: np.ndarray | None = None) -> Chances:
    """Find the chances of a prepared policy in these rounds, from so many runs, or exactly if `runs` is 0."""
    instance = job.solution.instance
    rounds = reported_rounds(instance.rounds) if rounds is None else rounds
    if runs:
        safe = _safe_in_runs(job, runs, seed, rounds)
        counts, probes = (_ask_every_buyer if job.prepared else _count_buyers)(job, runs, seed, rounds)
    else:
        safe, counts, probes = _follow_every_state(job, rounds)
    with np.errstate(invalid="ignore"):
        reached, probed = (np.minimum(count / counts.met, 1) for count in (counts.reached, counts.probed))
    samples = counts.met if runs else np.full(counts.met.shape, np.inf)
    return Chances(
        job.policy.name,
        runs,
        rounds,
        safe,
        reached,
        probed,
        samples,
        probes,
        job.solution,
        job.policy,
        job.box,
        seed,
    )


def reported_rounds(n: int, most: int = MOST_ROUNDS) -> np.ndarray:
    """Choose up to `most` evenly spaced rounds from 1 to n."""
    return np.linspace(1, n, min(n, most)).round().astype(np.int64)


def drawn_rounds(instance: Instance) -> np.ndarray:
    """Choose the rounds, from 1, at which a picture's lines have a point."""
    return reported_rounds(instance.rounds, _MOST_DRAWN_ROUNDS)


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
    return _safe_in_runs(job, runs, seed, rounds) if runs else _follow_every_state(job, rounds)[0]


def _safe_in_runs(job: Job, runs: int, seed: int, rounds: np.ndarray) -> np.ndarray:
    return add_up_runs(job, seed, range(runs), rounds).left / (runs * job.solution.instance.arrays.copies)


def _no_counts(instance: Instance, rounds: np.ndarray) -> _Counts:
    return _Counts(*np.zeros((3, len(rounds), len(instance.edges))))


def _follow_every_state(job: Job, rounds: np.ndarray) -> tuple[np.ndarray, _Counts, np.ndarray]:
    """Return the exact safe chances, counts and probes, by carrying the shelf's distribution forward."""
    instance, a = job.solution.instance, job.solution.instance.arrays
    shelves, edges, play_round = exactly.start(job)
    counts, probes = _no_counts(instance, rounds), np.zeros(len(a.p))
    safe: list[np.ndarray] = []
    for t in range(instance.rounds):
        progress.report(f"Following {job.policy.label} exactly", t / instance.rounds)
        safe_now, shown = shelves.safe, shelves.shown
        outcome = play_round()
        probes[edges] += outcome.probes
        if t + 1 in rounds:
            row = len(safe)
            safe.append(np.minimum(safe_now, 1))
            counts.met[row] = a.arrival[a.period[t], a.type] * shown[a.item]
            counts.reached[row, edges], counts.probed[row, edges] = outcome.reached, outcome.probes
    return np.array(safe), counts, probes


def _ask_every_buyer(job: Job, runs: int, seed: int, rounds: np.ndarray) -> tuple[_Counts, np.ndarray]:
    """Return the counts and probes of a compiled policy, by asking it about every type on some shelves."""
    assert job.prepared is not None
    instance, a, market = job.solution.instance, job.solution.instance.arrays, job.prepared.market
    questions = len(rounds) * (len(market.edges) + len(a.rate)) * (_BOX_SLOWDOWN if market.questioner else 1)
    affordable = max(_MOST_QUESTIONS // questions, _FEWEST_SHELVES)
    shelves = min(runs, affordable, _MOST_CELLS // int(a.copies.sum()))
    asked, counts = np.full(a.arrival.shape, shelves), _no_counts(instance, rounds)
    by_round = prospects_by_round(market, job.prepared.tables, shelves, seed, (rounds - 1).tolist(), asked)
    for row, prospects in enumerate(by_round):
        progress.report(f"Following the edges of {job.policy.label}", row / len(rounds))
        counts.met[row] = shelves  # an edge that the policy leaves out is never reached
        for count, found in zip(counts, prospects[:3], strict=True):
            count[row, market.edges] = found
    # Between two reported rounds, a buyer's chance of a probe is taken to change evenly.
    every_round = np.arange(1, instance.rounds + 1)
    weights = np.array([np.interp(every_round, rounds, row) for row in np.eye(len(rounds))])
    in_period = a.period[: instance.rounds, None] == np.arange(len(a.arrival))
    visits = weights @ in_period @ a.arrival  # [reported round, type]
    probes = (visits[:, a.type] * counts.probed).sum(axis=0) / shelves
    never_comes = a.arrival[a.period[rounds - 1]][:, a.type] == 0
    for count in counts:
        count[never_comes] = 0
    return counts, probes


def _count_buyers(job: Job, runs: int, seed: int, rounds: np.ndarray) -> tuple[_Counts, np.ndarray]:
    """Return the counts and probes of a Python policy, from the buyers who come in its runs."""
    instance, a, seller = job.solution.instance, job.solution.instance.arrays, Seller(job)
    counts, probes = _no_counts(instance, rounds), np.zeros(len(a.p))
    row_of = {round: row for row, round in enumerate(rounds.tolist())}
    stars = [np.flatnonzero(a.type == v).tolist() for v in range(len(a.rate))]
    for run in range(runs):
        progress.report(f"Following the edges of {job.policy.label}", run / runs)
        seller.stall.restock(dice_of(seed, run))
        for round, v in enumerate(buyers_of(instance, seed, run, 1)[0].tolist(), 1):
            safe_edges = [e for e in stars[v] if instance.edges[e].offline in seller.stall.shelf]
            moves, pending = seller.serve(round, v)
            seller.stall.toss_discards(pending)
            reached = [move.edge.position for move in moves if move.edge and move.edge.position in safe_edges]
            probed = [move.edge.position for move in moves if move.edge and move.kind == "probe"]
            probes[probed] += 1
            if round in row_of:
                for count, edges in zip(counts, (safe_edges, reached, probed), strict=True):
                    count[row_of[round], edges] += 1
    return counts, probes / runs
