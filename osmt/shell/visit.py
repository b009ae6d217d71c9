"""One visitor's work. It lives outside widget state, which Streamlit drops on a page switch."""

import secrets
import threading
from dataclasses import dataclass, field
from typing import Any

from osmt.features.course.lessons import lessons
from osmt.figures.screen import Screen
from osmt.formats.samples import name_of_sample, sample
from osmt.model.instance import Instance
from osmt.shell.settings import Settings
from osmt.support.errors import Problem

EARLIER_KEPT = 4


@dataclass
class Editing:
    """What the server knows of the editor's draft. A new epoch tells the editor to start again."""

    from_address: bool = False  # then a draft that the browser kept across a refresh still applies
    epoch: str = field(default_factory=lambda: secrets.token_hex(8))
    serial: int = 0  # of the editor's latest message
    revision: int | None = None  # rises with each edit
    step: int | None = None  # changes with each step of undo, such as one whole drag
    invalid: bool = False  # a refresh keeps this, though only the editor's page can find the problems again
    problems: tuple[Problem, ...] = ()
    owns: bool = False  # whether the visitor's own instance is a state of this draft
    rounds_follow: bool = False  # whether the draft leaves the rounds to the rates
    asked: dict[str, Any] = field(default_factory=dict)  # what that message wanted computed
    lock: threading.Lock = field(default_factory=threading.Lock)


@dataclass
class Ghost:
    """The instance whose results stand beside the present ones."""

    instance: Instance | None = None
    pinned: bool = False
    last_computed: Instance | None = None  # only while results are computed on request


@dataclass
class Visit:
    instance: Instance
    chosen: bool = False  # False while the default sample merely stands in for a choice
    own: Instance | None = None  # the visitor's latest instance, kept while they look at samples
    earlier: list[Instance] = field(default_factory=list)  # their own instances before that, newest first
    settings: Settings = field(default_factory=Settings)
    editing: Editing = field(default_factory=lambda: Editing(from_address=True))
    ghost: Ghost = field(default_factory=Ghost)
    screen: Screen = field(default_factory=Screen)
    link_messages: list[str] = field(default_factory=list)
    # For each page, the keys of its address that no other page reads. The page checks their values.
    page_keys: dict[str, dict[str, str]] = field(default_factory=dict)
    addressed: tuple[str, int] = ("", 1)  # the lesson and part that the address was last given

    def edit(self, instance: Instance, afresh: bool = False) -> None:
        # A slider that passes over the sample's own value must not start another instance.
        afresh = afresh or not (self.instance == self.own or self.editing.owns)
        self.instance, self.chosen = instance, True
        if name_of_sample(instance) is None:
            if afresh and self.own:
                self.earlier = [old for old in (self.own, *self.earlier) if old != instance][:EARLIER_KEPT]
            self.own, self.editing.owns = instance, True

    def open(self, instance: Instance) -> None:
        """Replace the instance from outside the editor."""
        self.edit(instance, afresh=True)
        self.editing, self.link_messages = Editing(), []
        if not self.ghost.pinned:
            self.ghost = Ghost()

    def open_lesson(self, name: str, number: int) -> None:
        parts = lessons()[name].parts
        self.settings = Settings(lesson=name, part=min(number, len(parts)))
        part = parts[self.settings.part - 1]
        self.settings.adopt(part.settings)
        self.ghost = Ghost()
        self.open(sample(part.sample))

    def leave_lesson(self) -> None:
        self.settings.lesson, self.settings.part, self.settings.words = "", 1, Settings.words
