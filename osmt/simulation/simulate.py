"""Evaluate one policy on one instance."""

import math
import time

import numpy as np

from osmt.blackbox.base import BlackBox, Star
from osmt.blackbox.callback import exact_reach
from osmt.blackbox.loading import find_box
from osmt.engine import safe_sets
from osmt.engine.runner import default_workers
from osmt.model.instance import Instance, require_instance
from osmt.model.lp import Solution
from osmt.simulation import exact as exactly
from osmt.simulation import monte_carlo
from osmt.simulation.catalogue import find_policy
from osmt.simulation.job import Job, prepare_job
from osmt.simulation.result import Breakdown, Measurement, Result
from osmt.support import limits
from osmt.support.errors import InstanceError, require_whole

DEFAULT_RUNS = 10_000
_ENOUGH_SALES = 30


def simulate(
    instance: Instance,
    policy: str,
    runs: int = DEFAULT_RUNS,
    seed: int = 0,
    *,
    black_box: str | BlackBox = "uniform",
    exact: bool = False,
    workers: int | None = None,
    population: int | None = None,
) -> Result:
    """Play `runs` runs of a policy, or with `exact` compute their expectations.

    The result depends on the seed, and not on `workers`. ATTN2 and ATTN3 are calibrated
    on `population` simulated runs; with `exact` and no `population`, they are calibrated exactly.
    """
    require_instance(instance)
    runs = require_whole("The number of runs", runs, 1, limits.MAX_RUNS)
    workers = (
        default_workers() if workers is None else require_whole("The number of workers", workers, 1, 1024)
    )
    if population is not None:
        population = require_whole("The population", population, 1, 10**8 // len(instance.offline))
    box = find_box(black_box)
    if exact and (reason := safe_sets.obstacle(instance)):
        raise InstanceError(f"Exact evaluation {reason}.")
    if exact and find_policy(policy).uses_box and _samples_reach(box):
        raise InstanceError(
            f"Exact evaluation needs exact reach chances, but {type(box).__name__} has no reach()."
        )

    started = time.perf_counter()
    job = prepare_job(instance, policy, box, seed, population, exact and population is None)
    prepared = time.perf_counter()
    found = exactly.measure(job) if exact else monte_carlo.measure(job, runs, seed, workers)
    seconds = {"prepare": prepared - started, "simulate": time.perf_counter() - prepared}

    mean = float(found.earned.mean[-1])
    curve = job.policy.guarantee(job.box, instance.two_sided, instance.rounds)
    return Result(
        policy=policy,
        exact=exact,
        runs=len(found.rewards),
        mean=mean,
        stderr=float(found.earned.stderr[-1]),
        ratio=job.solution.share(mean),
        guarantee=None if curve is None else float(curve[-1]) * job.prepared.yardstick,
        shortfalls=job.prepared.shortfalls + _missed_targets(job, found),
        warnings=() if exact else sampling_warnings(job.solution, runs),
        seconds=seconds,
        solution=job.solution,
        measurement=found,
        breakdown=_breakdown(job.solution.value, mean, found.losses) if job.policy.uses_box else None,
        yardstick=job.prepared.yardstick,
        about=job.policy,
        box=job.box,
        seed=seed,
    )


def sampling_warnings(solution: Solution, runs: int) -> tuple[str, ...]:
    """Runs that miss a rare, valuable sale report a low mean with a low error, so judge from the LP."""
    a = solution.instance.arrays
    dearest = np.argsort(-a.w)
    # The frameworks make about 0.4 of the LP's sales.
    rare = dearest[np.cumsum((a.p * solution.f)[dearest]) * 0.4 * runs < _ENOUGH_SALES]
    share = solution.edge_values[rare].sum() / solution.value if solution.value else 0.0
    if runs == 1:
        return ("One run has no standard error, so 0 is shown. Use more runs.",)
    if share < 0.05:
        return ()
    # Cheap edges would add many sales to the count, and almost no value.
    held = np.cumsum(solution.edge_values[rare]) / solution.value
    rare = rare[: np.searchsorted(held, 0.9 * share) + 1]
    share = held[len(rare) - 1]
    sales = float((a.p * solution.f)[rare].sum()) * 0.4 * runs
    return (
        f"Too few runs: {share:.0%} of the LP's value is on edges that sell only about {sales:.2g} times in "
        f"{runs:,} runs, so the mean and its error are unreliable. Use more runs, or exact values where "
        "offered.",
    )


def _samples_reach(box: BlackBox) -> bool:
    return exact_reach(box, Star(np.ones(1), np.ones(1), 1)) is None


def _missed_targets(job: Job, found: Measurement) -> tuple[str, ...]:
    messages = []
    if found.clipped_edges:
        cause = (
            "as sampled. Either it does not have Property A here, or it needs a reach() with no noise."
            if _samples_reach(job.box)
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
            cause = (
                " Items also run out of probes, which discards do not allow for."
                if instance.two_sided
                else ""
            )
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
