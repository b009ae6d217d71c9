"""One visitor's work. It lives outside widget state, which Streamlit drops on a page switch."""

import secrets
from collections.abc import Callable
from dataclasses import dataclass, field

from osmt.figures.screen import Screen
from osmt.formats.samples import name_of_sample
from osmt.model.instance import Instance
from osmt.shell.settings import INSTANCE, Settings

MOST_OWN = 8
FIRST_DRAFT = "address"  # the editor's draft that a browser kept across a refresh belongs to this one


@dataclass
class Visit:
    instance: Instance
    chosen: bool = False  # False while the default sample merely stands in for a choice
    settings: Settings = field(default_factory=Settings)
    # Names the edits made since an instance was opened. Each such draft has one place in `own`.
    draft: str = FIRST_DRAFT
    own: dict[str, Instance] = field(default_factory=dict)  # what cannot be made again, newest last
    generated: Instance | None = None  # the latest that can, from a seed or a point of a sweep
    mistake: str = ""  # why the editor's latest edit is not in use
    screen: Screen = field(default_factory=Screen)
    messages: list[str] = field(default_factory=list)  # shown above every page until dismissed
    clicks: list[Callable[[], object]] = field(default_factory=list)  # that are still to be acted on

    def edit(self, instance: Instance) -> None:
        self._use(instance)
        others = [(draft, old) for draft, old in self.own.items() if draft != self.draft and old != instance]
        is_own = name_of_sample(instance) is None and instance != self.generated
        self.own = dict((others + [(self.draft, instance)] * is_own)[-MOST_OWN:])

    def open(self, instance: Instance, generated: bool = False) -> None:
        """Replace the instance from outside the editor."""
        self.draft, self.mistake, self.messages = secrets.token_hex(8), "", []
        if generated and instance not in self.own.values():
            self.generated = instance
        self.edit(instance)

    def _use(self, instance: Instance) -> None:
        if instance != self.instance:
            self.settings.reset_with(INSTANCE)
        self.instance, self.chosen = instance, True
