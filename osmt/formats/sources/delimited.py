"""Text as rows of cells."""

import csv
import re
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from itertools import chain, islice

from osmt.formats.notices import refusal
from osmt.formats.sources.cells import TOP_ROWS, Row, Table
from osmt.formats.sources.text import MAX_ROW_LENGTH, line_blocks, lines, require_few_lines
from osmt.support.errors import InstanceError

SPACES = " "
SEPARATORS = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars", "::": "'::'", SPACES: "spaces"}

_TOP_BYTES = 2**20
_WORD = re.compile(r'"((?>[^"]|"")*+)"(?!\S)|([^ \t\r\n]+)')
_END_COMMENT = re.compile(r"(?<=\S)[ \t]++# .*")


def text_tables(utf8: bytes) -> list[Table]:
    """One table for each separator; their top rows will show which is meant."""
    require_few_lines(utf8)
    head = utf8[:_TOP_BYTES]
    count = TOP_ROWS if head == utf8 else min(len(head.splitlines()), TOP_ROWS)
    tables = []
    for separator in SEPARATORS:
        rows = partial(_split_rows if separator in ("::", SPACES) else _csv_rows, utf8, separator)
        tables.append(Table(_top(rows(), count), rows, separator, is_quoted=utf8.startswith(b'"')))
    return tables


def _top(rows: Iterator[Row], count: int) -> list[Row]:
    top: list[Row] = []
    # The wrong separator can break the quoting. With the right one, the fault returns in the full reading.
    with suppress(InstanceError):
        top.extend(islice(rows, count))
    return top


def _split_rows(utf8: bytes, separator: str) -> Iterator[list[str]]:
    for line in lines(utf8):
        if separator != SPACES:
            yield line.rstrip("\r\n").split(separator)
        elif '"' in line or not line.isascii():
            yield [bare or inside.replace('""', '"') for inside, bare in _WORD.findall(line)]
        else:
            yield (_END_COMMENT.sub("", line) if "#" in line else line).split()


def _csv_rows(utf8: bytes, separator: str) -> Iterator[list[str]]:
    row = 1

    def bounded_blocks() -> Iterator[list[str]]:
        """Quotes let one row span any number of lines."""
        length = 0
        for block in line_blocks(utf8):
            first = row
            yield block
            if (length := length + sum(map(len, block)) if row == first else 0) > MAX_ROW_LENGTH:
                raise csv.Error

    text = chain.from_iterable(bounded_blocks())
    try:
        # Unless it is strict, the reader lets one open quote swallow the rows below it.
        for cells in csv.reader(text, delimiter=separator, skipinitialspace=True, strict=True):
            yield cells
            row += 1
    except csv.Error:
        raise refusal(
            f'Row {row}: a cell is far too long, or opens with a quote (") and does not end with one. '
            'Inside a quoted cell, write a quote twice ("").'
        ) from None
