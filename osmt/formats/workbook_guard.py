"""Sizes up a workbook before openpyxl, which is slow and trusts what an archive says about itself."""

import io
import re
import zipfile
from typing import NamedTuple

from osmt.formats.building import too_many
from osmt.formats.tables import HEADER_SEARCH_ROWS
from osmt.formats.text import MAX_ROWS
from osmt.support import limits
from osmt.support.errors import InstanceError

_MAX_UNPACKED_BYTES = 3 * limits.MAX_FILE_BYTES  # 200,000 edges take about 70 MB of XML
_MAX_PARTS = 2_000
_MAX_ROW_BYTES = 2**20
_MAX_SHARED_TEXT_TAGS = 8 * limits.MAX_EDGES
_MAX_OTHER_TAGS = 200_000

_NEEDED_PART = re.compile(r"(?!.*(calcChain|pivotCache|externalLink|comments)).*\.(xml|rels)")
_SHEET_DATA = re.compile(rb"<(\w{1,20}:|)sheetData\b")
_UNSAVED_RESULT = re.compile(rb"</f>(<v ?/>|<v></v>|</c>)")


class Unpacked(NamedTuple):
    archive: io.BytesIO  # the same workbook, uncompressed, so that no part can grow any more
    filled_rows: int  # of the longest sheet
    has_unsaved_results: bool


def unpack(data: bytes) -> Unpacked:
    if data.count(b"PK\x01\x02") > _MAX_PARTS:
        raise too_many("parts in the workbook", _MAX_PARTS)
    archive, filled_rows, has_unsaved_results = io.BytesIO(), 0, False
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(archive, "w") as target:
        entries = [entry for entry in source.infolist() if _NEEDED_PART.fullmatch(entry.filename)]
        if sum(entry.file_size for entry in entries) > _MAX_UNPACKED_BYTES:
            raise _too_large(f"unpacks to more than the limit of {_MAX_UNPACKED_BYTES // 2**20} MB")
        for entry in entries:
            xml = _read_part(source, entry)
            with target.open(entry.filename, "w") as copy:
                if sheet := _SHEET_DATA.search(xml, 0, _MAX_ROW_BYTES):
                    filled_rows = max(filled_rows, _count_filled_rows(xml, sheet[1]))
                    has_unsaved_results |= bool(_UNSAVED_RESULT.search(xml))
                    # On opening a sheet that states no size, openpyxl would read all of it.
                    copy.write(xml[: sheet.start()] + b'<%bdimension ref="A1"/>' % sheet[1])
                    copy.write(memoryview(xml)[sheet.start() :])
                else:
                    most = _MAX_SHARED_TEXT_TAGS if "sharedStrings" in entry.filename else _MAX_OTHER_TAGS
                    if xml.count(b"<") > most:
                        raise _too_large("has more text or formatting than the limit")
                    copy.write(xml)
    return Unpacked(archive, filled_rows, has_unsaved_results)


def _read_part(source: zipfile.ZipFile, entry: zipfile.ZipInfo) -> bytes:
    # Only these two methods, and only with a size given to read(), stop at the declared size.
    if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise zipfile.BadZipFile
    with source.open(entry) as part:
        return part.read(entry.file_size)


def _count_filled_rows(xml: bytes, prefix: bytes) -> int:
    opening, value_end, text_end = b"<%brow" % prefix, b"</%bv>" % prefix, b"</%bis>" % prefix
    if xml.count(opening) > MAX_ROWS:
        raise too_many("rows in a sheet", MAX_ROWS)
    filled = start = 0
    while start < len(xml):
        end = xml.find(opening, start + 1)
        end = len(xml) if end < 0 else end
        if end - start > _MAX_ROW_BYTES:
            raise _too_large("has a row that is longer than the limit")
        filled += xml.find(value_end, start, end) >= 0 or xml.find(text_end, start, end) >= 0
        if filled > limits.MAX_EDGES + HEADER_SEARCH_ROWS:
            raise too_many("rows of edges in a sheet", limits.MAX_EDGES)
        start = end
    return filled


def _too_large(cause: str) -> InstanceError:
    return InstanceError(f"The workbook {cause}. Save the edge list alone, or as CSV.")
