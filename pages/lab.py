"""Compare over many instances, and search for the worst."""

import streamlit as st

from osmt.features.lab.page import search_view, sweep_view
from osmt.shell import frame, header, warm_up

with frame.page("lab") as visit:
    with (toolbar := header.toolbar(visit, "lab")):
        st.space("stretch")
    warm_up.wait_for_simulator()
    (search_view if visit.settings.view == "worst" else sweep_view).draw(visit, toolbar)
