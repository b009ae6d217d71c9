"""What turns up while a table's rows are read: faults, which are all reported at once, and notices."""

import heapq
from collections import defaultdict

from osmt.formats.notices import FAULTS_LISTED, Kind, Notice, Refusal, Remedy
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
    "lone": ("has a single name, and gives no edge", "have a single name each, and give no edges"),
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
    """The faults and the notices of one table, gathered as its rows are read."""

    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self.notices: list[Notice] = []
        self.unheaded: set[int] = set()  # positions of the columns that have cells and no header
        self.unlisted = 0  # faults that were only counted, since enough come before them
        self._rows: dict[str, list[int]] = defaultdict(list)
        self._faults: dict[tuple[int, int], tuple[str, Remedy | None]] = {}

    def fault(self, row: int, position: int | None, cause: str, remedy: Remedy | None = None) -> None:
        """Record a cell's first fault. With no position, the fault is the whole row's."""
        self._faults.setdefault((row, -1 if position is None else position), (cause, remedy))

    def note_row(self, row: int, what: str) -> None:
        """Record something to be said of a row, by its key in `_OF_ROWS`."""
        self._rows[what].append(row)

    def refuse_if_faulty(self) -> None:
        """Raise a refusal that lists the first faults, if there are any."""
        if faults := [self._worded(*place) for place in heapq.nsmallest(FAULTS_LISTED, self._faults)]:
            raise Refusal(faults, len(self._faults) - len(faults) + self.unlisted)

    def questions(self) -> list[Notice]:
        """List the faults that an answer would settle."""
        return [
            self._worded(*place) for place, (_, remedy) in self._faults.items() if remedy and remedy.answers
        ]

    def about_rows(self) -> list[Notice]:
        """Word what was noted of the rows."""
        notices = []
        for what, rows in self._rows.items():
            of_one, of_several = _OF_ROWS[what]
            which = listed([str(row) for row in sorted(rows)], 6)
            statement = f"Rows {which} {of_several}." if len(rows) > 1 else f"Row {which} {of_one}."
            notices.append(Notice(statement, row=min(rows)))
        return notices

    def _worded(self, row: int, position: int) -> Notice:
        cause, remedy = self._faults[row, position]
        column = None if position < 0 else position
        kind: Kind = "question" if remedy and remedy.answers else "fault"
        return Notice(f"{self.layout.place(row, column)}: {cause}", remedy, kind, row, column)
