"""The theory page's view of the proofs."""

from functools import partial
from typing import Any

import numpy as np
import streamlit as st

from osmt.features.theory import proof_picture, recipes
from osmt.features.theory.exhibits import own_curves
from osmt.features.theory.page.claim_controls import choose_claim
from osmt.shell import components, controls, elements, scripts, workload
from osmt.shell.visit import Visit
from osmt.support.errors import InstanceError

_MOST_LISTED = 100


def draw(visit: Visit, toolbar: Any) -> None:
    """Draw the proofs, with the visitor's own edge over them if one is chosen."""
    settings, above = visit.settings, st.container(key="left-out")
    with toolbar:
        edge = _edge_menu(visit)
        with st.popover("α and R"):
            claim = choose_claim(visit, above)
    own = None
    try:
        own = None if edge is None else own_curves(visit.instance, edge, settings.proof, claim, settings.seed)
    except InstanceError as error:
        with above:
            elements.note(str(error), "warning")
    scene = proof_picture.scene(settings.proof, claim.alpha, claim.R, own)
    script = "features/theory/web/proof_component.js"
    components.mount("proof", script, scene, acts=components.settings_of(visit))
    with toolbar:
        if own:
            scripts.show_as_python(
                visit.instance, "proof", recipes.own_curves(own, settings.proof, claim, settings.seed)
            )
        else:
            elements.python(recipes.proof(claim, settings.proof), "proof")


def _edge_menu(visit: Visit) -> int | None:
    """Draw the menu of the edges that hold most of the LP's value, and return the chosen one, from 0."""
    values, chosen = workload.solved(visit.instance).edge_values, visit.settings.edge
    chosen = chosen if chosen and chosen <= len(values) else None
    listed = [int(e) + 1 for e in np.argsort(-values, kind="stable")[:_MOST_LISTED] if values[e] > 0]
    names = {n: proof_picture.edge_name(visit.instance, n - 1) for n in filter(None, [*listed, chosen])}
    controls.select(
        "Edge",
        {0: "Add an edge of yours…", **names},
        label_visibility="collapsed",
        width=controls.select_width(visit),
        **controls.bind("edge", chosen or 0, partial(_choose_edge, visit)),
    )
    return chosen and chosen - 1


def _choose_edge(visit: Visit, number: int) -> None:
    visit.settings.edge = number or None
