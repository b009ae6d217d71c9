"""A program that workbook.py runs: a workbook comes in, and its sheets' values go out. It imports no osmt."""

import gc
import io
import marshal
import os
import sys
import zipfile
from contextlib import suppress
from itertools import chain
from typing import Any

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

_PLAIN = {str, float}


def _plain(rows: list[list[Any]]) -> list[list[Any]]:
    """Only text and floats. Most sheets have nothing else, and are spared a copy."""
    if set(map(type, chain.from_iterable(rows))) <= _PLAIN:
        return rows
    return [[cell if type(cell) in _PLAIN else _as_text(cell) for cell in row] for row in rows]


def _as_text(value: Any) -> str:
    return str(value).removesuffix(" 00:00:00")


def main() -> None:
    sys.stdout.buffer.write(b"%d\n" % os.getpid())  # on Windows, what was started may be only a launcher
    sys.stdout.buffer.flush()
    with suppress(ImportError, ValueError, OSError):  # only Linux enforces these
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_DATA, (int(sys.argv[1]),) * 2)
    gc.disable()
    data, wanted = marshal.loads(sys.stdin.buffer.read())
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    is_ods = data.startswith(b"PK") and "content.xml" in zipfile.ZipFile(io.BytesIO(data)).namelist()
    knows_merges = not is_ods  # ods.py finds those
    sheets = {}
    for about in book.sheets_metadata:
        if about.typ == SheetTypeEnum.WorkSheet and (not wanted or about.name in wanted):
            sheet = book.get_sheet_by_name(about.name, load_merged_cells=knows_merges)
            sheets[about.name] = (
                about.visible == SheetVisibleEnum.Visible,
                _plain(sheet.to_python(skip_empty_area=False)),
                sheet.merged_cell_ranges if knows_merges else [],
            )
    sys.stdout.buffer.write(marshal.dumps(sheets, 2))


if __name__ == "__main__":
    main()
