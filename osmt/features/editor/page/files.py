"""Importing and downloading instances."""

import streamlit as st

from osmt import formats
from osmt.features.editor.page import importing
from osmt.formats.notices import Notice
from osmt.model.instance import Instance
from osmt.shell import components, elements
from osmt.shell.visit import Visit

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
    instance = visit.instance
    elements.mistake(visit, "These hold")
    elements.instance_file(instance, "JSON, which holds everything")
    name = f"{elements.file_name(instance.name)}.csv"
    elements.download("CSV edge list", lambda: formats.write(instance, ".csv"), name)
    for loss in formats.losses(instance, ".csv"):
        elements.text(importing.in_app_words(loss), kind="soft")


def notices_of(instance: Instance) -> list[str]:
    """What a page repeats. Of a file that was reviewed on import, that is only how it was read."""
    notices = [each if isinstance(each, Notice) else Notice(each) for each in instance.notices]
    readings = [notice for notice in notices if notice.kind == "reading"]
    return [notice.statement for notice in readings or notices]


@st.dialog("Import an instance", width="large")
def import_dialog(visit: Visit) -> None:
    components.act_on_requests()  # a dialog runs without its page
    with st.container(key="import", gap="xsmall"):
        upload = st.file_uploader("Your file", label_visibility="collapsed")
        if upload is None:
            importing.forget()
            elements.table(("You can bring", "With", "As"), _WELCOME, kind="words")
            elements.download("A table to fill in", formats.template, "osmt-template.csv")
        elif instance := importing.review(upload):
            importing.forget()
            visit.open(instance)
            st.rerun()
