"""The benchmark LP: its solution, its constraints and its edges."""

import streamlit as st

from osmt.features.plan.page import views
from osmt.shell import controls, elements, frame, workload

with frame.page("lp") as visit:
    toolbar = controls.row("toolbar")
    with toolbar:
        elements.heading("The LP")
        view = controls.view(visit, "lp", {name: title for name, (title, _) in views.VIEWS.items()})
    solution = workload.solved(visit.instance)
    with toolbar:
        if not visit.settings.lesson:  # a lesson needs the room
            st.space("stretch")
            views.downloads(solution, view)
    views.VIEWS[view][1](visit, solution)
