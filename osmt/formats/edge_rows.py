"""The rows below an edge list's header, cut down to the columns that we use."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import islice
from operator import itemgetter
from typing import Any, NamedTuple

from osmt.formats.building import too_many
from osmt.formats.names import from_cell
from osmt.formats.tables import Cell, Header, as_text, is_filled
from osmt.support import limits
from osmt.support.errors import InstanceError, quoted

_TOTALS = {"total", "totals", "grand total", "sum"}
_SIDES = {"offline": ("items", limits.MAX_ITEMS), "online": ("buyer types", limits.MAX_TYPES)}


class EdgeRows(NamedTuple):
    rows: Sequence[int]  # the file's own number for each edge
    items: Sequence[str]
    types: Sequence[str]
    numbers: dict[str, Sequence[Cell]]  # by field
    remarks: list[str]


class _Names(dict[Cell, str]):
    """The name in each cell. It stops the reading as soon as one side has too many."""

    def __init__(self, noun: str, limit: int) -> None:
        self._noun, self._limit = noun, limit
        self._distinct: set[str] = set()

    def __missing__(self, cell: Cell) -> str:
        name = self[cell] = from_cell(as_text(cell))
        if name:
            self._distinct.add(name)
        if len(self._distinct) > self._limit:
            raise too_many(self._noun, self._limit)
        return name


def read_edge_rows(header: Header, headers: Mapping[str, str]) -> EdgeRows:
    table = header.table
    _refuse_early(header, headers)
    number_fields = [field for field in headers if field not in ("offline", "online")]
    pick = itemgetter(*(header.positions[headers[field]] for field in ("offline", "online", *number_fields)))
    item_in, type_in = _Names(*_SIDES["offline"]), _Names(*_SIDES["online"])
    remarks: list[str] = []
    edges: list[tuple[Any, ...]] = []
    for row, cells in _filled_rows(header, remarks):
        item, buyer, *numbers = picked = pick(cells)
        if is_filled(picked):
            edges.append((row, item_in[item], type_in[buyer], *numbers))
            if len(edges) > limits.MAX_EDGES:
                raise too_many("edges", limits.MAX_EDGES)
    if edges and _is_total(edges[-1][1], edges[-1][2]):
        remarks.append(f"{table.place(edges.pop()[0])} holds totals, and was skipped.")
    if not edges:
        raise InstanceError(f"There are no edges below the header in row {header.row}.")
    rows, items, types, *columns = zip(*edges, strict=True)
    return EdgeRows(rows, items, types, dict(zip(number_fields, columns, strict=True)), remarks)


def _refuse_early(header: Header, headers: Mapping[str, str]) -> None:
    """A long sheet takes many seconds to read, so first look for a limit that it is sure to pass."""
    rows = header.table.filled_rows - header.filled_above - 1
    if rows > limits.MAX_EDGES:
        raise too_many("rows of edges in a sheet", limits.MAX_EDGES)
    for side, (noun, limit) in _SIDES.items():
        texts = header.table.skim(header.positions[headers[side]], header.row) if rows > limit else ()
        # A number's format can add leading zeros, so 7 and 007 may turn out to be one name.
        if len({from_cell(text).lstrip("0") for text in texts} - {""}) > limit:
            raise too_many(noun, limit)


def _filled_rows(header: Header, remarks: list[str]) -> Iterator[tuple[int, Sequence[Cell]]]:
    table = header.table
    end = max(header.positions.values()) + 1
    for row, cells in enumerate(islice(table.rows(), header.row, None), header.row + 1):
        if not is_filled(cells):
            continue
        if len(cells) > end and is_filled(cells[end:]):
            # In text, this is what an unquoted decimal comma looks like; in a sheet, it is a side note.
            if table.separator and is_filled(cells[header.width :]):
                raise InstanceError(
                    f"{table.place(row)} has {len(cells)} cells, but the header has {header.width}. "
                    f"Put quotes around any name or number that contains {quoted(table.separator)}."
                )
            if not remarks:
                remarks.append(f"{table.place(row)}: ignored the cells that have no header.")
        yield row, cells if len(cells) >= end else [*cells, *[""] * (end - len(cells))]


def _is_total(item: str, buyer: str) -> bool:
    return not (item and buyer) and (item + buyer).strip(" :").lower() in _TOTALS
