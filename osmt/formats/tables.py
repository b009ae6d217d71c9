"""Rows of cells, whether from text or a workbook, and the search for their header."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

from osmt.formats.columns import REQUIRED, Columns, candidates
from osmt.formats.numerals import shortest
from osmt.support.errors import InstanceError, quoted

Cell = str | float

HEADER_SEARCH_ROWS = 100
MAX_COLUMNS = 200
_HEADER_LENGTH = 100


class Table(NamedTuple):
    """One way to see a file as a table: a sheet of a workbook, or text split at one separator."""

    rows: Callable[[], Iterator[Sequence[Cell]]]  # from row 1 at each call, empty rows included
    separator: str = ""
    sheet: str = ""
    remarks: tuple[str, ...] = ()
    filled_rows: int = 0  # where it is known without reading them
    # Where reading is slow: a quick look at the texts of a column below a row. It may miss some.
    skim: Callable[[int, int], Iterable[str]] = lambda position, row: ()

    def place(self, row: int, header: str | None = None) -> str:
        start = f"Sheet {quoted(self.sheet)}, row" if self.sheet else "Row"
        return f"{start} {row}" if header is None else f"{start} {row}, column {quoted(header)}"


class Header(NamedTuple):
    table: Table
    row: int  # from 1
    positions: dict[str, int]  # of each column that has a header
    width: int
    filled_above: int

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(self.positions)


def find_header(tables: Sequence[Table], columns: Columns) -> Header:
    """The first of the rows that look most like the header of an edge list."""
    found = (header for table in tables for header in _top_rows(table))
    best = max(found, key=lambda header: _likeness(header, columns), default=None)
    if best is None:
        if tables and any(map(is_filled, tables[0].rows())):
            raise InstanceError(f"There is no header in the first {HEADER_SEARCH_ROWS} rows.")
        raise InstanceError("The file is empty.")
    return best


def as_text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else str(shortest(cell))


def is_filled(cells: Sequence[Cell]) -> bool:
    try:
        return bool("".join(cells).strip())  # type: ignore[arg-type]
    except TypeError:
        return True  # it holds a number


def _top_rows(table: Table) -> list[Header]:
    found: list[Header] = []
    # The wrong separator can break the quoting. With the right one, the fault returns in the full reading.
    with suppress(InstanceError):
        for row, cells in enumerate(islice(table.rows(), HEADER_SEARCH_ROWS), 1):
            if positions := _positions(cells):
                found.append(Header(table, row, positions, len(cells), len(found)))
    return found


def _positions(cells: Sequence[Cell]) -> dict[str, int]:
    positions: dict[str, int] = {}
    for position, cell in enumerate(cells[:MAX_COLUMNS]):
        if name := as_text(cell).strip()[:_HEADER_LENGTH]:
            positions[f"{name} (column {position + 1})" if name in positions else name] = position
    return positions


def _likeness(header: Header, columns: Columns) -> tuple[bool, int, int]:
    fields = candidates(header.names, columns)
    if all(field in fields for field in REQUIRED):
        return True, len(fields), 0
    # In an unknown language, a header is still the first wide row of words. One known word proves little.
    words = sum(name[0].isalpha() for name in header.positions)
    return False, len(fields) if len(fields) > 1 else 0, words
