"""Cutting a simulation into batches of runs, and adding them up again."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from osmt.engine.records import Tally, new_tally
from osmt.model.instance import Instance

FOLDS = 8  # probes are also counted by fold, so that one part of the runs can check another


class Batch(NamedTuple):
    """The runs from `first` up to `stop`, which all lie in one fold."""

    fold: int
    first: int
    stop: int


class Played(NamedTuple):
    """All that a simulation has counted so far."""

    rewards: np.ndarray  # per run
    tally: Tally
    fold_runs: np.ndarray
    fold_probes: np.ndarray  # [fold, edge]

    def add(self, batch: Batch, tally: Tally) -> None:
        """Add the tally of a finished batch."""
        for sums, part in zip(self.tally, tally, strict=True):
            sums += part
        self.fold_runs[batch.fold] += batch.stop - batch.first
        self.fold_probes[batch.fold] += tally.probes[0]


def new_played(instance: Instance, edges: int, runs: int) -> Played:
    """Allocate empty counts for so many runs, on so many of the instance's edges."""
    tally, folds = new_tally(instance.rounds, len(instance.offline), edges), min(FOLDS, runs)
    return Played(np.zeros(runs), tally, np.zeros(folds), np.zeros((folds, edges)))


def batches_of(runs: int, size: int) -> list[Batch]:
    """Cut the runs into folds of equal length, and each fold into batches of `size` at most."""
    folds = min(FOLDS, runs)
    return [
        Batch(fold, first, min(first + size, stop))
        for fold, (start, stop) in enumerate(pairwise(runs * fold // folds for fold in range(folds + 1)))
        for first in range(start, stop, size)
    ]
