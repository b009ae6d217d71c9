"""Real runs of an instance with one item, each sorted by what became of that item."""

from typing import NamedTuple

from osmt.evaluation.trace import trace
from osmt.model.instance import Instance
from osmt.support import cache, progress

RUNS = 1_000
CHEAPLY, DISCARDED, UNSOLD, DEARLY = FATES = range(4)


class Run(NamedTuple):
    fate: int
    reward: float
    buyers: list[int]  # each round's type


def runs_of(instance: Instance, policy: str) -> list[Run]:
    """Return the first runs of `simulate` with seed 0, so that every policy meets the same buyers."""
    return cache.remembered(
        ("pile", instance.digest, policy), lambda: [_run(instance, policy, k) for k in range(RUNS)]
    )


def _run(instance: Instance, policy: str, number: int) -> Run:
    progress.report("Playing the runs", number / RUNS)
    played, types = trace(instance, policy, run=number), [buyer.id for buyer in instance.online]
    buyers = [types.index(event["online"]) for event in played.events if event["kind"] == "arrive"]
    for event in played.events:
        if event["kind"] == "discard":
            return Run(DISCARDED, 0.0, buyers)
        if event["kind"] == "probe" and event["success"]:
            fate = DEARLY if played.reward == instance.arrays.w.max() else CHEAPLY
            return Run(fate, played.reward, buyers)
    return Run(UNSOLD, 0.0, buyers)
