"""Counting how often each edge is met, reached and probed: exactly, on paused runs, or by watching runs.

An edge is *met* when its buyer comes and finds its item safe. A sample is cut into batches of runs,
since the rounds of one run are too alike for their spread to give an error.
"""

import math
from typing import NamedTuple

import numpy as np

from osmt.engine.every_buyer import MET, PROBED, REACHED, prospects_by_round
from osmt.engine.runner import buyers_of
from osmt.evaluation import exact as exactly
from osmt.evaluation.job import Job
from osmt.evaluation.python_runs import dice_of
from osmt.evaluation.seller import Seller
from osmt.model.instance import Instance
from osmt.planning.prepared import Prepared
from osmt.support import progress

BATCHES = 16
_FEWEST_SHELVES, _FEWEST_VISITS = 100, 4_000  # on which a type is asked: in a reported round, and in all
_QUESTIONS_PER_RUN, _FEWEST_QUESTIONS = 4_000, 20_000_000  # edges looked at; the second takes about a second
_MOST_CELLS = 20_000_000  # shelves × copies, over all the batches
_BOX_SLOWDOWN = 300  # of a user's black box


class EdgeCounts(NamedTuple):
    """How often each edge gets as far as each stage."""

    by_round: np.ndarray  # [stage, reported round, edge], over all the cases
    in_a_run: np.ndarray  # [stage, edge]: the mean of a whole run
    probes_stderr: np.ndarray
    reward_stderr: float


def follow_every_state(job: Job, rounds: np.ndarray) -> tuple[np.ndarray, EdgeCounts]:
    """Return the exact safe chances and counts, by carrying the shelf's distribution forward."""
    instance, a = job.solution.instance, job.solution.instance.arrays
    shelves, edges, play_round = exactly.start(job)
    by_round, in_a_run = np.zeros((3, len(rounds), len(a.p))), np.zeros((3, len(a.p)))
    safe: list[np.ndarray] = []
    for t in range(instance.rounds):
        progress.report(f"Following {job.policy.label} exactly", t / instance.rounds)
        safe_now, now = shelves.safe, np.zeros((3, len(a.p)))
        now[MET] = a.arrival[a.period[t], a.type] * shelves.shown[a.item]
        outcome = play_round()
        now[REACHED, edges], now[PROBED, edges] = outcome.reached, outcome.probes
        in_a_run += now
        if t + 1 in rounds:
            by_round[:, len(safe)] = now
            safe.append(np.minimum(safe_now, 1))
    return np.array(safe), EdgeCounts(by_round, in_a_run, np.zeros(len(a.p)), 0.0)


def ask_every_buyer(job: Job, runs: int, seed: int, rounds: np.ndarray) -> EdgeCounts:
    """Return the counts of a compiled policy, by asking it about every type on some shelves.

    A run's totals need every round, since a sell-out or a busy period can fall between the reported ones.
    Those are asked on all the shelves, and the others on fewer.
    """
    assert job.prepared is not None
    instance, a, market = job.solution.instance, job.solution.instance.arrays, job.prepared.market
    shelves, fewer = _count_shelves(job.prepared, runs, len(rounds))
    row_of = {round: row for row, round in enumerate(rounds.tolist())}
    asked = (np.full(len(a.rate), shelves if t + 1 in row_of else fewer) for t in range(instance.rounds))
    by_round, by_batch = np.zeros((3, len(rounds), len(a.p))), np.zeros((BATCHES, 3, len(a.p)))
    for t, found in enumerate(prospects_by_round(market, job.prepared.tables, shelves, seed, asked, BATCHES)):
        progress.report(f"Following the edges of {job.policy.label}", t / instance.rounds)
        if t + 1 in row_of:
            by_round[:, row_of[t + 1], market.edges] = found.counts
    by_batch[:, :, market.edges] = found.so_far * BATCHES
    left_out = np.setdiff1d(np.arange(len(a.p)), market.edges)
    by_round[MET][:, left_out] = shelves  # an edge that the policy leaves out is never reached

    # A kind of run that was never seen has at most so many probes of an edge.
    most_probes = np.minimum(a.rate[a.type], a.copies[a.item] / np.maximum(a.p, 1e-100))
    most_probes[left_out] = 0
    other_errors = [
        most_probes / shelves,
        _estimate_calibration_error(job.prepared, rounds, by_round[PROBED] / shelves),
    ]
    never_comes = a.arrival[a.period[rounds - 1]][:, a.type] == 0
    by_round[:, never_comes] = 0
    counted = _combine(instance, by_round, by_batch, [1] * BATCHES, np.linalg.norm(other_errors, axis=0))
    return counted._replace(reward_stderr=float(np.hypot(counted.reward_stderr, job.prepared.error)))


