"""One edge's two curves: the chance that its item is safe, and the chance that it is then probed.

The area under their product is the share of its planned probes that the edge gets. Both follow from which
of its buyer's items are safe in each round, which is found exactly where that is quick, and else by runs.
"""

from typing import NamedTuple

import numpy as np

from osmt.blackbox.base import Star
from osmt.engine import records, runner
from osmt.engine.distribution import Distribution
from osmt.engine.loop import play
from osmt.engine.states import all_states
from osmt.engine.streams import EVALUATION, stream_key
from osmt.evaluation import budget
from osmt.evaluation.job import Job
from osmt.evaluation.result import Estimate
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
        mean = (self.chances * self.values).sum(axis=1)
        spread = np.maximum((self.chances * self.values**2).sum(axis=1) - mean**2, 0)
        return Estimate(mean, np.sqrt(spread / np.maximum(self.counts, 1)))


class EdgeCurves(NamedTuple):
    """Each has a value for each stretch of rounds. A stretch is one round, unless a long run was measured."""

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
    stops: np.ndarray  # the stretches' ends, in rounds
    sets: np.ndarray  # [set, place in the star]: whether that item is safe
    chances: np.ndarray  # [stretch, set]
    seen: np.ndarray | None = None  # [stretch, run]: the set that each run had


def edge_curves(job: Job, edge: int, seed: int = 0, exact: bool = True) -> EdgeCurves:
    """The job's policy follows the LP through a box, and the edge has no `obstacle`."""
    instance, solution = job.solution.instance, job.solution
    assert job.prepared is not None
    star = _star_of(solution, edge)
    items, own = instance.arrays.item[star], int(np.flatnonzero(star == edge)[0])
    runs = 0 if exact else _runs_for(solution, edge)
    stops, sets, chances, seen = (
        _measured(job.prepared, items, runs, seed) if runs else _exact(job.prepared, items)
    )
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
    if not solution.instance.is_classic:
        return "These proofs are for one copy of each item and steady demand, and this instance has more."
    return None if solution.g[edge] > 0 else "The LP plans no probe of this edge, so it has no share."


def seconds(solution: Solution, policy: str, box: str, edge: int) -> float:
    """Roughly how long it takes to prepare the policy and measure the curves."""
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
    """Where a stretch has two, the earlier and the later take turns, so that the area leans neither way."""
    return (stops[:-1] + stops[1:] - 1 + np.arange(len(stops) - 1) % 2) // 2


def _exact(prepared: Prepared, items: np.ndarray) -> _Shelves:
    instance, shelves = prepared.market.instance, Distribution(prepared.market)
    sets, set_of = np.unique(all_states(instance).left[:, items] > 0, axis=0, return_inverse=True)
    chances = []
    for t in range(instance.rounds):
        progress.report(_LABEL, t / instance.rounds)
        chances.append(np.bincount(set_of.ravel(), shelves.mass, len(sets)))
        shelves.play_round(prepared.tables)
    return _Shelves(np.arange(instance.rounds + 1), sets, np.array(chances))


def _measured(prepared: Prepared, items: np.ndarray, runs: int, seed: int) -> _Shelves:
    market, rules, n = prepared.market, prepared.tables, prepared.market.instance.rounds
    kept = records.new_items(market.stars, runs)
    kept.gone_at[:] = n
    progress.report(_LABEL)
    loop = play.for_work(runs * runner.work_per_run(market, rules))
    runner.play_span(loop, market, rules, stream_key(seed, EVALUATION), np.zeros(runs), items=kept)
    stops = np.linspace(0, n, min(n, _MOST_STRETCHES) + 1).round().astype(int)
    safe = kept.gone_at[:, items] > _middles(stops)[:, None, None]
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
    instance = job.solution.instance
    guide, own, reach = Guide(instance, job.box), instance.edges[edge], np.zeros(len(sets))
    for place, safe in enumerate(sets):
        progress.report(_LABEL, place / len(sets))
        found = guide.reach(own.online, {instance.offline[u].id for u in items[safe]})
        reach[place] = sum(chance for other, chance in found.items() if other.offline == own.offline)
    return reach


def _real(prepared: Prepared, edge: int, rounds: np.ndarray, reached: np.ndarray) -> np.ndarray:
    """[stretch, set]: what is left of the reach once the policy has pretended."""
    rules, place = prepared.tables, np.flatnonzero(prepared.market.edges == edge)[0]
    sigma = rules.sigma[rules.knot[rounds], place] if len(rules.sigma) else np.ones(len(rounds))
    if len(rules.schedule):
        return np.minimum.outer(rules.schedule[rounds], reached)
    return np.outer(sigma, np.minimum(reached, rules.alpha) if rules.alpha else reached)
