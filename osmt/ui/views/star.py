"""The views of the black-box page."""

import numpy as np
import streamlit as st

from osmt.blackbox.base import Star
from osmt.blackbox.boxes import BOXES, WeightedBox
from osmt.blackbox.rounding import Pairing, pairings
from osmt.figures import star as figures
from osmt.figures.star import EDGE_NAMES
from osmt.simulation import one_star
from osmt.support.wording import counted, listed, number
from osmt.ui import controls, elements
from osmt.ui.views.guarantees import R_FORMULAS
from osmt.ui.visit import Visit

_BUYERS = 100_000
_RANDOM_STARS = 200
_PROPERTIES = {
    "A": ("at least α·g", "ATTN1"),
    "B": ("at least g·R(λ), where λ is its competition", "ATTN3"),
    "C": ("as in B, and at most g", "ATTN2"),
}


def _rounding(visit: Visit, star: Star) -> None:
    state = st.session_state.setdefault("rounding", {"toss": 0, "move": 0})
    moves = list(pairings(star.g, np.random.default_rng([visit.settings.seed, state["toss"]])))
    at = min(state["move"], len(moves))
    values = [star.g.tolist(), *(move.values for move in moves)]
    before, moved = values[max(at - 1, 0)], moves[at - 1].edges if at else ()
    elements.chart(visit, figures.rounding_bars(before, values[at], moved), reserve=280)
    with controls.row("moves"):
        st.button("Back", disabled=at == 0, on_click=lambda: state.update(move=at - 1))
        st.button(
            "Next pair", type="primary", disabled=at == len(moves), on_click=lambda: state.update(move=at + 1)
        )
        st.button("Round again", on_click=lambda: state.update(toss=state["toss"] + 1, move=0))
        elements.text(f"Move {at} of {len(moves)}", kind="soft")
    sentence = (
        _about_move(moves[at - 1], before)
        if at
        else (
            "GKPS rounding takes two fractional edges at a time, and moves chance from one to the other "
            "until one of them is 0 or 1. Each edge keeps its mean g, and each pair keeps its sum."
        )
    )
    if at == len(moves):
        picked = [EDGE_NAMES[e] for e, value in enumerate(values[at]) if value == 1]
        sentence += (
            f" Done: it picks {listed(picked, most=8) or 'nothing'}, within the patience of {star.patience}."
        )
    elements.caption(sentence)


def _about_move(move: Pairing, before: list[float] | tuple[float, ...]) -> str:
    names = [EDGE_NAMES[e] for e in move.edges]
    if len(names) == 1:
        outcome = "picked" if move.first_gains else "dropped"
        return (
            f"{names[0]} is left alone, so a coin picks it with chance {number(move.chance)}. It is "
            f"{outcome}."
        )
    total = sum(before[e] for e in move.edges)
    prize = "rises to 1" if total >= 1 - 1e-12 else "takes it all"
    return (
        f"{names[0]} and {names[1]} hold {number(total)} together. To keep both means, {names[0]} {prize} "
        f"with chance {number(move.chance)}, and otherwise {names[1]} does. This time it is "
        f"{names[not move.first_gains]}."
    )


def _chances(visit: Visit, star: Star) -> None:
    reaches = {
        name: one_star.reach_chances(box, star, _BUYERS, visit.settings.seed)
        for name, box in BOXES.items()
        if box.fits(star)
    }
    elements.chart(visit, figures.reach_ranges(star.g, reaches), reserve=240)
    worst = [f"{(reach.exact / star.g).min():.3f} under the {name} box" for name, reach in reaches.items()]
    refusal = (
        "" if len(reaches) == len(BOXES) else f" The weighted box needs a buyer with {WeightedBox.CONDITION}."
    )
    elements.caption(
        "An edge is probed with chance g at most, since an earlier offer may end the round. The least "
        f"share of g that any edge gets is {listed(worst)}. Measured on {_BUYERS:,} simulated "
        f"buyers.{refusal}"
    )


def _properties(visit: Visit, star: Star) -> None:
    box, cells = BOXES[visit.settings.box], st.columns([5, 4, 4], gap="medium")
    with cells[0]:
        controls.black_box(visit)
    with cells[1]:
        shape = controls.choice(
            "Claimed R(x)", R_FORMULAS, True, default=box.name, key=f"claimed R {box.name}"
        )
    with cells[2]:
        alpha = st.slider("Claimed α", 0.0, 1.0, box.alpha, 0.01, "%.3f", key=f"claimed alpha {box.name}")
    trial = one_star.check_claim(box, alpha, BOXES[shape].R, star, _RANDOM_STARS)
    rows = (
        [name, *_PROPERTIES[name], elements.tag("b", "✗ fails", kind="alert") if violation else "✓ held"]
        for name, violation in trial.violations.items()
    )
    elements.table(("Property", "An edge is probed with chance", "Needed by", "Result"), rows, kind="words")
    name, violation = next((entry for entry in trial.violations.items() if entry[1]), ("", None))
    cells = st.columns(2 if violation else 1)
    with cells[0]:
        elements.chart(visit, figures.claim_against_edges(trial, alpha, BOXES[shape].R), reserve=420)
    if violation is None:
        elements.caption(
            "Each dot is an edge, of "
            f"{'your star and ' * box.fits(star)}{counted(_RANDOM_STARS, 'random star')}. No dot falls "
            "below the claims, which is evidence and not a proof. Competition is Σg·p over the other "
            f"edges{', which this box rescales' * isinstance(box, WeightedBox)}. Claim more, and see it "
            "fail."
        )
        return
    with cells[1]:
        elements.chart(
            visit, figures.offending_star(violation, box.reach(violation.star)), 420, key="offender"
        )
    elements.caption(
        f"Property {name} fails worst on the star at the right, with patience {violation.star.patience}: "
        f"edge {EDGE_NAMES[violation.edge]} is probed with chance {violation.reach:.4f}, against a claim of "
        f"{violation.bound:.4f}."
    )


VIEWS = {
    "rounding": ("Rounding, pair by pair", _rounding),
    "chances": ("Probe chances", _chances),
    "properties": ("Properties A, B and C", _properties),
}
