"""The body of an edge list or an offer log: a row for each pair, cut down to the columns that are used."""

import math
import re
from collections.abc import Callable, Sequence
from itertools import compress
from typing import Any, NamedTuple

from osmt.formats.building import MOST_OF
from osmt.formats.names import look_alikes
from osmt.formats.notices import Notice, Remedy, refusal, too_many
from osmt.formats.numerals import shortest
from osmt.formats.options import Options
from osmt.formats.roles import AMOUNTS, ROLES, SIDES, other_side
from osmt.formats.sources.cells import Cell, Row, as_text, is_filled, spreadsheet_fault
from osmt.formats.tables.findings import Findings
from osmt.formats.tables.layout import HEADER_ROWS
from osmt.formats.tables.numbers import Numbers
from osmt.formats.tables.proposal import Reading
from osmt.formats.tables.rows import Names, column_of, data_batches
from osmt.formats.tables.totals import total_rows
from osmt.formats.tables.vocabulary import NO_NAME, fold, is_total
from osmt.model.validation import name_fault
from osmt.support import limits
from osmt.support.errors import quoted
from osmt.support.wording import listed

AS_LOG = Remedy("If each row is one offer, read the table as an offer log", "--shape log")

_OF_AN_EDGE = ("p", "w", "tries", "successes", "total_reward")
_ODD_STARTS = ("#", "=", "--", ":-")  # a spreadsheet's error, a formula, or a ruled line
_RULE = re.compile(r"\s*:?--+:?\s*")
_SPARE = 2 * limits.MAX_ITEMS  # rows of totals, and of vertices with no edges


class Body(NamedTuple):
    """The rows of a table that hold data, by column.

    An index counts the rows that were kept. A row is the file's own number for one.
    """

    reading: Reading
    rows: Sequence[int]
    names: dict[str, Sequence[str]]  # by side
    cells: dict[str, Sequence[Cell]]  # by field, for the other columns
    findings: Findings
    lone_rows: set[int]  # the indices of those that give a vertex and no edge

    def fault(self, index: int, field: str, cause: str, remedy: Remedy | None = None) -> None:
        """Record a fault in one cell."""
        self.findings.fault(self.rows[index], self.reading.roles[field], cause, remedy)

    def numbers(self, options: Options) -> Numbers:
        """Make the reader of the columns that hold numbers."""

        def locate(field: str, index: int) -> tuple[int, int]:
            return self.rows[index], self.reading.roles[field]

        columns = {field: cells for field, cells in self.cells.items() if ROLES[field].is_number}
        return Numbers(columns, locate, options.decimal, self.findings, self.reading.shape == "log")

    def one_value_each(
        self,
        owners: Sequence[Any],
        field: str,
        values: Sequence[float | None],
        named: Callable[[Any], str] = quoted,
    ) -> dict[Any, float]:
        """Give the value of each owner, such as an item. One of its rows is enough; the others must agree.

        `owners` has an entry for each row, which is empty if the row has none. `named` words an owner.
        """
        given: dict[Any, float] = {}
        source: dict[Any, int] = {}
        unused = Remedy("If the column means something else, leave it out", f"--column {field}=")
        for index, (owner, value) in enumerate(zip(owners, values, strict=False)):
            if value is None or not owner or given.get(owner) == value:
                continue
            if owner not in given:
                given[owner], source[owner] = value, self.rows[index]
            elif not math.isnan(value + given[owner]):  # a faulty cell is NaN, and already reported
                conflict = f"{shortest(value)} here and {shortest(given[owner])} in row {source[owner]}"
                self.fault(
                    index, field, f"{named(owner)} has {conflict}, and can have only one value.", unused
                )
        blank = next((at for at, value in enumerate(values) if value is None and owners[at] in given), None)
        if blank is not None:
            place = self.reading.layout.place(self.rows[blank], self.reading.roles[field])
            kept = f"{named(owners[blank])} keeps the {shortest(given[owners[blank]])} of its other rows"
            self.findings.notices.append(Notice(f"{place} has no value, so {kept}."))
        return given

    def amounts(self, side: str, numbers: Numbers) -> dict[str, float]:
        """Give the items' copies, or the buyer types' rates. A column must have them for all, or for none."""
        field = AMOUNTS[side]
        given = self.one_value_each(self.names[side], field, numbers.values(field))
        if field in self.cells and not given:
            title = self.reading.layout.title(self.reading.roles[field])
            every = "every rate is 1" if field == "rate" else "every item has one copy"
            self.findings.notices.append(Notice(f"The column {title} is empty, so {every}."))
        for index, name in enumerate(self.names[side] if given else ()):
            if name and name not in given:
                self.fault(index, field, f"no row gives the {ROLES[field].word} of {quoted(name)}.")
        return given

    def vertices(self, numbers: Numbers, rates: dict[str, float]) -> tuple[list[Any], list[Any]]:
        """List the items and the buyer types, in the order of their first rows."""
        item_timeouts = self.one_value_each(
            self.names["offline"], "offline_timeout", numbers.values("offline_timeout")
        )
        timeouts = self.one_value_each(self.names["online"], "timeout", numbers.values("timeout"))
        return (
            [(u, item_timeouts.get(u)) for u in dict.fromkeys(self.names["offline"]) if u],
            [(v, rates.get(v, 1.0), timeouts.get(v)) for v in dict.fromkeys(self.names["online"]) if v],
        )

    def notices(self, options: Options) -> list[Notice]:
        """Say how the table was read, and what was left unused."""
        reading, layout = self.reading, self.reading.layout
        is_plain = layout.is_own and reading.shape == "edges" and not (options.columns or options.swap_sides)
        notices = [*([] if is_plain else [reading.in_words()]), *layout.notices]
        headed = {position for position, header in enumerate(layout.headers) if header}
        if unused := sorted((headed | self.findings.unheaded) - set(reading.roles.values())):
            titles = listed([layout.title(position).removeprefix("column ") for position in unused], 6)
            subject = f"Columns {titles} were" if len(unused) > 1 else f"Column {titles} was"
            notices.append(Notice(f"{subject} not used."))
        notices += self.findings.about_rows()
        for side in SIDES:
            notices += look_alikes(ROLES[side].word, dict.fromkeys(self.names[side]))
        return notices + self.findings.notices


