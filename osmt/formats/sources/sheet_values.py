"""A program that workbook.py runs: a workbook comes in, and its sheets' values go out. It imports no osmt."""

import gc
import io
import marshal
import sys
from contextlib import suppress
from typing import Any

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum


def _plain(value: Any) -> str | float:
    return value if type(value) is float else str(value).removesuffix(" 00:00:00")


def main() -> None:
    with suppress(ImportError, ValueError, OSError):  # not every system has such limits
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_DATA, (int(sys.argv[1]),) * 2)
    gc.disable()
    data, wanted = marshal.loads(sys.stdin.buffer.read())
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    sheets = {}
    for about in book.sheets_metadata:
        if about.typ == SheetTypeEnum.WorkSheet and (not wanted or about.name in wanted):
            sheet = book.get_sheet_by_name(about.name)
            rows = [
                [cell if type(cell) is str else _plain(cell) for cell in row]
                for row in sheet.to_python(skip_empty_area=False)
            ]
            sheets[about.name] = (
                about.visible == SheetVisibleEnum.Visible,
                rows,
                sheet.merged_cell_ranges or [],
            )
    sys.stdout.buffer.write(marshal.dumps(sheets, 2))


if __name__ == "__main__":
    main()
