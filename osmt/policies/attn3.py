"""ATTN3, edge and vertex attenuation: safe with chance γ_t, and then probed with chance R(γ_t) g.

It needs Property B.
"""

import numpy as np

from osmt.blackbox.base import BlackBox
from osmt.model import theory
from osmt.policies.base import BOX_LINES, DISCARD_LINE, Policy, Prepared, Setup, attenuated_probe_lines
from osmt.policies.calibration import calibrate


def safe_target(box: BlackBox, rounds: int | None) -> np.ndarray:
    return theory.attn3_safe(box.R, rounds)


def prepare(setup: Setup) -> Prepared:
    return calibrate(setup, safe_target(setup.box, setup.solution.instance.rounds), attenuate_edges=True)


POLICY = Policy(
    name="attn3",
    label="ATTN3",
    summary="Uses both pretend probes and discards, and has the paper's best guarantee.",
    prepare=prepare,
    pseudocode=BOX_LINES | attenuated_probe_lines("target / reach") | DISCARD_LINE,
    uses_box=True,
    calibrates=True,
    guarantee=lambda box, two_sided, rounds: None if two_sided else theory.attn3_curve(box.R, rounds),
    safe_target=safe_target,
)
