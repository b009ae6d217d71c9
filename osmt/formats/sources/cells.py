"""Rows of cells, whether they came from text, from a workbook or from JSON."""

from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from typing import NamedTuple

from osmt.formats.notices import Notice
from osmt.formats.numerals import readings, shortest
from osmt.support.errors import quoted

Cell = str | float
Row = Sequence[Cell]

TOP_ROWS = 300  # a table's layout is judged from these
_NOT_GIVEN = {"", "na", "n/a", "nan", "null", "none"}
_ERRORS = {"#N/A", "#REF!", "#NAME?", "#VALUE!", "#DIV/0!", "#NUM!", "#NULL!", "#SPILL!", "#CALC!"}


class Percent(str):
    """A number that a sheet shows as a percentage."""

    value: float

    def __new__(cls, value: float) -> "Percent":
        cell = super().__new__(cls, f"{Decimal(repr(value)).scaleb(2):f}%")
        cell.value = value
        return cell

    def __reduce__(self) -> tuple[type, tuple[float]]:
        return Percent, (self.value,)


class Uncomputed(str):
    """A formula that was saved without its result."""


class Table(NamedTuple):
    """One way to see a file as a table: a sheet of a workbook, or text split at one separator."""

    top: Sequence[Row]  # the first rows
    rows: Callable[[], Iterator[Row]]  # from row 1 at each call, empty rows included
    separator: str = ""
    sheet: str = ""
    notices: tuple[Notice, ...] = ()
    is_quoted: bool = False  # text that opens with a quote
    has_formats: bool = True  # whether a percentage can be told from a plain number

    def place(self, row: int) -> str:
        """Name a row at the start of a message."""
        return f"Sheet {quoted(self.sheet)}, row {row}" if self.sheet else f"Row {row}"


def as_text(cell: Cell) -> str:
    """Give a cell's text, or write its number as a sheet would show it."""
    return cell if isinstance(cell, str) else str(shortest(cell))


def word_in(cell: Cell) -> str:
    """Give a cell's text in the form in which special words are looked up."""
    return as_text(cell).strip().lower()


def is_filled(cells: Row) -> bool:
    """Tell whether any of the cells holds more than spaces."""
    return any(not isinstance(cell, str) or cell.strip() for cell in cells)


def is_blank(cell: Cell) -> bool:
    """Tell whether a cell is empty, or has a program's word for that, such as NA."""
    return word_in(cell) in _NOT_GIVEN


def is_number(cell: Cell) -> bool:
    """Tell whether a cell can be read as a number, under either decimal mark."""
    return not isinstance(cell, str) or bool(readings(cell))


def has_comment_mark(cell: Cell) -> bool:
    """Tell whether a cell starts as a comment does, or as the fence around a table in Markdown."""
    return isinstance(cell, str) and cell.lstrip().startswith(("#", "%", "```")) and cell not in _ERRORS


def mostly(test: Callable[[Cell], object], cells: Sequence[Cell]) -> bool:
    """Tell whether at least half of the cells pass. A slip or two must not change what a column is."""
    passed = sum(1 for cell in cells if test(cell))
    return 2 * passed >= len(cells) > 0


def spreadsheet_fault(cell: Cell) -> str | None:
    """Say why a cell cannot be read, if it holds an error or a formula with no result."""
    if isinstance(cell, Uncomputed):
        return (
            f"the formula {quoted(str(cell))} was not computed, and has no saved result. "
            "Open and save the workbook in a spreadsheet program."
        )
    return f"the cell holds a spreadsheet's error, {quoted(cell)}." if cell in _ERRORS else None
