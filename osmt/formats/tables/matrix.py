"""A matrix: a row for each vertex of one side, a column for each of the other, and the edges in its cells."""

from itertools import chain, compress, starmap
from typing import NamedTuple

from osmt.formats.building import MOST_OF, Parts, without_sold_out
from osmt.formats.names import look_alikes
from osmt.formats.notices import Notice, refusal, too_many
from osmt.formats.options import Options
from osmt.formats.roles import AMOUNTS, ROLES, describes_rows, other_side
from osmt.formats.sources.cells import Cell, is_blank, is_filled, spreadsheet_fault, word_in
from osmt.formats.tables.findings import Findings
from osmt.formats.tables.margins import Margins, find_margins
from osmt.formats.tables.numbers import Numbers
from osmt.formats.tables.proposal import Reading
from osmt.formats.tables.rows import Names, data_batches, is_sum, sum_of
from osmt.formats.tables.vocabulary import (
    MARKS,
    NO_NAME,
    amount_side,
    is_surely_total,
    is_total,
)
from osmt.model.validation import name_fault
from osmt.support import limits
from osmt.support.errors import quoted

_NUMBERED = {"offline": "item", "online": "type"}


class _Entry(NamedTuple):
    """A cell with its place."""

    row: int
    column: int
    cell: Cell


Amounts = dict[str, dict[int, _Entry]]  # by side, and by the row or column of each of its vertices


def read_matrix(reading: Reading, options: Options) -> Parts:
    """Read a matrix, or refuse it with all of its faults."""
    findings = Findings(reading.layout)
    sides, entries, amounts = _read_cells(reading, options, findings)
    # Among numbers, an x is as likely to forbid a pair, and is refused.
    if are_marks := all(word_in(cell) in MARKS for cell in {entry.cell for entry in entries}):
        entries = [entry._replace(cell=1.0) for entry in entries]
    held = {"p": entries, "w": entries}
    held |= {AMOUNTS[side]: [line[at] for at in sides[side]] for side, line in amounts.items()}
    cells = {field: [entry.cell for entry in line] for field, line in held.items()}
    numbers = Numbers(cells, lambda field, index: held[field][index][:2], options.decimal, findings)
    field = options.cells or ("p" if numbers.are_chances("p") else "w")
    values = numbers.values(field, header="")  # a matrix's headers are names, which say nothing of percent
    copies, rates = (_amounts_by_name(side, sides[side], numbers) for side in ("offline", "online"))
    findings.refuse_if_faulty()

    edges = []
    for (row, column, _), value in zip(entries, values, strict=True):
        item, buyer = (row, column) if reading.row_side == "offline" else (column, row)
        p, w = (value, 1.0) if field == "p" else (1.0, value)
        if value:
            edges.append((sides["offline"][item], sides["online"][buyer], p, w))
    notices = [
        _in_words(reading, None if are_marks else field, amounts),
        *reading.layout.notices,
        *findings.about_rows(),
        *findings.notices,
    ]
    for side, names in sides.items():
        notices += look_alikes(ROLES[side].word, names.values())
    items = [(u, None) for u in sides["offline"].values()]
    types = [(v, rates.get(v, 1.0), None) for v in sides["online"].values()]
    return without_sold_out(Parts(items, types, edges, notices, copies=copies))


def _read_cells(
    reading: Reading, options: Options, findings: Findings
) -> tuple[dict[str, dict[int, str]], list[_Entry], Amounts]:
    """Give each side's names by row or by column, the cells that may be edges, and the margins' cells."""
    _require_few_columns(reading)
    row_side, column_side = reading.row_side, other_side(reading.row_side)
    margins = find_margins(reading, options)
    row_names, entries, amounts = _rows_and_entries(reading, margins, findings)
    if not row_names:
        findings.refuse_if_faulty()
        raise refusal(f"There are no rows below the header in row {reading.layout.header_row}.")
    column_names = _column_names(reading, {entry.column for entry in entries})
    column_names = {at: name for at, name in column_names.items() if at != margins.column}
    for column in [at for at, name in column_names.items() if describes_rows(name)]:
        findings.notices.append(Notice(f"Column {quoted(column_names.pop(column))} was not used."))
    entries = [entry for entry in entries if entry.column in column_names]
    lines = [amounts.get(side, {}) for side in (column_side, row_side)]
    entries = _without_totals(entries, row_names, column_names, lines, findings)
    entries = _without_nameless(entries, row_names, column_names, findings)
    sides = {row_side: row_names, column_side: column_names}
    for side, names in sides.items():
        _check_names(side, names, findings, are_rows=side == row_side)
    return sides, entries, amounts


def _amounts_by_name(side: str, names: dict[int, str], numbers: Numbers) -> dict[str, float | None]:
    """Read a side's margin, if it has one."""
    values = numbers.values(AMOUNTS[side])
    for index, value in enumerate(values):
        if value is None:
            numbers.report_empty(AMOUNTS[side], index)
    return dict(zip(names.values(), values, strict=False))


def _require_few_columns(reading: Reading) -> None:
    """Refuse a header with more vertices than the limit, before any row is read."""
    side, names = other_side(reading.row_side), _column_names(reading, set()).values()
    if sum(not (_may_be_total(name) or amount_side(name)) for name in names) > MOST_OF[side]:
        raise too_many(f"{ROLES[side].word}s", MOST_OF[side])


def _may_be_total(name: str) -> bool:
    return is_total(name) or name == "All"  # as pandas calls it


