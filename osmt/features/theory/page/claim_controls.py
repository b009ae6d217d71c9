"""The controls for a black box's α and R, which the guarantees and their proofs share."""

from functools import partial
from typing import Any

from osmt.blackbox.boxes import BOXES
from osmt.features.theory.claims import Claim
from osmt.features.theory.exhibits import claim_of, doubts_about
from osmt.shell import controls, elements
from osmt.shell.visit import Visit

_KNOTS = ("0", "¼", "½", "¾", "1")


def choose_claim(visit: Visit, wide: Any) -> Claim:
    """Draw the controls, and return what they are set to. R's sliders and any warning go in `wide`."""
    elements.text("A black box promises each edge a share of its planned chance (g).", kind="soft")
    settings = visit.settings
    controls.setting(visit, "shape")
    if settings.shape == "own":
        for place, cell in enumerate(wide.columns(len(_KNOTS))):
            bound = controls.bind_entry(visit, "heights", place)
            cell.slider(f"R({_KNOTS[place]})", 0.0, 1.0, step=0.025, format="%.3f", **bound)
    claim = claim_of(settings)
    usual = BOXES[claim.box].alpha
    controls.slider(visit, "alpha", claim.alpha, step=0.01, format="%.3f")
    if claim.alpha != usual:
        reset = partial(controls.change_setting, visit, "alpha", None)
        controls.button(visit, f"Use this box's α, {usual:.3g}", reset, type="tertiary")
    if doubts := doubts_about(claim):
        with wide:
            elements.note(doubts, "warning")
    return claim
