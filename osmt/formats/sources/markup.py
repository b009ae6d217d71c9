"""What the XML inside an .xlsx or an .ods says about its cells, beyond the values that calamine gives.

That is: percentages, leading zeros, formulas with no result, hidden rows, and the merged cells of an .ods.
"""

import posixpath
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import product
from typing import IO
from xml.etree import ElementTree
from xml.etree.ElementTree import Element
from zipfile import ZipFile

from osmt.formats.sources.cells import Cell, Percent, Uncomputed

Position = tuple[int, int]  # a row and a column, from 0
Range = tuple[Position, Position]  # its first and its last cell

_BUILT_IN_FORMATS = {"9": "0%", "10": "0.00%"}
_FLOAT_DIGITS = 15
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"


@dataclass
class Markup:
    """What one sheet's XML adds to its values."""

    cells: dict[Position, Cell] = field(default_factory=dict)  # those whose bare value would mislead
    merged: list[Range] = field(default_factory=list)
    hidden_rows: list[int] = field(default_factory=list)  # from 1


def xlsx_markup(archive: ZipFile) -> dict[str, Markup]:
    """Read the markup of each sheet of an .xlsx, by the sheet's name."""
    book = ElementTree.fromstring(archive.read("xl/workbook.xml"))
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    paths = {link.get("Id"): posixpath.join("/xl", link.get("Target", "")) for link in links}
    # Programs that cannot compute formulas store a 0, and ask the spreadsheet to compute on opening.
    is_stale = any(each.get("fullCalcOnLoad") in ("1", "true") for each in book.iterfind("{*}calcPr"))
    formats = _number_formats(archive)
    found = {}
    for sheet in book.iterfind("{*}sheets/{*}sheet"):
        link = next((value for key, value in sheet.items() if key.endswith("}id")), None)
        path = posixpath.normpath(paths.get(link, "/"))[1:]
        if path in archive.namelist():
            with archive.open(path) as xml:
                found[sheet.get("name", "")] = _xlsx_sheet(xml, formats, is_stale)
    return found


def ods_markup(archive: ZipFile) -> dict[str, Markup]:
    """Read the markup of each sheet of an .ods, by the sheet's name."""
    found, markup, rows = {}, Markup(), range(0)
    with archive.open("content.xml") as xml:
        for element in _finished_elements(xml, ("}table-row", "}table")):
            if element.tag == f"{_TABLE}table":
                found[element.get(f"{_TABLE}name", "")] = markup
                markup, rows = Markup(), range(0)
            else:
                rows = range(rows.stop, rows.stop + _ods_count(element, "rows-repeated"))
                _note_ods_row(element, rows, markup)
    return found


def _finished_elements(xml: IO[bytes], endings: tuple[str, ...]) -> Iterator[Element]:
    """Give the elements whose tags end so, and empty each afterwards, so that memory stays small."""
    for _, element in ElementTree.iterparse(xml):
        if element.tag.endswith(endings):
            yield element
            element.clear()


def _number_formats(archive: ZipFile) -> dict[str, str]:
    """Find the styles that show a percentage or leading zeros: "%" or the zeros, by the style's number."""
    if "xl/styles.xml" not in archive.namelist():
        return {}
    styles = ElementTree.fromstring(archive.read("xl/styles.xml"))
    own = {each.get("numFmtId", ""): each.get("formatCode", "") for each in styles.iterfind("{*}numFmts/*")}
    codes, found = _BUILT_IN_FORMATS | own, {}
    for number, style in enumerate(styles.iterfind("{*}cellXfs/*")):
        code = codes.get(style.get("numFmtId", ""), "")
        if "%" in re.sub(r'"[^"]*"|\\.', "", code):  # a quoted or escaped % is only a label
            found[str(number)] = "%"
        elif re.fullmatch("00+", code):
            found[str(number)] = code
    return found


def _xlsx_sheet(xml: IO[bytes], formats: dict[str, str], is_stale: bool) -> Markup:
    markup, number = Markup(), 0
    for row in _finished_elements(xml, ("}row",)):
        number = int(row.get("r", number + 1))
        namespace = row.tag.removesuffix("row")  # strict workbooks have one of their own
        if row.get("hidden") in ("1", "true") and len(row):
            markup.hidden_rows.append(number)
        for place, cell in enumerate(row):
            shown = _xlsx_cell(cell, namespace, formats.get(cell.get("s", ""), ""), is_stale)
            if shown is not None:
                reference = cell.get("r")
                markup.cells[number - 1, _column_number(reference) if reference else place] = shown
    return markup


def _xlsx_cell(cell: Element, namespace: str, number_format: str, is_stale: bool) -> Cell | None:
    """Give the cell as the sheet shows it, or None if its value says it all."""
    value, formula = cell.findtext(f"{namespace}v"), cell.findtext(f"{namespace}f")
    kind = cell.get("t", "n")
    if formula is not None:
        is_placeholder = is_stale and value in (None, "", "0")
        if is_placeholder or (not value and kind != "str"):
            return Uncomputed(f"={formula}")
    if kind != "n" or not value:
        return None
    if number_format == "%":
        return Percent(float(value))
    # The sheet shows 7 as 007; and a float would round a long number that is a name.
    if (number_format or len(value) > _FLOAT_DIGITS) and value.isdigit():
        return value.zfill(len(number_format))
    return None


def _column_number(reference: str) -> int:
    """Give the column of a reference such as AB12, from 0."""
    number = 0
    for letter in reference.rstrip("0123456789").upper():
        number = 26 * number + ord(letter) - ord("A") + 1
    return number - 1


def _note_ods_row(row: Element, rows: range, markup: Markup) -> None:
    """Add the markup of one element of an .ods, which stands for all of `rows`."""
    if row.get(f"{_TABLE}visibility", "visible") != "visible" and any(map(len, row)):
        markup.hidden_rows.extend(number + 1 for number in rows)
    columns = range(0)
    for cell in row:
        columns = range(columns.stop, columns.stop + _ods_count(cell, "columns-repeated"))
        down, across = _ods_count(cell, "rows-spanned"), _ods_count(cell, "columns-spanned")
        if down > 1 or across > 1:
            top, left = rows.start, columns.start
            markup.merged.append(((top, left), (top + down - 1, left + across - 1)))
        if (shown := _ods_cell(cell)) is not None:
            markup.cells.update(dict.fromkeys(product(rows, columns), shown))


def _ods_cell(cell: Element) -> Cell | None:
    """Give the cell as the sheet shows it, or None if its value says it all."""
    kind, formula = cell.get(f"{_OFFICE}value-type"), cell.get(f"{_TABLE}formula")
    if cell.get(f"{_CALC}value-type") == "error":
        return "#VALUE!"
    if formula is not None and kind is None:
        return Uncomputed(formula.removeprefix("of:"))
    return Percent(float(cell.get(f"{_OFFICE}value", "nan"))) if kind == "percentage" else None


def _ods_count(element: Element, what: str) -> int:
    """Give the number of rows or columns that an element spans, or for which it is repeated."""
    return max(int(element.get(f"{_TABLE}number-{what}", 1)), 1)
