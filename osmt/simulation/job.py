"""One policy on one instance: the checks and the preparation that every kind of evaluation starts with."""

from dataclasses import dataclass

from osmt.blackbox.base import BlackBox
from osmt.blackbox.boxes import BOXES, CompiledBox
from osmt.blackbox.loading import find_box
from osmt.model.instance import Instance, require_instance
from osmt.model.lp import Solution, solve
from osmt.policies.base import Policy, Prepared, Setup
from osmt.simulation.catalogue import find_policy
from osmt.support import cache, limits
from osmt.support.errors import InstanceError, require_whole


@dataclass(frozen=True, eq=False)
class Job:
    policy: Policy
    box: BlackBox
    solution: Solution
    prepared: Prepared


def prepare_job(
    instance: Instance,
    policy_name: str,
    black_box: str | BlackBox,
    seed: int,
    population: int | None = None,
    exact: bool = False,
) -> Job:
    policy, box = find_policy(policy_name), find_box(black_box)
    seed = require_whole("The seed", seed, 0, limits.MAX_SEED)
    if reason := policy.obstacle(require_instance(instance)):
        raise InstanceError(f"The policy {policy.name} {reason}.")
    box = box if policy.uses_box else BOXES["uniform"]
    setup = Setup(solve(instance), box, seed, population, exact)
    if not isinstance(box, CompiledBox):  # a user's box may change between calls
        return Job(policy, box, setup.solution, policy.prepare(setup))
    draws = (seed, population, exact and policy.uses_box) if policy.calibrates else None
    key = ("prepared", instance.digest, policy.name, box.name, draws)
    return Job(policy, box, setup.solution, cache.remembered(key, lambda: policy.prepare(setup)))
