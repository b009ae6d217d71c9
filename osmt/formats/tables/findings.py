"""What turns up while a table's rows are read: faults, which are all reported at once, and notices."""

import heapq
from collections import defaultdict

from osmt.formats.notices import FAULTS_LISTED, Notice, Refusal, Remedy
from osmt.formats.tables.layout import Layout
from osmt.support.wording import listed

# What may be said of a row, for one row and for several.
_OF_ROWS = {
    "comment": ("is a comment, and was skipped", "are comments, and were skipped"),
    "header": ("repeats the header, and was skipped", "repeat the header, and were skipped"),
    "rule": ("is a ruled line, and was skipped", "are ruled lines, and were skipped"),
    "total": ("holds totals, and was skipped", "hold totals, and were skipped"),
    "end": ("marks the end, and was skipped", "mark the end, and were skipped"),
    "nameless": ("lacks a name, and was skipped", "lack a name, and were skipped"),
    "no visit": (
        "has no visit number, and is a visit by itself",
        "have no visit number, and are a visit each",
    ),
    "aside": (
        "has nothing in the columns used, and was skipped",
        "have nothing in the columns used, and were skipped",
    ),
    "side note": (
        "has cells beside the table, which were not used",
        "have cells beside the table, which were not used",
    ),
    "like a comment": ("starts as a comment does, but was read", "start as comments do, but were read"),
    "like a total": (
        "is named like a total but is no sum, and was read",
        "are named like totals but are no sums, and were read",
    ),
}


class Findings:
    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self.notices: list[Notice] = []
        self.unheaded: set[int] = set()  # positions of the columns that have cells and no header
        self.unlisted = 0  # faults that were only counted, since enough come before them
        self._rows: dict[str, list[int]] = defaultdict(list)
        self._faults: dict[tuple[int, int], tuple[str, Remedy | None]] = {}

    def fault(self, row: int, position: int | None, cause: str, remedy: Remedy | None = None) -> None:
        """A cell keeps its first fault. With no position, the fault is the whole row's."""
        self._faults.setdefault((row, -1 if position is None else position), (cause, remedy))

    def note_row(self, row: int, what: str) -> None:
        self._rows[what].append(row)

    def refuse_if_faulty(self) -> None:
        faults = []
        for row, position in heapq.nsmallest(FAULTS_LISTED, self._faults):
            (cause, remedy), column = self._faults[row, position], None if position < 0 else position
            faults.append(Notice(f"{self.layout.place(row, column)}: {cause}", remedy, "fault", row, column))
        if faults:
            raise Refusal(faults, len(self._faults) - len(faults) + self.unlisted)

    def about_rows(self) -> list[Notice]:
        notices = []
        for what, rows in self._rows.items():
            several = len(rows) > 1
            which = listed([str(row) for row in sorted(rows)], 6)
            notices.append(Notice(f"Row{'s' * several} {which} {_OF_ROWS[what][several]}.", row=min(rows)))
        return notices
