"""What .xlsx and .ods share: a zip of XML parts, which says more about a cell than its value."""

import io
import re
import zipfile
from typing import NamedTuple

from osmt.formats.notices import Refusal, refusal, too_many
from osmt.formats.sources.cells import Cell
from osmt.formats.sources.text import require_short_texts
from osmt.support import limits

_MAX_UNPACKED_BYTES = 3 * limits.MAX_FILE_BYTES  # 200,000 edges take about 70 MB of XML
_MAX_PARTS = 2_000
_NEEDED_PART = re.compile(r"(?!.*(calcChain|pivotCache|externalLink|comments)).*\.(xml|rels)|mimetype")

Position = tuple[int, int]  # a row and a column, from 0


class Markup(NamedTuple):
    """What a sheet's XML adds to its values."""

    cells: dict[Position, Cell]  # those whose bare value would mislead
    merged: list[tuple[Position, Position]]
    hidden_rows: list[int]  # from 1
    filled_rows: int = 0
    has_formats: bool = True


def unpack(data: bytes) -> dict[str, bytes]:
    if data.count(b"PK\x01\x02") > _MAX_PARTS:
        raise too_many("parts in the workbook", _MAX_PARTS)
    with zipfile.ZipFile(io.BytesIO(data)) as source:
        entries = [entry for entry in source.infolist() if _NEEDED_PART.fullmatch(entry.filename)]
        if sum(entry.file_size for entry in entries) > _MAX_UNPACKED_BYTES:
            raise too_large(f"unpacks to more than the limit of {_MAX_UNPACKED_BYTES // 2**20} MB")
        return {entry.filename: _read_part(source, entry) for entry in entries}


def pack(parts: dict[str, bytes]) -> bytes:
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as target:
        for name, part in parts.items():
            target.writestr(name, part)
    return stream.getvalue()


def too_large(cause: str) -> Refusal:
    return refusal(f"The workbook {cause}. Save the table alone, or as CSV.")


def _read_part(source: zipfile.ZipFile, entry: zipfile.ZipInfo) -> bytes:
    # Only these two methods, and only with a size given to read(), stop at the declared size.
    if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise zipfile.BadZipFile
    with source.open(entry) as part:
        xml = part.read(entry.file_size)
    require_short_texts(xml)
    return xml
