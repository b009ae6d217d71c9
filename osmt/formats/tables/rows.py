"""The rows of a table that hold data, whatever its shape."""

import math
import re
from collections.abc import Iterable, Iterator
from itertools import islice

from osmt.formats.names import from_cell
from osmt.formats.numerals import readings
from osmt.formats.sources.cells import Cell, Percent, Row, as_text, is_filled, is_marked, is_number
from osmt.formats.sources.delimited import SPACES
from osmt.formats.tables.findings import Findings
from osmt.formats.tables.layout import mostly
from osmt.formats.tables.roles import Reading
from osmt.support.errors import quoted

_ROUNDING = 0.005  # how far a total may be from the sum of its rounded parts


class Names(dict[Cell, str]):
    """The name in each cell. A file has many rows and few names, so each is worked out once."""

    def __missing__(self, cell: Cell) -> str:
        name = self[cell] = from_cell(as_text(cell))
        return name


def data_rows(reading: Reading, findings: Findings) -> Iterator[tuple[int, Row]]:
    """Each row's number and cells, at least as many as the table has columns."""
    layout = reading.layout
    width = len(layout.headers)
    unheaded = [
        at for at, header in enumerate(layout.headers) if not header and at not in reading.roles.values()
    ]
    for row, cells in enumerate(islice(layout.table.rows(), layout.first_row - 1, None), layout.first_row):
        if not is_filled(cells):
            continue
        if is_marked(cells[0]):
            if _is_comment(cells, reading):
                findings.note_row(row, "comment")
                continue
            if not layout.is_own:
                findings.note_row(row, "like a comment")
        if len(cells) < width:
            cells = [*cells, *[""] * (width - len(cells))]
        elif len(cells) > width and is_filled(cells[width:]):
            if layout.table.separator:  # this is what an unquoted 0,4 looks like
                findings.fault(row, None, _too_long(reading, len(cells)))
                continue
            findings.note_row(row, "side note")
        if unheaded and (
            filled := [at for at in unheaded if cells[at] != "" and is_filled(cells[at : at + 1])]
        ):
            findings.unheaded.update(filled)
            unheaded = [at for at in unheaded if at not in findings.unheaded]
        yield row, cells


def is_sum(total: Cell, parts: Iterable[Cell]) -> bool:
    values = [value for value in map(_rough_value, parts) if value is not None]
    value = _rough_value(total)
    return bool(values) and value is not None and math.isclose(value, sum(values), rel_tol=_ROUNDING)


def _rough_value(cell: Cell) -> float | None:
    if isinstance(cell, Percent):
        return cell.value
    return next(iter(readings(cell).values()), None) if isinstance(cell, str) else cell


def _is_comment(cells: Row, reading: Reading) -> bool:
    """'# desk' is a comment, but '#7' may be an item."""
    layout, text = reading.layout, as_text(cells[0]).strip()
    needed = [at for name, at in reading.roles.items() if name in ("offline", "online", "p", "w")]
    if is_filled(cells[len(layout.headers) :]) or not all(is_filled(cells[at : at + 1]) for at in needed):
        return True
    others = layout.column(0)
    if layout.is_own or (layout.table.separator != SPACES and all(map(is_marked, others))):
        return False
    is_spaced = re.match(r"[#%]+\s+\D", text) or (layout.table.separator == SPACES and not text.strip("#%"))
    return (
        bool(is_spaced) or text.lstrip("#% ") in others or (is_number(text[1:]) and mostly(is_number, others))
    )


def _too_long(reading: Reading, count: int) -> str:
    layout = reading.layout
    usual = "the header has" if layout.header_row else "most rows have"
    return (
        f"it has {count} cells, but {usual} {len(layout.headers)}. "
        f"Put quotes around any name or number that contains {quoted(layout.table.separator)}."
    )
