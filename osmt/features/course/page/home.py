"""The ways into the course, on the home page."""

import re
from functools import partial

import streamlit as st

from osmt.evaluation.catalogue import FRAMEWORKS
from osmt.features.course.lessons import lessons
from osmt.features.course.routes import CREDIT, HEADLINE, INVITATION, START, WATCH, routes, stops
from osmt.formats.samples import sample
from osmt.shell import address, controls, elements
from osmt.shell.visit import Visit


def invitation(visit: Visit) -> None:
    """Draw the paper's title and its ratios, beside the three ways in."""
    with controls.row("start"):
        st.html(elements.tag("h1", HEADLINE, kind="home-title"), width="content")
        st.space("stretch")
        watch = partial(_watch_the_frameworks, visit)
        controls.button(visit, WATCH, watch, type="primary", icon=":material/play_arrow:")
        controls.button(visit, START, partial(_open, visit, *stops()[0]))
        if short := routes().get("short"):
            controls.button(visit, short.title, partial(_open, visit, *short.stops[0], "short"))
    elements.text(INVITATION, kind="lead")


def _watch_the_frameworks(visit: Visit) -> None:
    """Open the home page's picture with its controls. The visitor's own instance stays in their menu."""
    visit.open(sample("violins"))
    visit.settings.policies = FRAMEWORKS
    address.go(visit, "runs")


def lesson_cards(visit: Visit) -> None:
    """Draw a card for each lesson."""
    for kind, route in routes().items():
        if kind == "short":
            continue
        elements.text(route.title, kind="heading")
        with st.container(key=f"lesson-cards-{kind}"):
            for number, name in enumerate(route.lesson_names, 1):
                lesson = lessons()[name]
                label = f"**{number}. {_literal(lesson.title)}** {_literal(lesson.summary)}"
                controls.button(
                    visit, label, partial(_open, visit, name), key=f"open-{name}", width="stretch"
                )
    elements.text(CREDIT, kind="soft")


def _open(visit: Visit, lesson: str, part: int = 1, route: str = "") -> None:
    settings = visit.settings
    settings.lesson, settings.part, settings.route, settings.deal = lesson, part, route, None
    address.go(visit, "learn")


def _literal(text: str) -> str:
    """Escape text for a button's label, where Streamlit finds links, emoji and arrows even once escaped."""
    escaped = re.sub(r"[!-/:-@\[-`{-~]", r"\\\g<0>", " ".join(text.split()))
    return re.sub(r"[:@](?=\S)|\.(?=[^\W\d\s])|[<>=-](?=\\[<>=-])", "\\g<0>\N{WORD JOINER}", escaped)
