"""Compare over many instances, and search for the worst."""

import streamlit as st

from osmt.features.lab.page import search_view, sweep_view
from osmt.shell import components, controls, elements, frame, warm_up

with frame.page("lab") as visit:
    toolbar = controls.row("toolbar")
    with toolbar:
        elements.heading("Lab")
        view = controls.view(visit, "lab", {"sweep": "Who wins where", "worst": "Break it"})
        st.space("stretch")
    components.mount("lab_steady", "features/lab/web/steady.js", None)
    warm_up.wait_for_simulator()
    (search_view if view == "worst" else sweep_view).draw(visit, toolbar)
