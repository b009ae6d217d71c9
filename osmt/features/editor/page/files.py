"""Importing and downloading instances."""

import streamlit as st

from osmt import formats
from osmt.features.editor.page import importing
from osmt.formats.notices import Notice, Refusal
from osmt.model.instance import Instance
from osmt.shell import components, elements
from osmt.shell.visit import Visit

_IS_OPEN = "import is open"
_WELCOME = (
    ("An edge list", "A row for each item and buyer type that can match", "Text or a workbook"),
    (
        "A matrix",
        "Items by buyer types, with chances or rewards in its cells",
        "Text, a workbook or Matrix Market",
    ),
    ("An offer log", "A row for each offer, and whether it sold", "Text or a workbook"),
    ("A graph", "Items on one side, and buyer types on the other", "GraphML, GML, GEXF or JSON"),
    ("An instance", "Everything, as osmt saved it", "JSON"),
)


def downloads(visit: Visit) -> None:
    """Draw the buttons that download the instance, and say what its CSV would lose."""
    instance = visit.instance
    elements.mistake(visit, "These hold")
    elements.instance_file(instance, "JSON, which holds everything")
    name = f"{elements.file_name(instance.name)}.csv"
    elements.download("CSV edge list", lambda: formats.write(instance, ".csv"), name)
    for loss in formats.losses(instance, ".csv"):
        elements.text(importing.in_app_words(loss), kind="soft")


def notices_of(instance: Instance) -> list[str]:
    """List the notices that a page repeats. Of a file, that is only how it was read."""
    notices = [each if isinstance(each, Notice) else Notice(each) for each in instance.notices]
    readings = [notice for notice in notices if notice.kind == "reading"]
    return [notice.statement for notice in readings or notices]


def why_not_pasted(refusal: Refusal) -> str:
    """Word a paste's first fault. A question needs the controls of Import."""
    first = refusal.faults[0]
    if first.kind == "question":
        return f"{first.statement} Make that plain in the sheet, or use Import, which lets you choose."
    return first.statement


def open_import() -> None:
    """Open the dialog. It stays open while the page runs again, as it does when the window is resized."""
    st.session_state[_IS_OPEN] = True


def draw_import(visit: Visit) -> None:
    """Draw the dialog for importing a file, if it is open."""
    if st.session_state.get(_IS_OPEN):
        _import_dialog(visit)


def _close_import() -> None:
    st.session_state.pop(_IS_OPEN, None)
    importing.forget()


@st.dialog("Import an instance", width="large", on_dismiss=_close_import)
def _import_dialog(visit: Visit) -> None:
    components.act_on_requests()  # a dialog runs without its page
    with st.container(key="import", gap="xsmall"):
        upload = st.file_uploader("Your file", label_visibility="collapsed")
        if upload is None:
            importing.forget()
            elements.table(("You can bring", "With", "As"), _WELCOME, kind="words")
            elements.download("A table to fill in", formats.template, "osmt-template.csv")
        elif instance := importing.review(upload):
            _close_import()
            visit.open(instance)
            st.rerun()
