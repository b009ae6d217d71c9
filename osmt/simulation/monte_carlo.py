"""Evaluation by playing many runs."""

import numpy as np

from osmt.engine.runner import play_runs
from osmt.simulation.job import Job
from osmt.simulation.result import Estimate, Measurement


def measure(job: Job, runs: int, seed: int, workers: int) -> Measurement:
    market, instance = job.prepared.market, job.solution.instance
    rewards, tally = play_runs(
        market, job.prepared.rules, runs, seed, workers, f"Simulating {job.policy.label}"
    )
    probes = np.zeros((2, len(instance.edges)))
    probes[:, market.edges] = tally.probes
    missed = tally.absences @ market.item_value
    worth = market.stars.w * market.stars.p
    unreached, pretended = worth @ (tally.planned - tally.reached), worth @ (tally.reached - tally.probes[0])
    if market.questioner:  # a user's box may plan an edge less often than g, which leaves it unreached too
        unreached += job.solution.value * runs - missed.sum() - worth @ tally.planned
    return Measurement(
        rewards,
        _estimate(tally.earned, runs),
        _estimate(tally.safe, runs, scale=1 / len(instance.offline)),
        _estimate(probes, runs),
        np.append(missed, [unreached, pretended]) / runs,
        int(np.count_nonzero(tally.clipped)),
    )


def _estimate(sums: np.ndarray, runs: int, scale: float = 1.0) -> Estimate:
    mean, mean_square = sums / runs
    spread = mean_square - mean**2
    spread[spread < 1e-13 * mean_square] = 0  # only rounding is left when every run is the same
    return Estimate(mean * scale, np.sqrt(spread / max(runs - 1, 1)) * scale)
