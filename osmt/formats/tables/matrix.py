"""A matrix: a row for each vertex of one side, a column for each of the other, and the edges in its cells."""

from itertools import chain, compress, starmap
from typing import NamedTuple

from osmt.formats.building import MOST_OF, Parts
from osmt.formats.names import look_alikes
from osmt.formats.notices import Notice, refusal, too_many
from osmt.formats.options import AMOUNTS, FIELDS, Options, other_side
from osmt.formats.sources.cells import Cell, is_filled, spreadsheet_fault
from osmt.formats.tables.findings import Findings
from osmt.formats.tables.numbers import Numbers
from osmt.formats.tables.roles import Reading
from osmt.formats.tables.rows import Names, data_batches, is_sum, sum_of
from osmt.formats.tables.vocabulary import (
    MARKS,
    NO_NAME,
    NOT_GIVEN,
    amount_side,
    is_remark,
    is_surely_total,
    is_total,
    word_in,
)
from osmt.model.validation import name_fault
from osmt.support import limits
from osmt.support.errors import quoted

_NUMBERED = {"offline": "item", "online": "type"}


class _Entry(NamedTuple):
    row: int
    column: int
    cell: Cell


Amounts = dict[str, dict[int, _Entry]]  # by side, and by the row or column of each of its vertices


def read_matrix(reading: Reading, options: Options) -> Parts:
    findings = Findings(reading.layout)
    _require_few_columns(reading)
    row_side, column_side = reading.row_side, other_side(reading.row_side)
    row_names, entries, amounts = _rows_and_entries(reading, options, findings)
    if not row_names:
        findings.refuse_if_faulty()
        raise refusal(f"There are no rows below the header in row {reading.layout.header_row}.")
    column_names = _column_names(reading, {entry.column for entry in entries})
    column_names.pop(_amount_column(reading, options), None)
    for column in [at for at, name in column_names.items() if is_remark(name)]:
        findings.notices.append(Notice(f"Column {quoted(column_names.pop(column))} was not used."))
    entries = [entry for entry in entries if entry.column in column_names]
    margins = [amounts.get(side, {}) for side in (column_side, row_side)]
    entries = _without_totals(entries, row_names, column_names, margins, findings)
    entries = _without_nameless(entries, row_names, column_names, findings)
    sides = {row_side: row_names, column_side: column_names}
    for side, names in sides.items():
        _check_names(side, names, findings, are_rows=side == row_side)
    # Among numbers, an x is as likely to forbid a pair, and is refused.
    if are_marks := all(word_in(cell) in MARKS for cell in {entry.cell for entry in entries}):
        entries = [entry._replace(cell=1.0) for entry in entries]
    held = {"p": entries, "w": entries}
    held |= {AMOUNTS[side]: [line[at] for at in sides[side]] for side, line in amounts.items()}
    cells = {field: [entry.cell for entry in line] for field, line in held.items()}
    numbers = Numbers(cells, lambda field, index: held[field][index][:2], options.decimal, findings)
    field = options.cells or ("p" if numbers.are_chances("p") else "w")
    values = numbers.values(field)
    copies, rates = (
        dict(zip(sides[side].values(), numbers.values(amount, may_be_empty=False), strict=False))
        for side, amount in AMOUNTS.items()
    )
    findings.refuse_if_faulty()
    edges = []
    for (row, column, _), value in zip(entries, values, strict=True):
        ends = {row_side: row_names[row], column_side: column_names[column]}
        if value:
            edges.append((ends["offline"], ends["online"], *((value, 1.0) if field == "p" else (1.0, value))))
    notices = [
        _in_words(reading, None if are_marks else field, amounts),
        *reading.layout.notices,
        *findings.about_rows(),
        *findings.notices,
    ]
    notices += [notice for side in sides for notice in look_alikes(FIELDS[side], sides[side].values())]
    items = [(u, None) for u in sides["offline"].values()]
    types = [(v, rates.get(v, 1.0), None) for v in sides["online"].values()]
    return Parts(items, types, edges, notices, copies=copies)


