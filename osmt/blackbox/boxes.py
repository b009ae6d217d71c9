"""The two built-in black boxes."""

import math
from abc import abstractmethod

import numpy as np

from osmt.blackbox.base import BlackBox, Star
from osmt.blackbox.reach import product_under_coins, product_under_gkps, reach_chances
from osmt.blackbox.rounding import gkps
from osmt.model.arrival import Arrival


class BuiltInBox(BlackBox):
    """A box with a twin in the engine."""

    name: str

    @abstractmethod
    def reach(self, star: Star) -> np.ndarray: ...

    def fits(self, star: Star) -> bool:
        """Whether the box's bound holds for a type with this full star."""
        return True


class UniformBox(BuiltInBox):
    """The paper's BB_UR: round by GKPS, and probe the chosen edges in a uniformly random order."""

    name = "uniform"
    alpha = 0.5

    def R(self, x: float) -> float:
        return 1 - x / 2

    def order(self, star: Star, rng: np.random.Generator | Arrival) -> list[int]:
        chosen = gkps(star.g, rng)
        order = rng.shuffled(chosen) if isinstance(rng, Arrival) else rng.permutation(chosen).tolist()
        return order[: star.patience]  # rounding may leave Σg a hair above the patience

    def reach(self, star: Star) -> np.ndarray:
        return reach_chances(star, np.ones(len(star.g)), product_under_gkps)


class WeightedBox(BuiltInBox):
    """After Fata, Ma and Simchi-Levi: an edge that is likely to end the round tends to wait its turn.

    With patience for every edge, choose them by independent coins, and put c = g p. Otherwise Σp must be at
    most 1: choose by GKPS, and put c = p. Probe by rising Y / (1 − c), with Y uniform on [0, 1].
    """

    name = "weighted"
    alpha = 1 - 1 / math.e
    CONDITION = "patience for all its edges, or probabilities that add up to at most 1"

    def __init__(self, full_star: Star | None = None) -> None:
        """A type keeps the rounding that suits its full star, whichever of the edges are safe."""
        self._full_star = full_star

    def R(self, x: float) -> float:
        return -math.expm1(-x) / x if x > 0 else 1.0

    def order(self, star: Star, rng: np.random.Generator) -> list[int]:
        coins = self.tosses_coins(star)
        chosen = np.flatnonzero(rng.random(len(star.g)) < star.g).tolist() if coins else gkps(star.g, rng)
        turn = rng.random(len(star.g)) / self.speed(star)
        return sorted(chosen, key=lambda e: turn[e])[: star.patience]

    def reach(self, star: Star) -> np.ndarray:
        product = product_under_coins if self.tosses_coins(star) else product_under_gkps
        return reach_chances(star, self.speed(star), product)

    def competition(self, star: Star) -> np.ndarray:
        """λ / (1 − c). Properties B and C hold in this measure, and not in λ itself."""
        return np.minimum(super().competition(star) / self.speed(star), 1.0)

    def fits(self, star: Star) -> bool:
        return self.tosses_coins(star) or float(star.p.sum()) <= 1 + 1e-9

    def tosses_coins(self, star: Star) -> bool:
        full = self._full_star or star
        return bool(full.patience >= len(full.g))

    def speed(self, star: Star) -> np.ndarray:
        """1 − c. The floor sends an edge with c = 1 to the end without dividing by zero."""
        return np.maximum(1 - (star.g * star.p if self.tosses_coins(star) else star.p), 1e-12)


# And those that a server offers.
BOXES: dict[str, BlackBox] = {box.name: box for box in (UniformBox(), WeightedBox())}
