"""One policy on one instance: the checks and the preparation that every kind of evaluation starts with."""

from dataclasses import dataclass

from osmt.blackbox.base import BlackBox
from osmt.blackbox.boxes import BOXES
from osmt.blackbox.loading import find_box
from osmt.evaluation.catalogue import Choice, Policy, find_policy
from osmt.model.instance import Instance, require_instance
from osmt.model.lp import Solution, solve
from osmt.planning.prepared import Prepared, Setup
from osmt.support import cache, limits
from osmt.support.errors import InstanceError, require_whole


@dataclass(frozen=True, eq=False)
class Job:
    """A policy that is ready to play on one instance, with its black box and the LP's solution."""

    policy: Policy
    box: BlackBox
    solution: Solution
    prepared: Prepared | None  # None where the policy has no twin in the engine


def prepare_job(
    instance: Instance,
    choice: Choice,
    black_box: str | BlackBox,
    seed: int,
    population: int | None = None,
    exact: bool = False,
) -> Job:
    """Check that a policy applies, and prepare it. With `exact`, it is calibrated with no sampling."""
    policy, box = find_policy(choice), find_box(black_box)
    seed = require_whole("The seed", seed, 0, limits.MAX_SEED)
    if reason := policy.obstacle(require_instance(instance)):
        raise InstanceError(f"The policy {policy.name} {reason}.")
    box = box if policy.uses_box else BOXES["uniform"]
    setup, twin = Setup(solve(instance), box, seed, population, exact), policy.twin
    if twin is None or box not in BOXES.values():  # a user's object may change between calls
        return Job(policy, box, setup.solution, twin(setup) if twin else None)
    draws = (seed, population, exact and policy.uses_box) if policy.calibrates else None
    key = ("prepared", instance.digest, policy.name, box, draws)
    return Job(policy, box, setup.solution, cache.remembered(key, lambda: twin(setup)))
