"""From a name, a `module:object` or an object to a black box that is fit to use."""

import importlib
import sys
from numbers import Real
from pathlib import Path
from typing import Any

from osmt.blackbox.base import BlackBox
from osmt.blackbox.boxes import BOXES
from osmt.blackbox.callback import blaming
from osmt.support.errors import InstanceError, quoted


def find_box(choice: str | BlackBox) -> BlackBox:
    """This imports the module that `choice` names, so the app passes only names from BOXES."""
    if isinstance(choice, str) and choice in BOXES:
        return BOXES[choice]
    box: Any = _imported(choice) if isinstance(choice, str) else choice
    if isinstance(box, type):
        try:
            box = box()
        except Exception as error:
            raise InstanceError(f"The black box {quoted(choice)} cannot be created: {error}") from error
    if not isinstance(box, BlackBox):
        raise InstanceError(f"{quoted(choice)} is not an osmt.BlackBox.")
    alpha = getattr(box, "alpha", None)
    if not (isinstance(alpha, Real) and 0 < float(alpha) <= 1):
        raise InstanceError(f"The black box's alpha must be above 0 and at most 1, not {quoted(alpha)}.")
    with blaming(box, "R"):
        for x in (step / 20 for step in range(21)):
            if not 0 <= box.R(x) <= 1:
                raise ValueError(f"R({x:g}) must be from 0 to 1, not {box.R(x)}")
    return box


def _imported(choice: str) -> object:
    module, _, name = choice.partition(":")
    if not (module and name):
        raise InstanceError(
            f"There is no black box named {quoted(choice)}. Use {', '.join(BOXES)} or module:object."
        )
    # An installed command does not look in the current folder, which is where a user's file is.
    here = str(Path.cwd())
    sys.path.insert(0, here)
    try:
        importlib.invalidate_caches()
        return getattr(importlib.import_module(module.removesuffix(".py")), name)
    except Exception as error:
        raise InstanceError(f"Cannot load the black box {quoted(choice)}: {error}") from error
    finally:
        sys.path.remove(here)
