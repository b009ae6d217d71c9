"""Compare over many instances, and search for the worst."""

import streamlit as st

from osmt.ui import components, controls, elements, shell, warm_up
from osmt.ui.views import lab_search, lab_sweeps

with shell.page("lab") as visit:
    toolbar = controls.row("toolbar")
    with toolbar:
        elements.heading("Lab")
        view = controls.view(visit, "lab", {"sweep": "Who wins where", "worst": "Break it"})
        st.space("stretch")
    components.mount("lab_steady", ("dom.js", "lab_steady.js"), None)
    warm_up.wait_for_simulator()
    (lab_search if view == "worst" else lab_sweeps).draw(visit, toolbar)
