"""The markup of an .ods: merged cells, errors, formulas with no result, percentages and hidden rows."""

import re
from html import unescape

from osmt.formats.notices import too_many
from osmt.formats.sources.archive import Markup
from osmt.formats.sources.cells import Cell, Percent, Uncomputed
from osmt.support import limits

_TAG = re.compile(rb"<table:(table|table-row|table-cell|covered-table-cell)(\s[^<>]*)?/?>")
_ATTRIBUTE = re.compile(rb'([\w:-]+)="([^"]*)"')
_SIGNS = (b"-spanned=", b"table:visibility=", b"table:formula=", b'"percentage"')
_MAX_MARKED = 2 * limits.MAX_ROWS


def markup(content: bytes) -> dict[str, Markup]:
    """By sheet name."""
    if content.count(b"<table:table-row") > limits.MAX_ROWS:
        raise too_many("rows in the workbook", limits.MAX_ROWS)
    # Walking the cells is slow, and most workbooks have nothing to find.
    tags = _TAG if any(sign in content for sign in _SIGNS) else re.compile(rb"<table:(table)(\s[^<>]*)>")
    found: dict[str, Markup] = {}
    sheet, rows, column = Markup({}, [], []), range(0), 0
    for tag in tags.finditer(content):
        given = dict(_ATTRIBUTE.findall(tag[2] or b""))
        if tag[1] == b"table":
            sheet = found[unescape(given[b"table:name"].decode())] = Markup({}, [], [])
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
