"""A visitor's own instances on a page: the exchange with the browser, and the list for deleting them."""

import json
from functools import partial
from typing import Any

import streamlit as st

from osmt.formats import link
from osmt.shell import address, components, elements
from osmt.shell.own import Change, Entry, OwnInstances
from osmt.shell.visit import Visit
from osmt.support.errors import InstanceError

_MOST_UNCONFIRMED_BYTES = 20_000  # every run sends the unconfirmed changes again
_NOT_STORED = (
    "This browser's storage is full or blocked, so it cannot keep your instance. "
    "Under Build, download it, or delete others from Yours to make room."
)
_NOT_HERE = (
    "That instance is stored neither in this browser nor on this server, so another is shown. "
    "Import its file under Build."
)
_DAMAGED = "This browser's copy of that instance is damaged. Import its file under Build."


def synchronize(visit: Visit) -> None:
    """Send the browser the changes to store, and ask it for any instance that the visit is waiting for."""
    own = visit.own
    changes = [_change_for_browser(own, id, change) for id, change in list(own.changes.items())]
    data = {
        "visit": own.visit_name,
        "changes": changes,
        "index": [{"id": id, "made": e.made, "lasts": e.lasts} for id, e in sorted(own.entries.items())],
        "wantsReport": len(json.dumps(changes)) > _MOST_UNCONFIRMED_BYTES,
        "wanted": visit.wanted,
    }
    acts = {"report": partial(take_report, visit), "fetched": partial(open_fetched, visit)}
    components.mount("own-instances", "shell/web/own_sync.js", data, acts=acts)


def take_report(visit: Visit, report: dict[str, Any]) -> None:
    """Adopt the list that the browser has stored, and say so if it has failed to store one more."""
    own = visit.own
    unstored_before = own.count_unstored()
    applied = int(report["applied"]) if report["visit"] == own.visit_name else 0
    stored = [
        Entry(str(row["id"]), str(row["name"]), str(row["size"]), int(row["made"]), bool(row["lasts"]))
        for row in report["index"]
    ]
    own.adopt_report(applied, stored)
    if own.count_unstored() > unstored_before and _NOT_STORED not in visit.messages:
        visit.messages.append(_NOT_STORED)
    elif not own.count_unstored() and _NOT_STORED in visit.messages:
        visit.messages.remove(_NOT_STORED)


def open_fetched(visit: Visit, fetched: dict[str, Any]) -> None:
    """Open the instance that the browser has sent, if the visit is still waiting for it."""
    if fetched["id"] != visit.wanted:
        return
    visit.wanted = ""
    if fetched["data"] is None:
        visit.messages.append(_NOT_HERE)
        return
    try:
        instance = link.decode(str(fetched["data"]))
    except InstanceError:
        visit.messages.append(_DAMAGED)
        return
    visit.receive(instance)
    if instance.digest != fetched["id"]:  # so that a release may change how digests are made
        visit.own.remove(fetched["id"], "supersede")


def draw_list(visit: Visit) -> None:
    """Draw the button behind which the visitor sees what their browser stores, and can delete it."""
    with st.popover("Yours", icon=":material/folder_open:"):
        elements.text(
            "What you build or import stays in this browser, and in the menu at the top, until you delete it."
        )
        elements.text(
            "A browser can clear its storage, as Safari does after 7 days without a visit. "
            "Download whatever you cannot afford to lose.",
            kind="soft",
        )
        entries = visit.own.entries
        rows = [
            {"id": id, "title": title, "size": entry.size, "made": entry.made, "lasts": entry.lasts}
            for id, title in visit.own.titles().items()
            if (entry := entries.get(id))
        ]
        if rows:
            acts = {"delete": lambda ids: visit.delete([str(id) for id in ids])}
            components.mount("own-list", "shell/web/own_list.js", rows, acts=acts)


def _change_for_browser(own: OwnInstances, id: str, change: Change) -> dict[str, Any]:
    """Write out a change, with the record to store if it adds an instance. Later releases must read that."""
    written: dict[str, Any] = {"id": id, "number": change.number, "action": change.action}
    entry = own.entries.get(id)
    if entry and entry.instance:
        data = address.encoded(entry.instance)
        written["record"] = {"name": entry.name, "size": entry.size, "made": entry.made, "data": data}
    return written
