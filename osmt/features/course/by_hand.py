"""The proof's picture with the probed curve in a student's hands: a straight line, set at its two ends.

The item is as busy as a plan can make it, so it sells just as fast as its edges are probed.
"""

from typing import Any

import numpy as np

from osmt.blackbox.boxes import BOXES
from osmt.features.course.facts import Facts
from osmt.features.theory.proofs import COLOURS, bounds
from osmt.model.theory import LIMIT_GRID

_STARTS, _ENDS = np.arange(30, 71, 5) / 100, np.arange(30, 91, 2) / 100
_DRAWN = slice(None, None, 10)


def by_hand(_: Facts) -> dict[str, Any]:
    """Return the scene, with a cell for each setting of the sliders. The last slider varies fastest."""
    box = BOXES["uniform"]
    best = bounds("attn3", box.alpha, box.R)
    return {
        "colours": COLOURS,
        "x": _drawn(LIMIT_GRID),
        "sliders": [
            {"label": "Probed in the first round", "values": _STARTS.tolist(), "start": 0},
            {"label": "Probed in the last round", "values": _ENDS.tolist(), "start": 0},
        ],
        "cells": [_cell(start, end) for start in _STARTS for end in _ENDS],
        "best": {"safe": _drawn(best.safe), "probed": _drawn(best.probed), "area": best.area},
    }


def _cell(start: float, end: float) -> dict[str, Any]:
    """Return the curves and the area for one probed line, and whether the box can give that much."""
    probed = start + (end - start) * LIMIT_GRID
    safe = np.exp(-(start + probed) / 2 * LIMIT_GRID)
    most = np.vectorize(BOXES["uniform"].R)(safe)
    holds = bool((probed <= most + 1e-9).all())
    return {"safe": _drawn(safe), "most": _drawn(most), "area": round(1 - safe[-1], 5), "holds": holds}


def _drawn(curve: np.ndarray) -> list[float]:
    """Thin and round a curve for the browser."""
    return curve[_DRAWN].round(3).tolist()
