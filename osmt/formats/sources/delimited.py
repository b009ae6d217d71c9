"""Text as rows of cells."""

import csv
import re
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from itertools import islice

from osmt.formats.notices import refusal
from osmt.formats.sources.cells import TOP_ROWS, Row, Table
from osmt.formats.sources.text import MAX_ROW_LENGTH, lines, require_few_lines
from osmt.support.errors import InstanceError

SPACES = " "
SEPARATORS = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars", "::": "'::'", SPACES: "spaces"}

_TOP_CELLS = 200_000
_WORD = re.compile(r'"((?:[^"]|"")*+)"(?!\S)|([^ \t\r\n]+)')


def text_tables(utf8: bytes) -> list[Table]:
    """One table for each separator; their top rows will show which is meant."""
    require_few_lines(utf8)
    tables = []
    for separator in SEPARATORS:
        rows = partial(_split_rows if separator in ("::", SPACES) else _csv_rows, utf8, separator)
        tables.append(Table(_top(rows()), rows, separator, is_quoted=utf8.startswith(b'"')))
    return tables


def _top(rows: Iterator[Row]) -> list[Row]:
    top, cells = [], 0
    # The wrong separator can break the quoting. With the right one, the fault returns in the full reading.
    with suppress(InstanceError):
        for row in islice(rows, TOP_ROWS):
            top.append(row)
            if (cells := cells + len(row)) > _TOP_CELLS:
                break
    return top


def _split_rows(utf8: bytes, separator: str) -> Iterator[list[str]]:
    for line in lines(utf8):
        if separator != SPACES:
            yield line.rstrip("\r\n").split(separator)
        elif line.isascii() and '"' not in line:
            yield line.split()
        else:
            yield [bare or inside.replace('""', '"') for inside, bare in _WORD.findall(line)]


def _csv_rows(utf8: bytes, separator: str) -> Iterator[list[str]]:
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
        raise refusal(
            f'Row {row}: a cell is far too long, or opens with a quote (") and does not end with one. '
            'Inside a quoted cell, write a quote twice ("").'
        ) from None
