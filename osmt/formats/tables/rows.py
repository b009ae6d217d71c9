"""The rows of a table that hold data, whatever its shape."""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from operator import itemgetter

from osmt.formats.names import from_cell
from osmt.formats.numerals import readings
from osmt.formats.roles import OWN_COLUMNS
from osmt.formats.sources.cells import Cell, Percent, Row, as_text, has_comment_mark, is_filled, is_number
from osmt.formats.sources.delimited import SPACES
from osmt.formats.tables.findings import Findings
from osmt.formats.tables.proposal import Reading
from osmt.support.errors import quoted

_ROUNDING = 0.005  # how far a total may be from the sum of its rounded parts
_BATCH_CELLS = 2_500


class Names(dict[Cell, str]):
    """The name in each cell. A file has many rows and few names, so each is worked out once."""

    def __missing__(self, cell: Cell) -> str:
        name = self[cell] = from_cell(as_text(cell))
        return name


def data_batches(reading: Reading, findings: Findings) -> Iterator[tuple[Sequence[int], Sequence[Row]]]:
    """Give the rows below the header in batches, with their numbers.

    Each has at least as many cells as the table has columns, and may be empty. Comments are left out.
    """
    layout = reading.layout
    width, start = len(layout.headers), layout.first_row
    unheaded = {at for at, header in enumerate(layout.headers) if not header} - {*reading.roles.values()}
    rows = islice(layout.table.rows(), start - 1, None)
    while batch := list(islice(rows, 1 + _BATCH_CELLS // width)):
        numbers: Sequence[int] = range(start, start + len(batch))
        start += len(batch)
        # A log has a million rows, so a batch is gone through one by one only if something in it is odd.
        if set(map(len, batch)) != {width} or _has_marks(column_of(batch, 0)):
            kept = {
                row: _tidied(row, cells, reading, findings) for row, cells in zip(numbers, batch, strict=True)
            }
            numbers, batch = [row for row in kept if kept[row]], list(filter(None, kept.values()))
        findings.unheaded |= {at for at in unheaded - findings.unheaded if is_filled(column_of(batch, at))}
        yield numbers, batch


def column_of(rows: Sequence[Row], position: int) -> list[Cell]:
    return list(map(itemgetter(position), rows))


def sum_of(cells: Iterable[Cell]) -> float | None:
    """Add up the cells that are numbers, or give None if none is."""
    values = [value for value in map(rough_value, cells) if value is not None]
    return sum(values) if values else None


def is_sum(total: Cell, expected: float | None) -> bool:
    """Tell whether a cell holds the expected total, give or take rounding."""
    value = rough_value(total)
    return value is not None and expected is not None and math.isclose(value, expected, rel_tol=_ROUNDING)


def _has_marks(cells: Sequence[Cell]) -> bool:
    text = "".join([cell for cell in cells if isinstance(cell, str)])
    return any(mark in text for mark in "#%`")


def _tidied(row: int, cells: Row, reading: Reading, findings: Findings) -> Row:
    """Pad a row to the table's width, or give no cells if it is to be left out."""
    layout, width = reading.layout, len(reading.layout.headers)
    if not is_filled(cells):
        return ()
    if has_comment_mark(cells[0]):
        if _is_comment(cells, reading):
            findings.note_row(row, "comment")
            return ()
        if not layout.is_own:
            findings.note_row(row, "like a comment")
    if is_filled(cells[width:]):
        if layout.table.separator:  # this is what an unquoted 0,4 looks like
            findings.fault(row, None, _too_long(reading, len(cells)))
            return ()
        findings.note_row(row, "side note")
    return [*cells, *[""] * (width - len(cells))]


def rough_value(cell: Cell) -> float | None:
    """Give a cell's number under the first decimal mark that fits, for telling what the cell is."""
    if isinstance(cell, Percent):
        return cell.value
    return next(iter(readings(cell).values()), None) if isinstance(cell, str) else cell


def _is_comment(cells: Row, reading: Reading) -> bool:
    """Tell whether a row that starts with # or % is a comment. '# desk' is, but '#7' may be an item."""
    layout, text = reading.layout, as_text(cells[0]).strip()
    needed = [at for name, at in reading.roles.items() if name in ("offline", "online", "p", "w")]
    if reading.shape == "matrix" and len(cells) == 1:
        return True
    if layout.is_own and len(cells) == len(layout.headers) and is_filled(cells[len(OWN_COLUMNS) :]):
        return False  # it may be an item with no edges
    if is_filled(cells[len(layout.headers) :]) or not all(is_filled(cells[at : at + 1]) for at in needed):
        return True
    others = layout.column(0)
    if layout.is_own or (layout.table.separator != SPACES and all(map(has_comment_mark, others))):
        return False
    # Only where spaces separate is '% off' likelier a comment than a name.
    is_spaced = re.match(r"#+\s+\D", text) or (layout.table.separator == SPACES and not text.strip("#%"))
    # Among many plain numbers, '#7' is a row that was commented out.
    are_numbered = all(map(is_number, others)) and (len(set(others)) > 2 or not layout.header_row)
    return bool(is_spaced) or text.lstrip("#% ") in others or (is_number(text[1:]) and are_numbered)


def _too_long(reading: Reading, count: int) -> str:
    """Word the fault of a row with too many cells."""
    layout = reading.layout
    usual = "the header has" if layout.header_row else "most rows have"
    return (
        f"it has {count} cells, but {usual} {len(layout.headers)}. "
        f"Put quotes around any name or number that contains {quoted(layout.table.separator)}."
    )
