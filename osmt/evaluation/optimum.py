"""What any position is worth under the best online policy."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

from osmt.engine.states import obstacle
from osmt.evaluation.job import prepare_job
from osmt.model.instance import Instance

__all__ = ["Optimum", "obstacle", "optimum"]


class Optimum(NamedTuple):
    # From the start of a round, 1 to n + 1, given each safe item's probes left, or None for no timeout.
    value: Callable[[int, Mapping[str, int | None]], float]


def optimum(instance: Instance) -> Optimum:
    prepared = prepare_job(instance, "optimal", "uniform", seed=0).prepared
    assert prepared is not None
    return Optimum(prepared.numbers["value"])
