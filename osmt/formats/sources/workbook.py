"""Workbooks: each sheet as a table. Calamine gives the values; xlsx.py and ods.py add what it leaves out."""

import marshal
import re
import subprocess
import sys
import time
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import suppress
from functools import cache, partial
from pathlib import Path
from subprocess import PIPE
from typing import Any

import psutil

from osmt.formats.notices import Notice, Refusal, refusal
from osmt.formats.sources import archive, ods, xlsx
from osmt.formats.sources.archive import Markup
from osmt.formats.sources.cells import TOP_ROWS, Cell, Row, Table
from osmt.support.errors import InstanceError
from osmt.support.wording import counted, listed

_ZIP, _COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_WORKER = Path(__file__).with_name("sheet_values.py")
_WORKER_SECONDS = 60
_WORKER_BYTES = 400 * 2**20
_VALUES_ONLY = Notice(
    "In this kind of workbook, an error or a formula with no result looks like an empty cell, and hidden "
    "rows are read too. Save it as .xlsx to have them pointed out."
)


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _COMPOUND_FILE))


def sheet_tables(data: bytes) -> list[Table]:
    """A sheet that is hidden has no `top`, so that it is read only when asked for by name."""
    try:
        parts = archive.unpack(data) if data.startswith(_ZIP) else {}
        dialect = ods if "content.xml" in parts else xlsx
        markup = dialect.markup(parts)
    except InstanceError:
        raise
    except Exception as error:  # zipfile, zlib and expat each raise many kinds
        raise _unreadable() from error
    room = _WORKER_BYTES + 4 * sum(map(len, parts.values()))
    # A long sheet takes seconds to read, so its layout is judged, and a limit checked, from its top.
    shortened = dialect.shortened(parts)
    del parts
    tables = []
    for name, (is_visible, values, merged) in _values(shortened or data, room).items():
        known = markup.get(name, Markup({}, [], [], has_formats=False))
        top = _as_shown(values, known, merged)
        rows = partial(_all_rows, cache(partial(_whole_sheet, data, room, name, known)))
        tables.append(
            Table(
                top[:TOP_ROWS] if is_visible else [],
                rows if shortened else top.__iter__,
                sheet=name,
                notices=_hidden_rows(known.hidden_rows) if known.has_formats else (_VALUES_ONLY,),
                has_formats=known.has_formats,
                filled_rows=known.filled_rows,
            )
        )
    return tables


def _all_rows(sheet: Any) -> Iterator[Row]:
    return iter(sheet())


def _whole_sheet(data: bytes, room: int, name: str, markup: Markup) -> list[list[Cell]]:
    _, values, merged = _values(data, room, name)[name]
    return _as_shown(values, markup, merged)


def _values(data: bytes, room: int, *sheets: str) -> dict[str, Any]:
    """Calamine has no size guard, and a failed allocation aborts its process. So it gets one of its own."""
    command = [sys.executable, "-P", str(_WORKER), str(room)]
    with (
        subprocess.Popen(command, 0, stdin=PIPE, stdout=PIPE, stderr=PIPE) as worker,
        ThreadPoolExecutor(1) as pool,
    ):
        assert worker.stdout
        pid = int(worker.stdout.readline() or worker.pid)
        answer = pool.submit(worker.communicate, marshal.dumps((data, sheets)))
        is_too_large = _outgrows(pid, room, answer)
        values, errors = answer.result()
    if is_too_large or (worker.returncode and re.search(rb"(?i)memory|limit exceeded", errors)):
        raise archive.too_large("spreads over more cells than the limit, counting the empty ones between")
    if worker.returncode:
        raise _unreadable()
    return dict(marshal.loads(values))


def _outgrows(pid: int, room: int, answer: Future[Any]) -> bool:
    """Watches the worker, and ends it if it takes too much memory or time. This works on every system."""
    deadline = time.monotonic() + _WORKER_SECONDS
    with suppress(psutil.Error):  # it has ended
        worker = psutil.Process(pid)
        while wait([answer], timeout=0.01).not_done:
            is_too_large = worker.memory_info().rss > room
            if is_too_large or time.monotonic() > deadline:
                worker.kill()
                return is_too_large
    return False


def _as_shown(rows: list[list[Cell]], markup: Markup, merged: list[Any]) -> list[list[Cell]]:
    for (row, column), cell in markup.cells.items():
        if row < len(rows):
            rows[row] += [""] * (column + 1 - len(rows[row]))
            rows[row][column] = cell
    room = sum(map(len, rows))
    for (top, left), (bottom, right) in (*merged, *markup.merged):
        if top < len(rows) and left < len(rows[top]):
            cell = rows[top][left]
            # A name holds for each row that it spans. Copied sideways, a title would look like a header.
            right = left if isinstance(cell, str) else min(right, len(rows[top]) - 1)
            if (room := room - max(min(bottom + 1, len(rows)) - top, 0) * max(right - left + 1, 1)) < 0:
                raise _unreadable()  # the ranges overlap
            for cells in rows[top : bottom + 1]:
                cells[left : right + 1] = [cell] * (right - left + 1)
    return rows


def _hidden_rows(rows: list[int]) -> tuple[Notice, ...]:
    which = listed([str(row) for row in rows])
    statement = (
        f"The sheet hides or filters out {counted(len(rows), 'row')} ({which}); hidden rows are read too."
    )
    return (Notice(statement),) if rows else ()


def _unreadable() -> Refusal:
    return refusal(
        "The file cannot be opened as a workbook: it is damaged, protected by a password, past the limit of "
        "cells, or an archive of something else. Unpack it, or save it again as .xlsx or as CSV."
    )
