"""The views of the black-box page."""

import streamlit as st

from osmt.blackbox.base import Star
from osmt.blackbox.boxes import BOXES, WeightedBox
from osmt.evaluation import one_star
from osmt.features.theory import star_charts as figures
from osmt.features.theory.rounding import animation
from osmt.features.theory.star_charts import EDGE_NAMES
from osmt.figures import captions
from osmt.shell import components, controls, elements
from osmt.shell.settings import R_FORMULAS
from osmt.shell.visit import Visit
from osmt.support.wording import counted, listed

_BUYERS = 100_000
_RANDOM_STARS = 200
_OWN_MEASURE = ", and this box's own measure divides that by the edge's 1 − g·p or 1 − p."
_PROPERTIES = {
    "A": ("at least α·g", "ATTN1"),
    "B": ("at least g·R(λ), where λ is its competition", "ATTN3"),
    "C": ("as in B, and at most g", "ATTN2"),
}


def _rounding(visit: Visit, star: Star) -> None:
    names = EDGE_NAMES[: len(star.g)]
    scene = animation(star.g.tolist(), names, star.patience, visit.settings.seed)
    components.mount(
        "rounding", "features/theory/web/rounding_component.js", scene, about=lambda: hash(str(scene))
    )


def _chances(visit: Visit, star: Star) -> None:
    reaches = {
        name: one_star.reach_chances(box, star, _BUYERS, visit.settings.seed)
        for name, box in BOXES.items()
        if box.fits(star)
    }
    chart = figures.reach_ranges(star.g, reaches)
    chart.caption = f"{captions.of_star(star)} Measured on {_BUYERS:,} buyers, seed {visit.settings.seed}."
    elements.chart(visit, chart, reserve=250)
    worst = [f"{(reach.exact / star.g).min():.3f} under the {name} box" for name, reach in reaches.items()]
    remark = (
        "The weighted box's bound holds only in its own measure of competition."
        if len(reaches) == len(BOXES)
        else f"The weighted box needs a buyer with {WeightedBox.CONDITION}."
    )
    elements.caption(
        "An edge is probed with chance g at most, since an earlier offer may end the round. The least "
        f"share of g that any edge gets is {listed(worst)}. Measured on {_BUYERS:,} simulated "
        f"buyers. {remark}"
    )


def _properties(visit: Visit, star: Star) -> None:
    box, cells = BOXES[visit.settings.box], st.columns([5, 4, 4], gap="medium")
    shape, alpha = visit.settings["claimed-shape"] or box.name, visit.settings["claimed-alpha"]
    alpha = box.alpha if alpha is None else alpha
    with cells[0]:
        controls.setting(visit, "box")
    with cells[1]:
        controls.setting(visit, "claimed-shape", shape)
    with cells[2]:
        controls.slider(visit, "claimed-alpha", alpha, step=0.01, format="%.3f")
    trial = one_star.check_claim(box, alpha, BOXES[shape].R, star, _RANDOM_STARS)
    rescales = isinstance(box, WeightedBox)

    def result(name: str) -> str:
        proviso = ", but only in this box's own measure of competition" * (rescales and name != "A")
        return elements.tag("b", "✗ fails", kind="alert") if trial.violations[name] else f"✓ held{proviso}"

    rows = ([name, *_PROPERTIES[name], result(name)] for name in trial.violations)
    elements.table(("Property", "An edge is probed with chance", "Needed by", "Result"), rows, kind="words")
    name, violation = next((entry for entry in trial.violations.items() if entry[1]), ("", None))
    cells = st.columns(2 if violation else 1)
    with cells[0]:
        chart = figures.claim_against_edges(trial, alpha, BOXES[shape].R, rescales)
        claim = f"The {box.name} black box, claiming α = {alpha:.4g} and R(x) = {R_FORMULAS[shape]}."
        chart.caption = f"{claim} The edges of {counted(_RANDOM_STARS, 'random star')}."
        elements.chart(visit, chart, 440)
    if violation is None:
        elements.caption(
            "Each dot is an edge, of "
            f"{'your star and ' * box.fits(star)}{counted(_RANDOM_STARS, 'random star')}. No dot is below "
            "the claims: evidence, not a proof. Competition is Σg·p over the other edges"
            + (_OWN_MEASURE if rescales else ". Claim more, and see it fail.")
        )
        return
    with cells[1]:
        chart = figures.offending_star(violation, box.reach(violation.star))
        chart.caption = f"{claim} {captions.of_star(violation.star)}"
        elements.chart(visit, chart, 440, key="offender")
    elements.caption(
        f"Property {name} fails worst on the star at the right, with patience {violation.star.patience}: "
        f"edge {EDGE_NAMES[violation.edge]} is probed with chance {violation.reach:.4f}, against a claim of "
        f"{violation.bound:.4f}."
    )


VIEWS = {
    "rounding": ("Rounding", _rounding),
    "chances": ("Probe chances", _chances),
    "properties": ("Properties", _properties),
}
