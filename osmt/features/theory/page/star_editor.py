"""The black-box page's editable star."""

import streamlit as st

from osmt.blackbox.base import Star
from osmt.blackbox.properties import feasible_star
from osmt.features.theory.star_charts import EDGE_NAMES
from osmt.shell import controls, elements
from osmt.shell.settings import LEAST_G, MAX_STAR, Settings
from osmt.shell.visit import Visit
from osmt.support.errors import InstanceError

_NEW_EDGE = (0.1,) * MAX_STAR


def draw(visit: Visit) -> Star:
    """The star as edited, or the last feasible one."""
    settings = visit.settings

    def resize(edges: int) -> None:
        settings.g, settings.p = (settings.g + _NEW_EDGE)[:edges], (settings.p + _NEW_EDGE)[:edges]

    resize(len(settings.g))  # a link may give more of one than of the other
    elements.text("One buyer's safe edges", kind="heading")
    with controls.row("star-size"):
        st.number_input("Edges", 1, MAX_STAR, **controls.showing("star-edges", len(settings.g), resize))
        st.number_input("Patience", 1, MAX_STAR, **controls.bound(visit, "patience"))
    for e, edge in enumerate(EDGE_NAMES[: len(settings.g)]):
        with controls.row(f"star-row-{e}"):
            elements.text(edge, kind="question")
            for name, label, least in (("g", "Planned (g)", LEAST_G), ("p", "Chance (p)", 0.0)):
                st.number_input(
                    f"{label} of {edge}" if e else label,
                    least,
                    1.0,
                    step=0.05,
                    label_visibility="collapsed" if e else "visible",
                    **controls.bound_entry(visit, name, e),
                )
    try:
        st.session_state["star"] = star = feasible_star(settings.g, settings.p, settings.patience)
    except InstanceError as error:
        elements.note(f"{error} The last feasible star is shown.", "error")
        return st.session_state.get("star") or feasible_star(Settings.g, Settings.p, Settings.patience)
    elements.text(
        "The LP plans to offer each edge with chance g, and an offer sells with chance p. "
        f"Σg = {star.g.sum():.3g} is within the patience, and Σg·p = {star.g @ star.p:.3g} is at most 1.",
        kind="soft",
    )
    return star
