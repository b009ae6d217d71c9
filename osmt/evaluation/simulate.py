"""Evaluate one policy on one instance."""

import math
import time
from dataclasses import replace

import numpy as np

from osmt.blackbox.asking import has_exact_reach
from osmt.blackbox.base import BlackBox
from osmt.blackbox.loading import find_box
from osmt.engine.runner import default_workers
from osmt.evaluation import exact as exactly
from osmt.evaluation import monte_carlo
from osmt.evaluation.catalogue import Choice, find_policy
from osmt.evaluation.job import Job, prepare_job
from osmt.evaluation.offered import stoppable
from osmt.evaluation.rare_events import warnings_for
from osmt.evaluation.result import Breakdown, Measurement, Result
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
    """Play `runs` runs of a policy, or with `exact` compute their expectations.

    The policy is a name, a function of one `Arrival`, or a class built with the instance. Without
    `compiled`, a built-in runs by its Python definition. The result does not depend on `workers`.
    ATTN2 and ATTN3 are calibrated on `population` simulated runs, or exactly with `exact` and none.
    `against` names the yardstick of the result's `share`; its `ratio` is always a share of the LP.
    """
    require_instance(instance)
    require_yardstick(against)
    runs = require_whole("The number of runs", runs, 1, limits.MAX_RUNS)
    workers = (
        default_workers() if workers is None else require_whole("The number of workers", workers, 1, 1024)
    )
    if population is not None:
        population = require_whole("The population", population, 1, 10**8 // len(instance.offline))
    about, box = find_policy(policy), find_box(black_box)
    if exact and (reason := exactly.obstacle(instance, about, box, compiled)):
        raise InstanceError(f"Exact evaluation {reason}.")

    started = time.perf_counter()
    job = prepare_job(instance, about, box, seed, population, exact and population is None)
    prepared = time.perf_counter()
    found = (
        exactly.measure(job, compiled) if exact else monte_carlo.measure(job, runs, seed, workers, compiled)
    )
    seconds = {"prepare": prepared - started, "simulate": time.perf_counter() - prepared}

    mean, tables = float(found.earned.mean[-1]), job.prepared
    basis = tables.yardstick if tables else 1.0
    curve = None if basis is None else about.guarantee(job.box, instance, instance.rounds)
    return Result(
        policy=about.name,
        exact=exact,
        runs=len(found.rewards),
        mean=mean,
        stderr=0.0 if exact else math.hypot(found.earned.stderr[-1], tables.error if tables else 0.0),
        ratio=job.solution.share(mean),
        guarantee=None if curve is None or basis is None else float(curve[-1]) * basis,
        shortfalls=(tables.shortfalls if tables else ()) + _missed_targets(job, found),
        warnings=warnings_for(job.solution, found, about.label),
        seconds=seconds,
        solution=job.solution,
        measurement=found,
        breakdown=_breakdown(job.solution.value, mean, found.losses) if about.uses_box else None,
        basis=basis or 1.0,
        against=against,
        yardstick=yardstick(instance, against, seed=seed),
        about=about,
        box=job.box,
        seed=seed,
    )


def measured_against(result: Result, name: str) -> Result:
    """As if `simulate` had been given this yardstick."""
    return replace(
        result, against=name, yardstick=yardstick(result.solution.instance, name, seed=result.seed)
    )


def _missed_targets(job: Job, found: Measurement) -> tuple[str, ...]:
    messages = []
    if found.clipped_edges:
        cause = (
            "as sampled. Either it does not have Property A here, or it needs a reach() with no noise."
            if not has_exact_reach(job.box)
            else "so it does not have Property A here."
        )
        messages.append(
            f"The black box reached {found.clipped_edges:,} of the edges with a chance below α·g, {cause}"
        )
    if job.policy.safe_target:
        instance = job.solution.instance
        target = job.policy.safe_target(job.box, instance.rounds)[:-1]
        # Beyond sampling error, and beyond what a calibrated table is accurate to.
        unseen = 5 / (len(found.rewards) or math.inf)
        gap = target - found.safe.mean - 5 * found.safe.stderr - unseen - 0.005
        if gap.max() > 0:
            t = int(gap.argmax())
            cause = " Items also run out of probes, which discards do not allow for." * instance.two_sided
            cause += " In a busy period, sales alone can outrun the target." * instance.has_periods
            messages.append(
                f"The safe share falls below its target: {found.safe.mean[t]:.3f} against {target[t]:.3f} "
                f"in round {t + 1}.{cause}"
            )
    return tuple(messages)


def _breakdown(lp_value: float, mean: float, losses: np.ndarray) -> Breakdown:
    """Sampled losses add up to LP − mean only on average, so they are scaled to fill it."""
    losses = np.where(losses > 1e-12 * lp_value, losses, 0.0)
    earned = min(mean, lp_value) if losses.any() else lp_value
    return Breakdown(earned, *(losses * (lp_value - earned) / (losses.sum() or 1.0)).tolist())
