"""The markup of an .ods: merged cells, errors, formulas with no result, percentages and hidden rows."""

import re
from html import unescape
from itertools import islice

from osmt.formats.notices import too_many
from osmt.formats.sources.archive import Markup, pack
from osmt.formats.sources.cells import TOP_ROWS, Cell, Percent, Uncomputed
from osmt.support import limits

_TAG = re.compile(rb"<table:(table|table-row|table-cell|covered-table-cell)(\s[^<>]*)?/?>")
_ATTRIBUTE = re.compile(rb'([\w:-]+)="([^"]*)"')
_SIGNS = (b"-spanned=", b"table:visibility=", b"table:formula=", b'"percentage"')
_ROW = re.compile(rb"<table:table-row[\s/>]")
_SHEET_END = b"</table:table>"
_FILLED_END = b"</text:p></table:table-cell></table:table-row>"
_MAX_MARKED = 2 * limits.MAX_ROWS


def markup(parts: dict[str, bytes]) -> dict[str, Markup]:
    """By sheet name."""
    content = parts["content.xml"]
    if content.count(b"<table:table-row") > limits.MAX_ROWS:
        raise too_many("rows in the workbook", limits.MAX_ROWS)
    # Walking the cells is slow, and most workbooks have nothing to find.
    tags = _TAG if any(sign in content for sign in _SIGNS) else re.compile(rb"<table:(table)(\s[^<>]*)>")
    found: dict[str, Markup] = {}
    sheet, rows, column = Markup({}, [], []), range(0), 0
    for tag in tags.finditer(content):
        given = dict(_ATTRIBUTE.findall(tag[2] or b""))
        if tag[1] == b"table":
            filled = content.count(_FILLED_END, tag.end(), content.find(_SHEET_END, tag.end()))
            sheet = found[unescape(given[b"table:name"].decode())] = Markup({}, [], [], filled)
            rows = range(0)
        elif tag[1] == b"table-row":
            rows, column = range(rows.stop, rows.stop + _count(given, b"rows-repeated")), 0
            if given.get(b"table:visibility", b"visible") != b"visible":
                sheet.hidden_rows.extend(row + 1 for row in rows[: limits.MAX_ROWS - len(sheet.hidden_rows)])
        else:
            columns = range(column, column + _count(given, b"columns-repeated"))
            down, across = _count(given, b"rows-spanned"), _count(given, b"columns-spanned")
            if down * across > 1:
                sheet.merged.append(((rows.start, column), (rows.start + down - 1, column + across - 1)))
            if (shown := _shown(given)) is not None:
                if (
                    len(sheet.cells) + len(rows) * len(columns) > _MAX_MARKED
                    or columns.stop > limits.MAX_COLUMNS
                ):
                    raise too_many("percentages and formulas in a sheet", _MAX_MARKED)
                sheet.cells.update({(row, place): shown for row in rows for place in columns})
            column = columns.stop
    return found


def shortened(parts: dict[str, bytes]) -> bytes | None:
    """The same workbook with only the top rows of each sheet, or None if that is all that it has."""
    content, tops, start = parts["content.xml"], [], 0
    while (end := content.find(_SHEET_END, start + 1)) > 0:
        cut = next(islice(_ROW.finditer(content, start, end), TOP_ROWS, None), None)
        tops.append(content[start : cut.start() if cut else end])
        start = end
    short = b"".join([*tops, content[start:]])
    return pack(parts | {"content.xml": short}) if len(short) < len(content) else None


def _count(given: dict[bytes, bytes], what: bytes) -> int:
    return max(int(given.get(b"table:number-" + what, 1)), 1)


def _shown(given: dict[bytes, bytes]) -> Cell | None:
    if given.get(b"calcext:value-type") == b"error":
        return "#VALUE!"
    if b"table:formula" in given and b"office:value-type" not in given:
        return Uncomputed(unescape(given[b"table:formula"].decode()).removeprefix("of:"))
    return (
        Percent(float(given[b"office:value"])) if given.get(b"office:value-type") == b"percentage" else None
    )
