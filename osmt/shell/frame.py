"""What surrounds every page. A page is whole by itself, since any of them can be a server's first visit."""

from collections.abc import Iterator
from contextlib import contextmanager

import streamlit as st

from osmt.features.course.page import panel
from osmt.shell import address, components, controls, elements, header, warm_up, web, workload
from osmt.shell.visit import Visit
from osmt.support.errors import InstanceError

_STYLE = f"<style>{web.page_styles()}</style>"
_ICON = web.read("shell/web/icon.svg")


def current_visit() -> Visit:
    if "visit" not in st.session_state:
        st.session_state["visit"] = address.visit_from(st.query_params.to_dict())
    return st.session_state["visit"]


def show_in_address(visit: Visit, page: str, keys: dict[str, str]) -> None:
    """Write the visit into the address, with these keys of the page's own. Share includes them."""
    visit.page_keys[page] = keys
    query = address.query_of(visit) | keys
    if query != st.query_params.to_dict():
        st.query_params.from_dict(query)


@contextmanager
def page(name: str) -> Iterator[Visit]:
    title = "osmt" if name == "home" else f"{header.PAGES[name]} · osmt"
    st.set_page_config(title, _ICON, layout="wide")
    st.html(_STYLE)
    visit = current_visit()
    if address.opens_lesson(st.query_params.to_dict()) and visit.settings.lesson:
        panel.go_to(visit, visit.settings.lesson, visit.settings.part)
    address.follow_history(visit, st.query_params.to_dict())
    _keep_lesson_on_its_page(visit, name)
    components.measure_screen(visit)
    query, visit.addressed = address.query_of(visit), (visit.settings.lesson, visit.settings.part)
    show_in_address(visit, name, visit.page_keys.get(name, address.page_keys_in(st.query_params.to_dict())))
    if visit.settings.lesson:
        panel.draw_progress(visit)
    else:
        header.draw(visit, name, query)
    # The slots are always there, so that the page's own elements keep their places and their state.
    with st.container(key="messages"):
        for message in visit.link_messages:
            elements.note(message, "warning")
        if visit.link_messages:
            st.button("Dismiss", on_click=visit.link_messages.clear)
        if visit.editing.invalid and name != "instance":
            _point_to_the_mistake(visit, query)
    with (
        workload.progress_shown(at_once=warm_up.must_compile()),
        st.container(key=f"page-{name}", gap="xsmall"),
    ):
        try:
            if name != "home":
                warm_up.wait_for_libraries()
            panel.draw(visit)
            yield visit
        except InstanceError as error:
            elements.note(str(error), "error")


def _keep_lesson_on_its_page(visit: Visit, page: str) -> None:
    """An older address may not show what its part does now. A visitor who walks off has left the lesson."""
    settings = visit.settings
    if not settings.lesson:
        return
    part = panel.current_part(visit)
    # Addresses of release 1.0 have no `words`, and hold the run that their part had then.
    if page == part.page and settings.words == part.settings.get("words", settings.words):
        return
    if page != "home" and visit.addressed != (settings.lesson, settings.part):
        panel.go_to(visit, settings.lesson, settings.part)
    visit.leave_lesson()


def _point_to_the_mistake(visit: Visit, query: dict[str, str]) -> None:
    cause = next((f": {problem.cause}" for problem in visit.editing.problems), ".")
    with controls.row("mistake"):
        elements.note(
            f"This page shows the instance as it was before an edit with a mistake{cause}", "warning"
        )
        st.page_link(header.script_of("instance"), label="Back to the mistake", query_params=query)
