"""The body of an edge list or an offer log: a row for each pair, cut down to the columns that are used."""

import math
import re
from collections.abc import Sequence
from functools import partial
from itertools import compress
from typing import Any, NamedTuple

from osmt.formats.building import MOST_OF
from osmt.formats.names import look_alikes
from osmt.formats.notices import Notice, Remedy, refusal, too_many
from osmt.formats.numerals import readings, shortest
from osmt.formats.options import AMOUNTS, FIELDS, SIDES, Options
from osmt.formats.sources.cells import Cell, Row, as_text, is_filled, spreadsheet_fault
from osmt.formats.tables.findings import Findings
from osmt.formats.tables.layout import HEADER_ROWS, mostly
from osmt.formats.tables.numbers import Numbers
from osmt.formats.tables.roles import FIELDS_OF, Reading, how_to_choose
from osmt.formats.tables.rows import Names, column_of, data_batches
from osmt.formats.tables.totals import total_rows
from osmt.formats.tables.vocabulary import NO_NAME, fold, is_total
from osmt.model.validation import name_fault
from osmt.support import limits
from osmt.support.errors import quoted
from osmt.support.wording import listed

AS_LOG = Remedy("If each row is one offer, read the table as an offer log", "--shape log")

_ODD_STARTS = ("#", "=", "--", ":-")  # a spreadsheet's error, a formula, or a ruled line
_RULE = re.compile(r"\s*:?--+:?\s*")
_SPARE = 2 * limits.MAX_ITEMS  # rows of totals


class Body(NamedTuple):
    """An index counts the rows that were kept; a row is the file's own number for one."""

    reading: Reading
    rows: Sequence[int]
    names: dict[str, Sequence[str]]  # by side
    cells: dict[str, Sequence[Cell]]  # by field, for the other columns
    findings: Findings

    def fault(self, index: int, field: str, cause: str, remedy: Remedy | None = None) -> None:
        self.findings.fault(self.rows[index], self.reading.roles[field], cause, remedy)

    def numbers(self, options: Options) -> Numbers:
        def locate(field: str, index: int) -> tuple[int, int]:
            return self.rows[index], self.reading.roles[field]

        columns = {field: cells for field, cells in self.cells.items() if field not in ("outcome", "visit")}
        return Numbers(columns, locate, options.decimal, self.findings, self.reading.shape == "log")

    def by_name(self, side: str, field: str, values: Sequence[float | None]) -> dict[str, float]:
        """A vertex has many rows. One of them is enough to give its value, and the others must agree."""
        names = self.names[side]
        given: dict[str, float] = {}
        source: dict[str, int] = {}
        unused = Remedy("If the column means something else, leave it out", f"--column {field}=")
        for index, (name, value) in enumerate(zip(names, values, strict=False)):
            if value is None or not name or given.get(name) == value:
                continue
            if name not in given:
                given[name], source[name] = value, self.rows[index]
            elif value == value and given[name] == given[name]:  # a faulty cell is NaN, and already reported
                conflict = f"{shortest(value)} here and {shortest(given[name])} in row {source[name]}"
                self.fault(
                    index, field, f"{quoted(name)} has {conflict}, and can have only one value.", unused
                )
        blank = next((i for i, value in enumerate(values) if value is None and names[i] in given), None)
        if blank is not None:
            place = self.reading.layout.place(self.rows[blank], self.reading.roles[field])
            kept = f"{quoted(names[blank])} keeps the {shortest(given[names[blank]])} of its other rows"
            self.findings.notices.append(Notice(f"{place} has no value, so {kept}."))
        return given

    def amounts(self, side: str, numbers: Numbers) -> dict[str, float]:
        """The items' copies, or the buyer types' rates. A column must give them for all, or for none."""
        field = AMOUNTS[side]
        given = self.by_name(side, field, numbers.values(field))
        if field in self.cells and not given:
            title = self.reading.layout.title(self.reading.roles[field])
            every = "every rate is 1" if field == "rate" else "every item has one copy"
            self.findings.notices.append(Notice(f"The column {title} is empty, so {every}."))
        for index, name in enumerate(self.names[side] if given else ()):
            if name not in given:
                self.fault(index, field, f"no row gives the {FIELDS[field]} of {quoted(name)}.")
        return given

    def vertices(self, numbers: Numbers, rates: dict[str, float]) -> tuple[list[Any], list[Any]]:
        """The items and the buyer types, in the order of their first rows."""
        item_timeouts = self.by_name("offline", "offline_timeout", numbers.values("offline_timeout"))
        timeouts = self.by_name("online", "timeout", numbers.values("timeout"))
        return (
            [(u, item_timeouts.get(u)) for u in dict.fromkeys(self.names["offline"])],
            [(v, rates.get(v, 1.0), timeouts.get(v)) for v in dict.fromkeys(self.names["online"])],
        )

    def notices(self, options: Options) -> list[Notice]:
        reading, layout = self.reading, self.reading.layout
        is_plain = layout.is_own and reading.shape == "edges" and not (options.columns or options.swap_sides)
        notices = [*([] if is_plain else [reading.in_words()]), *layout.notices]
        headed = {position for position, header in enumerate(layout.headers) if header}
        if unused := sorted((headed | self.findings.unheaded) - set(reading.roles.values())):
            titles = listed([layout.title(position).removeprefix("column ") for position in unused], 6)
            remedy = _overlooked(reading, options, unused)
            verb = "were" if len(unused) > 1 else "was"
            notices.append(Notice(f"Column{'s' * (len(unused) > 1)} {titles} {verb} not used.", remedy))
        notices += self.findings.about_rows()
        for side in SIDES:
            notices += look_alikes(FIELDS[side], dict.fromkeys(self.names[side]))
        return notices + self.findings.notices