class _Ends(Names):
    """The names of one side, with a note of the few odd ones whose rows need a closer look."""

    def __init__(self, headers: set[str]) -> None:
        self._headers = headers
        self._odd: set[str] = set()

    def __missing__(self, cell: Cell) -> str:
        name = super().__missing__(cell)
        if _bare(name) in self._headers or name.startswith(_ODD_STARTS) or name in NO_NAME:
            self._odd.add(name)
        return name

    def odd_among(self, names: Sequence[str]) -> set[str]:
        return self._odd.intersection(names) if self._odd else set()


class _Tally:
    """A running count that stops the reading soon after a limit is passed."""

    def __init__(self) -> None:
        self._counted = 0
        self._pairs: set[tuple[str, str]] = set()
        self._names: dict[str, set[str]] = {side: {""} for side in SIDES}

    def check(self, items: Sequence[str], types: Sequence[str], spellings: Sequence[int]) -> None:
        """Count the new rows, once the sides have enough different cells to pass a limit."""
        most_pairs = min(len(items), math.prod(spellings))
        if most_pairs > limits.MAX_EDGES + _SPARE or max(spellings) > min(MOST_OF.values()) + HEADER_ROWS:
            self._add(items[self._counted :], types[self._counted :])
            self._counted = len(items)

    def _add(self, items: Sequence[str], types: Sequence[str]) -> None:
        self._pairs.update(zip(items, types, strict=True))
        if len(self._pairs) > limits.MAX_EDGES + _SPARE:
            raise too_many("edges", limits.MAX_EDGES)
        for side, names in zip(SIDES, (items, types), strict=True):
            self._names[side].update(names)
            if len(self._names[side]) - 1 > MOST_OF[side] + HEADER_ROWS:
                raise too_many(f"{ROLES[side].word}s", MOST_OF[side])


def read_body(reading: Reading) -> Body:
    """Read the used columns of a table, and skip its rows that are no data."""
    layout, findings = reading.layout, Findings(reading.layout)
    fields = [*SIDES, *(field for field in reading.roles if field not in SIDES)]
    rows, columns = _collect(reading, fields, findings)
    if not rows:
        findings.refuse_if_faulty()
        raise refusal(f"There are no edges below the header in row {layout.header_row}.")
    by_field: dict[str, Sequence[Any]] = dict(zip(fields, columns, strict=True))
    skipped = (
        set() if layout.is_own else total_rows(by_field, rows, findings) | _end_mark(by_field, rows, findings)
    )
    if skipped:
        kept = [index not in skipped for index in range(len(rows))]
        rows = list(compress(rows, kept))
        by_field = {field: list(compress(column, kept)) for field, column in by_field.items()}
    if not rows:
        raise refusal("There are no edges, only totals.")
    distinct = {side: set(by_field[side]) for side in SIDES}
    for side, names in distinct.items():
        if len(names - {""}) > MOST_OF[side]:
            raise too_many(f"{ROLES[side].word}s", MOST_OF[side])
    body = Body(reading, rows, {side: by_field.pop(side) for side in SIDES}, by_field, findings, set())
    for side in SIDES:
        if causes := {name: cause for name in distinct[side] if (cause := name_fault(side, name))}:
            for index, name in enumerate(body.names[side]):
                if not name and _gives_a_vertex(body, index, other_side(side)):
                    body.lone_rows.add(index)
                elif name in causes:
                    body.fault(index, side, causes[name])
    if not layout.is_own:
        for index in body.lone_rows:
            findings.note_row(rows[index], "lone")
    return body


