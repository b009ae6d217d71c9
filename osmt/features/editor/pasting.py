"""What a pasted text means. The reader of files reads it, and web/paste.js writes the result into the draft.

The result is a block, whose cells go where the cursor is, or records, which find their rows by their names.
"""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from typing import Any

from osmt.formats.building import default_rounds
from osmt.formats.names import from_cell, quoted_list
from osmt.formats.notices import Notice, Refusal, refusal
from osmt.formats.numerals import shortest
from osmt.formats.options import Options
from osmt.formats.reading import instance_of, reading_of
from osmt.formats.roles import (
    EXTRA_COLUMNS,
    OWN_COLUMNS,
    ROLES,
    SIDES,
    has_no_role,
    roles_named_by,
    side_named_by,
)
from osmt.formats.sources.cells import Row, Table, as_text, is_filled, is_number
from osmt.formats.sources.content import Source, open_source
from osmt.formats.sources.delimited import text_table, text_tables
from osmt.formats.tables.findings import Findings
from osmt.formats.tables.layout import Layout
from osmt.formats.tables.numbers import Numbers
from osmt.formats.tables.proposal import Reading
from osmt.model.fields import TABLES
from osmt.model.instance import Instance
from osmt.model.stock import visits_in
from osmt.support import limits
from osmt.support.errors import InstanceError
from osmt.support.wording import counted

Json = dict[str, Any]

# For each of the editor's tables, the role of the column that fills each of its fields.
_ROLE_OF = {
    "offline": {"id": "offline", "timeout": "offline_timeout", "copies": "copies"},
    "online": {"id": "online", "rate": "rate", "timeout": "timeout"},
    "edges": {"p": "p", "w": "w"},
}


def read_paste(text: str, current: Instance, table: str | None = None, fields: Sequence[str] = ()) -> Json:
    """Read a paste, or refuse it. In a cell, it comes with that `table` and its `fields` from the cell on.

    The answer has `words` for the visitor, and either `fields` and a `block` of their texts, or `records`.
    """
    utf8 = text.rstrip("\r\n").encode(errors="replace")
    # A spreadsheet copies with tabs. Any other separator may be part of a name or a number.
    cells = next(filter(_side_listed_in, text_tables(utf8)), text_table(utf8, "\t"))
    first = _first_row(cells)
    named = {role for header in first for role in roles_named_by(header)}
    if not named.issuperset(SIDES) and len(cells.top) > 1:
        for each in [table] if table else SIDES:
            headed = _fields_under(first, each)
            if headed and "id" in headed:
                return _vertices(cells, each, headed)
            if headed and table:
                return _block(cells, each, headed, has_header=True)
    if side := _side_listed_in(cells):
        unknown = [header for header in first if not _fields_under([header], side)] or first
        raise refusal(f"A list of {ROLES[side].word}s has no column for {quoted_list(unknown)}.")
    if not table or (named.issuperset(SIDES) and len(cells.top) > 1):
        return _edges(open_source(utf8, "pasted", "utf-8"), current)
    # A header that we know only in part must not be written over the first row.
    if named and len(first) > 1 and len(cells.top) > 1 and all(first) and not any(map(is_number, first)):
        unknown = [header for header in first if not _fields_under([header], table)] or first
        raise refusal(f"This table has no column for {quoted_list(unknown)}. Paste without the header.")
    return _block(cells, table, fields, has_header=False)


def _first_row(cells: Table) -> list[str]:
    return [as_text(cell).strip()[:100] for cell in cells.top[0]] if cells.top else []


def _side_listed_in(cells: Table) -> str | None:
    """Find the side whose vertices a table lists: one header names it, and the others are known words."""
    headers = _first_row(cells)
    sides = [side for header in headers if (side := side_named_by(header))]
    are_known = all(len(each) > 1 and (roles_named_by(each) or has_no_role(each)) for each in headers)
    return sides[0] if len(sides) == 1 and len(headers) > 1 and len(cells.top) > 1 and are_known else None


def _fields_under(headers: Sequence[str], table: str) -> list[str] | None:
    """Give the field of a table that each header names, or None unless each names one of its own."""
    fields = []
    for header in headers:
        named = set(roles_named_by(header))
        if table == "offline" and "timeout" in named:
            named.add("offline_timeout")
        fields += [key for key, role in _ROLE_OF[table].items() if role in named][:1]
    return fields if len(set(fields)) == len(headers) else None


