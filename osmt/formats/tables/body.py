"""The body of an edge list or an offer log: a row for each pair, cut down to the columns that are used."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cache
from itertools import compress
from operator import itemgetter
from typing import Any, NamedTuple

from osmt.formats.building import MOST_OF
from osmt.formats.names import look_alikes
from osmt.formats.notices import Notice, Remedy, refusal, too_many
from osmt.formats.numerals import shortest
from osmt.formats.options import FIELDS, SIDES, Options, other_side
from osmt.formats.sources.cells import Cell, Row, as_text, is_filled, is_number, spreadsheet_fault
from osmt.formats.tables.findings import Findings
from osmt.formats.tables.layout import HEADER_ROWS, mostly
from osmt.formats.tables.numbers import Numbers
from osmt.formats.tables.roles import FIELDS_OF, Reading, how_to_choose
from osmt.formats.tables.rows import Names, data_rows, is_sum
from osmt.formats.tables.vocabulary import fold, is_total
from osmt.model.validation import name_fault
from osmt.support import limits
from osmt.support.errors import quoted
from osmt.support.wording import listed

AS_LOG = Remedy("If each row is one offer, read the table as an offer log", "--shape log")

_CHECK_EVERY = 10_000  # rows between two looks at the limits
_SPARE = 2 * limits.MAX_ITEMS  # rows of totals, which are only told from edges at the end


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

        columns = {field: cells for field, cells in self.cells.items() if field != "outcome"}
        return Numbers(columns, locate, options.decimal, self.findings)

    def by_name(self, side: str, field: str, values: Sequence[float | None]) -> dict[str, float]:
        """A vertex has many rows. One of them is enough to give its value, and the others must agree."""
        names = self.names[side]
        given: dict[str, float] = {}
        source: dict[str, int] = {}
        for index, (name, value) in enumerate(zip(names, values, strict=False)):
            if value is None or given.get(name) == value:
                continue
            if name not in given:
                given[name], source[name] = value, self.rows[index]
            elif value == value and given[name] == given[name]:  # a faulty cell is NaN, and already reported
                conflict = f"{shortest(value)} here and {shortest(given[name])} in row {source[name]}"
                self.fault(index, field, f"{quoted(name)} has {conflict}, and can have only one value.")
        blank = next((i for i, value in enumerate(values) if value is None and names[i] in given), None)
        if blank is not None:
            place = self.reading.layout.place(self.rows[blank], self.reading.roles[field])
            kept = f"{quoted(names[blank])} keeps the {shortest(given[names[blank]])} of its other rows"
            self.findings.notices.append(Notice(f"{place} has no value, so {kept}."))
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
            missing = [
                name
                for name in ("p", "w")
                if name in FIELDS_OF[reading.shape]
                and name not in reading.roles
                and name not in options.columns
            ]
            remedy = None
            if missing and any(mostly(is_number, layout.column(position)) for position in unused[:20]):
                which = " or the ".join(FIELDS[name] for name in missing)
                remedy = how_to_choose(missing[0], f"If the file gives the {which}, choose its column")
            verb = "were" if len(unused) > 1 else "was"
            notices.append(Notice(f"Column{'s' * (len(unused) > 1)} {titles} {verb} not used.", remedy))
        notices += self.findings.about_rows()
        for side in SIDES:
            notices += look_alikes(FIELDS[side], dict.fromkeys(self.names[side]))
        return notices + self.findings.notices


class _Tally:
    """Stops the reading soon after a limit is passed."""

    def __init__(self) -> None:
        self._pairs: set[tuple[str, str]] = set()
        self._names: dict[str, set[str]] = {side: {""} for side in SIDES}

    def add(self, items: Sequence[str], types: Sequence[str], has_totals: bool) -> None:
        self._pairs.update(zip(items, types, strict=True))
        if len(self._pairs) > limits.MAX_EDGES + _SPARE * has_totals:
            raise too_many("edges", limits.MAX_EDGES)
        for side, names in zip(SIDES, (items, types), strict=True):
            self._names[side].update(names)
            if len(self._names[side]) - 1 > MOST_OF[side] + HEADER_ROWS * has_totals:
                raise too_many(f"{FIELDS[side]}s", MOST_OF[side])


def read_body(reading: Reading) -> Body:
    layout, findings = reading.layout, Findings(reading.layout)
    if reading.shape == "edges" and layout.table.filled_rows > limits.MAX_EDGES + HEADER_ROWS + _SPARE:
        raise too_many("rows of edges in a sheet", limits.MAX_EDGES, AS_LOG)
    fields = [*SIDES, *(field for field in reading.roles if field not in SIDES)]
    rows, columns = _collect(reading, fields, findings)
    if not rows:
        findings.refuse_if_faulty()
        raise refusal(f"There are no edges below the header in row {layout.header_row}.")
    by_field = dict(zip(fields, columns, strict=True))
    if not layout.is_own and (totals := _total_rows(by_field, rows, findings)):
        kept = [index not in totals for index in range(len(rows))]
        rows = list(compress(rows, kept))
        by_field = {field: list(compress(column, kept)) for field, column in by_field.items()}
    _Tally().add(by_field["offline"], by_field["online"], has_totals=False)
    body = Body(reading, rows, {side: by_field.pop(side) for side in SIDES}, by_field, findings)
    for side, names in body.names.items():
        if causes := {name: cause for name in set(names) if (cause := name_fault(side, name))}:
            for index, name in enumerate(names):
                if name in causes:
                    body.fault(index, side, causes[name])
    return body


def _collect(
    reading: Reading, fields: Sequence[str], findings: Findings
) -> tuple[list[int], list[list[Any]]]:
    layout, positions = reading.layout, [reading.roles[field] for field in fields]
    pick = itemgetter(*positions)
    rows: list[int] = []
    columns: list[list[Any]] = [[] for _ in fields]
    name_in, tally = Names(), _Tally()
    headers = {"", *(_bare(layout.headers[position]) for position in positions[:2])}
    # Nearly every row is plain, so only these names get theirs a closer look.
    is_suspect = cache(lambda name: _bare(name) in headers or name.startswith(("#", "=")))
    shared: dict[Cell, Cell] = {}  # a million rows of a log hold few different cells
    batch: list[tuple[Any, ...]] = []

    def store() -> None:
        for column, cells in zip(columns, zip(*batch, strict=True), strict=False):
            column += map(shared.setdefault, cells, cells) if reading.shape == "log" else cells
        tally.add(columns[0][-_CHECK_EVERY:], columns[1][-_CHECK_EVERY:], has_totals=True)
        batch.clear()

    for row, cells in data_rows(reading, findings):
        item, buyer, *others = picked = pick(cells)
        item, buyer = name_in[item], name_in[buyer]
        if (is_suspect(item) or is_suspect(buyer)) and not _is_data(row, cells, picked, reading, findings):
            continue
        rows.append(row)
        batch.append((item, buyer, *others))
        if len(batch) == _CHECK_EVERY:
            store()
    store()
    return rows, columns


def _is_data(row: int, cells: Row, picked: Row, reading: Reading, findings: Findings) -> bool:
    layout, ends = reading.layout, picked[:2]
    named = [cell for cell in ends if is_filled([cell])]
    if not is_filled(picked):
        what = "aside"
    elif len(named) < 2 and any(map(is_total, named or cells)):
        what = "total"
    elif layout.header_row and all(
        _bare(cells[at]) == _bare(layout.headers[at]) for at in reading.roles.values()
    ):
        what = "header"
    else:
        for side, cell in zip(SIDES, ends, strict=True):
            if not layout.is_own and (cause := spreadsheet_fault(cell)):
                findings.fault(row, reading.roles[side], cause)
        return True
    findings.note_row(row, what)
    return False


def _bare(cell: Cell) -> str:
    return fold(as_text(cell)).lstrip("#% ")


def _total_rows(columns: dict[str, list[Any]], rows: Sequence[int], findings: Findings) -> set[int]:
    """Total is a company's name too, so its rows are skipped only if each adds up rows that came before."""
    labels = {side: {name for name in set(columns[side]) if is_total(name)} for side in SIDES}
    if not any(labels.values()):
        return set()
    amounts = [columns[field] for field in ("w", "p", "outcome") if field in columns]
    groups: dict[tuple[str, str] | None, list[int]] = defaultdict(list)
    labelled: dict[tuple[str, ...], list[tuple[int, bool]]] = defaultdict(list)
    for index, ends in enumerate(zip(*(columns[side] for side in SIDES), strict=True)):
        named = dict(zip(SIDES, ends, strict=True))
        sides = [side for side in SIDES if named[side] in labels[side]]
        if not sides:
            for key in (None, *named.items()):
                groups[key].append(index)
            continue
        group = None if len(sides) == 2 else (other_side(sides[0]), named[other_side(sides[0])])
        verdicts = labelled[tuple(sides)]
        # After one row that is no sum, the name is an ordinary one, and the rest need no adding up.
        adds_up = (
            (not verdicts or verdicts[-1][1])
            and len(verdicts) < _SPARE
            and any(is_sum(column[index], (column[part] for part in groups[group])) for column in amounts)
        )
        verdicts.append((index, adds_up))
    totals = set()
    for verdicts in labelled.values():
        are_totals = verdicts[-1][1]
        for index, _ in verdicts:
            findings.note_row(rows[index], "total" if are_totals else "like a total")
            if are_totals:
                totals.add(index)
    return totals
