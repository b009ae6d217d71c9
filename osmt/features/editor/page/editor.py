"""The editor on a page. The browser holds the draft; here it is judged, and used if it is valid."""

import json
from typing import Any

import streamlit as st

from osmt.evaluation.catalogue import POLICIES
from osmt.features.editor import draft
from osmt.features.editor.page import files
from osmt.features.editor.what_if import same_numbers
from osmt.shell import components
from osmt.shell.visit import Editing, Ghost, Visit
from osmt.support.errors import InstanceError
from osmt.support.palette import policy_colour


def absorb_edits(visit: Visit) -> None:
    """Call this before drawing anything. A callback would not do: a second edit can cut it short."""
    sent = (st.session_state.get("editor") or {}).get("message")
    message, editing = json.loads(sent) if sent else {}, visit.editing
    # An abandoned run may still be here, with an older draft, when the next one arrives.
    with editing.lock:
        if message.get("epoch") != editing.epoch or message["serial"] <= editing.serial:
            return
        if (message["revision"] or 0) > (editing.revision or 0):
            _take_draft(visit, editing, message)
        editing.invalid = bool(editing.problems)
        editing.asked, editing.serial = message["asked"], message["serial"]
        _grant(visit, message["wishes"])


def mount(visit: Visit) -> None:
    instance, editing = visit.instance, visit.editing
    data = {
        "epoch": editing.epoch,
        "from_address": editing.from_address,
        "invalid": editing.invalid,
        "digest": instance.digest,
        "serial": editing.serial,
        "revision": editing.revision,
        # Once the browser has sent a draft of this epoch, it has the rows.
        "rows": None if editing.revision else draft.rows_of(instance, editing.rounds_follow),
        "rounds": instance.rounds,
        "problems": [
            problem._asdict() | {"cause": problem.cause[0].upper() + problem.cause[1:]}
            for problem in editing.problems
        ],
        "summary": " ".join(
            [f"In use on every page: {instance.size_in_words}.", *files.notices_of(instance)]
        ),
        "policies": {
            name: {"label": policy.label, "colour": policy_colour(name)} for name, policy in POLICIES.items()
        },
        "chosen": visit.settings.policies,
        "pinned": visit.ghost.pinned,
    }
    components.mount("editor", "features/editor/web/editor.js", data, states=("message",))


def _take_draft(visit: Visit, editing: Editing, message: dict[str, Any]) -> None:
    try:
        instance = draft.instance_of(message["rows"])
    except InstanceError as error:
        editing.problems = error.problems
    else:
        editing.problems, editing.rounds_follow = (), not message["rows"]["rounds"].strip()
        if instance != visit.instance and editing is visit.editing:
            if message["step"] != editing.step and not same_numbers(instance, visit.instance):
                editing.step = message["step"]
                if not visit.ghost.pinned:
                    visit.ghost.instance = visit.ghost.last_computed or visit.instance
            visit.edit(instance)
    editing.revision = message["revision"]


def _grant(visit: Visit, wishes: dict[str, Any]) -> None:
    if "policies" in wishes:
        visit.settings.policies = tuple(name for name in POLICIES if name in wishes["policies"])
    if "pinned" in wishes:
        visit.ghost.instance, visit.ghost.pinned = (
            visit.ghost.instance or visit.instance,
            bool(wishes["pinned"]),
        )
    if "restore" in wishes and (earlier := visit.ghost.instance):
        if not visit.ghost.pinned:
            visit.ghost = Ghost(visit.instance)
        visit.edit(earlier, afresh=earlier.name != visit.instance.name)
        visit.editing = Editing(owns=visit.editing.owns, rounds_follow=visit.editing.rounds_follow)