def _block(cells: Table, table: str, fields: Sequence[str], has_header: bool) -> Json:
    """Read cells for these fields. A faulty one stays as it is, for the editor to flag in its place."""
    rows: list[Row] = list(islice(cells.rows(), limits.MAX_EDGES + 2))
    if len(rows) > limits.MAX_EDGES + 1:
        raise refusal(f"There are too many rows; the limit is {limits.MAX_EDGES:,}.")
    headers = tuple(map(as_text, rows.pop(0))) if has_header else ("",) * len(fields)
    first_row = 2 if has_header else 1
    findings = Findings(Layout(cells, first_row - 1, first_row, headers))
    block = [[from_cell(as_text(cell)) for cell in row[: len(fields)]] or [""] for row in rows]

    position_of = {_ROLE_OF[table][field]: at for at, field in enumerate(fields) if field != "id"}
    columns = {role: [row[at] if at < len(row) else "" for row in block] for role, at in position_of.items()}
    numbers = Numbers(columns, lambda role, index: (first_row + index, position_of[role]), None, findings)
    for role, at in position_of.items():
        for row, value in zip(block, numbers.values(role), strict=True):
            if value is not None and not math.isnan(value):
                row[at] = _text(value)
    if questions := findings.questions():
        raise Refusal(questions)
    words = [notice.statement for notice in findings.notices]
    if any(is_filled(row[len(fields) :]) for row in rows):
        words.append("Some pasted columns fell outside the table, and were left out.")
    return {"fields": list(fields), "block": block, "words": " ".join(words)}


def _vertices(cells: Table, side: str, fields: Sequence[str]) -> Json:
    """Read a list of items or of buyer types, under a header that says which column has the names."""
    read = _block(cells, side, fields, has_header=True)
    records = [dict(zip(fields, row, strict=False)) for row in read["block"] if any(row)]
    words = f"Pasted {counted(len(records), ROLES[side].word)}. {read['words']}"
    return {"records": {side: [{"id": ""} | record for record in records]}, "words": words.strip()}


def _edges(source: Source, current: Instance) -> Json:
    """Read edges with their names, as a file is read, with only those values that it gives."""
    reading, read = _read_as_file(source, current)
    roles = reading.roles if reading else {}
    given = [field for field in ("p", "w") if _gives_edge_field(field, reading, read)]
    records: Json = {
        "edges": [
            {"offline": edge.offline, "online": edge.online}
            | {field: _text(getattr(edge, field)) for field in given}
            for edge in read.edges
        ]
    }
    for side in SIDES:
        rows = read.rows(side)
        records[side] = [{"id": row[0]} for row in rows]
        for at, field in enumerate(TABLES[side].fields):
            if at and (_ROLE_OF[side][field.key] in roles or any(row[at] != field.default for row in rows)):
                for record, row in zip(records[side], rows, strict=True):
                    record[field.key] = _text(row[at])
    records["periods"] = [
        {
            "name": period.name,
            "rounds": str(period.rounds),
            "rates": [[v, _text(visits)] for v, visits in visits_in(period).items()],
        }
        for period in read.periods
    ]
    if not read.periods and read.rounds != default_rounds(buyer.rate for buyer in read.online):
        records["rounds"] = str(read.rounds)
    notices = [each.statement if isinstance(each, Notice) else each for each in read.remarks]
    if len(given) < 2 and {edge[:2] for edge in read.edges} & {edge[:2] for edge in current.edges}:
        notices.append("Only new edges get 1 for what the paste lacks. The others keep their numbers.")
    if read.periods and current.edges and {v for v, _, _ in current.online} - {v for v, _, _ in read.online}:
        notices.append("The other buyer types come in none of these periods, until you give them visits.")
    return {"records": records, "words": " ".join([f"Pasted {counted(len(read.edges), 'edge')}.", *notices])}


def _gives_edge_field(field: str, reading: Reading | None, read: Instance) -> bool:
    """Tell whether a paste gives its edges' p or w, which the reader makes 1 where it does not."""
    if reading is None or field in reading.roles:
        return True
    return any(getattr(edge, field) != 1 for edge in read.edges)


def _read_as_file(source: Source, current: Instance) -> tuple[Reading | None, Instance]:
    """Read a source. With no header, its columns are those of the editor and of osmt's CSV.

    Those, and a matrix's sides, are swapped if the names show that they are the other way round.
    """

    def read_with(options: Options) -> tuple[Reading | None, Instance]:
        reading = reading_of(source, options)
        return reading, instance_of(source, reading, options)

    reading = reading_of(source, Options())
    if reading and not _has_header(reading):
        positions = range(1, max(len(reading.layout.headers), 2) + 1)
        usual = Options(columns=dict(zip(OWN_COLUMNS + EXTRA_COLUMNS, positions, strict=False)), header=False)
        swapped = replace(usual, columns={**usual.columns, "offline": 2, "online": 1})
    elif reading and reading.shape == "matrix":
        usual, swapped = Options(), Options(swap_sides=True)
    else:
        return reading, instance_of(source, reading, Options())
    found = [read_with(usual)]
    with suppress(InstanceError):
        found.append(read_with(swapped))
    return max(found, key=lambda each: _count_shared_names(each[1], current))


def _has_header(reading: Reading) -> bool:
    """Tell whether the first row is a header that we know, and no edge that only looks like one."""
    names_sides = {*SIDES} <= reading.roles.keys() | reading.rivals.keys()
    return bool(reading.layout.header_row) and (names_sides or reading.shape == "matrix")


def _count_shared_names(first: Instance, second: Instance) -> int:
    items = {item.id for item in first.offline} & {item.id for item in second.offline}
    types = {buyer.id for buyer in first.online} & {buyer.id for buyer in second.online}
    return len(items) + len(types)


def _text(value: float | None) -> str:
    return "" if value is None else str(shortest(float(value)))
