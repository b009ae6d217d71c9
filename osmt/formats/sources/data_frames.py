"""JSON that holds a table, in the layouts of pandas and R. Its column names are row 1."""

from collections.abc import Sequence
from typing import Any

from osmt.formats.notices import refusal
from osmt.formats.sources.cells import TOP_ROWS, Cell, Table
from osmt.support import limits


def data_frame(document: Any) -> Table | None:
    """Give the table that parsed JSON holds, or None if it is no table."""
    if _are_all(dict, document):
        return _of_records(document)
    if _are_all(list, document):
        return _table(document)
    if not isinstance(document, dict):
        return None
    data, columns = document.get("data"), document.get("columns")
    if "schema" in document and _are_all(dict, data):
        return _of_records(document["data"])
    if isinstance(columns, list) and _are_all(list, data):
        return _table([columns, *document["data"]])
    if "edges" in document:  # an instance, whose reader will say what it lacks
        return None
    if _are_all(list, values := list(document.values())) and _are_columns(values):
        return _table([list(document), *zip(*values, strict=True)])
    if not _are_all(dict, values):
        return None
    if all(map(str.isdigit, document)):  # an object for each row
        return _of_records(values)
    rows = ([label, *(column.get(label) for column in values)] for label in _keys(values))
    return _table([["", *document], *rows])


def _are_columns(lists: Sequence[list[Any]]) -> bool:
    is_flat = not any(isinstance(value, dict | list) for each in lists for value in each)
    return is_flat and len(lists) > 1 and len(set(map(len, lists))) == 1


def _are_all(kind: type, values: Any) -> bool:
    return isinstance(values, list) and bool(values) and all(isinstance(value, kind) for value in values)


def _keys(objects: Sequence[dict[str, Any]]) -> list[str]:
    keys = list(dict.fromkeys(key for each in objects for key in each))
    if len(keys) * len(objects) > 10 * limits.MAX_EDGES:
        raise refusal("The objects of this JSON have too many different keys to be one table.")
    return keys


def _of_records(records: Sequence[dict[str, Any]]) -> Table:
    keys = _keys(records)
    return _table([keys, *([record.get(key) for key in keys] for record in records)])


def _table(values: Sequence[Sequence[Any]]) -> Table:
    rows = [list(map(_cell, row)) for row in values]
    return Table(rows[:TOP_ROWS], rows.__iter__)


def _cell(value: Any) -> Cell:
    return "" if value is None else value if isinstance(value, float) else str(value)
