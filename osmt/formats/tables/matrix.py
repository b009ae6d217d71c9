"""A matrix: a row for each vertex of one side, a column for each of the other, and the edges in its cells."""

from itertools import chain, compress, starmap
from typing import NamedTuple

from osmt.formats.building import MOST_OF, Parts
from osmt.formats.names import look_alikes
from osmt.formats.notices import Notice, refusal, too_many
from osmt.formats.options import FIELDS, Options, other_side
from osmt.formats.sources.cells import Cell, is_filled, spreadsheet_fault
from osmt.formats.tables.findings import Findings
from osmt.formats.tables.numbers import Numbers
from osmt.formats.tables.roles import Reading
from osmt.formats.tables.rows import Names, data_batches, is_sum, sum_of
from osmt.formats.tables.vocabulary import MARKS, NO_NAME, NOT_GIVEN, is_surely_total, is_total, word_in
from osmt.model.validation import name_fault
from osmt.support import limits
from osmt.support.errors import quoted

_NUMBERED = {"offline": "item", "online": "type"}


class _Entry(NamedTuple):
    row: int
    column: int
    cell: Cell


def read_matrix(reading: Reading, options: Options) -> Parts:
    findings = Findings(reading.layout)
    _require_few_columns(reading)
    row_names, entries = _rows_and_entries(reading, findings)
    if not row_names:
        findings.refuse_if_faulty()
        raise refusal(f"There are no rows below the header in row {reading.layout.header_row}.")
    column_names = _column_names(reading, {entry.column for entry in entries})
    entries = _without_totals(entries, row_names, column_names, findings)
    entries = _without_nameless(entries, row_names, column_names, findings)
    row_side, column_side = reading.row_side, other_side(reading.row_side)
    for side, names in ((row_side, row_names), (column_side, column_names)):
        _check_names(side, names, findings, are_rows=side == row_side)
    cells = [entry.cell for entry in entries]
    # Among numbers, an x is as likely to forbid a pair, and is refused.
    if are_marks := all(word_in(cell) in MARKS for cell in set(cells)):
        cells = [1.0] * len(cells)
    numbers = Numbers(
        {"p": cells, "w": cells}, lambda _, index: entries[index][:2], options.decimal, findings
    )
    field = options.cells or ("p" if numbers.are_chances("p") else "w")
    values = numbers.values(field)
    findings.refuse_if_faulty()
    edges = []
    for (row, column, _), value in zip(entries, values, strict=True):
        ends = {row_side: row_names[row], column_side: column_names[column]}
        if value:
            edges.append((ends["offline"], ends["online"], *((value, 1.0) if field == "p" else (1.0, value))))
    sides = {row_side: row_names.values(), column_side: column_names.values()}
    notices = [
        _in_words(reading, None if are_marks else field),
        *reading.layout.notices,
        *findings.about_rows(),
        *findings.notices,
    ]
    notices += [notice for side, names in sides.items() for notice in look_alikes(FIELDS[side], names)]
    return Parts(
        [(u, None) for u in sides["offline"]], [(v, 1.0, None) for v in sides["online"]], edges, notices
    )


def _require_few_columns(reading: Reading) -> None:
    side, names = other_side(reading.row_side), _column_names(reading, set()).values()
    if sum(not _is_margin(name) for name in names) > MOST_OF[side]:
        raise too_many(f"{FIELDS[side]}s", MOST_OF[side])


def _is_margin(name: str) -> bool:
    return is_total(name) or name == "All"  # as pandas calls it


def _rows_and_entries(reading: Reading, findings: Findings) -> tuple[dict[int, str], list[_Entry]]:
    side, start, headers = reading.row_side, reading.first_value_column, reading.layout.headers
    name_in, names, entries = Names(), dict[int, str](), list[_Entry]()
    for row, cells in chain.from_iterable(starmap(zip, data_batches(reading, findings))):
        if not is_filled(cells):
            continue
        if reading.layout.header_row and tuple(cells) == headers:
            findings.note_row(row, "header")
            continue
        names[row] = name_in[cells[start - 1]] if reading.roles else f"{_NUMBERED[side]} {len(names) + 1}"
        values = cells[start : len(headers)]
        if edges := set(filter(_may_be_edge, set(values))):
            columns = compress(range(start, len(headers)), map(edges.__contains__, values))
            entries += [_Entry(row, column, cells[column]) for column in columns]
        # One row and one column may yet turn out to be totals.
        if len(names) > MOST_OF[side] + 1:
            raise too_many(f"{FIELDS[side]}s", MOST_OF[side])
        if len(entries) > limits.MAX_EDGES + len(names) + len(headers):
            raise too_many("edges", limits.MAX_EDGES)
    return names, entries


