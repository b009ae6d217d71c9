"""The benchmark LP: its solution, its constraints, its edges, and the prices of copies."""

import streamlit as st

from osmt.features.lp.page.views import VIEWS, downloads, item_menu, titles
from osmt.shell import controls, frame, header, workload

with frame.page("lp") as visit:
    with (toolbar := header.toolbar(visit, "lp")):
        view = controls.view(visit, titles(visit))
    solution = workload.solved(visit.instance)
    with toolbar:
        if view == "prices":
            item_menu(visit)
        st.space("stretch")
        downloads(visit, solution, view)
    VIEWS[view][1](visit, solution)
