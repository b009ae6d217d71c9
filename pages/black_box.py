"""One buyer's star under a black box: its rounding, its probe chances and its properties."""

import streamlit as st

from osmt.features.theory.page import star_editor, star_views
from osmt.shell import controls, elements, frame, warm_up

with frame.page("black_box") as visit:
    with controls.row("toolbar"):
        elements.heading("The black box")
        view = controls.view(
            visit, "black_box", {name: title for name, (title, _) in star_views.VIEWS.items()}
        )
    side, picture = st.container(key="box-columns").columns([3, 8], gap="medium")
    with side, st.container(key="box-star", gap="xsmall"):
        edited = star_editor.draw(visit)
    with picture:
        warm_up.wait_for_simulator()
        star_views.VIEWS[view][1](visit, edited)
