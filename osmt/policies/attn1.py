"""ATTN1, edge attenuation: every safe edge is really probed with chance exactly α g.

It needs Property A, and the same code serves the two-sided model.
"""

import numpy as np

from osmt.blackbox.base import BlackBox
from osmt.engine.tables import BLACK_BOX, Rules, lay_out
from osmt.model import theory
from osmt.policies.base import BOX_LINES, Policy, Prepared, Setup, attenuated_probe_lines


def prepare(setup: Setup) -> Prepared:
    market = lay_out(setup.solution.instance, setup.solution.g, setup.box)
    return Prepared(market, Rules(BLACK_BOX, alpha=float(setup.box.alpha)))


def guarantee(box: BlackBox, two_sided: bool, rounds: int | None) -> np.ndarray:
    return (theory.two_sided_curve if two_sided else theory.attn1_curve)(box.alpha, rounds)


POLICY = Policy(
    name="attn1",
    label="ATTN1",
    summary="Turns some probes into pretend ones, so that every safe edge gets the same share of its plan.",
    prepare=prepare,
    pseudocode=BOX_LINES | attenuated_probe_lines("α·g / reach"),
    uses_box=True,
    guarantee=guarantee,
)
