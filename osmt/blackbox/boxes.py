"""The two built-in black boxes."""

import math
from abc import abstractmethod

import numpy as np

from osmt.blackbox.base import BlackBox, Star
from osmt.blackbox.pacing import pacing_steps
from osmt.blackbox.reach import product_under_coins, product_under_gkps, reach_chances
from osmt.blackbox.rounding import gkps
from osmt.model.arrival import Arrival


class BuiltInBox(BlackBox):
    """A box with a twin in the engine."""

    name: str

    @abstractmethod
    def reach(self, star: Star) -> np.ndarray: ...


class UniformBox(BuiltInBox):
    """The paper's BB_UR: round by GKPS, and probe the chosen edges in a uniformly random order.

    Its `order` draws from a NumPy generator, or from an `Arrival`, which keeps a policy's values exact.

    Examples
    --------
    >>> import numpy as np, osmt
    >>> star = osmt.Star(g=np.array([1.0, 1.0]), p=np.array([0.5, 0.5]), patience=2)
    >>> osmt.UniformBox().reach(star).round(3).tolist()
    [0.75, 0.75]
    >>> sorted(osmt.UniformBox().order(star, np.random.default_rng(0)))
    [0, 1]
    """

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
    """Line the edges up so that a likely sale tends to wait its turn, and pick among them by pacing.

    The order is that of Fata, Ma and Simchi-Levi: by rising Y / (1 − y), with y = g p and Y uniform on
    [0, 1]. Pacing reaches each edge as independent coins would, within any buyer's patience.

    Proof of the bound. Let z be edge e's Y / (1 − y). A rival j comes first and sells with chance
    a = y_j min(1, z (1 − y_j)), and 1 − a ≥ exp(−a / (1 − a)) ≥ exp(−y_j z). Multiply over the rivals and
    integrate over Y: e is reached with chance at least g R(λ / (1 − y)), and λ ≤ 1 − y.
    """

    name = "weighted"
    alpha = 1 - 1 / math.e

    def R(self, x: float) -> float:
        return -math.expm1(-x) / x if x > 0 else 1.0

    def order(self, star: Star, rng: np.random.Generator) -> list[int]:
        line = self.line_up(star, rng)
        g, p = star.g[line].tolist(), star.p[line].tolist()
        steps = pacing_steps(g, p, star.patience, coin=lambda chance: rng.random() < chance)
        return [line[step.edge] for step in steps if step.picked]

    def line_up(self, star: Star, rng: np.random.Generator) -> list[int]:
        """Draw the order in which pacing takes the star's edges."""
        turn = rng.random(len(star.g)) / self.speed(star.g, star.p)
        return np.argsort(turn).tolist()

    def reach(self, star: Star) -> np.ndarray:
        return reach_chances(star, self.speed(star.g, star.p), product_under_coins)

    def competition(self, star: Star) -> np.ndarray:
        """Return λ / (1 − y), the measure in which this box has Properties B and C."""
        return np.minimum(super().competition(star) / self.speed(star.g, star.p), 1.0)

    @staticmethod
    def speed(g: np.ndarray, p: np.ndarray) -> np.ndarray:
        """Return 1 − y for each edge. The floor sends one with y = 1 to the end without dividing by zero."""
        return np.maximum(1 - g * p, 1e-12)


# The boxes by name. A server adds those that it was started with.
BOXES: dict[str, BlackBox] = {box.name: box for box in (UniformBox(), WeightedBox())}
