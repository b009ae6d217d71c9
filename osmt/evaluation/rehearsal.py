"""Timing a moment's play of a Python policy, whose cost no count can tell."""

import statistics
from contextlib import suppress
from time import perf_counter
from typing import NamedTuple

from osmt.engine.runner import buyers_of
from osmt.evaluation.catalogue import Policy
from osmt.evaluation.job import prepare_job
from osmt.evaluation.seller import Seller
from osmt.evaluation.served_code import stoppable
from osmt.model.dice import Dice
from osmt.model.lp import Solution
from osmt.support import cache
from osmt.support.errors import InstanceError

_MOST_RUNS, _MOST_SECONDS = 20, 0.25


class Rehearsal(NamedTuple):
    """What a few runs of a policy showed."""

    build_seconds: float = 0.0
    run_seconds: float = 0.0
    uses_memory: bool = False


def rehearse(solution: Solution, policy: Policy) -> Rehearsal:
    """Time a Python policy on an instance, once. One that fails counts as free."""
    if policy.twin is None:
        with suppress(InstanceError):
            key = ("rehearsal", solution.instance.digest, policy)
            return cache.remembered(key, lambda: _time_some_runs(solution, policy))
    return Rehearsal()


@stoppable
def _time_some_runs(solution: Solution, policy: Policy) -> Rehearsal:
    instance = solution.instance
    job, runs = prepare_job(instance, policy, "uniform", 0), buyers_of(instance, 0, 0, _MOST_RUNS).tolist()
    started = perf_counter()
    seller = Seller(job)
    built, seconds, uses_memory = perf_counter(), [], False
    for run, buyers in enumerate(runs):
        begun, rounds = perf_counter(), 0
        for _ in seller.run(buyers, Dice(run)):
            rounds += 1
            # The rest of a very slow run is taken to be like its start.
            if perf_counter() - begun > _MOST_SECONDS:
                break
        seconds.append((perf_counter() - begun) * instance.rounds / rounds)
        uses_memory |= seller.stall.memory is not None
        if run and perf_counter() - built > _MOST_SECONDS:
            break
    # The first runs fill the policy's caches, and any run may have had to wait for the processor.
    return Rehearsal(built - started, statistics.median_low(seconds[(len(seconds) - 1) // 2 :]), uses_memory)
