"""ATTN2, vertex attenuation: discards hold each item's chance of being safe at (1 − 1/n)^(t−1).

It needs Property C.
"""

import numpy as np

from osmt.blackbox.base import BlackBox
from osmt.model import theory
from osmt.policies.base import BOX_LINES, DISCARD_LINE, PROBE_LINES, Policy, Prepared, Setup
from osmt.policies.calibration import calibrate


def safe_target(box: BlackBox, rounds: int | None) -> np.ndarray:
    return theory.decay(1, rounds)


def prepare(setup: Setup) -> Prepared:
    return calibrate(setup, safe_target(setup.box, setup.solution.instance.rounds), attenuate_edges=False)


POLICY = Policy(
    name="attn2",
    label="ATTN2",
    summary="Discards items at random, so that those that remain face less and less competition.",
    prepare=prepare,
    pseudocode=BOX_LINES | PROBE_LINES | DISCARD_LINE,
    uses_box=True,
    calibrates=True,
    guarantee=lambda box, two_sided, rounds: None if two_sided else theory.attn2_curve(box.R, rounds),
    safe_target=safe_target,
)
