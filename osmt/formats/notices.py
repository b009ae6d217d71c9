"""What a reader has to say about a file, as data that each front end puts into its own words."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any, Literal, NamedTuple, Self

from osmt.support.errors import InstanceError, Problem
from osmt.support.wording import counted, shortened

FAULTS_LISTED = 20
ADJACENCY_LIST = (
    "This looks like an adjacency list, with several neighbours in a row, which osmt does not read. "
    "Save it with one edge a row, or as GraphML."
)

# "reading" is the one sentence on how a file was read; a "question" is a fault that a choice would settle.
Kind = Literal["reading", "note", "fault", "question"]


class Answer(NamedTuple):
    """One way to settle a question. The app draws it as a button."""

    label: str
    changes: Mapping[str, Any]  # the options that it sets; its columns add to those chosen before


class Remedy(NamedTuple):
    """What the user can do about a notice."""

    advice: str  # a sentence without its full stop
    flag: str  # how the command line follows it
    aside: str = ""  # more help for those who cannot see the file
    answers: tuple[Answer, ...] = ()

    def __str__(self) -> str:
        aside = f"; {self.aside}" if self.aside else ""
        return f"{self.advice} ({self.flag}){aside}."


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
    """A file's faults and questions, in the order of its rows. `more` counts those that are not listed."""

    def __init__(self, faults: Iterable[Notice], more: int = 0, problems: tuple[Problem, ...] = ()) -> None:
        ordered = sorted(faults, key=lambda fault: (fault.row or 0, fault.column or 0))
        self.faults = tuple(_without_repeated_remedies(ordered[:FAULTS_LISTED]))
        self.more = more + len(ordered) - len(self.faults)
        lines: list[str] = list(self.faults)
        if len(lines) > 1:
            lines.insert(0, f"There are {self.count_in_words}.")
        if self.more:
            lines.append(f"…and {self.more:,} more.")
        super().__init__("\n".join(lines), problems)

    @property
    def count(self) -> int:
        """The number of faults and questions, listed or not."""
        return len(self.faults) + self.more

    @property
    def count_in_words(self) -> str:
        """Such as "3 problems"."""
        are_questions = all(fault.kind == "question" for fault in self.faults)
        return counted(self.count, "question" if are_questions else "problem")

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return type(self), (self.faults, self.more, self.problems)


def refusal(statement: str, remedy: Remedy | None = None) -> Refusal:
    """Make the refusal of a file that has a single fault."""
    return Refusal([Notice(statement, remedy, "fault")])


def question(statement: str, remedy: Remedy | None = None) -> Notice:
    """Make the notice of something that could be read in several ways, and so stops the reading."""
    return Notice(statement, remedy, "question")


def too_many(noun: str, limit: int, remedy: Remedy | None = None) -> Refusal:
    """Make the refusal of a reader that stops at a limit, and so never learns the full count."""
    return refusal(f"There are too many {noun}; the limit is {limit:,}.", remedy)


def own_failure(cause: str) -> Refusal:
    """Make the report of an error that we did not expect. It must not pass for the user's mistake."""
    return refusal(
        f"osmt failed while reading this file, in a way that it did not expect: {one_line(cause)}. "
        "The fault may well be osmt's own, so please report it. Meanwhile, the same data as CSV may load."
    )


def one_line(message: object) -> str:
    """Fit a library's message into one of our sentences."""
    return shortened(" ".join(str(message).split()), 200).rstrip(".")


def _without_repeated_remedies(faults: Iterable[Notice]) -> Iterator[Notice]:
    given: list[Remedy | None] = []
    for fault in faults:
        remedy = None if fault.remedy in given else fault.remedy
        given.append(remedy)
        yield Notice(fault.statement, remedy, fault.kind, fault.row, fault.column)
