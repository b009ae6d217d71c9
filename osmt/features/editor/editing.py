"""What the server knows of the editor's draft, and the earlier instance whose results stand beside it."""

from dataclasses import dataclass
from typing import Any

from osmt.features.editor import draft
from osmt.features.editor.what_if import same_numbers
from osmt.model.instance import Instance
from osmt.shell.visit import Visit
from osmt.support.errors import InstanceError, Problem


@dataclass
class Editing:
    """The state of the editor for one draft."""

    draft: str  # the visit's name for it
    earlier: Instance | None = None
    pinned: bool = False
    rounds_follow: bool = False  # whether the cell of the rounds was left empty
    last_computed: Instance | None = None  # only while results are computed on request
    revision: int | None = None  # rises with each edit
    step: int | None = None  # changes with each step of undo, such as one whole drag
    origin: str | None = None  # the opening from which the latest valid edit descends; see web/draft.js
    problems: tuple[Problem, ...] = ()

    def following(self, visit: Visit) -> "Editing":
        """Return the state for the visit's draft. Only a pin outlasts the opening of another instance."""
        if self.draft == visit.draft:
            return self
        return Editing(visit.draft, self.earlier if self.pinned else None, self.pinned)

    def edit(self, visit: Visit, edit: dict[str, Any]) -> None:
        """Judge the rows that the browser has sent, and use them if they are valid."""
        try:
            instance = draft.instance_of(edit["rows"])
        except InstanceError as error:
            self.problems = tuple(
                problem._replace(cause=_sentence(problem.cause)) for problem in error.problems
            )
        else:
            self.problems, self.rounds_follow = (), not edit["rows"]["rounds"].strip()
            if edit["step"] != self.step and not same_numbers(instance, visit.instance):
                self.step = edit["step"]
                self.earlier = self.earlier if self.pinned else self.last_computed or visit.instance
            self._use_edit(visit, instance, edit)
        self.revision, visit.mistake = edit["revision"], self.problems[0].cause if self.problems else ""

    def _use_edit(self, visit: Visit, instance: Instance, edit: dict[str, Any]) -> None:
        """Use a valid edit. Undo can lead back to what was open before, which supersedes nothing."""
        origin_in_use = self.origin or edit["originInUse"]  # before the first edit, only the browser knows
        self.origin = edit["origin"]
        if self.origin != origin_in_use:
            visit.use(instance)
        elif instance != visit.instance:
            visit.edit(instance)

    def pin(self, visit: Visit, pinned: bool) -> None:
        """Keep the earlier instance through further changes, or stop keeping it."""
        self.earlier, self.pinned = self.earlier or visit.instance, bool(pinned)

    def restore(self, visit: Visit) -> "Editing":
        """Open the earlier instance, and return the state for it."""
        if self.earlier is None:
            return self
        earlier = self.earlier if self.pinned else visit.instance
        visit.open(self.earlier)
        return Editing(visit.draft, earlier, self.pinned, self.rounds_follow)


def _sentence(cause: str) -> str:
    return cause[0].upper() + cause[1:]
