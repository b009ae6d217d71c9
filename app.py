"""Home: an invitation to play, a run that plays by itself, and the lessons."""

import streamlit as st

from osmt.features.course.page import home
from osmt.features.player.page import player
from osmt.shell import frame

with frame.page("home") as visit:
    words, picture = st.container(key="hero").columns([5, 6], gap="large")
    with words:
        home.invitation(visit)
    home.lesson_cards(visit)
    with picture:
        player.mount_ambient()
