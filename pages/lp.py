"""The benchmark LP: its solution, its constraints and its edges."""

import streamlit as st

from osmt.ui import controls, elements, shell, workload
from osmt.ui.views import program

with shell.page("lp") as visit:
    toolbar = controls.row("toolbar")
    with toolbar:
        elements.heading("The LP")
        view = controls.view(visit, "lp", {name: title for name, (title, _) in program.VIEWS.items()})
    solution = workload.solved(visit.instance)
    with toolbar:
        if not visit.settings.lesson:  # a lesson needs the room
            st.space("stretch")
            program.downloads(solution, view)
    program.VIEWS[view][1](visit, solution)
