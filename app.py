"""Home: the problem in three sentences, a run that plays by itself, and the lessons."""

import streamlit as st

from osmt.teaching.lessons import lessons
from osmt.ui import elements, lesson_panel, player, shell

with shell.page("home") as visit:
    words, picture = st.columns([5, 6], gap="large")
    with words:
        st.title("Online stochastic matching with timeouts", anchor=False)
        elements.text(
            "Buyers arrive at random, and you offer each of them items, one at a time. "
            "Any offer may be refused, each item sells only once, and a buyer's patience soon runs out. "
            "How much can you be sure to earn, and why does it help to hold back?",
            kind="lead",
        )
        elements.text(
            "After “Attenuate Locally, Win Globally” by Brubach, Sankararaman, Srinivasan and Xu.",
            kind="soft",
        )
    with st.container(key="lessons"):
        elements.text(f"{len(lessons())} short lessons, about 30 minutes in all", kind="heading")
        with st.container(key="lesson-cards"):
            for number, (name, lesson) in enumerate(lessons().items(), 1):
                if st.button(
                    f"**{number}. {lesson.title}** {lesson.summary}", key=f"open-{name}", width="stretch"
                ):
                    lesson_panel.go_to(visit, name)
    with picture:
        player.mount(player.home_board(visit.instance), ambient=True)
