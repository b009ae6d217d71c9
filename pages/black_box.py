"""One buyer's star under a black box: its rounding, its probe chances and its properties."""

import streamlit as st

from osmt.features.theory.page import star_editor
from osmt.features.theory.page.star_views import VIEWS
from osmt.shell import controls, frame, header

with frame.page("black_box", star_editor.resize) as visit:
    with header.toolbar(visit, "black_box"):
        st.space("stretch")
        view = controls.view(visit, {name: title for name, (title, _) in VIEWS.items()})
    side, picture = st.container(key="box-columns").columns([3, 8], gap="medium")
    with side, st.container(key="box-star", gap="xsmall"):
        star = star_editor.draw(visit)
    with picture:
        VIEWS[view][1](visit, star)
