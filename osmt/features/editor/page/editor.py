"""The editor on a page. The browser holds the draft; here it is judged, and used if it is valid."""

from functools import partial
from typing import Any

import streamlit as st

from osmt.evaluation.catalogue import POLICIES, policy_colour
from osmt.features.editor import draft
from osmt.features.editor.editing import Editing
from osmt.features.editor.page import files, results
from osmt.features.editor.pasting import read_paste
from osmt.formats.notices import Refusal
from osmt.shell import components
from osmt.shell.visit import FIRST_DRAFT, Visit


def mount(visit: Visit) -> None:
    """Draw the editor, and answer what it asks."""
    instance, known = visit.instance, st.session_state.get("editing", Editing(visit.draft))
    editing = st.session_state["editing"] = known.following(visit)

    def restore(_: Any) -> None:
        st.session_state["editing"] = editing.restore(visit)

    def paste(request: dict[str, Any]) -> dict[str, Any]:
        try:
            return read_paste(
                request["text"], visit.instance, request.get("table"), request.get("fields", ())
            )
        except Refusal as refusal:
            return {"message": files.why_not_pasted(refusal)}

    data = {
        "draft": visit.draft,
        "from_address": visit.draft == FIRST_DRAFT,
        "digest": instance.digest,
        "revision": editing.revision,
        "origin": editing.origin,
        # Once the browser has sent an edit of this draft, it has the rows.
        "rows": None if editing.revision else draft.rows_of(instance, editing.rounds_follow),
        "model": draft.model(),
        "rounds": instance.rounds,
        "spans": draft.spans(instance),
        "stretched": draft.period_rows(instance) if not editing.rounds_follow else None,
        "invalid": bool(visit.mistake),
        "problems": [problem._asdict() for problem in editing.problems],
        "summary": _summary(visit),
        "policies": {
            name: {"label": policy.label, "colour": policy_colour(name)} for name, policy in POLICIES.items()
        },
        "chosen": visit.settings.policies,
        "showsPlan": visit.settings.plan,
        "pinned": editing.pinned,
    }
    acts: components.Handlers = {
        "edit": partial(editing.edit, visit),
        "pin": partial(editing.pin, visit),
        "restore": restore,
    }
    components.mount(
        "editor",
        "features/editor/web/editor.js",
        data,
        about=lambda: visit.draft,
        acts={**acts, **components.settings_of(visit)},
        questions={"paste": paste, **results.questions(visit, editing)},
    )


def _summary(visit: Visit) -> str:
    """Say what the instance in use is, how it was understood, and where it is kept."""
    sentences = [f"In use on every page: {visit.instance.size_in_words}.", *files.notices_of(visit.instance)]
    if entry := visit.own.entries.get(visit.instance.digest):
        if entry.lasts:
            sentences.append("It is kept only in this browser, so download a copy.")
        else:
            sentences.append("This browser cannot keep it, so download it.")
    return " ".join(sentences)
