"""Workbooks: each sheet as a table. Calamine gives the values, and markup.py adds what it leaves out.

A small workbook can describe billions of cells, and calamine aborts its process when it runs out of memory.
So the reading is done in a `Worker`, whose limits on memory and time guard every format alike.
"""

import io
import zipfile
import zlib
from contextlib import closing
from functools import partial
from typing import Any, NamedTuple
from xml.etree.ElementTree import ParseError

from osmt.formats.notices import Notice, one_line, own_failure, refusal
from osmt.formats.sources.cells import TOP_ROWS, Cell, Percent, Table
from osmt.formats.sources.markup import Markup, Range, ods_markup, xlsx_markup
from osmt.support import limits
from osmt.support.wording import counted, listed
from osmt.workers.worker import Stopped, Worker, WorkerFault

_ZIP, _COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_MAX_UNPACKED_BYTES = 3 * limits.MAX_FILE_BYTES  # 200,000 edges take about 70 MB of XML
_MAX_MEGABYTES = 1_000
_MAX_SECONDS = 60
_SMALLER = "Save the table alone, or as CSV."
_VALUES_ONLY = Notice(
    "In this kind of workbook, a formula with no result looks like an empty cell, and hidden rows are "
    "read too. Save it as .xlsx to have them pointed out."
)


class _Sheet(NamedTuple):
    """A sheet as the worker sends it back."""

    name: str
    is_visible: bool
    rows: list[list[Cell]]
    hidden_rows: list[int] | None  # None where the format shows us no markup


def is_workbook(data: bytes) -> bool:
    """Tell whether a file starts as a workbook does."""
    return data.startswith((_ZIP, _COMPOUND_FILE))


def sheet_tables(data: bytes) -> list[Table]:
    """Read a workbook's sheets. One that is hidden gets no `top`, so that it is used only when named."""
    try:
        with closing(Worker(_MAX_MEGABYTES, quiet=True)) as worker:
            sheets = worker.call(partial(_read_sheets, data), _MAX_SECONDS)
    except Stopped as error:
        raise refusal(
            f"The reader of workbooks {error} Its limit is {_MAX_MEGABYTES:,} MB of memory, which one "
            f"cell far from the table is enough to pass. {_SMALLER}"
        ) from error
    except WorkerFault as error:
        raise own_failure(str(error).strip().splitlines()[-1]) from error
    return [
        Table(
            rows[:TOP_ROWS] if is_visible else [],
            rows.__iter__,
            sheet=name,
            notices=_about_hidden_rows(hidden_rows),
            has_formats=hidden_rows is not None,
        )
        for name, is_visible, rows, hidden_rows in sheets
    ]


def _read_sheets(data: bytes) -> list[_Sheet]:
    """Read a workbook inside the worker, and refuse it for the errors that are known to be a file's."""
    import python_calamine as calamine

    about_files = (calamine.CalamineError, calamine.PasswordError, calamine.XmlError, calamine.ZipError)
    try:
        return _sheets_of(data)
    except (calamine.CalamineError, zipfile.BadZipFile, zlib.error, ParseError) as error:
        # Calamine's other subclasses say that we have called it wrongly.
        if isinstance(error, calamine.CalamineError) and type(error) not in about_files:
            raise
        raise refusal(
            f"The file cannot be opened as a workbook: {one_line(error)}. It may be damaged, protected by a "
            "password, past the limit of 100 million cells (empty ones included), or an archive of "
            f"something else. {_SMALLER}"
        ) from None


def _sheets_of(data: bytes) -> list[_Sheet]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    archive = zipfile.ZipFile(io.BytesIO(data)) if data.startswith(_ZIP) else None
    parts = {part.filename: part.file_size for part in archive.infolist()} if archive else {}
    if sum(parts.values()) > _MAX_UNPACKED_BYTES:
        raise refusal(
            f"The workbook unpacks to more than the limit of {_MAX_UNPACKED_BYTES // 2**20} MB. {_SMALLER}"
        )
    is_ods = "content.xml" in parts
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    markups: dict[str, Markup] = {}
    if archive and (is_ods or "xl/workbook.xml" in parts):
        markups = ods_markup(archive) if is_ods else xlsx_markup(archive)
    sheets = []
    for about in book.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        # Calamine raises if it is asked for the merged cells of an .ods, so its markup has those.
        sheet = book.get_sheet_by_name(about.name, load_merged_cells=not is_ods)
        rows: list[list[Any]] = sheet.to_python(skip_empty_area=False, preserve_errors=True)
        for cells in rows:
            cells[:] = map(_as_cell, cells)
        markup = markups.get(about.name)
        if markup:
            _overwrite(rows, markup.cells)
        _fill_merged(rows, markup.merged if markup and is_ods else sheet.merged_cell_ranges)
        is_visible = about.visible == SheetVisibleEnum.Visible
        sheets.append(_Sheet(about.name, is_visible, rows, markup.hidden_rows if markup else None))
    return sheets


def _as_cell(value: Any) -> Cell:
    """Turn a date, a truth value, a whole number or an error into its text."""
    if isinstance(value, str | float):
        return value
    return str(getattr(value, "value", value)).removesuffix(" 00:00:00")


def _overwrite(rows: list[list[Cell]], cells: dict[tuple[int, int], Cell]) -> None:
    """Put the cells in their places, which may lie beyond the last cell that has a value."""
    for (row, column), cell in cells.items():
        rows.extend([] for _ in range(row + 1 - len(rows)))
        rows[row].extend([""] * (column + 1 - len(rows[row])))
        rows[row][column] = cell


def _fill_merged(rows: list[list[Cell]], merged: list[Range]) -> None:
    """Copy each merged cell's value to the cells that it covers."""
    for (top, left), (bottom, right) in merged:
        if top < len(rows) and left < len(rows[top]):
            cell = rows[top][left]
            # A name holds for each row that it spans. Copied sideways, a title would look like a header.
            is_text = isinstance(cell, str) and not isinstance(cell, Percent)
            width = 1 if is_text else min(right + 1, len(rows[top])) - left
            for cells in rows[top : bottom + 1]:
                cells[left : left + width] = [cell] * width


def _about_hidden_rows(rows: list[int] | None) -> tuple[Notice, ...]:
    if rows is None:
        return (_VALUES_ONLY,)
    if not rows:
        return ()
    count, which = counted(len(rows), "row"), listed([str(row) for row in rows])
    return (Notice(f"The sheet hides or filters out {count} ({which}); hidden rows are read too."),)
