"""The black-box interface: what a framework needs to know about probing one star."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np


class Star(NamedTuple):
    """One buyer's safe edges. It is feasible: Σ g p ≤ 1, Σ g ≤ patience and 0 < g ≤ 1."""

    g: np.ndarray
    p: np.ndarray
    patience: int


class BlackBox(ABC):
    """Turns the LP's values on a star into a random probing order.

    Property A: edge e is reached with chance at least `alpha` g_e.
    Property B: it is reached with chance at least g_e R(competition_e).
    Property C: B holds, and it is reached with chance at most g_e.
    """

    alpha: float

    @abstractmethod
    def R(self, x: float) -> float:
        """Convex and non-increasing on [0, 1]."""

    @abstractmethod
    def order(self, star: Star, rng: np.random.Generator) -> Sequence[int]:
        """The positions to probe, first to last: at most `star.patience`, and none twice."""

    def reach(self, star: Star) -> np.ndarray | None:
        """Each edge's exact chance of being reached. Without it, the chances are sampled."""
        return None

    def competition(self, star: Star) -> np.ndarray:
        """λ_e = Σ g p over the other edges, unless the box has a measure of its own."""
        load = star.g * star.p
        return load.sum() - load


class Wrapped(BlackBox):
    """Another box under a name of its own. Whatever that box descends from, this one has no compiled twin."""

    def __init__(self, box: BlackBox, label: str) -> None:
        self.box, self.label, self.alpha = box, label, box.alpha

    def R(self, x: float) -> float:
        return self.box.R(x)

    def order(self, star: Star, rng: np.random.Generator) -> Sequence[int]:
        return self.box.order(star, rng)

    def reach(self, star: Star) -> np.ndarray | None:
        return self.box.reach(star)

    def competition(self, star: Star) -> np.ndarray:
        return self.box.competition(star)


def label_of(box: BlackBox) -> str:
    return box.label if isinstance(box, Wrapped) else type(box).__name__


def has_own_competition(box: BlackBox) -> bool:
    """Then Properties B and C are claimed and tested in that measure, and need not hold in λ."""
    if isinstance(box, Wrapped):
        return has_own_competition(box.box)
    return type(box).competition is not BlackBox.competition
