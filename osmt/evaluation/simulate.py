"""Evaluate one policy on one instance."""

import math
import time
from dataclasses import replace

import numpy as np

from osmt.blackbox.asking import has_exact_reach
from osmt.blackbox.base import BlackBox
from osmt.blackbox.loading import find_box
from osmt.engine.runner import default_workers
from osmt.evaluation import enough_runs
from osmt.evaluation import exact as exactly
from osmt.evaluation.catalogue import Choice, find_policy
from osmt.evaluation.job import Job, prepare_job
from osmt.evaluation.notes import BoxBelowAlpha, Doubt, SafeBelowTarget
from osmt.evaluation.result import Breakdown, Measurement, Result
from osmt.evaluation.served_code import stoppable
from osmt.evaluation.yardsticks import require_yardstick, yardstick
from osmt.model.instance import Instance, require_instance
from osmt.support import limits
from osmt.support.errors import InstanceError, require_whole

DEFAULT_RUNS = 10_000


@stoppable
def simulate(
    instance: Instance,
    policy: Choice,
    runs: int = DEFAULT_RUNS,
    seed: int = 0,
    *,
    black_box: str | BlackBox = "uniform",
    exact: bool = False,
    workers: int | None = None,
    population: int | None = None,
    compiled: bool = True,
    against: str = "lp",
) -> Result:
    """Measure what a policy earns on an instance, by playing runs or by computing exact expectations.

    Where the runs are too few to see a rare and dear sale, the mean comes from a method that cannot miss
    it, which the result's `method` names.

    Parameters
    ----------
    instance : Instance
        The items, the buyer types and their edges.
    policy : str, function or class
        A built-in's name, a function of one `Arrival`, or a class that is built with the instance.
    runs : int
        How many runs to play.
    seed : int
        Fixes every draw. With one seed, all policies meet the same buyers.
    black_box : str or BlackBox
        What orders the probes of a policy that follows the LP: "uniform", "weighted" or your own.
    exact : bool
        Compute expectations over every state of the shelf, and play no runs. This is for small instances.
    workers : int, optional
        The number of threads; by default, one for each core. The result does not depend on it.
    population : int, optional
        The number of runs that ATTN2 and ATTN3 are calibrated on. With `exact` and none, they are
        calibrated exactly.
    compiled : bool
        If false, a built-in runs by its Python definition.
    against : str
        The yardstick of the result's `share`. Its `ratio` is always a share of the LP.

    Returns
    -------
    Result

    Examples
    --------
    >>> import osmt
    >>> result = osmt.simulate(osmt.sample("correlated-safety"), "attn3", runs=100)
    >>> round(result.ratio, 4), result.method
    (0.4596, 'exact')
    """
    require_instance(instance)
    require_yardstick(against)
    runs = require_whole("The number of runs", runs, 1, limits.MAX_RUNS)
    workers = default_workers() if workers is None else workers
    workers = require_whole("The number of workers", workers, 1, 1024)
    if population is not None:
        population = require_population(instance, population)
    about, box = find_policy(policy), find_box(black_box)
    if exact and (reason := exactly.obstacle(instance, about, box, compiled)):
        raise InstanceError(f"Exact evaluation {reason}.")

    started = time.perf_counter()
    job = prepare_job(instance, about, box, seed, population, exact and population is None)
    prepared = time.perf_counter()
    if exact:
        found, doubt = exactly.measure(job, compiled), None
    else:
        request = enough_runs.Request(runs, seed, workers, population, compiled)
        job, found, doubt = enough_runs.make_reliable(job, request, enough_runs.play(job, request))
    seconds = {"prepare": prepared - started, "simulate": time.perf_counter() - prepared}
    return measured_against(_result_of(job, found, doubt, seed, population, seconds), against)


def require_population(instance: Instance, population: int) -> int:
    """Return a number of runs to calibrate on, or refuse one that would not fit in memory."""
    return require_whole("The population", population, 1, 10**8 // len(instance.offline))


def measured_against(result: Result, name: str) -> Result:
    """Return the result that `simulate` would have given against this yardstick."""
    return replace(
        result, against=name, yardstick=yardstick(result.solution.instance, name, seed=result.seed)
    )


def _result_of(
    job: Job,
    found: Measurement,
    doubt: Doubt | None,
    seed: int,
    population: int | None,
    seconds: dict[str, float],
) -> Result:
    """Put a measurement beside the LP and the policy's theorem."""
    instance, prepared = job.solution.instance, job.prepared
    basis = prepared.yardstick if prepared else 1.0
    curve = None if basis is None else job.policy.guarantee(job.box, instance, instance.rounds)
    stderr = float(found.earned.stderr[-1])
    if prepared and found.method != "exact":
        stderr = math.hypot(stderr, prepared.error)
    has_breakdown = job.policy.uses_box and found.method != "none"
    return Result(
        policy=job.policy.name,
        mean=found.mean,
        stderr=stderr,
        ratio=job.solution.share(found.mean),
        guarantee=None if curve is None or basis is None else float(curve[-1]) * basis,
        method=found.method,
        runs=len(found.rewards),
        missed_targets=(*(prepared.shortfalls if prepared else ()), *_missed_targets(job, found)),
        doubt=doubt,
        seconds=seconds,
        solution=job.solution,
        measurement=found,
        breakdown=_breakdown(job.solution.value, found.mean, found.losses) if has_breakdown else None,
        basis=basis or 1.0,
        against="lp",
        yardstick=yardstick(instance, "lp"),
        about=job.policy,
        box=job.box,
        seed=seed,
        population=population,
    )


def _missed_targets(job: Job, found: Measurement) -> list[BoxBelowAlpha | SafeBelowTarget]:
    """List the policy's own targets that the measurement shows it to have missed."""
    missed: list[BoxBelowAlpha | SafeBelowTarget] = []
    if found.clipped_edges:
        missed.append(BoxBelowAlpha(found.clipped_edges, is_sampled=not has_exact_reach(job.box)))
    if job.policy.safe_target:
        instance = job.solution.instance
        target = job.policy.safe_target(job.box, instance.rounds)[:-1]
        # Beyond sampling error, and beyond what a calibrated table is accurate to.
        unseen = 0 if found.method == "exact" else 5 / len(found.rewards)
        gap = target - found.safe.mean - 5 * found.safe.stderr - unseen - 0.005
        if gap.max() > 0:
            t = int(gap.argmax())
            missed.append(
                SafeBelowTarget(
                    t + 1, found.safe.mean[t], target[t], instance.two_sided, instance.has_periods
                )
            )
    return missed


def _breakdown(lp_value: float, mean: float, losses: np.ndarray) -> Breakdown:
    """Split the LP's value into the mean and the losses, which are scaled so that the parts add up."""
    losses = np.where(losses > 1e-12 * lp_value, losses, 0.0)
    earned = min(mean, lp_value) if losses.any() else lp_value
    return Breakdown(earned, *(losses * (lp_value - earned) / (losses.sum() or 1.0)).tolist())
