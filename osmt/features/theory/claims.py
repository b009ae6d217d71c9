"""What a visitor says that a black box promises, which may be more or less than it does."""

from copy import copy
from typing import Any, NamedTuple

from osmt.blackbox.base import BlackBox, Wrapped, label_of
from osmt.blackbox.boxes import BOXES, BuiltInBox
from osmt.blackbox.loading import find_box
from osmt.model import theory


class Claim(NamedTuple):
    """An α and an R, claimed for the box of this name."""

    box: str
    alpha: float
    heights: tuple[float, ...] = ()  # of R, at even steps of x; with none, R is the box's own

    @property
    def R(self) -> theory.RFunction:
        return theory.piecewise_linear(list(self.heights)) if self.heights else find_box(self.box).R

    @property
    def is_stock(self) -> bool:
        """Whether this is a built-in box with its own promises."""
        box = BOXES.get(self.box)
        return isinstance(box, BuiltInBox) and self.alpha == box.alpha and not self.heights

    def as_box(self) -> BlackBox:
        """Return a box that probes as the named one does, and tells a policy this α and R."""
        box = find_box(self.box)
        if self.is_stock:
            return box
        # A copy of a built-in box keeps its twin in the engine.
        claiming: Any = copy(box) if isinstance(box, BuiltInBox) else Wrapped(box, label_of(box))
        claiming.alpha, claiming.R = self.alpha, self.R
        return claiming
