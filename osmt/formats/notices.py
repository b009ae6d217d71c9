"""What a reader has to say about a file, as data that each front end puts into its own words."""

from collections.abc import Iterable, Iterator
from typing import Literal, NamedTuple, Self

from osmt.support.errors import InstanceError, Problem

FAULTS_LISTED = 20
ADJACENCY_LIST = (
    "This looks like an adjacency list, with several neighbours in a row, which osmt does not read. "
    "Save it with one edge a row, or as GraphML."
)

# "reading" is the one sentence on how a file was read; a "question" is a fault that a choice would settle.
Kind = Literal["reading", "note", "fault", "question"]


class Remedy(NamedTuple):
    advice: str  # a sentence without its full stop
    flag: str  # how the command line follows it
    choices: str = ""  # for those who cannot see the file

    def __str__(self) -> str:
        return f"{self.advice} ({self.flag}){f'; {self.choices}' if self.choices else ''}."


class Notice(str):
    """A sentence for Python and the command line, which keeps the parts that it was made from."""

    statement: str
    remedy: Remedy | None
    kind: Kind
    row: int | None  # the file's own, from 1
    column: int | None  # from 0

    def __new__(
        cls,
        statement: str,
        remedy: Remedy | None = None,
        kind: Kind = "note",
        row: int | None = None,
        column: int | None = None,
    ) -> Self:
        notice = super().__new__(cls, f"{statement} {remedy}" if remedy else statement)
        notice.statement, notice.remedy, notice.kind = statement, remedy, kind
        notice.row, notice.column = row, column
        return notice


class Refusal(InstanceError):
    """Every fault of a file, in the order of its rows. `more` counts those that are not listed."""

    def __init__(self, faults: Iterable[Notice], more: int = 0, problems: tuple[Problem, ...] = ()) -> None:
        ordered = sorted(faults, key=lambda fault: (fault.row or 0, fault.column or 0))
        self.faults = tuple(_advising_once(ordered[:FAULTS_LISTED]))
        self.more = more + len(ordered) - len(self.faults)
        lines: list[str] = list(self.faults)
        if len(lines) > 1:
            lines.insert(0, f"There are {len(lines) + self.more:,} problems.")
        super().__init__("\n".join([*lines, f"…and {self.more:,} more."] if self.more else lines), problems)

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return type(self), (self.faults, self.more, self.problems)


def refusal(statement: str, remedy: Remedy | None = None, kind: Kind = "fault") -> Refusal:
    return Refusal([Notice(statement, remedy, kind)])


def too_many(noun: str, limit: int, remedy: Remedy | None = None) -> Refusal:
    """For a reader that stops at a limit, and so never learns the full count."""
    return refusal(f"There are too many {noun}; the limit is {limit:,}.", remedy)


def _advising_once(faults: Iterable[Notice]) -> Iterator[Notice]:
    given = set()
    for fault in faults:
        remedy = None if fault.remedy in given else fault.remedy
        given.add(remedy)
        yield Notice(fault.statement, remedy, fault.kind, fault.row, fault.column)
