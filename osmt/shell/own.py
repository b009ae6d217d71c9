"""A visitor's own instances: those that they built, imported or were sent. Their browser stores them.

Each is known by its digest. The server holds a list of them for its menu, and the changes to that list that
the browser has not yet confirmed. Every run of a page sends those changes, which are numbered so that the
browser applies each once. The browser reports its list when that differs from the server's, as on a first
visit or after a change in another tab. It sends an instance itself only when the visitor opens that one.

own_page.py carries this exchange, and web/own_store.js is the browser's side.
"""

import secrets
import time
from collections import Counter
from collections.abc import Iterable
from typing import Literal, NamedTuple

from osmt.model.instance import Instance
from osmt.support.wording import shortened

Action = Literal["add", "supersede", "delete"]  # an edit supersedes the version before it


class Entry(NamedTuple):
    """One of a visitor's instances, as the menu and the list show it."""

    id: str
    name: str
    size: str  # in words
    made: int  # milliseconds since 1970, when its first version was added
    lasts: bool = True  # False if the browser's storage is full or blocked
    instance: Instance | None = None  # None until this visit has made or opened it


class Change(NamedTuple):
    """Something that the browser is to do with one instance."""

    number: int
    action: Action


class OwnInstances:
    """The server's copy of the list, with the changes that the browser has not confirmed."""

    def __init__(self) -> None:
        self.visit_name = secrets.token_hex(8)  # the changes are numbered afresh in each visit
        self.entries: dict[str, Entry] = {}
        self.changes: dict[str, Change] = {}  # the latest for each id
        self._last_number = 0

    def __contains__(self, instance: Instance) -> bool:
        return instance.digest in self.entries

    def add(self, instance: Instance, made: int | None = None) -> None:
        """Put an instance on the list, unless it is there. `made` is for a later version of an entry."""
        if known := self.entries.get(instance.digest):
            self.entries[known.id] = known._replace(instance=instance)
            return
        if made is None:  # later than all the others, however coarse the clock is
            made = max([time.time_ns() // 10**6, *(entry.made + 1 for entry in self.entries.values())])
        entry = Entry(instance.digest, instance.name, instance.size_in_words, made, instance=instance)
        self.entries[entry.id] = entry
        self._record(entry.id, "add")

    def remove(self, id: str, action: Action) -> None:
        """Take an instance off the list, if it is there."""
        if self.entries.pop(id, None):
            self._record(id, action)

    def adopt_report(self, applied: int, stored: Iterable[Entry]) -> None:
        """Take the browser's list, as it was after the change numbered `applied`, and redo the later ones."""
        self.changes = {id: change for id, change in self.changes.items() if change.number > applied}
        entries = {id: entry for id, entry in self.entries.items() if id in self.changes}
        for entry in stored:
            if entry.id not in self.changes:
                known = self.entries.get(entry.id, entry)
                entries[entry.id] = entry._replace(instance=known.instance)
        self.entries = entries

    def titles(self) -> dict[str, str]:
        """Return a title for each id, newest first. Those of one name are numbered from the oldest."""
        titles = {}
        seen: Counter[str] = Counter()
        for entry in sorted(self.entries.values(), key=lambda entry: (entry.made, entry.id)):
            name = shortened(entry.name)
            seen[name] += 1
            titles[entry.id] = name if seen[name] == 1 else f"{name} · {seen[name]}"
        return dict(reversed(titles.items()))

    def count_unstored(self) -> int:
        """Count the instances that will be lost with the page."""
        return sum(not entry.lasts for entry in self.entries.values())

    def _record(self, id: str, action: Action) -> None:
        self._last_number += 1
        self.changes[id] = Change(self._last_number, action)
