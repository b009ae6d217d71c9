"""Evaluating one student's file on one instance. This runs in that student's worker."""

import os
import random
import sys
import time
from contextlib import suppress
from dataclasses import replace
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np

from osmt.evaluation import enough_runs, exact
from osmt.evaluation.branches import NotEnumerable
from osmt.evaluation.catalogue import Choice, Policy, find_policy
from osmt.evaluation.job import prepare_job
from osmt.evaluation.rare_events import is_above
from osmt.evaluation.result import Measurement, Result
from osmt.evaluation.seller import Interruption
from osmt.evaluation.simulate import simulate
from osmt.features.grading.folder import Copy, copy_with_folder
from osmt.model import lp
from osmt.model.arrival import Arrival
from osmt.model.instance import Instance
from osmt.support import progress
from osmt.support.errors import InstanceError
from osmt.workers.user_code import described

_TRIAL_RUNS = 40
_copy_once = cache(copy_with_folder)


def prepare(file: Path, solution: lp.Solution) -> Copy:
    """Copy the student's folder and load osmt's own code, neither of which comes out of their time."""
    lp.adopt(solution)
    simulate(solution.instance, lambda arrival: None, runs=1)
    # `python -m osmt` puts the current folder on the path, and modules must come from the copy.
    sys.path[:] = [entry for entry in sys.path if Path(entry).resolve() != file.parent.resolve()]
    return _copy_once(file)


def measure(
    file: Path, solution: lp.Solution, ceiling: float, runs: int, seed: int, seconds: float
) -> tuple[Measurement, tuple[str, ...]]:
    """Return what the policy earns, and any warnings. Exact values may take half of the `seconds`."""
    instance, failure, started = solution.instance, None, time.monotonic()
    if not exact.obstacle(instance, policy := _load_policy(file, seed)):
        try:
            if result := _evaluate_exactly(solution, policy, seconds / 2):
                return result.measurement, ()
        except InstanceError as error:
            failure = error
        policy = _load_policy(file, seed)
    job, request = prepare_job(instance, policy, "uniform", seed), enough_runs.Request(runs, seed)
    played = enough_runs.play(job, request)
    if is_above(played, ceiling):  # any failure then came of reading the scripted dice
        return played, ()
    if failure:  # a fault on a branch that no run took is still a fault
        raise failure
    # Measuring a rare sale must not run the student out of time.
    spare_seconds = (seconds - (time.monotonic() - started)) * 0.75
    _, found, doubt = enough_runs.make_reliable(job, request, played, spare_seconds)
    return found, (doubt.sentence(policy.label),) if doubt else ()


def _evaluate_exactly(solution: lp.Solution, policy: Policy, seconds: float) -> Result | None:
    """Evaluate a policy exactly, or return None if that is impossible or would take over `seconds`."""
    outer, started = progress.current_watcher(), time.monotonic()

    def give_up_if_slow(label: str, fraction: float | None) -> None:
        outer(label, fraction)
        if fraction and time.monotonic() - started > max(fraction, 0.2) * seconds:
            raise Interruption

    with suppress(NotEnumerable, Interruption), progress.watched_by(give_up_if_slow):
        return simulate(solution.instance, policy, exact=True)
    return None


def why_no_probes(file: Path, instance: Instance, seed: int) -> str:
    """Explain the mark of a policy that never probed. Most often it returned its choice instead."""
    definition: Any = _load_policy(file, seed).definition
    returned: list[object] = []
    act: Any = definition(instance) if isinstance(definition, type) else definition

    def note_what_it_returns(arrival: Arrival) -> None:
        value = act(arrival)
        chosen = value if isinstance(value, list) else [value]
        returned.extend(each for each in chosen if hasattr(each, "offline"))

    _play_trial_runs(instance, note_what_it_returns, seed)
    cause = "It returned an edge and never probed" if returned else "It never probed"
    return f"{cause}. A policy makes an offer by calling arrival.probe(edge)."


def why_not_repeatable(file: Path, instance: Instance, seed: int) -> str:
    """Play a few runs twice from one seed. Return a note if they differ, and otherwise nothing."""
    first, second = (_play_trial_runs(instance, _load_policy(file, seed), seed) for _ in range(2))
    if np.array_equal(first.rewards, second.rewards) and np.array_equal(
        first.probes.mean, second.probes.mean
    ):
        return ""
    return (
        "It has dice of its own that the seed does not fix, so its mark changes from one marking to the next."
    )


def _play_trial_runs(instance: Instance, policy: Choice, seed: int) -> Measurement:
    job = prepare_job(instance, policy, "uniform", seed)
    return enough_runs.play(job, enough_runs.Request(_TRIAL_RUNS, seed))


def _seed_libraries(seed: int) -> None:
    """Fix the dice that students use besides the arrival's, even a NumPy generator made with no seed."""
    random.seed(seed)
    np.random.seed(seed % 2**32)
    vars(np.random.bit_generator)["randbits"] = random.Random(seed).getrandbits


def _load_policy(file: Path, seed: int) -> Policy:
    """Run the file in its folder, and return its policy.

    It is loaded afresh, with the modules beside it, so that no evaluation depends on an earlier one. The
    file's name need not be a module's.
    """
    os.chdir(file.parent)
    for name, loaded in list(sys.modules.items()):
        if str(getattr(loaded, "__dict__", {}).get("__file__")).startswith(os.path.join(file.parent, "")):
            del sys.modules[name]
    module = sys.modules["submission"] = ModuleType("submission")
    module.__file__ = str(file)
    if str(file.parent) not in sys.path:
        sys.path.append(str(file.parent))  # last, or a classmate's statistics.py would hide Python's
    _seed_libraries(seed)
    try:
        exec(compile(file.read_bytes(), file, "exec"), vars(module))
    except (Exception, SystemExit) as error:
        raise InstanceError(f"The file cannot be loaded: {described(error)}") from None
    if not hasattr(module, "policy"):
        raise InstanceError("The file defines nothing named policy.")
    if not callable(module.policy):  # the name of a built-in is no answer
        raise InstanceError("The file's policy must be a function of an arrival, or a class.")
    return replace(find_policy(module.policy), name=file.name, label=file.name)
