"""Evaluation by playing many runs."""

import numpy as np

from osmt.engine import runner
from osmt.evaluation import python_runs
from osmt.evaluation.job import Job
from osmt.evaluation.result import Estimate, Folds, Measurement


def measure(job: Job, runs: int, seed: int, workers: int, compiled: bool = True) -> Measurement:
    """Play so many runs, and average their rewards, safe shares, probes and losses."""
    instance, a = job.solution.instance, job.solution.instance.arrays
    label, prepared = f"Simulating {job.policy.label}", job.prepared if compiled else None
    if prepared:
        played = runner.play_runs(prepared.market, prepared.tables, runs, seed, workers, label)
    else:
        played = python_runs.play_runs(job, runs, seed, label)
    edges, tally = prepared.market.edges if prepared else np.arange(len(a.p)), played.tally
    probes = np.zeros((2, len(a.p)))
    probes[:, edges] = tally.probes

    item_value = np.bincount(a.item, job.solution.edge_values, len(instance.offline)) / instance.rounds
    item_value /= a.copies if job.policy.by_copy else 1
    missed, worth = tally.absences @ item_value, (a.w * a.p)[edges]
    if prepared and prepared.market.plans_each_edge_with_chance_g:
        unreached = worth @ (tally.planned - tally.reached)
    else:  # what was planned is not known, or need not be g on average
        unreached = job.solution.value * runs - missed.sum() - worth @ tally.reached
    return Measurement(
        played.rewards,
        _estimate(tally.earned, runs),
        _estimate(tally.safe, runs, scale=1 / int(a.copies.sum())),
        _estimate(probes, runs),
        np.append(missed, [unreached, worth @ (tally.reached - tally.probes[0])]) / runs,
        int(np.count_nonzero(tally.clipped)),
        folds=Folds(played.fold_runs, edges, played.fold_probes),
    )


def _estimate(sums: np.ndarray, runs: int, scale: float = 1.0) -> Estimate:
    """Turn the sums and the sums of squares over some runs into means and their errors."""
    mean, mean_square = sums / runs
    spread = mean_square - mean**2
    spread[spread < 1e-13 * mean_square] = 0  # only rounding is left when every run is the same
    return Estimate(mean * scale, np.sqrt(spread / max(runs - 1, 1)) * scale)