def _gives_a_vertex(body: Body, index: int, side: str) -> bool:
    """Tell whether a row with a name on only this side is meant so, and is no edge that lacks a name."""
    filled = {field for field, cells in body.cells.items() if is_filled([cells[index]])}
    if not body.names[side][index] or filled.intersection(_OF_AN_EDGE):
        return False
    has_value = any(ROLES[field].owner == side for field in filled)
    # A remark below the table stands alone in the first column, as an item would.
    leaves_edge_empty = (
        not body.cells.keys().isdisjoint(_OF_AN_EDGE)
        and body.reading.roles[side] > body.reading.layout.indent
    )
    return has_value or (side == "online" and leaves_edge_empty)


def _end_mark(columns: dict[str, Sequence[Any]], rows: Sequence[int], findings: Findings) -> set[int]:
    """Find the index of a last row of −1s, with which some programs end a list."""
    last = {columns[side][-1] for side in SIDES} - {""}
    if last != {"-1"} or len(rows) == 1 or any("-1" in columns[side][:-1] for side in SIDES):
        return set()
    findings.note_row(rows[-1], "end")
    return {len(rows) - 1}


def _collect(
    reading: Reading, fields: Sequence[str], findings: Findings
) -> tuple[list[int], list[list[Any]]]:
    """Give the numbers of the rows of data, and their cells in each field's column."""
    layout, positions = reading.layout, [reading.roles[field] for field in fields]
    rows: list[int] = []
    columns: list[list[Any]] = [[] for _ in fields]
    headers = {"", *(_bare(layout.headers[position]) for position in positions[:2])}
    item_in, type_in, tally = _Ends(headers), _Ends(headers), _Tally()
    shared: dict[Cell, Cell] = {}  # a million rows of a log hold few different cells

    def names_in(batch: Sequence[Row]) -> list[list[str]]:
        sides = zip((item_in, type_in), positions, strict=False)
        return [list(map(name_in.__getitem__, column_of(batch, at))) for name_in, at in sides]

    for numbers, batch in data_batches(reading, findings):
        items, types = names_in(batch)
        if odd := item_in.odd_among(items) | type_in.odd_among(types):
            kept = [
                odd.isdisjoint(ends) or _is_data(row, cells, positions, reading, findings)
                for row, cells, *ends in zip(numbers, batch, items, types, strict=True)
            ]
            numbers, batch = list(compress(numbers, kept)), list(compress(batch, kept))
            items, types = names_in(batch)
        rows += numbers
        columns[0] += items
        columns[1] += types
        tally.check(columns[0], columns[1], (len(item_in), len(type_in)))
        for column, position in zip(columns[2:], positions[2:], strict=True):
            cells = column_of(batch, position)
            column += map(shared.setdefault, cells, cells) if reading.shape == "log" else cells
    return rows, columns


def _is_data(row: int, cells: Row, positions: Sequence[int], reading: Reading, findings: Findings) -> bool:
    """Tell whether a row with an odd name holds data. If not, note what it is."""
    if not is_filled(cells):
        return False
    picked = [cells[at] for at in positions]
    layout, ends = reading.layout, picked[:2]
    named = [cell for cell in ends if is_filled([cell])]
    if not is_filled(picked):
        what = "aside"
    elif layout.is_own and reading.shape == "edges" and len(named) == 1 and not is_filled(picked[2:4]):
        return True  # a vertex with no edge, whatever its name
    elif len(named) < 2 and any(map(is_total, named or cells)):
        what = "total"
    elif not layout.is_own and all(_RULE.fullmatch(as_text(cell)) for cell in picked):
        what = "rule"
    elif layout.header_row and all(
        _bare(cells[at]) == _bare(layout.headers[at]) for at in reading.roles.values()
    ):
        what = "header"
    elif (reading.shape == "log" and len(named) < 2) or not (layout.is_own or NO_NAME.isdisjoint(ends)):
        what = "nameless"
    else:
        for side, cell in zip(SIDES, ends, strict=True):
            if not layout.is_own and (cause := spreadsheet_fault(cell)):
                findings.fault(row, reading.roles[side], cause)
        return True
    findings.note_row(row, what)
    return False


def _bare(cell: Cell) -> str:
    """Reduce a cell to what it would share with a repeated header."""
    return fold(as_text(cell)).lstrip("#% ")