def _rows_and_entries(
    reading: Reading, margins: Margins, findings: Findings
) -> tuple[dict[int, str], list[_Entry], Amounts]:
    """Give the names of the rows, the cells that may be edges, and the margins' cells."""
    side, start, headers = reading.row_side, reading.first_value_column, reading.layout.headers
    name_in, names, entries, amounts = Names(), dict[int, str](), list[_Entry](), Amounts()
    for row, cells in chain.from_iterable(starmap(zip, data_batches(reading, findings))):
        if not is_filled(cells):
            continue
        if reading.layout.header_row and tuple(cells) == headers:
            findings.note_row(row, "header")
            continue
        if row == margins.row:
            amounts[other_side(side)] = {at: _Entry(row, at, cell) for at, cell in enumerate(cells)}
            continue
        if margins.column is not None:
            amounts.setdefault(side, {})[row] = _Entry(row, margins.column, cells[margins.column])
        names[row] = name_in[cells[start - 1]] if reading.roles else f"{_NUMBERED[side]} {len(names) + 1}"
        values = cells[start : len(headers)]
        if edges := set(filter(_may_be_edge, set(values))):
            columns = compress(range(start, len(headers)), map(edges.__contains__, values))
            entries += [_Entry(row, column, cells[column]) for column in columns]
        # One row and one column may yet turn out to be totals.
        if len(names) > MOST_OF[side] + 1:
            raise too_many(f"{ROLES[side].word}s", MOST_OF[side])
        if len(entries) > limits.MAX_EDGES + 3 * len(names) + len(headers):
            raise too_many("edges", limits.MAX_EDGES)
    return names, entries, amounts


def _may_be_edge(cell: Cell) -> bool:
    word = word_in(cell)
    is_zero = word.startswith("0") and not word.strip("0.,%e+")
    return not is_blank(cell) and not is_zero and MARKS.get(word, True)


def _column_names(reading: Reading, filled: set[int]) -> dict[int, str]:
    """Name the columns by position. One with no header counts only if it is among the `filled`."""
    layout, name_in = reading.layout, Names()
    columns = range(reading.first_value_column, len(layout.headers))
    if not layout.header_row:
        noun = _NUMBERED[other_side(reading.row_side)]
        return {column: f"{noun} {number}" for number, column in enumerate(columns, 1)}
    return {at: name_in[layout.headers[at]] for at in columns if layout.headers[at] or at in filled}


def _without_totals(
    entries: list[_Entry],
    row_names: dict[int, str],
    column_names: dict[int, str],
    margins: list[dict[int, _Entry]],
    findings: Findings,
) -> list[_Entry]:
    """Drop a last row or column that is named as a total, and that does add up the others.

    A pivot table's totals may be means or counts, but it has two, or calls them grand totals.
    A sum may take in the `margins`: the row, and the column, of supply or demand.
    """
    last_names = [names[max(names)] for names in (row_names, column_names) if len(names) > 1]
    has_both = sum(map(_may_be_total, last_names)) == 2
    for axis, names in enumerate((row_names, column_names)):
        last = max(names, default=0)
        if len(names) < 2 or not _may_be_total(names[last]):
            continue
        parts: dict[int, list[Cell]] = {}
        for entry in entries:
            parts.setdefault(entry.row if axis else entry.column, []).append(entry.cell)
        lines = {at: parts[at] for at in (entry[:2][1 - axis] for entry in entries if entry[axis] == last)}
        adds_up = lines and any(
            all(
                is_sum(line[-1], sum_of([*line[:-1], more[at].cell if more else ""]))
                for at, line in lines.items()
            )
            for more in ({}, margins[axis])
        )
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
    """Drop the row and the column that a pivot table calls (blank)."""
    for row in [row for row, name in row_names.items() if name in NO_NAME]:
        findings.note_row(row, "nameless")
        del row_names[row]
    for column in [column for column, name in column_names.items() if name in NO_NAME]:
        findings.notices.append(
            Notice(f"Column {quoted(column_names.pop(column))} lacks a name, and was skipped.")
        )
    return [entry for entry in entries if entry.row in row_names and entry.column in column_names]


def _check_names(side: str, names: dict[int, str], findings: Findings, are_rows: bool) -> None:
    """Record the faults of one side's names."""
    first: dict[str, int] = {}
    for at, name in names.items():
        cause = spreadsheet_fault(name) or name_fault(side, name)
        if not cause and first.setdefault(name, at) != at:
            earlier = f"row {first[name]}" if are_rows else f"column {first[name] + 1}"
            cause = f"the {ROLES[side].word} {quoted(name)} is repeated from {earlier}."
        if cause:
            layout = findings.layout
            findings.fault(*((at, layout.indent) if are_rows else (layout.header_row, at)), cause)


def _in_words(reading: Reading, field: str | None, amounts: Amounts) -> Notice:
    """Say how the matrix was read. `field` is what its cells hold, or None if they are marks."""
    cells = "each mark is an edge; every p and every w is 1"
    if field:
        other = "w" if field == "p" else "p"
        cells = f"a cell is the {ROLES[field].word}, or no edge if it is empty or 0; every {other} is 1"
    rows, columns = ROLES[reading.row_side].word, ROLES[other_side(reading.row_side)].word
    statement = f"Read as a matrix: the rows are {rows}s, the columns are {columns}s, and {cells}."
    for side, line in amounts.items():
        row, column, _ = next(iter(line.values()))
        place = f"Column {reading.layout.title(column)}" if side == reading.row_side else f"Row {row}"
        statement += f" {place} gives each {ROLES[side].word}'s {ROLES[AMOUNTS[side]].word}."
    return Notice(statement, kind="reading")
