"""The controls for a black box's α and R, which the guarantees and their proofs share."""

from functools import partial
from typing import Any

from osmt.blackbox.boxes import BOXES
from osmt.evaluation.catalogue import FRAMEWORKS
from osmt.features.theory.claims import Claim
from osmt.model import theory
from osmt.shell import controls, elements
from osmt.shell.settings import about_R
from osmt.shell.visit import Visit
from osmt.support.wording import listed, number

_KNOTS = ("0", "¼", "½", "¾", "1")


def choose_claim(visit: Visit, wide: Any) -> Claim:
    """Draw the controls, and return what they are set to. R's sliders and any warning go in `wide`."""
    elements.text("A black box promises each edge a share of its planned chance (g).", kind="soft")
    settings = visit.settings
    controls.setting(visit, "shape")
    name, heights = settings.shape if settings.shape in BOXES else "uniform", ()
    if settings.shape == "own":
        for place, cell in enumerate(wide.columns(len(_KNOTS))):
            bound = controls.bind_entry(visit, "heights", place)
            cell.slider(f"R({_KNOTS[place]})", 0.0, 1.0, step=0.025, format="%.3f", **bound)
        heights = settings.heights
    usual = BOXES[name].alpha
    claim = Claim(name, usual if settings.alpha is None else settings.alpha, heights)
    controls.slider(visit, "alpha", claim.alpha, step=0.01, format="%.3f")
    if claim.alpha != usual:
        reset = partial(controls.change_setting, visit, "alpha", None)
        controls.button(visit, f"Use this box's α, {usual:.3g}", reset, type="tertiary")
    if doubts := doubts_about(claim):
        with wide:
            elements.note(doubts, "warning")
    return claim


def describe(claim: Claim) -> str:
    """Put a claim in words, for a figure's caption."""
    formula = about_R(claim.box)
    if claim.heights:
        formula = f"R runs straight through {', '.join(map(number, claim.heights))} at even steps of x"
    return f"α = {claim.alpha:.4g}, and {formula}. {doubts_about(claim)}".strip()


def doubts_about(claim: Claim) -> str:
    """Say why the theorems do not apply to a claim, or why no box could keep it, if either is so."""
    faults, shares = theory.broken_conditions(claim.R), theory.guarantees(claim.alpha, claim.R, None)
    sentences = [f"{listed(faults)}. The theorems for ATTN2 and ATTN3 do not apply."] if faults else []
    best = max(("attn1",) if faults else FRAMEWORKS, key=shares.__getitem__)
    if round(shares[best], 4) > round(theory.HARD_INSTANCE_LIMIT, 4):
        sentences.append(
            f"No black box can keep this promise. It gives {best.upper()} {shares[best]:.4f} of the LP, but "
            f"on the hard instance no policy earns more than {theory.HARD_INSTANCE_LIMIT:.4f} as n → ∞."
        )
    return " ".join(sentences)
