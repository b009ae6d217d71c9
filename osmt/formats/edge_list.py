"""Reading an edge list: a table with one edge a row."""

from collections.abc import Sequence

from osmt.formats.building import build, rounds_for
from osmt.formats.columns import FIELDS, Columns, how_to_choose, identify
from osmt.formats.edge_rows import read_edge_rows
from osmt.formats.names import listed, look_alike_remarks
from osmt.formats.number_columns import NumberColumns
from osmt.formats.numerals import shortest
from osmt.formats.tables import Header, as_text
from osmt.model.instance import Instance
from osmt.support.errors import InstanceError, quoted


class EdgeList:
    """Gives meaning to the rows below a header. An index counts edges; a row is the file's own."""

    def __init__(self, header: Header, columns: Columns) -> None:
        self._header = header
        self._table = header.table
        self._headers = identify(header.names, columns)
        self._rows, self._items, self._types, self._cells, row_remarks = read_edge_rows(header, self._headers)
        self._remarks = [*self._table.remarks, *self._header_remarks(columns), *row_remarks]
        # The edge whose row gives a vertex's field, by field and name.
        self._sources: dict[tuple[str, str], int] = {}

    def instance(self, name: str, rounds: int | None, decimal: str | None) -> Instance:
        items, types = self._items, self._types
        for side, noun, names in (("offline", "items", items), ("online", "buyer types", types)):
            if "" in names:
                raise self._empty(names.index(""), side)
            self._remarks += look_alike_remarks(noun, dict.fromkeys(names))
        numbers = NumberColumns(self._cells, self._table.separator, decimal, self._place)
        rates = self._rates(types, numbers.values("rate") if "rate" in self._cells else [])
        if rounds is None:  # a refusal should not wait for the other columns
            rounds = rounds_for(rates.get(v, 1.0) for v in dict.fromkeys(types))
        values = {field: numbers.values(field) for field in self._cells if field != "rate"}
        p, w = (self._edge_values(field, values.get(field)) for field in ("p", "w"))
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

    def _rates(self, types: Sequence[str], values: list[float | None]) -> dict[str, float]:
        rates = self._vertex_values("rate", types, values)
        if values and not rates:
            self._remarks.append(f"The column {quoted(self._headers['rate'])} is empty, so every rate is 1.")
        for index, name in enumerate(types if rates else ()):
            if name not in rates:
                raise self._empty(index, "rate")
        return rates

    def _vertex_values(
        self, field: str, names: Sequence[str], values: list[float | None]
    ) -> dict[str, float]:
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
