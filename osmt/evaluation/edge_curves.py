"""One edge's chances, split by which of its rivals are safe, as the steps of a proof need them.

`osmt.chances` gives the means of these, for every edge, from the same runs and the same exact distribution.
A proof also speaks of the spread around them: Jensen's inequality compares the mean of R(λ) with R of the
mean λ. The area under safe × probed is the share of its planned probes that the edge gets.
"""

from typing import NamedTuple

import numpy as np

from osmt.blackbox.base import Star
from osmt.engine.distribution import Distribution
from osmt.engine.states import all_states
from osmt.evaluation import budget
from osmt.evaluation import exact as exactly
from osmt.evaluation.job import Job
from osmt.evaluation.result import Estimate
from osmt.evaluation.run_sums import play_copies
from osmt.model.lp import Solution
from osmt.planning.prepared import Prepared
from osmt.policies.guide import Guide
from osmt.support import progress

_RUNS, _RUNS_IF_WIDE, _WIDE = 4_000, 200, 10  # a wide star meets a new safe set in nearly every run
_MOST_STRETCHES = 25
_MOST_CELLS = 5_000_000  # runs × items
_LABEL = "Following the edge"


class Given(NamedTuple):
    """A value for each set of rivals that was met while the edge's item was safe."""

    values: np.ndarray  # [set], or [stretch, set]
    chances: np.ndarray  # [stretch, set], given that the item is safe
    counts: np.ndarray  # per stretch: the runs behind them, or inf

    @property
    def estimate(self) -> Estimate:
        """The mean of the values in each stretch, and its error."""
        mean = (self.chances * self.values).sum(axis=1)
        spread = np.maximum((self.chances * self.values**2).sum(axis=1) - mean**2, 0)
        return Estimate(mean, np.sqrt(spread / np.maximum(self.counts, 1)))


class EdgeCurves(NamedTuple):
    """One edge's chances in each stretch of rounds. A stretch is one round, unless a long run was sampled."""

    breaks: np.ndarray  # the stretches' ends, as x = t / n
    rounds: np.ndarray  # the round, from 0, that stands for each stretch
    safe: Estimate
    competition: Given  # λ: Σ g p over the buyer's other safe edges, or the box's own measure
    reached: Given  # as a share of g
    probed: Given  # really, and as a share of g
    area: float
    stderr: float
    runs: int  # 0 where it is exact


class _Shelves(NamedTuple):
    """Which of one buyer's items are safe, stretch by stretch."""

    stops: np.ndarray  # the stretches' ends, in rounds
    sets: np.ndarray  # [set, place in the star]: whether that item is safe
    chances: np.ndarray  # [stretch, set]
    seen: np.ndarray | None = None  # [stretch, run]: the set that each run had


def edge_curves(job: Job, edge: int, seed: int = 0, exact: bool = True) -> EdgeCurves:
    """Follow one edge through the rounds, exactly or by runs.

    The job's policy follows the LP through a box, and the edge has no `obstacle`.
    """
    instance, solution = job.solution.instance, job.solution
    assert job.prepared is not None
    star = _star_of(solution, edge)
    items, own = instance.arrays.item[star], int(np.flatnonzero(star == edge)[0])
    runs = 0 if exact else _runs_for(solution, edge)
    stops, sets, chances, seen = _measured(job, items, runs, seed) if runs else _exact(job, items)
    rounds, is_safe = _middles(stops), sets[:, own]
    safe = np.minimum(chances @ is_safe, 1)
    rivals = _competition(job, star, own, sets)
    reached = _reach(job, edge, items, sets * is_safe[:, None]) / solution.g[edge]
    probed = _real(job.prepared, edge, rounds, reached)

    counts = safe * runs if runs else np.full(len(safe), np.inf)
    given = chances * is_safe / np.maximum(safe, 1e-300)[:, None]
    widths = np.diff(stops) / instance.rounds
    areas = None if seen is None else widths @ np.take_along_axis(probed, seen, axis=1)
    competition, reach, real = (Given(values, given, counts) for values in (rivals, reached, probed))
    return EdgeCurves(
        stops / instance.rounds,
        rounds,
        Estimate(safe, np.sqrt(safe * (1 - safe) / (runs or np.inf))),
        competition,
        reach,
        real,
        area=float(widths @ (chances * probed).sum(axis=1)),
        stderr=0.0 if areas is None else float(areas.std(ddof=1) / np.sqrt(runs)),
        runs=runs,
    )


