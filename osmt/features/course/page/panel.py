"""The lesson beside the page, the course's progress above it, and the way into a lesson."""

import streamlit as st

from osmt.features.course.facts import filled_in
from osmt.features.course.lessons import Part, lessons, part_at, stops
from osmt.features.course.questions import question_of
from osmt.formats.samples import sample
from osmt.shell import address, components, controls, header, warm_up
from osmt.shell.elements import tag
from osmt.shell.visit import Visit


def current_part(visit: Visit) -> Part:
    return part_at(visit.settings.lesson, visit.settings.part)


def part_name(visit: Visit) -> str:
    return f"{visit.settings.lesson} {visit.settings.part}"


def go_to(visit: Visit, lesson: str, number: int = 1) -> None:
    visit.open_lesson(lesson, number)
    st.switch_page(header.script_of(current_part(visit).page), query_params=address.query_of(visit))


def _leave(visit: Visit, page: str) -> None:
    visit.leave_lesson()
    st.switch_page(header.script_of(page), query_params=address.query_of(visit))


def draw_progress(visit: Visit) -> None:
    """Takes the header's place, whose pages and glossary would name what later lessons explain."""
    here = list(lessons()).index(visit.settings.lesson)
    with controls.row("header"):
        with controls.row("course"):
            for place, (name, lesson) in enumerate(lessons().items()):
                key = f"{'done' if place < here else 'lesson'}-{name}"
                if st.button(
                    str(place + 1), key, lesson.title, type="primary" if place == here else "secondary"
                ):
                    go_to(visit, name)
        if st.button("Leave", type="tertiary", icon=":material/close:"):
            page = current_part(visit).page
            _leave(visit, "home" if page == "learn" else page)


def draw(visit: Visit) -> None:
    name = visit.settings.lesson
    if not name:
        return
    lesson, part = lessons()[name], current_part(visit)
    if part.page != "play":  # a first visitor plays while the simulator is being compiled
        warm_up.wait_for_simulator()
    number = min(visit.settings.part, len(lesson.parts))
    place = f"Lesson {list(lessons()).index(name) + 1} of {len(lessons())}"
    place += f" · part {number} of {len(lesson.parts)}" * (len(lesson.parts) > 1)
    # A term is *starred* where it is first explained.
    story = [
        tag("b", piece) if i % 2 else piece for i, piece in enumerate(filled_in(part.text, part).split("*"))
    ]
    if visit.instance != sample(part.sample) and not part.challenge:
        story.append(" These numbers are for the sample before your changes.")
    with st.container(key="lesson", gap="small"):
        st.html(
            tag("p", place, kind="lesson-place")
            + tag("h1", lesson.title, kind="lesson-title")
            + tag("p", *story, kind="osmt-text story")
        )
        question = question_of(part, None if visit.editing.invalid else visit.instance)
        components.mount(
            "question", "features/course/web/question.js", {"part": part_name(visit), "question": question}
        )
        _buttons(
            visit, stops().index((name, number)), "Next" if number < len(lesson.parts) else "Next lesson"
        )


def _buttons(visit: Visit, here: int, onward: str) -> None:
    is_last = here + 1 == len(stops())
    with controls.row("lesson-buttons"):
        if st.button("Back", "lesson-back", disabled=here == 0):
            go_to(visit, *stops()[here - 1])
        if st.button("Finish" if is_last else onward, "lesson-next", type="primary", width="stretch"):
            if is_last:
                _leave(visit, "home")
            go_to(visit, *stops()[here + 1])
