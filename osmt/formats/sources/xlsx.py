"""The markup of an .xlsx: errors, formulas with no result, percentages, leading zeros and hidden rows.

A sheet's XML is searched, not parsed, since parsing in Python takes ten times as long as reading it as CSV.
"""

import posixpath
import re
from collections.abc import Iterator
from html import unescape
from itertools import islice
from typing import Any

from defusedxml import ElementTree

from osmt.formats.notices import too_many
from osmt.formats.sources import archive
from osmt.formats.sources.archive import Markup, Position
from osmt.formats.sources.cells import TOP_ROWS, Cell, Percent, Uncomputed
from osmt.support import limits

_MAX_SHARED_TEXT_TAGS = 8 * limits.MAX_EDGES
_MAX_FORMULAS = 2 * limits.MAX_ROWS
_MAX_OTHER_TAGS = 200_000
_BUILT_IN_FORMATS = {"9": "0%", "10": "0.00%"}
_SHEET_DATA = re.compile(rb"<(\w{1,20}:|)sheetData\b")
_ATTRIBUTE = re.compile(rb"""\s(\w+)=["']([^"']*)""")
_CELL = re.compile(
    rb"<(?:\w+:)?c(\s[^<>]*)>\s*(<(?:\w+:)?f\b[^<>]*>(?:([^<]*)</(?:\w+:)?f>)?)?\s*(?:<(?:\w+:)?v>([^<]*))?"
)


def markup(parts: dict[str, bytes]) -> dict[str, Markup]:
    """By sheet name. A workbook in a binary format has none that we can read."""
    for name, xml in parts.items():
        most = _MAX_SHARED_TEXT_TAGS if "sharedStrings" in name else _MAX_OTHER_TAGS
        if not _SHEET_DATA.search(xml, 0, 2**20) and xml.count(b"<") > most:
            raise archive.too_large("has more text or formatting than the limit")
    if "xl/workbook.xml" not in parts:
        return {}
    book = ElementTree.fromstring(parts["xl/workbook.xml"])
    links = ElementTree.fromstring(parts["xl/_rels/workbook.xml.rels"])
    paths = {link.get("Id"): posixpath.join("/xl", link.get("Target")) for link in links}
    # Programs that cannot compute formulas store a 0, and ask the spreadsheet to compute on opening.
    is_stale = any(each.get("fullCalcOnLoad") in ("1", "true") for each in book.iterfind("{*}calcPr"))
    formats = _telling_formats(parts.get("xl/styles.xml"))
    found = {}
    for sheet in book.iterfind("{*}sheets/{*}sheet"):
        [link] = (value for key, value in sheet.items() if key.endswith("}id"))
        xml = parts.get(posixpath.normpath(paths.pop(link))[1:], b"")
        if opening := _SHEET_DATA.search(xml, 0, 2**20):
            found[sheet.get("name")] = _sheet_markup(xml, opening[1], formats, is_stale)
    return found


def shortened(parts: dict[str, bytes]) -> bytes | None:
    """The same workbook with only the top rows of each sheet, or None if that is all that it has."""
    cut = {}
    for name, xml in parts.items():
        if opening := _SHEET_DATA.search(xml, 0, 2**20):
            rows = re.finditer(rb"<%brow\b" % opening[1], xml)
            if end := next(islice(rows, TOP_ROWS, None), None):
                cut[name] = xml[: end.start()] + xml[xml.rfind(b"</%bsheetData" % opening[1]) :]
    return archive.pack(parts | cut) if cut else None


def _telling_formats(styles: bytes | None) -> dict[bytes, str]:
    """The styles that show a percentage or leading zeros: by number, "%" or the zeros."""
    if styles is None:
        return {}
    root = ElementTree.fromstring(styles)
    codes = _BUILT_IN_FORMATS | {
        each.get("numFmtId"): each.get("formatCode", "") for each in root.iterfind("{*}numFmts/*")
    }
    found = {}
    for number, style in enumerate(root.iterfind("{*}cellXfs/*")):
        code = codes.get(style.get("numFmtId"), "")
        if "%" in re.sub(r'"[^"]*"|\\.', "", code):
            found[b"%d" % number] = "%"
        elif re.fullmatch("00+", code):
            found[b"%d" % number] = code
    return found


def _sheet_markup(xml: bytes, prefix: bytes, formats: dict[bytes, str], is_stale: bool) -> Markup:
    if xml.count(b"<%brow" % prefix) > limits.MAX_ROWS:
        raise too_many("rows in a sheet", limits.MAX_ROWS)
    if xml.count(b"<%bf" % prefix) > _MAX_FORMULAS:
        raise too_many("formulas in a sheet", _MAX_FORMULAS)
    # A formula needs a closer look only if its result is missing, or is 0.
    doubtful_formula = rb"<%bf(?=[ >])(?![^<>]*+>(?:[^<]*+</%bf>)?<%bv>(?:[^<0]|0[^<]))" % ((prefix,) * 3)
    signs = [doubtful_formula, rb' t="e"', rb"v>\d{16}"]
    if formats:
        signs.append(rb' s="(?:%b)"' % b"|".join(formats))
    cells = {}
    for tag in (tag for sign in signs for tag in _tags_around(xml, sign, b"<%bc " % prefix)):
        if match := _CELL.match(xml, tag):
            attributes = dict(_ATTRIBUTE.findall(match[1]))
            shown = _shown(
                match, attributes.get(b"t", b"n"), formats.get(attributes.get(b"s", b"")), is_stale
            )
            if shown is not None and b"r" in attributes:
                cells[_position(attributes[b"r"].decode())] = shown
    hidden = re.compile(rb'<%brow r="(\d+)"[^<>]* hidden="(?:1|true)"[^<>/]*>' % prefix)
    hidden_rows = [int(row) for row in hidden.findall(xml)] if b' hidden="' in xml else []
    last_cells = (b"</%bv></%bc></%brow>", b"</%bis></%bc></%brow>")
    return Markup(cells, [], hidden_rows, sum(xml.count(end % ((prefix,) * 3)) for end in last_cells))


def _tags_around(xml: bytes, sign: bytes, opening: bytes) -> Iterator[int]:
    for match in re.finditer(sign, xml):
        if (start := xml.rfind(opening, max(match.start() - 500, 0), match.end())) >= 0:
            yield start


def _shown(cell: Any, kind: bytes, number_format: str | None, is_stale: bool) -> Cell | None:
    _, has_formula, formula, value = cell.groups()
    if kind == b"e":
        return (value or b"#N/A").decode()
    if has_formula and ((is_stale and value == b"0") or (not value and (is_stale or kind != b"str"))):
        return Uncomputed("=" + unescape((formula or b"").decode()))
    if kind != b"n" or not value:
        return None
    if number_format == "%":
        return Percent(float(value))
    # The sheet shows 7 as 007; and a float would round a long number that is a name.
    return value.decode().zfill(len(number_format or "")) if value.isdigit() else None


def _position(reference: str) -> Position:
    letters, column = reference.rstrip("0123456789"), 0
    for letter in letters.upper():
        column = 26 * column + ord(letter) - ord("A") + 1
    row = int(reference[len(letters) :])
    if not (1 <= column <= limits.MAX_COLUMNS and row >= 1):
        raise ValueError(reference)
    return row - 1, column - 1
