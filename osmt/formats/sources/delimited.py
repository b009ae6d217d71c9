"""Text as rows of cells."""

import csv
import re
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from itertools import islice

from osmt.formats.notices import Refusal, refusal
from osmt.formats.sources.cells import TOP_ROWS, Row, Table
from osmt.formats.sources.text import MAX_ROW_LENGTH, lines, require_few_lines

SPACES = " "
SEPARATORS = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars", "::": "'::'", SPACES: "spaces"}

_TOP_BYTES = 2**20
_QUOTED_OR_BARE_WORD = re.compile(r'"((?>[^"]|"")*+)"(?!\S)|([^ \t\r\n]+)')
_END_COMMENT = re.compile(r"(?<=\S)[ \t]++# .*")


def text_tables(utf8: bytes) -> list[Table]:
    """Split the text at each possible separator. The tables' top rows will show which is meant."""
    require_few_lines(utf8)
    return [text_table(utf8, separator) for separator in SEPARATORS]


def text_table(utf8: bytes, separator: str) -> Table:
    """Split the text at one separator. Only the top rows are split now."""
    head = utf8[:_TOP_BYTES]
    count = TOP_ROWS if head == utf8 else min(len(head.splitlines()), TOP_ROWS)
    rows = partial(_split_rows if separator in ("::", SPACES) else _csv_rows, utf8, separator)
    top: list[Row] = []
    # The wrong separator can break the quoting. With the right one, the fault returns in the full reading.
    with suppress(Refusal):
        top.extend(islice(rows(), count))
    return Table(top, rows, separator, is_quoted=utf8.startswith(b'"'))


def _split_rows(utf8: bytes, separator: str) -> Iterator[list[str]]:
    """Split each line at '::' or at runs of spaces, neither of which the csv module can do."""
    for line in lines(utf8):
        if separator != SPACES:
            yield line.rstrip("\r\n").split(separator)
        elif '"' in line or not line.isascii():
            yield [bare or inside.replace('""', '"') for inside, bare in _QUOTED_OR_BARE_WORD.findall(line)]
        else:
            yield (_END_COMMENT.sub("", line) if "#" in line else line).split()


def _csv_rows(utf8: bytes, separator: str) -> Iterator[list[str]]:
    """Split the text as CSV, where quotes let a row span several lines."""
    row, row_length = 1, 0

    def lines_of_short_rows() -> Iterator[str]:
        nonlocal row_length
        for line in lines(utf8):
            row_length += len(line)
            if row_length > MAX_ROW_LENGTH:
                raise csv.Error
            yield line

    try:
        # Unless it is strict, the reader lets one open quote swallow the rows below it.
        for cells in csv.reader(
            lines_of_short_rows(), delimiter=separator, skipinitialspace=True, strict=True
        ):
            yield cells
            row, row_length = row + 1, 0
    except csv.Error:
        raise refusal(
            f'Row {row}: a cell is far too long, or opens with a quote (") and does not end with one. '
            'Inside a quoted cell, write a quote twice ("").'
        ) from None