def _require_few_columns(reading: Reading) -> None:
    side, names = other_side(reading.row_side), _column_names(reading, set()).values()
    if sum(not (_is_margin(name) or amount_side(name)) for name in names) > MOST_OF[side]:
        raise too_many(f"{FIELDS[side]}s", MOST_OF[side])


def _is_margin(name: str) -> bool:
    return is_total(name) or name == "All"  # as pandas calls it


def _holds_amounts(name: Cell, side: str, options: Options) -> bool:
    """Where the sides are exchanged, the supply becomes the demand."""
    return amount_side(name) == (other_side(side) if options.swap_sides else side)


def _amount_column(reading: Reading, options: Options) -> int:
    """The one with the rows' supply or demand, or -1."""
    headers = list(enumerate(reading.layout.headers))[reading.first_value_column :]
    return max((at for at, name in headers if _holds_amounts(name, reading.row_side, options)), default=-1)


def _rows_and_entries(
    reading: Reading, options: Options, findings: Findings
) -> tuple[dict[int, str], list[_Entry], Amounts]:
    side, start, headers = reading.row_side, reading.first_value_column, reading.layout.headers
    name_in, names, entries, amounts = Names(), dict[int, str](), list[_Entry](), Amounts()
    amount_at = _amount_column(reading, options)
    for row, cells in chain.from_iterable(starmap(zip, data_batches(reading, findings))):
        if not is_filled(cells):
            continue
        if reading.layout.header_row and tuple(cells) == headers:
            findings.note_row(row, "header")
            continue
        if other_side(side) not in amounts and _holds_amounts(cells[start - 1], other_side(side), options):
            amounts[other_side(side)] = {at: _Entry(row, at, cell) for at, cell in enumerate(cells)}
            continue
        if amount_at >= 0:
            amounts.setdefault(side, {})[row] = _Entry(row, amount_at, cells[amount_at])
        names[row] = name_in[cells[start - 1]] if reading.roles else f"{_NUMBERED[side]} {len(names) + 1}"
        values = cells[start : len(headers)]
        if edges := set(filter(_may_be_edge, set(values))):
            columns = compress(range(start, len(headers)), map(edges.__contains__, values))
            entries += [_Entry(row, column, cells[column]) for column in columns]
        # One row and one column may yet turn out to be totals.
        if len(names) > MOST_OF[side] + 1:
            raise too_many(f"{FIELDS[side]}s", MOST_OF[side])
        if len(entries) > limits.MAX_EDGES + 3 * len(names) + len(headers):
            raise too_many("edges", limits.MAX_EDGES)
    return names, entries, amounts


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
    entries: list[_Entry],
    row_names: dict[int, str],
    column_names: dict[int, str],
    margins: list[dict[int, _Entry]],
    findings: Findings,
) -> list[_Entry]:
    """Drops a last row or column that is named as a total, and that does add up the others.

    A pivot table's margins may be means or counts, but it has two, or calls them grand totals.
    A sum may take in the `margins`: the row, and the column, of supply or demand.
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


def _in_words(reading: Reading, field: str | None, amounts: Amounts) -> Notice:
    cells = "each mark is an edge; every p and every w is 1"
    if field:
        other = "w" if field == "p" else "p"
        cells = f"a cell is the {FIELDS[field]}, or no edge if it is empty or 0; every {other} is 1"
    rows, columns = FIELDS[reading.row_side], FIELDS[other_side(reading.row_side)]
    statement = f"Read as a matrix: the rows are {rows}s, the columns are {columns}s, and {cells}."
    for side, line in amounts.items():
        row, column, _ = next(iter(line.values()))
        place = f"Column {reading.layout.title(column)}" if side == reading.row_side else f"Row {row}"
        statement += f" {place} gives each {FIELDS[side]}'s {FIELDS[AMOUNTS[side]]}."
    return Notice(statement, kind="reading")
