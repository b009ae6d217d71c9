"""What any position is worth under the best online policy."""

from collections.abc import Callable
from typing import NamedTuple

from osmt.engine.states import obstacle
from osmt.evaluation.job import prepare_job
from osmt.model.arrival import Shelf
from osmt.model.instance import Instance

__all__ = ["Optimum", "obstacle", "optimum"]


class Optimum(NamedTuple):
    """The best online policy's expected reward from any position."""

    # From the start of a round, 1 to n + 1, given what is left of each safe item.
    value: Callable[[int, Shelf], float]


def optimum(instance: Instance) -> Optimum:
    """Find the value of every round and shelf, by backward induction."""
    prepared = prepare_job(instance, "optimal", "uniform", seed=0).prepared
    assert prepared is not None
    return Optimum(prepared.numbers["value"])