def obstacle(solution: Solution, edge: int) -> str | None:
    """Say why the proofs cannot be laid over this edge, if they cannot."""
    if not solution.instance.is_classic:
        return "These proofs are for one copy of each item and steady demand, and this instance has more."
    return None if solution.g[edge] > 0 else "The LP plans no probe of this edge, so it has no share."


def seconds(solution: Solution, policy: str, box: str, edge: int) -> float:
    """Estimate the seconds that it takes to prepare the policy and follow the edge."""
    runs, width = _runs_for(solution, edge), len(_star_of(solution, edge))
    sets = min(2 ** min(width, 30), runs * _MOST_STRETCHES)
    playing = runs * budget.run_seconds(solution, policy, box)
    return budget.prepare_seconds(solution, policy, box) + playing + sets * (1e-4 + 3e-6 * width)


def _star_of(solution: Solution, edge: int) -> np.ndarray:
    types = solution.instance.arrays.type
    return np.flatnonzero((types == types[edge]) & (solution.g > 0))


def _runs_for(solution: Solution, edge: int) -> int:
    wanted = _RUNS if len(_star_of(solution, edge)) <= _WIDE else _RUNS_IF_WIDE
    return min(wanted, _MOST_CELLS // len(solution.instance.offline))


def _middles(stops: np.ndarray) -> np.ndarray:
    """Choose the middle round of each stretch. Of two, the earlier and the later take turns."""
    return (stops[:-1] + stops[1:] - 1 + np.arange(len(stops) - 1) % 2) // 2


def _exact(job: Job, items: np.ndarray) -> _Shelves:
    """Find the chance of each set of these items in every round."""
    instance, (shelves, _, play_round) = job.solution.instance, exactly.start(job)
    assert isinstance(shelves, Distribution)
    sets, set_of = np.unique(all_states(instance).left[:, items] > 0, axis=0, return_inverse=True)
    chances = []
    for t in range(instance.rounds):
        progress.report(_LABEL, t / instance.rounds)
        chances.append(np.bincount(set_of.ravel(), shelves.mass, len(sets)))
        play_round()
    return _Shelves(np.arange(instance.rounds + 1), sets, np.array(chances))


def _measured(job: Job, items: np.ndarray, runs: int, seed: int) -> _Shelves:
    """Find which of these items each run had, in the middle of each stretch."""
    progress.report(_LABEL)
    n, (lifetimes, _) = job.solution.instance.rounds, play_copies(job, seed, range(runs))
    stops = np.linspace(0, n, min(n, _MOST_STRETCHES) + 1).round().astype(int)
    safe = lifetimes[:, items] > _middles(stops)[:, None, None]
    sets, seen = np.unique(safe.reshape(-1, len(items)), axis=0, return_inverse=True)
    seen = seen.reshape(-1, runs)
    return _Shelves(stops, sets, np.array([np.bincount(row, None, len(sets)) for row in seen]) / runs, seen)


def _competition(job: Job, star: np.ndarray, own: int, sets: np.ndarray) -> np.ndarray:
    """Return the competition of the star's edge `own` in each set that has it, as the box measures it."""
    a, found = job.solution.instance.arrays, np.zeros(len(sets))
    patience = int(min(a.patience[a.type[star[own]]], len(star)))
    for place in np.flatnonzero(sets[:, own]):
        edges = star[sets[place]]
        competition = job.box.competition(Star(job.solution.g[edges], a.p[edges], patience))
        found[place] = competition[sets[place, :own].sum()]
    return found


def _reach(job: Job, edge: int, items: np.ndarray, sets: np.ndarray) -> np.ndarray:
    """Return the box's chance of reaching the edge, for each set of safe items."""
    instance = job.solution.instance
    guide, own, reach = Guide(instance, job.box), instance.edges[edge], np.zeros(len(sets))
    for place, safe in enumerate(sets):
        progress.report(_LABEL, place / len(sets))
        found = guide.reach(own.online, {instance.offline[u].id for u in items[safe]})
        reach[place] = sum(chance for other, chance in found.items() if other.offline == own.offline)
    return reach


def _real(prepared: Prepared, edge: int, rounds: np.ndarray, reached: np.ndarray) -> np.ndarray:
    """Return [stretch, set]: what is left of the reach once the policy has pretended."""
    rules, place = prepared.tables, np.flatnonzero(prepared.market.edges == edge)[0]
    sigma = rules.sigma[rules.knot[rounds], place] if len(rules.sigma) else np.ones(len(rounds))
    if len(rules.schedule):
        return np.minimum.outer(rules.schedule[rounds], reached)
    return np.outer(sigma, np.minimum(reached, rules.alpha) if rules.alpha else reached)
