"""Rows of cells, whether they came from text or from a workbook."""

from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from typing import NamedTuple

from osmt.formats.notices import Notice
from osmt.formats.numerals import readings, shortest
from osmt.support.errors import quoted

Cell = str | float
Row = Sequence[Cell]

TOP_ROWS = 300  # a table's layout is judged from these
_ERRORS = {"#N/A", "#REF!", "#NAME?", "#VALUE!", "#DIV/0!", "#NUM!", "#NULL!", "#SPILL!", "#CALC!"}


class Percent(str):
    """A number that a sheet shows as a percentage."""

    value: float

    def __new__(cls, value: float) -> "Percent":
        cell = super().__new__(cls, f"{Decimal(repr(value)).scaleb(2):f}%")
        cell.value = value
        return cell


class Uncomputed(str):
    """A formula that was saved without its result."""


class Table(NamedTuple):
    """One way to see a file as a table: a sheet of a workbook, or text split at one separator."""

    top: Sequence[Row]
    rows: Callable[[], Iterator[Row]]  # from row 1 at each call, empty rows included
    separator: str = ""
    sheet: str = ""
    notices: tuple[Notice, ...] = ()
    is_quoted: bool = False  # text that opens with a quote
    has_formats: bool = True  # whether a percentage can be told from a plain number
    filled_rows: int = 0  # where it is known without reading them

    def place(self, row: int) -> str:
        return f"Sheet {quoted(self.sheet)}, row {row}" if self.sheet else f"Row {row}"


def as_text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else str(shortest(cell))


def is_filled(cells: Row) -> bool:
    try:
        return bool("".join(cells).strip())  # type: ignore[arg-type]
    except TypeError:
        return True  # it holds a number


def is_number(cell: Cell) -> bool:
    return not isinstance(cell, str) or bool(readings(cell))


def is_marked(cell: Cell) -> bool:
    """Whether it starts as a comment does, or as the fence around a table that was copied from Markdown."""
    return isinstance(cell, str) and cell.lstrip().startswith(("#", "%", "```")) and cell not in _ERRORS


def spreadsheet_fault(cell: Cell) -> str | None:
    if isinstance(cell, Uncomputed):
        return (
            f"the formula {quoted(str(cell))} was not computed, and has no saved result. "
            "Open and save the workbook in a spreadsheet program."
        )
    return f"the cell holds a spreadsheet's error, {quoted(cell)}." if cell in _ERRORS else None
