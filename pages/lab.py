"""Compare over many instances, and search for the worst."""

import streamlit as st

from osmt.features.lab.page import points, search_view, sweep_view
from osmt.shell import frame, header

with frame.page("lab", points.return_to_sweep) as visit:
    with (toolbar := header.toolbar(visit, "lab")):
        st.space("stretch")
    (search_view if visit.settings.view == "worst" else sweep_view).draw(visit, toolbar)
