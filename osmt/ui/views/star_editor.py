"""The black-box page's editable star."""

from typing import Any

import streamlit as st

from osmt.blackbox.base import Star
from osmt.blackbox.properties import feasible_star
from osmt.errors import InstanceError
from osmt.figures.star import EDGE_NAMES
from osmt.ui import controls, elements
from osmt.ui.visit import Visit

_G = (0.7, 0.5, 0.4, 0.4, 0.1, 0.1, 0.1, 0.1)
_P = (0.45, 0.3, 0.15, 0.1, 0.1, 0.1, 0.1, 0.1)
_EDGES, _PATIENCE = 4, 2


def draw(visit: Visit) -> Star:
    """The star as edited, or the last feasible one."""
    elements.text("One buyer's safe edges", kind="heading")
    kept: dict[str, Any] = {"persist_state": "session"}
    with controls.row("star-size"):
        edges = st.number_input("Edges", 1, len(EDGE_NAMES), _EDGES, key="star-edges", **kept)
        patience = st.number_input("Patience", 1, len(EDGE_NAMES), _PATIENCE, key="star-patience", **kept)
    g, p = [], []
    for e in range(edges):
        look: dict[str, Any] = kept | {"label_visibility": "collapsed" if e else "visible"}
        with controls.row(f"star-row-{e}"):
            elements.text(EDGE_NAMES[e], kind="question")
            labels = [f"{label}{f' of {EDGE_NAMES[e]}' * (e > 0)}" for label in ("Planned (g)", "Chance (p)")]
            g.append(st.number_input(labels[0], 0.01, 1.0, _G[e], 0.05, key=f"star-g{e}", **look))
            p.append(st.number_input(labels[1], 0.0, 1.0, _P[e], 0.05, key=f"star-p{e}", **look))
    try:
        st.session_state["star"] = star = feasible_star(g, p, patience)
    except InstanceError as error:
        elements.note(f"{error} The last feasible star is shown.", "error")
        return st.session_state.get("star") or feasible_star(_G[:_EDGES], _P[:_EDGES], _PATIENCE)
    elements.text(
        "The LP plans to offer each edge with chance g, and an offer sells with chance p. "
        f"Σg = {star.g.sum():.3g} is within the patience, and Σg·p = {star.g @ star.p:.3g} is at most 1.",
        kind="soft",
    )
    return star
