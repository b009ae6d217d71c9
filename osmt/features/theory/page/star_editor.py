"""The black-box page's editable star."""

import streamlit as st

from osmt.blackbox.base import Star
from osmt.features.theory.star_charts import EDGE_NAMES
from osmt.features.theory.stars import resized, within_limits
from osmt.shell import controls, elements
from osmt.shell.kinds import Numbers
from osmt.shell.settings import KEYS, MAX_STAR
from osmt.shell.visit import Visit


def resize(visit: Visit, edges: int = 0) -> None:
    """Give the star so many edges, or by default as many as it has g, since a link may give fewer p."""
    settings, edges = visit.settings, edges or len(visit.settings.g)
    settings.g, settings.p = resized(settings.g, edges), resized(settings.p, edges)


def draw(visit: Visit) -> Star:
    """Draw the star's controls, and return the star, scaled down if it is not feasible."""
    settings = visit.settings
    elements.text("One buyer's safe edges", kind="heading")
    with controls.row("star-size"):
        size = controls.bind("star-edges", len(settings.g), lambda edges: resize(visit, edges))
        st.number_input("Edges", 1, MAX_STAR, **size)
        controls.setting(visit, "patience")
    for e, edge in enumerate(EDGE_NAMES[: len(settings.g)]):
        with controls.row(f"star-row-{e}"):
            elements.text(edge, kind="question")
            for name in ("g", "p"):
                label, kind, *_ = KEYS[name]
                assert isinstance(kind, Numbers)
                look = controls.bind_entry(visit, name, e) | {
                    "label_visibility": "collapsed" if e else "visible"
                }
                controls.number_box(f"{label} of {edge}" if e else label, kind.each, **look)
    star, excess = within_limits(settings.g, settings.p, settings.patience)
    if excess:
        elements.note(excess, "warning")
    else:
        elements.text(
            "The LP plans to offer each edge with chance g, and an offer sells with chance p. "
            f"Σg = {star.g.sum():.3g} is within the patience, and Σg·p = {star.g @ star.p:.3g} is at most 1.",
            kind="soft",
        )
    return star
