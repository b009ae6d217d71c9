"""The editor on a page. The browser holds the draft; here it is judged, and used if it is valid."""

import json

import streamlit as st

from osmt.formats import draft
from osmt.support.errors import InstanceError
from osmt.ui import components, files
from osmt.ui.visit import Visit

_SCRIPTS = ("dom.js", "editor_draft.js", "editor_graph.js", "editor_table.js", "editor.js")
_FILES = (*_SCRIPTS, "base.css", "editor.css")


def absorb_edits(visit: Visit) -> None:
    """Call this before drawing anything. A callback would not do: a second edit can cut it short."""
    sent = (st.session_state.get("editor") or {}).get("draft")
    message, editing = json.loads(sent) if sent else {}, visit.editing
    # An abandoned run may still be here, with an older draft, when the next one arrives.
    with editing.lock:
        if message.get("epoch") != editing.epoch or message["revision"] <= (editing.revision or 0):
            return
        try:
            instance = draft.instance_of(message["rows"])
        except InstanceError as error:
            editing.problems = error.problems
        else:
            editing.problems = ()
            if instance != visit.instance and editing is visit.editing:
                visit.edit(instance)
        editing.invalid = bool(editing.problems)
        editing.revision = message["revision"]


def mount(visit: Visit) -> None:
    instance, editing = visit.instance, visit.editing
    summary = " ".join([f"In use on every page: {instance.size_in_words}.", *instance.notices])
    data = {
        "epoch": editing.epoch,
        "from_address": editing.from_address,
        "digest": instance.digest,
        "revision": editing.revision,
        # Once the browser has sent a draft of this epoch, it has the rows.
        "rows": None if editing.revision else draft.rows_of(instance),
        "problems": [
            problem._asdict() | {"cause": problem.cause[0].upper() + problem.cause[1:]}
            for problem in editing.problems
        ],
        "summary": files.without_flags(summary, " under Import"),
    }
    components.mount("editor", _FILES, data, states=("draft",))
