"""The views of the black-box page."""

import streamlit as st

from osmt.blackbox.asking import has_exact_reach
from osmt.blackbox.base import Star, has_own_competition
from osmt.blackbox.boxes import BOXES
from osmt.blackbox.properties import Findings
from osmt.blackbox.worst_star import Worst
from osmt.evaluation import one_star
from osmt.evaluation.verdicts import Z_95
from osmt.features.theory import pacing, rounding
from osmt.features.theory import star_charts as figures
from osmt.features.theory.star_charts import EDGE_NAMES
from osmt.figures import captions
from osmt.model import theory
from osmt.shell import components, controls, elements, workload
from osmt.shell.settings import about_R, box_title
from osmt.shell.visit import Visit
from osmt.support.errors import InstanceError
from osmt.support.wording import listed

_STAR_SECONDS, _SEARCH_SECONDS = 1, 10  # the second is for a box whose reach must be sampled
_OWN_MEASURE = " This box divides competition, Σg·p over the other edges, by the edge's 1 − g·p."
_PROPERTIES = {
    "A": ("at least α·g", "ATTN1"),
    "B": ("at least g·R(λ), where λ is its competition", "ATTN3"),
    "C": ("as in B, and at most g", "ATTN2"),
}


def _rounding(visit: Visit, star: Star) -> None:
    names = EDGE_NAMES[: len(star.g)]
    scene = rounding.animation(star.g.tolist(), names, star.patience, visit.settings.seed)
    components.mount(
        "rounding", "features/theory/web/rounding_component.js", scene, about=lambda: hash(str(scene))
    )


def _pacing(visit: Visit, star: Star) -> None:
    scene = pacing.animation(star, EDGE_NAMES[: len(star.g)], visit.settings.seed)
    components.mount(
        "pacing", "features/theory/web/pacing_component.js", scene, about=lambda: hash(str(scene))
    )


def _chances(visit: Visit, star: Star) -> None:
    seed, reaches, remarks = visit.settings.seed, dict[str, one_star.Reach | None](), []
    for name in BOXES:
        reaches[box_title(name)] = None
        try:
            with workload.admitted(_STAR_SECONDS, ""):
                reaches[box_title(name)] = one_star.reach_chances(name, star, seed)
        except InstanceError as error:
            remarks.append(str(error))
    if remarks:
        elements.note(" ".join(remarks), "warning")
    shown = {title: reach for title, reach in reaches.items() if reach}
    buyers = listed([*dict.fromkeys(f"{reach.buyers:,}" for reach in shown.values())], joiner=" or ")
    chart = figures.reach_ranges(star.g, reaches)
    method = f"Bars run from a box's bound to g. Measured on {buyers} buyers, seed {seed}."
    chart.caption = f"{captions.of_star(star)} {method}"
    elements.chart(visit, chart, reserve=325 if remarks else 250)
    worst = [
        f"{((reach.measured.mean if reach.exact is None else reach.exact) / star.g).min():.3f} ({title})"
        for title, reach in shown.items()
    ]
    elements.caption(
        "Each bar runs from a box's bound up to g, since an earlier offer may end the round. The least "
        f"share of g that any edge gets is {listed(worst, len(worst))}. Measured on {buyers} simulated "
        "buyers. The weighted box's bound holds only in its own measure of competition."
    )


def _properties(visit: Visit, star: Star) -> None:
    """Draw whether a box keeps a claim, with the edges that a search tried and its worst star."""
    name, cells = visit.settings.box, st.columns([5, 4, 4], gap="medium")
    box, shape, alpha = BOXES[name], visit.settings["claimed-shape"] or name, visit.settings["claimed-alpha"]
    alpha, R = box.alpha if alpha is None else alpha, BOXES[shape].R
    with cells[0]:
        controls.setting(visit, "box")
    with cells[1]:
        controls.setting(visit, "claimed-shape", shape)
    with cells[2]:
        controls.slider(visit, "claimed-alpha", alpha, step=0.01, format="%.3f")
    with workload.admitted(_STAR_SECONDS if has_exact_reach(box) else _SEARCH_SECONDS, ""):
        trial = one_star.trial(name, shape, star)
    violations, rescales = trial.findings.violations(alpha), has_own_competition(box)

    def result(name: str) -> str:
        if violations[name]:
            return elements.tag("b", "✗ fails", kind="alert")
        if rescales and name != "A":
            return "✓ held, but only in this box's own measure of competition"
        return "✓ held"

    rows = ([name, *_PROPERTIES[name], result(name)] for name in violations)
    elements.table(("Property", "An edge is probed with chance", "Needed by", "Result"), rows, kind="words")
    # The star that breaks the first property to fail, or else the one with the least share.
    failed, worst = next(
        ((letter, worst) for letter, worst in zip("ABC", trial.findings, strict=True) if violations[letter]),
        ("", trial.findings.least),
    )
    claim = f"{box_title(name)}, claiming α = {alpha:.4g} and {about_R(shape)}."
    promised = float(worst.scale[worst.edge] / worst.measured.star.g[worst.edge]) if failed > "A" else alpha
    left, right = st.columns(2)
    with left:
        chart = figures.claim_against_edges(trial, alpha, R, rescales)
        chart.caption = f"{claim} The edges that a search for its worst star tried."
        elements.chart(visit, chart, 440)
    with right:
        chart = figures.worst_star(worst.measured, worst.edge, promised, bool(failed))
        chart.caption = f"{claim} {captions.of_star(worst.measured.star)}"
        elements.chart(visit, chart, 440, key="offender")
    elements.caption(_about_search(trial.findings, failed, worst, promised, name == "weighted"))


def _about_search(found: Findings, failed: str, worst: Worst, promised: float, is_weighted: bool) -> str:
    """Say what the search found. `failed` is the letter of the first property to fail, if any."""
    star, edge = worst.measured.star, worst.edge
    share, error = (x[edge] / star.g[edge] for x in (worst.measured.reach, Z_95 * worst.measured.stderr))
    gets = f"{share:.4f} ± {error:.4f}" if error else f"{share:.4f}"
    there = (
        f"with patience {star.patience}, edge {EDGE_NAMES[edge]} gets {gets} of its g, against a claim of "
        f"{promised:.4f}"
    )
    verdict = (
        f"Property {failed} fails on the star at the right: {there}."
        if failed
        else f"Its worst star is at the right: {there}. That is evidence, not a proof."
    )
    attn1 = theory.attn1_curve(found.least.share, None)[-1]
    return (
        f"Each dot is an edge that a search tried. {verdict} With α = {found.least.share:.3f}, the least "
        f"found, ATTN1 would guarantee {attn1:.3f}.{_OWN_MEASURE if is_weighted else ''}"
    )


VIEWS = {
    "rounding": ("Rounding", _rounding),
    "pacing": ("Pacing", _pacing),
    "chances": ("Probe chances", _chances),
    "properties": ("Properties", _properties),
}
