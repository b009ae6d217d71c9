"""Evaluation with no noise, by carrying the distribution over the shelf's states through the rounds."""

from collections.abc import Callable
from functools import partial

import numpy as np

from osmt.blackbox.asking import has_exact_reach
from osmt.blackbox.base import BlackBox, label_of
from osmt.blackbox.boxes import BuiltInBox, UniformBox, WeightedBox
from osmt.blackbox.loading import find_box
from osmt.engine import states, wear
from osmt.engine.distribution import Distribution, Round
from osmt.engine.tables import pace_of
from osmt.evaluation.catalogue import Choice, find_policy
from osmt.evaluation.enumeration import Enumeration
from osmt.evaluation.job import Job
from osmt.evaluation.result import Estimate, Measurement
from osmt.model.instance import Instance
from osmt.support import progress


def obstacle(
    instance: Instance, choice: Choice, black_box: str | BlackBox = "uniform", compiled: bool = True
) -> str | None:
    """Say why there are no exact values, to follow "Exact evaluation". A user's policy may yet be refused."""
    policy, box = find_policy(choice), find_box(black_box)
    if (reason := states.obstacle(instance)) or not policy.uses_box:
        return reason
    name = label_of(box)
    if not ((compiled and policy.twin) or isinstance(box, UniformBox)):
        return f"of {policy.name} in Python needs the uniform box, as {name} draws real numbers"
    if not has_exact_reach(box):
        return f"needs exact reach chances, but {name} has no reach()"
    if not isinstance(box, BuiltInBox) and (instance.arrays.item_timeout < instance.rounds).any():
        return f"with item timeouts needs a built-in box, and {name} is not one"
    return wear.obstacle(instance) if isinstance(box, WeightedBox) else None


def start(
    job: Job, compiled: bool = True
) -> tuple[Distribution | Enumeration, np.ndarray, Callable[[], Round]]:
    """Return the full shelf as a distribution, the edges that it reports, and a function to play a round."""
    if compiled and job.prepared:
        distribution = Distribution(job.prepared.market)
        return distribution, job.prepared.market.edges, partial(distribution.play_round, job.prepared.tables)
    enumeration = Enumeration(job, _label(job))
    return enumeration, np.arange(len(job.solution.instance.edges)), enumeration.play_round


def _label(job: Job) -> str:
    return f"Evaluating {job.policy.label} exactly"


def measure(job: Job, compiled: bool = True) -> Measurement:
    """Compute a policy's expected rewards, safe shares, probes and losses, round by round."""
    instance, a, n = job.solution.instance, job.solution.instance.arrays, job.solution.instance.rounds
    label, items = _label(job), len(instance.offline)
    shelves, edges, play_round = start(job, compiled)
    alpha = job.prepared.tables.alpha if job.prepared else 0
    clipped = shelves.edges_below(alpha) if alpha and isinstance(shelves, Distribution) else 0

    worth, item_value = (a.w * a.p)[edges], np.bincount(a.item, job.solution.edge_values, items) / n
    income = item_value * pace_of(instance, job.solution.g).during
    rewards, safe, losses = np.zeros(n), np.zeros(n), np.zeros(4)
    probes, sold = np.zeros(len(a.p)), np.zeros(items)
    for t in range(n):
        progress.report(label, t / n)
        safe_items, shown = shelves.safe, shelves.shown
        if t == n - 1:
            covariance = shelves.safe_together() - np.outer(safe_items, safe_items)
        outcome = play_round()
        rewards[t], reached = worth @ outcome.probes, worth @ outcome.reached
        safe[t] = safe_items @ a.copies / a.copies.sum()
        sold_income, lost_income, safe_income = (
            np.array([sold, 1 - shown - sold, shown]) @ income[a.period[t]]
        )
        losses += sold_income, lost_income, safe_income - reached, reached - rewards[t]
        probes[edges] += outcome.probes
        sold += outcome.sold
    earned, safe_share, probed = (
        Estimate(mean, np.zeros(len(mean))) for mean in (np.cumsum(rewards), safe, probes)
    )
    return Measurement(np.zeros(0), earned, safe_share, probed, losses, clipped, covariance, method="exact")