def watch_buyers(job: Job, runs: int, seed: int, rounds: np.ndarray) -> EdgeCounts:
    """Return the counts of a Python policy, from the buyers who come in its runs."""
    instance, a, seller = job.solution.instance, job.solution.instance.arrays, Seller(job)
    batches = _split(runs)
    by_round, by_batch = np.zeros((3, len(rounds), len(a.p))), np.zeros((len(batches), 3, len(a.p)))
    row_of = {round: row for row, round in enumerate(rounds.tolist())}
    stars = [np.flatnonzero(a.type == v).tolist() for v in range(len(a.rate))]
    for batch, run in ((batch, run) for batch, own in enumerate(batches) for run in own):
        progress.report(f"Following the edges of {job.policy.label}", run / runs)
        seller.stall.restock(dice_of(seed, run))
        for round, v in enumerate(buyers_of(instance, seed, run, 1)[0].tolist(), 1):
            met = [e for e in stars[v] if instance.edges[e].offline in seller.stall.shelf]
            moves, pending = seller.serve(round, v)
            seller.stall.toss_discards(pending)
            reached = [move.edge.position for move in moves if move.edge and move.edge.position in met]
            probed = [move.edge.position for move in moves if move.edge and move.kind == "probe"]
            for stage, edges in enumerate((met, reached, probed)):
                by_batch[batch, stage, edges] += 1
                if round in row_of:
                    by_round[stage, row_of[round], edges] += 1
    never_seen = np.minimum(1 / runs, a.rate[a.type])
    counted = _combine(instance, by_round, by_batch, [len(batch) for batch in batches], never_seen)
    # A buyer who came in no run may hold most of the value.
    unseen_reward = (never_seen * a.p * a.w).max(initial=0)
    return counted._replace(reward_stderr=float(np.hypot(counted.reward_stderr, unseen_reward)))


def _split(runs: int) -> list[range]:
    """Cut so many runs into batches of nearly one size."""
    count = min(runs, BATCHES)
    return [range(batch * runs // count, (batch + 1) * runs // count) for batch in range(count)]


def _count_shelves(prepared: Prepared, runs: int, reported: int) -> tuple[int, int]:
    """Choose on how many shelves to ask every type: in each of the `reported` rounds, and in any other."""
    instance, a = prepared.market.instance, prepared.market.instance.arrays
    questions = len(prepared.market.edges) + len(a.rate)
    if prepared.market.questioner:
        questions *= _BOX_SLOWDOWN
    affordable = max(_QUESTIONS_PER_RUN * runs, _FEWEST_QUESTIONS) // questions
    if reported < instance.rounds:
        affordable //= 3  # a third for each kind of round, and a third for pausing the runs
    shelves = min(runs, max(affordable // reported, _FEWEST_SHELVES), _MOST_CELLS // int(a.copies.sum()))
    shelves = BATCHES * math.ceil(shelves / BATCHES)
    fewer = math.ceil(max(affordable, _FEWEST_VISITS) / instance.rounds)
    return shelves, min(fewer, shelves)


def _spread_visits(instance: Instance, rounds: np.ndarray) -> np.ndarray:
    """Return [reported round, type]: the visits that it stands for, if chances change evenly in between."""
    a, every_round = instance.arrays, np.arange(1, instance.rounds + 1)
    weights = np.array([np.interp(every_round, rounds, row) for row in np.eye(len(rounds))])
    in_period = a.period[: instance.rounds, None] == np.arange(len(a.arrival))
    return weights @ in_period @ a.arrival


def _estimate_calibration_error(prepared: Prepared, rounds: np.ndarray, probed: np.ndarray) -> np.ndarray:
    """Estimate how far the noise in β moves each edge's probes. `probed` is [reported round, edge].

    A β that is off by a share makes ATTN3 probe too much or too little by that share. It also misleads the
    discards, so that the item's safe chance drifts. To be safe, all rounds are taken to err alike.
    """
    error, market, calibration = np.zeros(probed.shape[1]), prepared.market, prepared.calibration
    if calibration is None:
        return error
    stars, knots = market.stars, prepared.tables.knot[rounds - 1]
    noise = np.nan_to_num(calibration.noise[knots])
    relative = np.minimum(noise / np.maximum(calibration.beta[knots], 1e-100), 1)
    visits = _spread_visits(market.instance, rounds)[:, market.instance.arrays.type[market.edges]]
    misjudged_sales = np.array([market.per_item(row) for row in visits * stars.p * noise]) / stars.copies
    drift = misjudged_sales.cumsum(axis=0)[:, stars.item]
    if len(prepared.tables.sigma):
        drift = np.hypot(drift, relative)
    error[market.edges] = (visits * probed[:, market.edges] * drift).sum(axis=0)
    return error


def _combine(
    instance: Instance, by_round: np.ndarray, by_batch: np.ndarray, sizes: list[int], other_error: np.ndarray
) -> EdgeCounts:
    """Average the batches' sums, given as [batch, stage, edge], and find the errors from their spread."""
    in_a_run = by_batch.sum(axis=0) / sum(sizes)
    deviations = (by_batch[:, PROBED] - np.outer(sizes, in_a_run[PROBED])) / sum(sizes)
    deviations *= np.sqrt(len(sizes) / max(len(sizes) - 1, 1))
    probes_stderr = np.hypot(np.linalg.norm(deviations, axis=0), other_error)
    reward_stderr = np.linalg.norm(deviations @ (instance.arrays.p * instance.arrays.w))
    return EdgeCounts(by_round, in_a_run, probes_stderr, float(reward_stderr))
