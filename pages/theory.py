"""The guarantees, for any α and R, and what limits them."""

import streamlit as st

from osmt.features.theory.page import guarantees
from osmt.shell import controls, elements, frame

with frame.page("theory") as visit:
    toolbar = controls.row("toolbar")
    with toolbar:
        elements.heading("Theory")
        view = controls.view(visit, "theory", {name: title for name, (title, _) in guarantees.VIEWS.items()})
        st.space("stretch")
    guarantees.VIEWS[view][1](visit, toolbar)
