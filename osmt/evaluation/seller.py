"""Calling a policy's Python definition, one buyer at a time."""

import inspect
import sys
from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache, partial
from types import FrameType
from typing import Any, NamedTuple

from osmt.evaluation.job import Job
from osmt.model.arrival import Arrival, BrokenRule, Move, Stall, send_off
from osmt.model.dice import Dice
from osmt.support.errors import InstanceError
from osmt.workers.user_code import described, place_of


class Source(NamedTuple):
    """The lines of a policy's definition, and where they stand."""

    file: str
    first_line: int
    lines: list[str]


class Interruption(BaseException):
    """What stops a policy from outside. It is no Exception, which the policy might catch."""


def source_of(definition: Any) -> Source | None:
    """Find a policy's source, or None where Python has kept none, as for code typed at its prompt."""
    code = inspect.unwrap(definition.func if isinstance(definition, partial) else definition)
    owner: Any = code if inspect.isroutine(code) or inspect.isclass(code) else type(code)
    if inspect.isclass(owner):  # show the class that serves the buyer, which may be a parent
        owner = next((parent for parent in owner.__mro__ if "__call__" in vars(parent)), owner)
    return _source(owner)


@lru_cache(64)  # to find a class, Python parses its whole file
def _source(code: Any) -> Source | None:
    # A notebook keeps the source of a class's methods, and not of the class.
    for candidate in (code, vars(code).get("__call__") if inspect.isclass(code) else None):
        try:
            lines, first_line = inspect.getsourcelines(candidate)  # type: ignore[arg-type]
            return Source(inspect.getfile(candidate), first_line, [line.rstrip() for line in lines])  # type: ignore[arg-type]
        except (OSError, TypeError):
            continue
    return None


class Seller:
    """A policy at its stall, ready to serve buyers.

    With `lines`, each move notes the line of the policy's source that made it.
    """

    def __init__(self, job: Job, lines: bool = False) -> None:
        self.policy = job.policy
        source = source_of(job.policy.definition) if lines else None
        self.stall = Stall(job.solution, partial(_line_in, source)) if source else Stall(job.solution)
        self._act = self._build(job)

    def serve(self, round: int, v: int) -> tuple[list[Move], list[Move]]:
        """Serve a buyer of type v, and return the policy's moves and the discards that it left to chance."""
        arrival = Arrival(self.stall, round, v)
        try:
            self._act(arrival)
        except (Exception, SystemExit) as error:
            raise self._failure(f"in round {round}", error) from error
        return send_off(arrival)

    def run(self, buyers: Iterable[int], dice: Dice) -> Iterator[list[Move]]:
        """Restock the stall, serve these buyers, and yield the moves of each round."""
        self.stall.restock(dice)
        for round, v in enumerate(buyers, 1):
            moves, pending = self.serve(round, v)
            yield moves + self.stall.toss_discards(pending) if pending else moves

    def _build(self, job: Job) -> Callable[[Arrival], Any]:
        """Return the function that serves one buyer, building it first if the policy is a class."""
        definition, instance = job.policy.definition, job.solution.instance
        if not inspect.isclass(definition.func if isinstance(definition, partial) else definition):
            return definition
        arguments = (instance, job.box) if job.policy.uses_box else (instance,)
        try:
            act = definition(*arguments, **(job.prepared.numbers if job.prepared else {}))
        except (Exception, SystemExit) as error:
            raise self._failure("when it was built with the instance", error) from error
        if not callable(act):
            raise InstanceError(f"The policy {job.policy.name} needs a method __call__(self, arrival).")
        return act

    def _failure(self, when: str, error: BaseException) -> InstanceError:
        """Word an error as the policy's failure. A built-in's own fault is ours, and is raised as it is."""
        name = self.policy.name
        if self.policy.built_in and not isinstance(error, InstanceError):
            raise error
        if isinstance(error, BrokenRule):
            return InstanceError(f"The policy {name} broke a rule {when}: {error}.{place_of(error)}")
        cause = error if self.policy.built_in else described(error)
        return InstanceError(f"The policy {name} failed {when}: {cause}")


def _line_in(source: Source) -> int | None:
    """Return the innermost line of this source that is being run now."""
    frame: FrameType | None = sys._getframe()
    line_numbers = range(source.first_line, source.first_line + len(source.lines))
    while frame:
        if frame.f_code.co_filename == source.file and frame.f_lineno in line_numbers:
            return frame.f_lineno
        frame = frame.f_back
    return None
