"""The lesson beside the page, and the way into one."""

import streamlit as st

from osmt.formats.samples import sample
from osmt.teaching.facts import filled_in
from osmt.teaching.lessons import lessons
from osmt.ui import address, controls, elements, header, warm_up
from osmt.ui.visit import Visit


def go_to(visit: Visit, lesson: str, number: int = 1) -> None:
    visit.open_lesson(lesson, number)
    page = lessons()[lesson].parts[visit.settings.part - 1].page
    st.switch_page(header.script_of(page), query_params=address.query_of(visit))


def draw(visit: Visit) -> None:
    name = visit.settings.lesson
    if not name:
        return
    warm_up.wait_for_simulator()
    lesson = lessons()[name]
    number = min(visit.settings.part, len(lesson.parts))
    part = lesson.parts[number - 1]
    stops = [(other, i + 1) for other in lessons() for i in range(len(lessons()[other].parts))]
    here = stops.index((name, number))
    # On a phone, a sidebar would cover the page that the lesson is about.
    with st.container(border=True, gap="xsmall") if visit.screen.narrow else st.sidebar:
        place = f"Lesson {list(lessons()).index(name) + 1} · part {number} of {len(lesson.parts)}"
        elements.text(place, kind="soft")
        elements.text(lesson.title, kind="heading")
        elements.text(filled_in(part.text, part))
        if visit.instance != sample(part.sample):
            elements.text("These numbers are for the sample before your changes.", kind="soft")
        elements.text(filled_in(part.question, part), kind="question")
        with st.container(key=f"answer-{name}-{number}"), st.expander("Show the answer"):
            elements.text(filled_in(part.answer, part))
        with controls.row("lesson-buttons"):
            if st.button("Back", disabled=here == 0):
                go_to(visit, *stops[here - 1])
            is_last = here + 1 == len(stops)
            onward = "Finish" if is_last else "Next" if number < len(lesson.parts) else "Next lesson"
            if st.button(onward, type="primary"):
                if not is_last:
                    go_to(visit, *stops[here + 1])
                visit.leave_lesson()
                st.switch_page(header.script_of("home"), query_params=address.query_of(visit))
            st.button("Leave", type="tertiary", on_click=visit.leave_lesson)
