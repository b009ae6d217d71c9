"""Home: an invitation to play, a run that plays by itself, and the lessons."""

import streamlit as st

from osmt.features.course.lessons import lessons, stops
from osmt.features.course.page import panel
from osmt.features.player.page import player
from osmt.shell import controls, elements, frame

with frame.page("home") as visit:
    words, picture = st.container(key="hero").columns([5, 6], gap="large")
    with words:
        st.html(elements.tag("h1", "Can you sell better than an algorithm?", kind="home-title"))
        elements.text(
            "Buyers arrive at random. Any offer may be refused, each item sells once, and patience soon runs "
            "out. Play first. Then find out why it can pay to hold back.",
            kind="lead",
        )
        with controls.row("start"):
            if st.button("Start here: be the seller", type="primary", icon=":material/play_arrow:"):
                panel.go_to(visit, *stops()[0])
        elements.text(
            "Online stochastic matching with timeouts, after “Attenuate Locally, Win Globally” by Brubach, "
            "Sankararaman, Srinivasan and Xu.",
            kind="soft",
        )
    minutes = sum(lesson.minutes for lesson in lessons().values())
    elements.text(
        f"The course: {len(lessons())} short lessons, about {minutes} minutes in all", kind="heading"
    )
    with st.container(key="lesson-cards"):
        for number, (name, lesson) in enumerate(lessons().items(), 1):
            if st.button(f"**{number}. {lesson.title}** {lesson.summary}", f"open-{name}", width="stretch"):
                panel.go_to(visit, name)
    with picture:
        player.mount_ambient(player.home_board(visit.instance))
