"""Reading an edge list: a table with one edge a row."""

from itertools import islice
from operator import itemgetter

from osmt import limits
from osmt.errors import InstanceError, quoted
from osmt.formats.building import build, too_many
from osmt.formats.columns import FIELDS, REQUIRED, Columns, how_to_choose, identify
from osmt.formats.names import from_cell, listed, look_alike_remarks
from osmt.formats.number_columns import NumberColumns
from osmt.formats.numerals import shortest
from osmt.formats.tables import Cell, Header, as_text, is_filled
from osmt.instance import Instance

_SIDES = {"offline": ("items", limits.MAX_ITEMS), "online": ("buyer types", limits.MAX_TYPES)}
_TOTALS = {"total", "totals", "grand total", "sum"}


class EdgeList:
    """The cells below a header, by field. An index counts edges; a row is the file's own."""

    def __init__(self, header: Header, columns: Columns) -> None:
        self._header = header
        self._table = header.table
        self._headers = identify(header.names, columns)
        self._remarks = [*self._table.remarks, *self._header_remarks(columns)]
        self._rows: list[int] = []
        self._cells = self._read_cells()
        # The edge whose row gives a vertex's field, by field and name.
        self._sources: dict[tuple[str, str], int] = {}

    def instance(self, name: str, rounds: int | None, decimal: str | None) -> Instance:
        items, types = self._names("offline"), self._names("online")
        cells = {field: column for field, column in self._cells.items() if field not in REQUIRED}
        numbers = NumberColumns(cells, self._table.separator, decimal, self._place)
        values = {field: numbers.values(field) for field in cells}
        p, w = (self._edge_values(field, values.get(field)) for field in ("p", "w"))
        rates = self._rates(types, values.get("rate", []))
        timeouts = self._vertex_values("timeout", types, values.get("timeout", []))
        item_timeouts = self._vertex_values("offline_timeout", items, values.get("offline_timeout", []))
        offline = [(u, item_timeouts.get(u)) for u in dict.fromkeys(items)]
        online = [(v, rates.get(v, 1.0), timeouts.get(v)) for v in dict.fromkeys(types)]
        edges = list(zip(items, types, self._as_fractions(p), w, strict=True))

        def place(table: str, row: int, field: str) -> str:
            if table == "edges":
                return self._place(row, field)
            vertex = (offline if table == "offline" else online)[row][0]
            if field == "id":
                return self._place((items if table == "offline" else types).index(vertex), table)
            field = "offline_timeout" if table == "offline" else field
            return self._place(self._sources[field, vertex], field)

        return build(
            offline, online, edges, rounds, name, remarks=self._remarks + numbers.remarks, place=place
        )

    def _place(self, index: int, field: str) -> str:
        return self._table.place(self._rows[index], self._headers[field])

    def _header_remarks(self, columns: Columns) -> list[str]:
        remarks = []
        if self._header.filled_above:
            remarks.append(f"The header is in row {self._header.row}; the text above it was skipped.")
        if ignored := [name for name in self._header.names if name not in self._headers.values()]:
            remarks.append(f"Ignored the column{'s' * (len(ignored) > 1)} {listed(ignored)}.")
            remarks += [
                f"No column was recognised as the {FIELDS[field].lower()}, so every {field} is 1. "
                f"If the file has one, {how_to_choose(field)}."
                for field in ("p", "w")
                if field not in self._headers and field not in columns
            ]
        return remarks

    def _read_cells(self) -> dict[str, tuple[Cell, ...]]:
        header, table = self._header, self._table
        if table.filled_rows - header.filled_above - 1 > limits.MAX_EDGES:
            raise too_many("rows of edges in a sheet", limits.MAX_EDGES)
        pick = itemgetter(*(header.positions[name] for name in self._headers.values()))
        end = max(header.positions.values()) + 1
        picked = []
        has_overhang = False
        for row, cells in enumerate(islice(table.rows(), header.row, None), header.row + 1):
            if not is_filled(cells):
                continue
            if len(cells) < end:
                cells = [*cells, *[""] * (end - len(cells))]
            elif len(cells) > end and is_filled(cells[end:]):
                if table.separator and is_filled(cells[header.width :]):
                    raise InstanceError(
                        f"{table.place(row)} has {len(cells)} cells, but the header has {header.width}. "
                        f"Put quotes around any name or number that contains {quoted(table.separator)}."
                    )
                if not has_overhang:
                    has_overhang = True
                    self._remarks.append(f"{table.place(row)}: ignored the cells that have no header.")
            chosen = pick(cells)
            if is_filled(chosen):
                self._rows.append(row)
                picked.append(chosen)
                if len(picked) > limits.MAX_EDGES:
                    raise too_many("edges", limits.MAX_EDGES)
        if picked and self._is_total(picked[-1]):
            picked.pop()
            self._remarks.append(f"{table.place(self._rows.pop())} holds totals, and was skipped.")
        if not picked:
            raise InstanceError(f"There are no edges below the header in row {header.row}.")
        return dict(zip(self._headers, zip(*picked, strict=True), strict=True))

    def _is_total(self, cells: tuple[Cell, ...]) -> bool:
        by_field = dict(zip(self._headers, cells, strict=True))
        blank, label = sorted(as_text(by_field[side]).strip(" :").lower() for side in REQUIRED)
        return not blank and label in _TOTALS

    def _names(self, side: str) -> list[str]:
        noun, limit = _SIDES[side]
        name_of: dict[Cell, str] = {}
        names: dict[str, None] = {}
        for cell in dict.fromkeys(self._cells[side]):
            name_of[cell] = from_cell(as_text(cell))
            if not name_of[cell]:
                raise self._empty(self._cells[side].index(cell), side)
            names[name_of[cell]] = None
            if len(names) > limit:
                raise too_many(noun, limit)
        self._remarks += look_alike_remarks(noun, names)
        return [name_of[cell] for cell in self._cells[side]]

    def _edge_values(self, field: str, values: list[float | None] | None) -> list[float]:
        if values is None:
            return [1.0] * len(self._rows)
        if None in values:
            raise self._empty(values.index(None), field)
        return [value for value in values if value is not None]

    def _as_fractions(self, p: list[float]) -> list[float]:
        """Under a header such as 'Chance (%)', 40 means 0.4."""
        header = self._headers.get("p", "")
        if "%" not in header or any("%" in as_text(cell) for cell in self._cells["p"]):
            return p
        if max(p) <= 1:
            self._remarks.append(f"No value under {quoted(header)} is above 1, so 0.5 is read as 50%.")
            return p
        self._remarks.append(f"The values under {quoted(header)} were read as percentages.")
        return [value / 100 for value in p]

    def _rates(self, types: list[str], values: list[float | None]) -> dict[str, float]:
        rates = self._vertex_values("rate", types, values)
        if values and not rates:
            self._remarks.append(f"The column {quoted(self._headers['rate'])} is empty, so every rate is 1.")
        for index, name in enumerate(types if rates else ()):
            if name not in rates:
                raise self._empty(index, "rate")
        return rates

    def _vertex_values(self, field: str, names: list[str], values: list[float | None]) -> dict[str, float]:
        """A vertex has many rows. One of them is enough to give its value, and the others must agree."""
        given: dict[str, float] = {}
        for index, (name, value) in enumerate(zip(names, values, strict=False)):
            if value is None:
                continue
            if name not in given:
                given[name] = shortest(value)
                self._sources[field, name] = index
            elif value != given[name]:
                raise InstanceError(
                    f"{self._place(index, field)}: {quoted(name)} can have only one {FIELDS[field].lower()}, "
                    f"but has {shortest(value)} here and {given[name]} in row "
                    f"{self._rows[self._sources[field, name]]}."
                )
        blank = next((i for i, value in enumerate(values) if value is None and names[i] in given), None)
        if blank is not None:
            self._remarks.append(
                f"{self._place(blank, field)} has no value, so {quoted(names[blank])} keeps the "
                f"{given[names[blank]]} of its other rows."
            )
        return given

    def _empty(self, index: int, field: str) -> InstanceError:
        return InstanceError(f"{self._place(index, field)}: the {FIELDS[field].lower()} is empty.")
