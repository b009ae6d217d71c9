"""The benchmark LP: its solution, its constraints and its edges."""

import streamlit as st

from osmt.features.plan.page.views import VIEWS, downloads
from osmt.shell import controls, frame, header, workload

with frame.page("lp") as visit:
    with (toolbar := header.toolbar(visit, "lp")):
        view = controls.view(visit, {name: title for name, (title, _) in VIEWS.items()})
        st.space("stretch")
    solution = workload.solved(visit.instance)
    with toolbar:
        downloads(solution, view)
    VIEWS[view][1](visit, solution)
