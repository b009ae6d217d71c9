"""The black-box interface: what a framework needs to know about probing one star."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np


class Star(NamedTuple):
    """One buyer's safe edges, as a black box sees them.

    It is feasible: Σ g p ≤ 1, Σ g ≤ patience and 0 < g ≤ 1.

    Parameters
    ----------
    g : ndarray
        Each edge's planned chance of a probe.
    p : ndarray
        Each edge's chance that a probe succeeds.
    patience : int
        The most probes that the buyer takes.

    Examples
    --------
    >>> import numpy as np, osmt
    >>> star = osmt.Star(g=np.array([1.0, 0.5]), p=np.array([0.5, 1.0]), patience=2)
    >>> float(star.g @ star.p)
    1.0
    """

    g: np.ndarray
    p: np.ndarray
    patience: int


class BlackBox(ABC):
    """The base of every black box: a rule that turns the LP's values on a star into a random order.

    - Property A: edge e is reached with chance at least `alpha` g_e.
    - Property B: it is reached with chance at least g_e R(competition_e).
    - Property C: B holds, and it is reached with chance at most g_e.

    A subclass sets `alpha`, and defines `R` and `order`.

    Attributes
    ----------
    alpha : float
        The α of Property A, above 0 and at most 1.

    Examples
    --------
    >>> import osmt
    >>> class CoinBox(osmt.BlackBox):
    ...     alpha = 0.5
    ...
    ...     def R(self, x):
    ...         return 1 - x / 2
    ...
    ...     def order(self, star, rng):
    ...         chosen = osmt.gkps(star.g, rng)[: star.patience]
    ...         return chosen if rng.random() < 0.5 else chosen[::-1]
    >>> round(osmt.bounds(black_box=CoinBox())["attn1"], 3)
    0.393
    """

    alpha: float

    @abstractmethod
    def R(self, x: float) -> float:
        """Return Property B's share of g, for a competition x. It must be convex and not rise on [0, 1]."""

    @abstractmethod
    def order(self, star: Star, rng: np.random.Generator) -> Sequence[int]:
        """Draw the positions to probe, first to last: at most `star.patience`, and none twice."""

    def reach(self, star: Star) -> np.ndarray | None:
        """Return each edge's exact chance of being reached, or None to have the chances sampled."""
        return None

    def competition(self, star: Star) -> np.ndarray:
        """Return λ_e = Σ g p over the other edges, unless the box has a measure of its own."""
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
    """Return the name that messages give a box."""
    return box.label if isinstance(box, Wrapped) else type(box).__name__


def has_own_competition(box: BlackBox) -> bool:
    """Say whether a box claims Properties B and C in a measure of its own, and not in λ."""
    if isinstance(box, Wrapped):
        return has_own_competition(box.box)
    return type(box).competition is not BlackBox.competition
