"""Text files: whatever encoding they came in, the readers get UTF-8."""

import codecs
import io
import re
from collections.abc import Iterator
from itertools import chain

from osmt.formats.notices import Notice, Remedy, refusal
from osmt.formats.sources.code_pages import guess_code_page
from osmt.support.errors import quoted
from osmt.support.limits import MAX_ROWS

MAX_ROW_LENGTH = 200_000

# UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_SAMPLE_BYTES = 20_000
_LONGEST_XML_TEXT = 2**20
_BLOCK_LENGTH = 2**14
_DECLARED = re.compile(rb"""<\?xml[^>]{0,100}encoding=["'](?!(?i:utf))([\w-]+)""")
_TOO_MANY_LINES = f"The file has too many lines; the limit is {MAX_ROWS:,}, empty ones included."
_REMEDY = Remedy("Save the file as UTF-8, or set an encoding such as cp1252, cp1251 or gbk", "--encoding")


def as_utf8(data: bytes, encoding: str | None) -> tuple[bytes, tuple[Notice, ...]]:
    """The text with no byte-order mark, and a notice if its encoding was a guess."""
    encoding = _marked_encoding(data) or encoding
    if not encoding and (declared := _DECLARED.match(data)):
        encoding = declared[1].decode()
    if encoding:
        return _recode(data, encoding), ()
    if b"\0\0" in data[:1000]:
        raise refusal("This is neither text nor a workbook. Save the table as CSV or .xlsx.")
    try:
        data.decode()
    except UnicodeDecodeError as error:
        start = max(0, error.start - 30)
    else:
        return data, ()
    sample = data[start : start + _SAMPLE_BYTES]
    # Its last word may have been cut in the middle of a character.
    words = re.split(rb'[\s,;"|]+', sample)[: -1 if len(sample) == _SAMPLE_BYTES else None]
    guess = guess_code_page(
        b" ".join(word for word in words if not word.isascii()), not data[:start].isascii()
    )
    recoded = _recode(data, guess)
    cells = re.findall(r'[^\r\n\t,;"]*[^\0-\x7f][^\r\n\t,;"]*', sample[:80].decode(guess, "replace"))
    example = quoted("".join(cells[:1]).strip())
    statement = f"The file is not UTF-8, so it was read as {guess}, which gives {example}."
    return recoded, (Notice(statement, Remedy("If that looks wrong, set the encoding", "--encoding")),)


def require_few_lines(utf8: bytes) -> None:
    if max(utf8.count(b"\n", 0, -1), utf8.count(b"\r", 0, -2)) >= MAX_ROWS:
        raise refusal(_TOO_MANY_LINES)


def require_short_texts(xml: bytes) -> None:
    """A parser copies a text or a tag many times over, so a huge one is caught by its gap between tags."""
    starts = range(0, len(xml) - _LONGEST_XML_TEXT, _LONGEST_XML_TEXT)
    if any(xml.find(b"<", start, start + _LONGEST_XML_TEXT) < 0 for start in starts):
        raise refusal(
            f"The file holds a text that is far too long; the limit is {_LONGEST_XML_TEXT // 2**20} MB."
        )


def lines(utf8: bytes) -> Iterator[str]:
    return chain.from_iterable(line_blocks(utf8))


def line_blocks(utf8: bytes) -> Iterator[list[str]]:
    """Lines with their endings, a few at a time, so that an oversized file is refused before it is read."""
    stream, count = io.TextIOWrapper(io.BytesIO(utf8), encoding="utf-8", newline=""), 0
    while text := stream.read(_BLOCK_LENGTH):
        block = io.StringIO(text + stream.readline(MAX_ROW_LENGTH), newline="").readlines()
        count += len(block)
        if len(block[-1]) > MAX_ROW_LENGTH or (not block[-1].endswith(("\n", "\r")) and stream.read(1)):
            raise refusal(f"Line {count:,} is too long; the limit is {MAX_ROW_LENGTH:,} characters.")
        if count > MAX_ROWS + 1:
            raise refusal(_TOO_MANY_LINES)
        yield block


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero half of each ASCII letter.
    if re.match(rb"([^\0]\0){4}", data):
        return "utf-16-le"
    return "utf-16-be" if re.match(rb"(\0[^\0]){4}", data) else None


def _recode(data: bytes, encoding: str) -> bytes:
    try:
        return data.decode(encoding).encode().removeprefix(codecs.BOM_UTF8)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise refusal(f"Line {line:,} has a byte that is not {encoding} text.", _REMEDY) from None
    except (LookupError, ValueError):
        raise refusal(f"{quoted(encoding)} is not a known text encoding.", _REMEDY) from None
