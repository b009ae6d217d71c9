"""One buyer's star under a black box: its rounding, its probe chances and its properties."""

import streamlit as st

from osmt.ui import controls, elements, shell, warm_up
from osmt.ui.views import star, star_editor

with shell.page("black_box") as visit:
    with controls.row("toolbar"):
        elements.heading("The black box")
        view = controls.view(visit, "black_box", {name: title for name, (title, _) in star.VIEWS.items()})
    side, picture = st.container(key="box-columns").columns([3, 8], gap="medium")
    with side, st.container(key="box-star", gap="xsmall"):
        edited = star_editor.draw(visit)
    with picture:
        warm_up.wait_for_simulator()
        star.VIEWS[view][1](visit, edited)
