"""Text files: whatever encoding they came in, the readers get UTF-8."""

import codecs
import io
import re
from collections.abc import Iterator

from osmt.formats.notices import Notice, Remedy, refusal
from osmt.support.errors import quoted
from osmt.support.limits import MAX_ROWS

MAX_ROW_LENGTH = 200_000
CODE_PAGES = (*(f"cp{page}" for page in range(1250, 1257)), "cp932", "gb18030", "cp949", "cp950")

_UNICODE = ("ascii", "utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
_REMEDY = Remedy("Save the file as UTF-8, or set an encoding such as cp1252, cp1251 or gbk", "--encoding")


def as_utf8(data: bytes, encoding: str | None) -> tuple[bytes, tuple[Notice, ...]]:
    """Recode a file as UTF-8 with no byte-order mark, and give a notice if its encoding was a guess."""
    import chardet

    used = encoding
    if not used:
        allowed = _UNICODE + CODE_PAGES
        used = chardet.detect(data, max_bytes=len(data), include_encodings=allowed, compat_names=False)[
            "encoding"
        ]
    if not used:
        raise refusal(
            "This is no workbook, and it has bytes or control characters that are not text. "
            "Save the table as CSV or .xlsx."
        )
    try:
        text = data.decode(used)
        utf8 = text.encode().removeprefix(codecs.BOM_UTF8)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise refusal(f"Line {line:,} has a byte that is not {used} text.", _REMEDY) from None
    except (LookupError, UnicodeError):
        raise refusal(f"{quoted(used)} is not a known text encoding.", _REMEDY) from None
    if encoding or used in _UNICODE or text.isascii():
        return utf8, ()
    statement = (
        f"The file is not UTF-8, so it was read as {used}, which gives {quoted(_accented_cell(text))}."
    )
    return utf8, (Notice(statement, Remedy("If that looks wrong, set the encoding", "--encoding")),)


def require_few_lines(utf8: bytes) -> None:
    """Refuse text with more lines than a spreadsheet has rows."""
    if max(utf8.count(b"\n", 0, -1), utf8.count(b"\r", 0, -2)) >= MAX_ROWS:
        raise refusal(f"The file has too many lines; the limit is {MAX_ROWS:,}, empty ones included.")


def lines(utf8: bytes) -> Iterator[str]:
    """Give the lines with their endings, and refuse one that is too long before it is read in full."""
    stream = io.TextIOWrapper(io.BytesIO(utf8), encoding="utf-8", newline="")
    number = 0
    while line := stream.readline(MAX_ROW_LENGTH + 1):
        number += 1
        if len(line) > MAX_ROW_LENGTH:
            raise refusal(f"Line {number:,} is too long; the limit is {MAX_ROW_LENGTH:,} characters.")
        yield line


def _accented_cell(text: str) -> str:
    """Find the first cell that is not ASCII, by which the user can check a guessed encoding."""
    first = next(re.finditer(r"[^\0-\x7f]", text)).start()
    cells = re.split(r'[\r\n\t,;"]', text[max(0, first - 30) : first + 50])
    return next(cell.strip() for cell in cells if not cell.isascii())
