"""Home: the paper in one picture, the ways into it, and the lessons."""

import streamlit as st

from osmt.features.course.page import home
from osmt.features.runs.page import view as runs
from osmt.shell import frame

with frame.page("home") as visit:
    home.invitation(visit)
    picture = st.container(key="hero")
    home.lesson_cards(visit)
    with picture:  # last, since it alone waits for the solver
        runs.draw_for_home()
