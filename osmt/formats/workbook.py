"""XLSX: each visible sheet as a table."""

import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from functools import partial
from itertools import islice
from typing import Any

from osmt.formats.tables import MAX_COLUMNS, Cell, Table
from osmt.formats.text import MAX_ROWS
from osmt.formats.workbook_guard import unpack
from osmt.support.errors import InstanceError, quoted

_UNSAVED_RESULTS = (
    "Some formulas have no saved result, and count as empty cells. "
    "Open and save the workbook in a spreadsheet program to compute them."
)


def sheet_tables(data: bytes) -> list[Table]:
    import openpyxl

    # Its warnings are about styles and extensions, which play no part here.
    warnings.filterwarnings("ignore", module="openpyxl")
    with _reporting_damage():
        unpacked = unpack(data)
        book = openpyxl.load_workbook(unpacked.archive, read_only=True, data_only=True, keep_links=False)
    sheets = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
    tables = []
    for sheet in sheets:
        sheet.reset_dimensions()  # some programs state too small a size, which would cut rows off
        remarks = [_UNSAVED_RESULTS] if unpacked.has_unsaved_results else []
        if len(sheets) > 1:
            remarks.append(f"Of the {len(sheets)} sheets, only {quoted(sheet.title)} was read.")
        rows, skim = partial(_rows, sheet), partial(_skim, sheet)
        tables.append(Table(rows, "", sheet.title, tuple(remarks), unpacked.filled_rows, skim))
    return tables


def _rows(sheet: Any) -> Iterator[list[Cell]]:
    with _reporting_damage():
        for cells in islice(sheet.iter_rows(), MAX_ROWS):
            yield [_value(cell) for cell in cells[:MAX_COLUMNS]]


def _skim(sheet: Any, position: int, row: int) -> list[str]:
    """Search the XML for one column's plain texts and whole numbers, far faster than openpyxl reads rows."""
    from openpyxl.utils import get_column_letter

    column = get_column_letter(position + 1).encode()
    cell = re.compile(rb'<c r="%b(\d+)"([^<>/]*)><(?:v>(\d+)</v|is><t>([^<&]*)</t)>' % column)
    with _reporting_damage(), sheet._get_source() as source:
        found = {match.group(2, 3, 4) for match in cell.finditer(source.read()) if int(match[1]) > row}
        return [
            sheet._shared_strings[int(number)] if b't="s"' in kind else (number or text).decode()
            for kind, number, text in found
        ]


def _value(cell: Any) -> Cell:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, float):
        return value
    if type(value) is int and set(cell.number_format) == {"0"}:
        return str(value).zfill(len(cell.number_format))  # the sheet shows 7 as 007
    if isinstance(value, datetime):
        return str(value).removesuffix(" 00:00:00")
    return str(value)


@contextmanager
def _reporting_damage() -> Iterator[None]:
    try:
        yield
    except InstanceError:
        raise
    except Exception as error:  # zipfile, zlib, expat and openpyxl each raise many kinds
        raise InstanceError(
            "The file cannot be opened as a workbook: it is damaged, protected by a password, or in another "
            "format. Save it again as .xlsx or as CSV."
        ) from error
