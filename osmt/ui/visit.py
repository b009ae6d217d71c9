"""One visitor's work. It lives outside widget state, which Streamlit drops on a page switch."""

import secrets
from dataclasses import dataclass, field

from osmt.errors import Problem
from osmt.figures.screen import Screen
from osmt.instance import Instance
from osmt.samples import name_of_sample, sample
from osmt.teaching.lessons import lessons
from osmt.ui.settings import Settings


@dataclass
class Editing:
    """What the server knows of the editor's draft. A new epoch tells the editor to start again."""

    from_address: bool = False  # then a draft that the browser kept across a refresh still applies
    epoch: str = field(default_factory=lambda: secrets.token_hex(8))
    revision: str | None = None
    problems: tuple[Problem, ...] = ()


@dataclass
class Visit:
    instance: Instance
    own: Instance | None = None  # the visitor's latest instance, kept while they look at samples
    settings: Settings = field(default_factory=Settings)
    editing: Editing = field(default_factory=lambda: Editing(from_address=True))
    screen: Screen = field(default_factory=Screen)
    link_messages: list[str] = field(default_factory=list)

    def edit(self, instance: Instance) -> None:
        self.instance = instance
        if name_of_sample(instance) is None:
            self.own = instance

    def open(self, instance: Instance) -> None:
        """Replace the instance from outside the editor."""
        self.edit(instance)
        self.editing, self.link_messages = Editing(), []

    def open_lesson(self, name: str, number: int) -> None:
        parts = lessons()[name].parts
        self.settings = Settings(lesson=name, part=min(number, len(parts)))
        part = parts[self.settings.part - 1]
        self.settings.adopt(part.settings)
        self.open(sample(part.sample))
