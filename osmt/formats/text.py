"""Text files: whatever encoding they came in, the readers get UTF-8."""

import codecs
import io
import re
from collections.abc import Iterator

from osmt.support.errors import InstanceError, quoted

MAX_ROWS = 2**20  # a spreadsheet's height; empty rows count, since they too take time
MAX_ROW_LENGTH = 200_000

# UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_NON_LATIN_PAGES = ["cp1251", "cp1253", "cp1255", "cp1256", "cp932", "gbk", "cp949", "cp950"]
# Three bytes in a row that are not UTF-8, or Japanese, where every second byte may be ASCII.
_NON_LATIN_WORD = re.compile("[\udc80-\udcff]{3}|([\udc81-\udc9f].){3}")
_SAMPLE_BYTES = 20_000
_ADVICE = "Save the file as UTF-8, or set the encoding (--encoding), such as cp1252, cp1251 or gbk."


def as_utf8(data: bytes, encoding: str | None) -> tuple[bytes, tuple[str, ...]]:
    """The text with no byte-order mark, and a remark if its encoding was a guess."""
    encoding = _marked_encoding(data) or encoding
    if encoding:
        return _recode(data, encoding), ()
    if b"\0\0" in data[:1000]:
        raise InstanceError("This is not a text file. Check that its extension matches its content.")
    try:
        data.decode()
    except UnicodeDecodeError as error:
        start = max(0, error.start - 30)
    else:
        return data, ()
    sample = data[start : start + _SAMPLE_BYTES]
    is_partly_utf8 = not (data[:start].isascii() and sample.decode(errors="ignore").isascii())
    guess = _guess_code_page(sample, is_partly_utf8)
    recoded = _recode(data, guess)
    example = re.findall(r'[^\r\n\t,;"]*[^\0-\x7f][^\r\n\t,;"]*', sample[:80].decode(guess, "replace"))[0]
    remark = f"The file is not UTF-8, so it was read as {guess}, which gives {quoted(example.strip())}."
    return recoded, (f"{remark} If that looks wrong, set the encoding (--encoding).",)


def lines(utf8: bytes) -> Iterator[str]:
    """Lines with their endings, one at a time, so that an oversized file is refused before it is all read."""
    stream = io.TextIOWrapper(io.BytesIO(utf8), encoding="utf-8", newline="")
    for number in range(1, MAX_ROWS + 1):
        line = stream.readline(MAX_ROW_LENGTH + 1)
        if not line:
            return
        if len(line) > MAX_ROW_LENGTH:
            raise InstanceError(f"Line {number:,} is too long; the limit is {MAX_ROW_LENGTH:,} characters.")
        yield line
    if stream.read(1):
        raise InstanceError(f"The file has too many lines; the limit is {MAX_ROWS:,}, empty ones included.")


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero half of each ASCII letter.
    if re.match(rb"([^\0]\0){4}", data):
        return "utf-16-le"
    return "utf-16-be" if re.match(rb"(\0[^\0]){4}", data) else None


def _guess_code_page(sample: bytes, is_partly_utf8: bool) -> str:
    """Western text has accents here and there; other scripts have whole words outside ASCII."""
    outside_utf8 = sample.decode(errors="surrogateescape")
    if not _NON_LATIN_WORD.search(outside_utf8):
        # A stray byte in UTF-8 is better reported by its line than allowed to garble every other name.
        return "utf-8" if is_partly_utf8 else "cp1252"
    from charset_normalizer import from_bytes

    # The last word may have been cut in the middle of a character.
    words = re.split(rb'[\s,;"]+', sample)[: -1 if len(sample) == _SAMPLE_BYTES else None]
    best = from_bytes(b" ".join(w for w in words if not w.isascii()), cp_isolation=_NON_LATIN_PAGES).best()
    return best.encoding if best else "cp1252"


def _recode(data: bytes, encoding: str) -> bytes:
    try:
        return data.decode(encoding).encode().removeprefix(codecs.BOM_UTF8)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InstanceError(f"Line {line:,} has a byte that is not {encoding} text. {_ADVICE}") from None
    except (LookupError, ValueError):
        raise InstanceError(f"{quoted(encoding)} is not a known text encoding. {_ADVICE}") from None
