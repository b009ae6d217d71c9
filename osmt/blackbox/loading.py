"""From a name, a `module:object` or an object to a black box that is fit to use."""

from numbers import Real
from typing import Any

import numpy as np

from osmt.blackbox.asking import blaming
from osmt.blackbox.base import BlackBox, Star, Wrapped
from osmt.blackbox.boxes import BOXES, UniformBox
from osmt.support.errors import InstanceError, quoted
from osmt.workers.user_code import described, imported


def find_box(choice: str | BlackBox) -> BlackBox:
    """Return the checked black box for a name, a `module:object`, a class or an object.

    This imports the module that `choice` names, so the app passes only names from BOXES.
    """
    if isinstance(choice, str) and choice in BOXES:
        return BOXES[choice]
    if isinstance(choice, str) and ":" not in choice:
        raise InstanceError(
            f"There is no black box named {quoted(choice)}. Use {', '.join(BOXES)} or module:object."
        )
    box: Any = imported(choice, "black box") if isinstance(choice, str) else choice
    if isinstance(box, type):
        try:
            box = box()
        except Exception as error:
            raise InstanceError(
                f"The black box {quoted(choice)} cannot be created: {described(error)}"
            ) from error
    if not isinstance(box, BlackBox):
        raise InstanceError(f"{quoted(choice)} is not an osmt.BlackBox.")
    alpha = getattr(box, "alpha", None)
    if not (isinstance(alpha, Real) and 0 < float(alpha) <= 1):
        raise InstanceError(f"The black box's alpha must be above 0 and at most 1, not {quoted(alpha)}.")
    with blaming(box, "R"):
        for x in (step / 20 for step in range(21)):
            if not 0 <= box.R(x) <= 1:
                raise ValueError(f"R({x:g}) must be from 0 to 1, not {box.R(x)}")
    is_reordered = isinstance(box, UniformBox) and type(box).order is not UniformBox.order
    return _Reordered(box, type(box).__name__) if is_reordered else box


class _Reordered(Wrapped):
    """A subclass of the uniform box with its own order. It inherits neither twin nor formula for reach."""

    def reach(self, star: Star) -> np.ndarray | None:
        return None if type(self.box).reach is UniformBox.reach else self.box.reach(star)