def _may_be_edge(cell: Cell) -> bool:
    word = word_in(cell)
    return word not in NOT_GIVEN and MARKS.get(word, True) and bool(word.strip("0.,%e+") or word[0] != "0")


def _column_names(reading: Reading, filled: set[int]) -> dict[int, str]:
    layout, name_in = reading.layout, Names()
    columns = range(reading.first_value_column, len(layout.headers))
    if not layout.header_row:
        noun = _NUMBERED[other_side(reading.row_side)]
        return {column: f"{noun} {number}" for number, column in enumerate(columns, 1)}
    return {at: name_in[layout.headers[at]] for at in columns if layout.headers[at] or at in filled}


def _without_totals(
    entries: list[_Entry], row_names: dict[int, str], column_names: dict[int, str], findings: Findings
) -> list[_Entry]:
    """Drops a last row or column that is named as a total, and that does add up the others.

    A pivot table's margins may be means or counts, but it has two, or calls them grand totals.
    """
    last_names = [names[max(names)] for names in (row_names, column_names) if len(names) > 1]
    has_both = sum(map(_is_margin, last_names)) == 2
    for axis, names in enumerate((row_names, column_names)):
        last = max(names, default=0)
        if len(names) < 2 or not _is_margin(names[last]):
            continue
        parts: dict[int, list[Cell]] = {}
        for entry in entries:
            parts.setdefault(entry.row if axis else entry.column, []).append(entry.cell)
        lines = [parts[entry.row if axis else entry.column] for entry in entries if entry[axis] == last]
        adds_up = lines and all(is_sum(line[-1], sum_of(line[:-1])) for line in lines)
        is_summed = has_both or is_surely_total(names[last]) or adds_up
        if not axis:
            findings.note_row(last, "total" if is_summed else "like a total")
        else:
            verdict = (
                "holds totals, and was skipped" if is_summed else "is no sum of the others, and was read"
            )
            findings.notices.append(Notice(f"Column {quoted(names[last])} {verdict}."))
        if is_summed:
            del names[last]
            entries = [entry for entry in entries if entry[axis] != last]
    return entries


def _without_nameless(
    entries: list[_Entry], row_names: dict[int, str], column_names: dict[int, str], findings: Findings
) -> list[_Entry]:
    for row in [row for row, name in row_names.items() if name in NO_NAME]:
        findings.note_row(row, "nameless")
        del row_names[row]
    for column in [column for column, name in column_names.items() if name in NO_NAME]:
        findings.notices.append(
            Notice(f"Column {quoted(column_names.pop(column))} lacks a name, and was skipped.")
        )
    return [entry for entry in entries if entry.row in row_names and entry.column in column_names]


def _check_names(side: str, names: dict[int, str], findings: Findings, are_rows: bool) -> None:
    first: dict[str, int] = {}
    for at, name in names.items():
        cause = spreadsheet_fault(name) or name_fault(side, name)
        if not cause and first.setdefault(name, at) != at:
            earlier = f"row {first[name]}" if are_rows else f"column {first[name] + 1}"
            cause = f"the {FIELDS[side]} {quoted(name)} is repeated from {earlier}."
        if cause:
            layout = findings.layout
            findings.fault(*((at, layout.margin) if are_rows else (layout.header_row, at)), cause)


def _in_words(reading: Reading, field: str | None) -> Notice:
    cells = "each mark is an edge; every p and every w is 1"
    if field:
        other = "w" if field == "p" else "p"
        cells = f"a cell is the {FIELDS[field]}, or no edge if it is empty or 0; every {other} is 1"
    rows, columns = FIELDS[reading.row_side], FIELDS[other_side(reading.row_side)]
    statement = f"Read as a matrix: the rows are {rows}s, the columns are {columns}s, and {cells}."
    return Notice(statement, kind="reading")
