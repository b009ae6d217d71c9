"""Evaluating one student's file on one instance. This runs in that student's worker."""

import random
import sys
import time
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from types import ModuleType

import numpy as np

from osmt.evaluation import exact
from osmt.evaluation.branches import NotEnumerable
from osmt.evaluation.catalogue import Policy, find_policy
from osmt.evaluation.rare_events import is_above
from osmt.evaluation.result import Measurement, Result
from osmt.evaluation.seller import Interruption
from osmt.evaluation.simulate import simulate
from osmt.model import lp
from osmt.support import progress
from osmt.support.errors import InstanceError
from osmt.workers.user_code import described


def warm_up(solution: lp.Solution) -> None:
    """Loading osmt's own code must not come out of a student's time."""
    lp.adopt(solution)
    simulate(solution.instance, lambda arrival: None, runs=1)


def measure(
    file: Path, solution: lp.Solution, ceiling: float, runs: int, seed: int, seconds: float
) -> tuple[Measurement, tuple[str, ...]]:
    """What the policy earns, and any warnings about that. Exact values may take half of the `seconds`."""
    instance, failure = solution.instance, None
    policy, result = _loaded(file, seed), None
    if not exact.obstacle(instance, policy):
        try:
            result = _exactly(solution, policy, seconds / 2)
        except InstanceError as error:
            failure = error
        policy = policy if result else _loaded(file, seed)
    result = result or simulate(instance, policy, runs, seed)
    # A fault on a branch that no run took is still a fault, unless it came of reading the scripted dice.
    if failure and not is_above(result.measurement, ceiling):
        raise failure
    return result.measurement, result.warnings


def _exactly(solution: lp.Solution, policy: Policy, seconds: float) -> Result | None:
    outer, started = progress.current_watcher(), time.monotonic()

    def give_up_if_slow(label: str, fraction: float | None) -> None:
        outer(label, fraction)
        if fraction and time.monotonic() - started > max(fraction, 0.2) * seconds:
            raise Interruption

    with suppress(NotEnumerable, Interruption), progress.watched_by(give_up_if_slow):
        return simulate(solution.instance, policy, exact=True)
    return None


def _loaded(file: Path, seed: int) -> Policy:
    """Afresh, so that no evaluation depends on an earlier one. The file's name need not be a module's."""
    module = sys.modules["submission"] = ModuleType("submission")
    module.__file__ = str(file)
    if str(file.parent) not in sys.path:
        sys.path.append(str(file.parent))  # last, or a classmate's statistics.py would hide Python's
    random.seed(seed)
    np.random.seed(seed % 2**32)
    try:
        exec(compile(file.read_bytes(), file, "exec"), vars(module))
    except (Exception, SystemExit) as error:
        raise InstanceError(f"The file cannot be loaded: {described(error)}") from None
    if not hasattr(module, "policy"):
        raise InstanceError("The file defines nothing named policy.")
    if not callable(module.policy):  # the name of a built-in is no answer
        raise InstanceError("The file's policy must be a function of an arrival, or a class.")
    return replace(find_policy(module.policy), name=file.name, label=file.name)
