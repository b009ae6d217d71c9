"""The views of the black-box page."""

import streamlit as st

from osmt.blackbox.base import Star
from osmt.features.theory import pacing, rounding, star_exhibits
from osmt.features.theory.star_charts import EDGE_NAMES
from osmt.shell import components, controls, elements
from osmt.shell.visit import Visit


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
    (chart,), sentences, notes, _ = star_exhibits.chances(star, visit.settings.seed)
    for note in notes:
        elements.note(note, "warning")
    elements.chart(visit, chart, reserve=325 if notes else 250)
    elements.caption(sentences)


def _properties(visit: Visit, star: Star) -> None:
    """Draw whether a box keeps a claim, with the edges that a search tried and its worst star."""
    shape, alpha = star_exhibits.claimed(visit.settings)
    cells = st.columns([5, 4, 4], gap="medium")
    with cells[0]:
        controls.setting(visit, "box")
    with cells[1]:
        controls.setting(visit, "claimed-shape", shape)
    with cells[2]:
        controls.slider(visit, "claimed-alpha", alpha, step=0.01, format="%.3f")
    charts, sentences, _, (header, *rows) = star_exhibits.properties(star, visit.settings)
    elements.table(header, ([_marked(cell) for cell in row] for row in rows), kind="words")
    for column, chart, key in zip(st.columns(2), charts, ("chart", "offender"), strict=True):
        with column:
            elements.chart(visit, chart, 440, key)
    elements.caption(sentences)


def _marked(cell: str) -> str:
    return elements.tag("b", cell, kind="alert") if cell == star_exhibits.FAILS else cell


VIEWS = {
    "rounding": ("Rounding", _rounding),
    "pacing": ("Pacing", _pacing),
    "chances": ("Probe chances", _chances),
    "properties": ("Properties", _properties),
}
