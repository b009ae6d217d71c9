"""One visitor's work. It lives outside widget state, which Streamlit drops on a page switch."""

import secrets
from collections.abc import Callable, Collection
from dataclasses import dataclass, field

from osmt.figures.screen import Screen
from osmt.formats.samples import DEFAULT, name_of_sample, sample, sample_names
from osmt.model.instance import Instance
from osmt.shell.own import OwnInstances
from osmt.shell.settings import INSTANCE, Settings

FIRST_DRAFT = "address"  # the editor's draft that a browser kept across a refresh belongs to this one
GIVEN, GENERATED = "given", "generated"  # the keys of those two instances


@dataclass
class Visit:
    """The instance and the settings that every page shows to one visitor, and their other instances.

    Each instance that can be chosen has a key: a sample's name, GIVEN, GENERATED, or its id among `own`.
    """

    instance: Instance
    chosen: bool = False  # False while the default sample merely stands in for a choice
    settings: Settings = field(default_factory=Settings)
    draft: str = FIRST_DRAFT  # names the edits made since an instance was opened
    own: OwnInstances = field(default_factory=OwnInstances)  # those that cannot be made again
    given: Instance | None = None  # the one that the server was started with
    generated: Instance | None = None  # the latest that can be made again, from a seed or a point of a sweep
    wanted: str = ""  # the id of an instance to open, once the browser has sent it
    mistake: str = ""  # why the editor's latest edit is not in use
    screen: Screen = field(default_factory=Screen)
    messages: list[str] = field(default_factory=list)  # shown above every page until dismissed
    clicks: list[Callable[[], object]] = field(default_factory=list)  # that are still to be acted on
    _is_passing_through: bool = False  # whether the latest edit made the equal of another of their instances

    @property
    def instance_key(self) -> str:
        """The key of the instance in use."""
        if self.instance in self.own:
            return self.instance.digest
        if name := name_of_sample(self.instance):
            return name
        if self.instance == self.given:
            return GIVEN
        return GENERATED if self.instance == self.generated else self.instance.digest

    def can_choose(self, key: str) -> bool:
        """Whether the menu has an instance with this key, other than the generated one."""
        return key in self.own.entries or key in sample_names() or (key == GIVEN and self.given is not None)

    def choose(self, key: str) -> None:
        """Open the instance that has this key, or wait for it if only the browser can have it."""
        held = {id: entry.instance for id, entry in self.own.entries.items()}
        held |= {GIVEN: self.given, GENERATED: self.generated}
        instance = sample(key) if key in sample_names() else held.get(key)
        if instance:
            self.open(instance)
        else:
            self.wanted, self.chosen, self.draft = key, True, secrets.token_hex(8)

    def receive(self, instance: Instance) -> None:
        """Take the instance that was waited for. If the address named it, its draft and settings go on."""
        if self.draft == FIRST_DRAFT:
            self.instance = instance  # first, or `use` would reset the address's settings
            self.use(instance)
        else:
            self.open(instance)

    def open(self, instance: Instance, generated: bool = False) -> None:
        """Replace the instance from outside the editor, and start a new draft."""
        self.draft, self.mistake, self.messages = secrets.token_hex(8), "", []
        self.use(instance, generated)

    def use(self, instance: Instance, generated: bool = False, made: int | None = None) -> None:
        """Make this the instance of every page, and one of the visitor's own unless it can be made again."""
        if generated and instance not in self.own:
            self.generated = instance
        if not self._can_be_made_again(instance):
            self.own.add(instance, made)
        if instance != self.instance:
            self.settings.reset_with(INSTANCE)
        self.instance, self.chosen, self.wanted, self._is_passing_through = instance, True, "", False

    def edit(self, instance: Instance) -> None:
        """Use an edited instance, which supersedes the version before it among the visitor's own.

        A drag can pass through another of their instances, and that one is left as it is.
        """
        before = None if self._is_passing_through else self.own.entries.get(self.instance.digest)
        was_there = instance in self.own
        if before:
            self.own.remove(before.id, "supersede")
        self.use(instance, made=before.made if before else None)
        self._is_passing_through = was_there

    def delete(self, ids: Collection[str]) -> None:
        """Delete some of the visitor's own instances. The default sample replaces one that is in use."""
        for id in ids:
            self.own.remove(id, "delete")
        if self.instance.digest in ids:
            self.open(self.given or sample(DEFAULT))

    def _can_be_made_again(self, instance: Instance) -> bool:
        return name_of_sample(instance) is not None or instance in (self.given, self.generated)
