"""What surrounds every page. A page is whole by itself, since any of them can be a server's first visit."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any
from urllib.parse import parse_qsl

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

from osmt.figures.screen import Screen
from osmt.shell import (
    address,
    components,
    controls,
    elements,
    header,
    hosts,
    own_page,
    places,
    warm_up,
    web,
    workload,
)
from osmt.shell.visit import Visit
from osmt.support.errors import InstanceError

_STYLE = f"<style>{web.page_styles()}</style>"
_ICON = web.read("shell/web/icon.svg")


@contextmanager
def page(name: str, prepare: Callable[[Visit], object] = id) -> Iterator[Visit]:
    """Draw what surrounds a page, and yield the visit for the page's own content.

    All that changes the visit happens first, with `prepare` last of it, so that all that is drawn agrees.
    """
    _refuse_foreign_host()
    visit = _arrive()
    components.act_on_requests()
    controls.apply_changes(visit)
    st.set_page_config(f"{places.PAGES[name]} · osmt", _ICON, layout="wide")
    st.html(_STYLE)
    prepare(visit)
    address.write(visit, name)
    components.acknowledge_acts()
    _report_window(visit)
    own_page.synchronize(visit)
    if name != "learn":  # a lesson has its own, since ours would name what later lessons explain
        header.draw(visit, name)
    # The slot is always there, so that the page's own elements keep their places and their state.
    with st.container(key="messages"):
        _messages(visit, name)
    with workload.progress_shown(), st.container(key=f"page-{name}", gap="xsmall"):
        try:
            if name != "home":
                warm_up.wait_for_libraries()
            yield visit
        except InstanceError as error:
            elements.note(str(error), "error")


def _refuse_foreign_host() -> None:
    """End the run if its visitor named a foreign host. `streamlit run` lacks the check in server.py."""
    host = st.context.headers.get("Host")
    is_checked_by_streamlit = bool(st.get_option("server.allowedHosts"))
    if host and not is_checked_by_streamlit and not hosts.is_answered(host, st.get_option("server.address")):
        st.text(hosts.refusal("--server.allowedHosts"))
        st.stop()


def _arrive() -> Visit:
    """Return this session's visit.

    The address is read when a visit starts, and after Back or Forward. Otherwise it is only written.
    """
    if "visit" not in st.session_state:
        st.session_state["visit"] = address.visit_from(st.query_params.to_dict())
    elif getattr(get_script_run_ctx(), "is_history_navigation", False):
        address.follow_history(st.session_state["visit"], st.query_params.to_dict())
    return st.session_state["visit"]


def _report_window(visit: Visit) -> None:
    """Report the window's size and presses of Back to the visit.

    Plotly sizes its text in pixels, and must fill a projector.
    """

    def resize(size: Any) -> None:
        scale, height, narrow = size
        visit.screen = Screen(min(max(scale, 1), 2), int(min(max(height, 400), 2000)), bool(narrow))

    def go_back(search: Any) -> None:
        address.follow_history(visit, dict(parse_qsl(str(search).removeprefix("?"), keep_blank_values=True)))

    components.mount("screen", "shell/web/screen.js", visit.screen, acts={"size": resize, "history": go_back})


def _messages(visit: Visit, page: str) -> None:
    """Draw the visit's messages, and a way back to any mistake that was left in the editor."""
    for message in visit.messages:
        elements.note(message, "warning")
    if visit.messages:
        controls.button(visit, "Dismiss", visit.messages.clear)
    if (
        visit.mistake
        and page != "instance"
        and places.tab_at(page, visit.settings).uses_instance(visit.settings)
    ):
        with controls.row("mistake"):
            elements.mistake(visit, "This page shows")
            query = address.query_of(visit, "instance")
            st.page_link(places.script_of("instance"), label="Back to the mistake", query_params=query)
