"""Measuring a policy in a way that cannot miss a rare sale.

A run's reward has the same mean as the sum, over its rounds, of what that round's shelf can be expected to
earn: Σ_e (r_v / n) P[e is really probed | the shelf] p_e w_e. So in each round we ask what the policy would
offer each buyer type, whether or not one comes, and count every probe at p w, whether or not it sells.
"""

import math
import random
from collections.abc import Iterator

import numpy as np

from osmt.engine.every_buyer import prospects_by_round
from osmt.engine.runner import buyers_of
from osmt.evaluation.branches import Audit, Position, serve_from
from osmt.evaluation.job import Job
from osmt.evaluation.python_runs import dice_of
from osmt.evaluation.result import Estimate
from osmt.evaluation.seller import Seller
from osmt.model.dice import Dice
from osmt.model.lp import Solution
from osmt.support import progress

_QUESTIONS_PER_ROUND = 3  # about so many types are asked on each shelf
_FEWEST_RUNS, _MOST_CELLS = 2_000, 20_000_000  # in the engine, where all the runs' shelves are kept at once
_FEWEST_PYTHON_RUNS, _PYTHON_ARRIVALS = 100, 25_000
_AUDITED_ARRIVALS = 1_000


def expected_earnings(job: Job, runs: int, seed: int, compiled: bool = True) -> Estimate:
    """Estimate the reward up to the end of each round, with about the work of a few times `runs` runs.

    Raises `NotEnumerable` for a policy that cannot be asked twice, because it keeps a state of its own.
    """
    instance = job.solution.instance
    if compiled and job.prepared:
        runs = min(max(runs, _FEWEST_RUNS), _MOST_CELLS // int(instance.arrays.copies.sum()))
        by_round = _earnings_in_engine(job, runs, seed)
    else:
        runs = max(min(runs, _PYTHON_ARRIVALS // instance.rounds), runs // 10, _FEWEST_PYTHON_RUNS)
        by_round = iter(_earnings_in_python(job, runs, seed).T)
    totals, means, errors = np.zeros(runs), [], []
    for earnings in by_round:
        totals += earnings
        means.append(totals.mean())
        errors.append(totals.std(ddof=1) / math.sqrt(runs))
    # A shelf can still be too rare to be met, but no shelf is worth more than the LP.
    unmet = job.solution.value / runs * np.arange(1, instance.rounds + 1) / instance.rounds
    return Estimate(np.array(means), np.hypot(errors, unmet))


def _chances_of_asking(solution: Solution) -> np.ndarray:
    """Return [period, type]: the share of the shelves on which to ask a type, by what it is worth."""
    a, types = solution.instance.arrays, len(solution.instance.online)
    planned = np.bincount(a.type, solution.g * a.p * a.w, types)
    # Not every policy follows the LP, so half of the questions go by the most that a buyer could bring.
    best_edge = np.zeros(types)
    np.maximum.at(best_edge, a.type, a.p * a.w)
    shares = np.zeros(a.arrival.shape)
    for worth in (a.arrival * planned, a.arrival * best_edge):
        shares += worth / np.maximum(worth.sum(axis=1, keepdims=True), 1e-300) / 2
    can_earn = a.arrival * best_edge > 0
    is_few = can_earn.sum(axis=1, keepdims=True) <= _QUESTIONS_PER_ROUND
    return np.where(is_few, can_earn, np.minimum(_QUESTIONS_PER_ROUND * shares, 1))


def _label(job: Job) -> str:
    return f"Allowing for rare sales under {job.policy.label}"


def _earnings_in_engine(job: Job, runs: int, seed: int) -> Iterator[np.ndarray]:
    """Yield, round by round, what each run's shelf can be expected to earn."""
    assert job.prepared is not None
    n, periods = job.solution.instance.rounds, job.solution.instance.arrays.period
    in_period = np.ceil(runs * _chances_of_asking(job.solution)).astype(np.int64)
    asked = (in_period[period] for period in periods[:n])
    rounds = prospects_by_round(job.prepared.market, job.prepared.tables, runs, seed, asked)
    for t, prospects in enumerate(rounds):
        progress.report(_label(job), t / n)
        yield prospects.earnings


class _Refusing(Dice):
    """Dice for a buyer who refuses whatever can be refused, and so hears the policy's whole order."""

    def answer(self, round: int, item: str, p: float) -> bool:
        return p == 1  # a policy may count on a sure sale


def _earnings_in_python(job: Job, runs: int, seed: int) -> np.ndarray:
    """Return [run, round]: what that shelf can be expected to earn under the policy's Python definition."""
    instance, a = job.solution.instance, job.solution.instance.arrays
    playing, asking = Seller(job), Seller(job)
    audited = buyers_of(instance, seed, 0, math.ceil(_AUDITED_ARRIVALS / instance.rounds)).tolist()
    Audit(asking, audited, allows_memory=True).replay()
    asked = np.ceil(runs * _chances_of_asking(job.solution)).astype(int)
    dice, lots = _Refusing(seed), random.Random(seed)
    # [run][round]: the types that are asked there.
    questions: list[list[list[int]]] = [[[] for _ in range(instance.rounds)] for _ in range(runs)]
    for t, period in enumerate(a.period[: instance.rounds].tolist()):
        for v in np.flatnonzero(asked[period]).tolist():
            for run in lots.sample(range(runs), asked[period, v]):
                questions[run][t].append(v)
    weight = a.arrival * runs / np.maximum(asked, 1)

    earnings = np.zeros((runs, instance.rounds))
    for run, buyers in enumerate(buyers_of(instance, seed, 0, runs).tolist()):
        progress.report(_label(job), run / runs)
        playing.stall.restock(dice_of(seed, run))
        for t, buyer in enumerate(buyers):
            here = Position(t + 1, playing.stall.shelf, playing.stall.memory)
            for v in questions[run][t]:
                earnings[run, t] += weight[a.period[t], v] * _worth_of_order(asking, here, v, dice)
            playing.stall.toss_discards(playing.serve(t + 1, buyer)[1])
    return earnings


def _worth_of_order(seller: Seller, position: Position, v: int, dice: _Refusing) -> float:
    """Return the expected reward of the order that the policy gives a buyer of type v."""
    reach, worth = 1.0, 0.0
    for move in serve_from(seller, position, v, dice)[0]:
        if move.edge:
            if move.kind == "probe":
                worth += reach * move.edge.p * move.edge.w
            reach *= 1 - move.edge.p
    return worth
