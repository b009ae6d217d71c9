"""Importing and downloading instances."""

import re
from typing import Any

import streamlit as st

from osmt import formats
from osmt.model.instance import Instance
from osmt.support import limits
from osmt.support.errors import InstanceError
from osmt.ui import elements
from osmt.ui.visit import Visit

_DECIMAL_MARKS = {None: "Detect", ".": "Point: 1,200.5", ",": "Comma: 1.200,5"}
_ENCODINGS = (None, "utf-8", "utf-16", "cp1250", "cp1251", "cp1252", "cp1253", "cp1254", "gbk", "shift_jis")


def download_json(instance: Instance, label: str) -> None:
    name = f"{elements.file_name(instance.name)}.json"
    elements.download(label, lambda: formats.write(instance, ".json"), name, "application/json")


def downloads(instance: Instance) -> None:
    download_json(instance, "JSON, which holds everything")
    name = f"{elements.file_name(instance.name)}.csv"
    elements.download("CSV edge list", lambda: formats.write(instance, ".csv"), name)
    for loss in formats.losses(instance, ".csv"):
        elements.text(without_flags(loss, ""), kind="soft")


@st.dialog("Import an instance", width="medium")
def import_dialog(visit: Visit) -> None:
    upload = st.file_uploader(
        "An instance file, a Matrix Market file, or a table with a row for each edge",
        [suffix.lstrip(".") for suffix in formats.READ_SUFFIXES],
    )
    if upload is None:
        st.session_state["review upload"] = st.checkbox("Let me check the columns and the encoding first")
        elements.download("A table to fill in", formats.template, "osmt-template.csv")
        return
    data, message = upload.getvalue(), st.empty()
    # A file that reads cleanly opens at once. Any other gets a form, until the user submits it.
    troubled = st.session_state.get("troubled upload", (None, ""))
    try:
        if troubled[0] != upload.file_id:
            instance = formats.read(data, upload.name)
            doubts = [remark for remark in instance.remarks if "--column" in remark]
            if not doubts and not st.session_state.get("review upload"):
                _open(visit, instance)
            troubled = (upload.file_id, " ".join(doubts))
    except InstanceError as error:
        troubled = (upload.file_id, str(error))
    options = _reading_options(data, upload.name, upload.file_id)
    try:
        if st.button("Import", type="primary"):
            _open(visit, formats.read(data, upload.name, **options))
    except InstanceError as error:
        troubled = (upload.file_id, str(error))
    st.session_state["troubled upload"] = troubled
    if troubled[1]:
        with message:
            cause = without_flags(troubled[1], " below")
            elements.note(f"{cause} Your current instance is unchanged.", "error")


def notices_of(instance: Instance) -> list[str]:
    """An instance's notices in the app's words, which name no command-line flag."""
    return [without_flags(notice, " under Import") for notice in instance.notices]


def without_flags(message: str, instead: str) -> str:
    """The reader's messages name command-line flags, which are fields of the import form here."""
    return re.sub(r" \(--[a-z]+( [\w=]+)?\)", instead, message)


def _open(visit: Visit, instance: Instance) -> None:
    visit.open(instance)
    st.rerun()


def _reading_options(data: bytes, name: str, file_id: str) -> dict[str, Any]:
    cells = st.columns(3)
    encoding = cells[0].selectbox("Encoding", _ENCODINGS, format_func=lambda name: name or "Detect")
    decimal = cells[1].selectbox("Decimal mark", _DECIMAL_MARKS, format_func=_DECIMAL_MARKS.__getitem__)
    rounds = cells[2].number_input("Rounds", 1, limits.MAX_ROUNDS, None, placeholder="From the file")
    try:
        headers, guessed = formats.headers(data, name, encoding=encoding)
    except InstanceError:
        headers, guessed = (), {}
    choices, columns = ["", *dict.fromkeys(filter(None, headers))], {}
    if headers:
        elements.text("Which column holds what?", kind="question")
        pickers = [*st.columns(4), *st.columns(4)]
        for place, (field, label) in enumerate(formats.FIELDS.items()):
            columns[field] = pickers[place].selectbox(
                label,
                choices,
                choices.index(guessed.get(field, "")),
                format_func=lambda header: header or "None",
                key=f"column {field} {file_id} {encoding}",
            )
    return {"encoding": encoding, "decimal": decimal, "rounds": rounds, "columns": columns}