def _overlooked(reading: Reading, options: Options, unused: Sequence[int]) -> Remedy | None:
    """Advice, if p or w has no column while an unused one holds numbers that would suit it."""
    layout = reading.layout
    # An unheaded first column is the row numbers of pandas or R.
    columns = [layout.column(at) for at in unused[:20] if at or layout.headers[at]]
    missing = [
        name
        for name in ("p", "w")
        if name in FIELDS_OF[reading.shape]
        and name not in reading.given | options.columns.keys()
        and any(mostly(partial(_could_be, name), cells) for cells in columns)
    ]
    if not missing:
        return None
    which = " or the ".join(FIELDS[name] for name in missing)
    return how_to_choose(missing[0], f"If the file gives the {which}, choose its column")


def _could_be(field: str, cell: Cell) -> bool:
    most = 100 if field == "p" else math.inf  # a chance may be a percentage
    return any(0 <= value <= most for value in readings(as_text(cell)).values())


class _Ends(Names):
    """The names of one side. Nearly none is odd, which spares the rows a closer look."""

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
    """Stops the reading soon after a limit is passed. Totals are only told from edges at the end."""

    def __init__(self) -> None:
        self._counted = 0
        self._pairs: set[tuple[str, str]] = set()
        self._names: dict[str, set[str]] = {side: {""} for side in SIDES}

    def check(self, items: Sequence[str], types: Sequence[str], spellings: Sequence[int]) -> None:
        """Counting is slow, so it waits until the sides have enough different cells to pass a limit."""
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
                raise too_many(f"{FIELDS[side]}s", MOST_OF[side])


def read_body(reading: Reading) -> Body:
    layout, findings = reading.layout, Findings(reading.layout)
    above = sum(map(is_filled, layout.table.top[: layout.first_row - 1]))
    if reading.shape == "edges" and layout.table.filled_rows - above > limits.MAX_EDGES + 1:
        raise too_many("rows of edges in a sheet", limits.MAX_EDGES, AS_LOG)
    fields = [*SIDES, *(field for field in reading.roles if field not in SIDES)]
    rows, columns = _collect(reading, fields, findings)
    if not rows:
        findings.refuse_if_faulty()
        raise refusal(f"There are no edges below the header in row {layout.header_row}.")
    by_field: dict[str, Sequence[Any]] = dict(zip(fields, columns, strict=True))
    if not layout.is_own and (
        skipped := total_rows(by_field, rows, findings) | _end(by_field, rows, findings)
    ):
        kept = [index not in skipped for index in range(len(rows))]
        rows = list(compress(rows, kept))
        by_field = {field: list(compress(column, kept)) for field, column in by_field.items()}
    if not rows:
        raise refusal("There are no edges, only totals.")
    distinct = {side: set(by_field[side]) for side in SIDES}
    for side, names in distinct.items():
        if len(names - {""}) > MOST_OF[side]:
            raise too_many(f"{FIELDS[side]}s", MOST_OF[side])
    if len(rows) > limits.MAX_EDGES < len(set(zip(by_field["offline"], by_field["online"], strict=True))):
        raise too_many("edges", limits.MAX_EDGES)
    body = Body(reading, rows, {side: by_field.pop(side) for side in SIDES}, by_field, findings)
    for side in SIDES:
        if causes := {name: cause for name in distinct[side] if (cause := name_fault(side, name))}:
            for index, name in enumerate(body.names[side]):
                if name in causes:
                    body.fault(index, side, causes[name])
    return body


def _end(columns: dict[str, Sequence[Any]], rows: Sequence[int], findings: Findings) -> set[int]:
    """The index of a last row of −1s, with which some programs end a list."""
    last = {columns[side][-1] for side in SIDES} - {""}
    if last != {"-1"} or len(rows) == 1 or any("-1" in columns[side][:-1] for side in SIDES):
        return set()
    findings.note_row(rows[-1], "end")
    return {len(rows) - 1}


def _collect(
    reading: Reading, fields: Sequence[str], findings: Findings
) -> tuple[list[int], list[list[Any]]]:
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
    if not is_filled(cells):
        return False
    picked = [cells[at] for at in positions]
    layout, ends = reading.layout, picked[:2]
    named = [cell for cell in ends if is_filled([cell])]
    if not is_filled(picked):
        what = "aside"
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
    return fold(as_text(cell)).lstrip("#% ")
