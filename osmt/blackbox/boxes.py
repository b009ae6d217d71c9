"""The two built-in black boxes."""

import math
from abc import abstractmethod
from collections.abc import Callable

import numpy as np

from osmt.blackbox import kernels
from osmt.blackbox.base import BlackBox, Star
from osmt.blackbox.callback import UNUSED
from osmt.blackbox.kernels import BoxTables, Scratch, box_order, box_reach
from osmt.engine.jit import kernel
from osmt.support.errors import InstanceError


@kernel
def _order(box: BoxTables, g: np.ndarray, scratch: Scratch, ask: Callable[..., int]) -> int:
    return box_order(box, g, 0, len(g), scratch, ask)


class CompiledBox(BlackBox):
    """A box that the round loop runs without calling Python. Its methods use the loop's own kernels."""

    name: str
    kind: int

    def fits(self, star: Star) -> bool:
        """Whether the box's bound holds for a type with this full star."""
        return True

    @abstractmethod
    def tables(self, star: Star) -> tuple[np.ndarray, bool]:
        """For a type's full star: 1 − c_e on each edge, and whether to round by independent coins."""

    def order(self, star: Star, rng: np.random.Generator) -> list[int]:
        box, scratch = self._laid_out(star)
        scratch.streams[:] = rng.integers(2**63)
        count = _order(box, np.array(star.g, dtype=float), scratch, UNUSED)
        return scratch.order[: min(count, star.patience)].tolist()

    def reach(self, star: Star) -> np.ndarray:
        box, scratch = self._laid_out(star)
        box_reach(
            box, np.array(star.g, dtype=float), np.array(star.p, dtype=float), 0, len(star.g), scratch, UNUSED
        )
        return scratch.reach[: len(star.g)]

    def _laid_out(self, star: Star) -> tuple[BoxTables, Scratch]:
        speed, coins = self.tables(star)
        scratch = kernels.new_scratch(len(star.g), len(star.g))
        scratch.star[: len(star.g)] = range(len(star.g))
        return BoxTables(self.kind, speed, np.array([coins])), scratch


class UniformBox(CompiledBox):
    """The paper's box, after Bansal et al.: round by GKPS, and probe the chosen edges in a random order."""

    name = "uniform"
    kind = kernels.UNIFORM
    alpha = 0.5

    def R(self, x: float) -> float:
        return 1 - x / 2

    def tables(self, star: Star) -> tuple[np.ndarray, bool]:
        return np.ones(len(star.g)), False


class WeightedBox(CompiledBox):
    """After Fata, Ma and Simchi-Levi: an edge that is likely to end the round tends to wait its turn."""

    name = "weighted"
    kind = kernels.WEIGHTED
    alpha = 1 - 1 / math.e
    CONDITION = "patience for all its edges, or probabilities that add up to at most 1"

    def R(self, x: float) -> float:
        return -math.expm1(-x) / x if x > 0 else 1.0

    def fits(self, star: Star) -> bool:
        return star.patience >= len(star.g) or float(star.p.sum()) <= 1 + 1e-9

    def tables(self, star: Star) -> tuple[np.ndarray, bool]:
        if not self.fits(star):
            raise InstanceError(f"The weighted black box needs a buyer to have {self.CONDITION}.")
        coins = bool(star.patience >= len(star.g))
        # The floor sends an edge with c = 1 to the end of the order without dividing by zero.
        return np.maximum(1 - (star.g * star.p if coins else star.p), 1e-12), coins

    def competition(self, star: Star) -> np.ndarray:
        return np.minimum(super().competition(star) / self.tables(star)[0], 1.0)


BOXES: dict[str, CompiledBox] = {box.name: box for box in (UniformBox(), WeightedBox())}
