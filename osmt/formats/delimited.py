"""CSV and TSV: text to rows, and rows to text."""

import csv
import io
from collections.abc import Iterable, Iterator
from functools import partial

from osmt.formats.names import to_cell
from osmt.formats.numerals import shortest
from osmt.formats.tables import Table
from osmt.formats.text import MAX_ROW_LENGTH, as_utf8, lines
from osmt.support.errors import InstanceError

_SEPARATORS = ",;\t|"


def text_tables(data: bytes, encoding: str | None) -> list[Table]:
    """One table for each separator; the header will show which is meant."""
    utf8, remarks = as_utf8(data, encoding)
    return [Table(partial(_rows, utf8, separator), separator, remarks=remarks) for separator in _SEPARATORS]


def table_csv(header: Iterable[object], rows: Iterable[Iterable[object]], separator: str = ",") -> bytes:
    """Any table as a file in which a spreadsheet will run no formula. None is an empty cell."""
    stream = io.StringIO()
    writer = csv.writer(stream, delimiter=separator)
    writer.writerow(map(_cell, header))
    writer.writerows(map(_cell, row) for row in rows)
    text = stream.getvalue()
    # Excel needs the byte-order mark to see UTF-8; scripts are better off without one.
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def _cell(value: object) -> object:
    if isinstance(value, str):
        return to_cell(value)
    return shortest(float(value)) if isinstance(value, float) else value


def _rows(utf8: bytes, separator: str) -> Iterator[list[str]]:
    row, length = 1, 0

    def bounded_lines() -> Iterator[str]:
        """Quotes let one row span any number of lines."""
        nonlocal length
        for line in lines(utf8):
            length += len(line)
            if length > MAX_ROW_LENGTH:
                raise csv.Error
            yield line

    try:
        # Unless it is strict, the reader lets one open quote swallow the rows below it.
        for cells in csv.reader(bounded_lines(), delimiter=separator, skipinitialspace=True, strict=True):
            yield cells
            row, length = row + 1, 0
    except csv.Error:
        raise InstanceError(
            f'Row {row}: a cell is far too long, or opens with a quote (") and does not end with one. '
            'Inside a quoted cell, write a quote twice ("").'
        ) from None
