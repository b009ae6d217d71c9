"""Sums over real runs, item by item. They add up, so a picture can go on from the runs that it has."""

from typing import NamedTuple

import numpy as np

from osmt.engine import records, runner
from osmt.engine.loop import play
from osmt.engine.streams import EVALUATION, stream_key
from osmt.evaluation.job import Job
from osmt.evaluation.python_runs import dice_of
from osmt.evaluation.seller import Seller
from osmt.support import progress

_BATCH_CELLS = 500_000  # runs × (copies + rounds)
_PYTHON_SLOWDOWN = 300


class RunSums(NamedTuple):
    """What some runs of one policy add up to."""

    left: np.ndarray  # [reported round, item]: the copies that were safe as that round started
    earned: np.ndarray  # [2, round]: the reward up to each round's end, and its square

    def plus(self, other: "RunSums") -> "RunSums":
        """Return the sums over these runs and those."""
        return RunSums(self.left + other.left, self.earned + other.earned)


def add_up_runs(job: Job, seed: int, runs: range, rounds: np.ndarray) -> RunSums:
    """Play the runs of `simulate` that have these numbers. `rounds` are the ones to report, from 1."""
    instance = job.solution.instance
    size = _BATCH_CELLS // (int(instance.arrays.copies.sum()) + instance.rounds)
    if not job.prepared or job.prepared.market.questioner:
        size //= _PYTHON_SLOWDOWN
    sums = RunSums(np.zeros((len(rounds), len(instance.offline))), np.zeros((2, instance.rounds)))
    add_up = _in_engine if job.prepared else _in_python
    for done in range(0, len(runs), size + 1):
        progress.report(f"Playing {job.policy.label}", done / len(runs))
        sums = sums.plus(add_up(job, seed, runs[done : done + size + 1], rounds))
    return sums


def play_copies(job: Job, seed: int, runs: range) -> tuple[np.ndarray, records.Tally]:
    """Play some runs of a compiled policy, and return each [run, copy]'s safe rounds, and the tally."""
    assert job.prepared is not None
    market, tables = job.prepared.market, job.prepared.tables
    kept = records.new_items(market.stars, len(runs))
    loop, key = play.for_work(len(runs) * runner.work_per_run(market, tables)), stream_key(seed, EVALUATION)
    tally = runner.play_span(loop, market, tables, key, np.zeros(len(runs)), first_run=runs.start, items=kept)
    return kept.copy_gone_at if market.stars.stocked else kept.gone_at, tally


def _in_engine(job: Job, seed: int, runs: range, rounds: np.ndarray) -> RunSums:
    assert job.prepared is not None
    stars, items = job.prepared.market.stars, len(job.solution.instance.offline)
    lifetimes, tally = play_copies(job, seed, runs)
    # A copy that was safe for its first t rounds counts in every reported round up to t.
    reports_seen = np.searchsorted(rounds, np.arange(stars.rounds + 1), side="right")
    cells = (reports_seen * items)[lifetimes] + stars.owner
    by_reports = np.bincount(cells.ravel(), minlength=(len(rounds) + 1) * items).reshape(-1, items)
    return RunSums(len(runs) * stars.copies - by_reports.cumsum(axis=0)[:-1], tally.earned)


def _in_python(job: Job, seed: int, runs: range, rounds: np.ndarray) -> RunSums:
    instance, seller = job.solution.instance, Seller(job)
    place = {item.id: u for u, item in enumerate(instance.offline)}
    next_report = np.searchsorted(rounds, np.arange(1, instance.rounds + 1), side="right").tolist()
    lost, income = np.zeros((len(rounds) + 1, len(place))), np.zeros((len(runs), instance.rounds))
    for row, buyers in enumerate(runner.buyers_of(instance, seed, runs.start, len(runs)).tolist()):
        for t, moves in enumerate(seller.run(buyers, dice_of(seed, runs[row]))):
            for move in moves:
                lost[next_report[t], place[move.item]] += move.lost
                if move.edge and move.lost:
                    income[row, t] = move.edge.w
    earned = income.cumsum(axis=1)
    left = len(runs) * instance.arrays.copies - lost.cumsum(axis=0)[:-1]
    return RunSums(left, np.array([earned.sum(axis=0), (earned**2).sum(axis=0)]))
