"""The first rows of an upload, with a role above each column and its bad cells marked."""

from collections.abc import Sequence
from contextlib import suppress
from itertools import islice
from typing import Any

import streamlit as st

from osmt.formats.notices import Notice
from osmt.formats.options import FIELDS, other_side
from osmt.formats.sources.cells import Row, as_text, is_filled
from osmt.formats.tables.layout import NAMED_COLUMNS, Layout
from osmt.formats.tables.roles import FIELDS_OF, Reading
from osmt.model.instance import Instance
from osmt.shell import components, elements
from osmt.support.errors import InstanceError
from osmt.support.wording import in_full, shortened

_KEY, _CHOSEN = "import-table", "columns of the upload"
_FIRST_ROWS = 5
_CELL_LENGTH = 60


def draw(reading: Reading, faults: Sequence[Notice], epoch: str, is_swapped: bool) -> None:
    """The browser keeps the visitor's choice of columns until the `epoch` changes."""
    layout = reading.layout
    headers = layout.headers[:NAMED_COLUMNS]
    data = {
        "is_swapped": is_swapped,
        "headers": [header or f"column {at}" for at, header in enumerate(headers, 1)],
        "words": {field: FIELDS[field].capitalize() for field in FIELDS_OF.get(reading.shape, ())},
        "roles": reading.roles,
        "rivals": reading.rivals,
        "matrix": _matrix_labels(reading) if reading.shape == "matrix" else None,
        "rows": [
            [row, [as_text(cell)[:_CELL_LENGTH] for cell in cells[: len(headers)]]]
            for row, cells in _rows_to_show(layout, {fault.row for fault in faults if fault.row})
        ],
        "faults": [[fault.row, fault.column, fault.statement] for fault in faults if fault.row],
    }
    components.mount(
        _KEY,
        "features/editor/web/import_table.js",
        data,
        about=lambda: epoch,
        acts={"columns": lambda columns: st.session_state.update({_CHOSEN: (epoch, columns)})},
    )


def chosen_columns(epoch: str, shape: str) -> dict[str, Any]:
    """What the visitor has chosen above the columns: a position from 1, or None, for each field."""
    chosen_for, columns = st.session_state.get(_CHOSEN, ("", {}))
    return {field: columns[field] for field in FIELDS_OF[shape] if field in columns and chosen_for == epoch}


def draw_edges(instance: Instance) -> None:
    """For a file that has no columns."""
    edges = instance.edges[:_FIRST_ROWS]
    rows = [(shortened(u), shortened(v), in_full(p), in_full(w)) for u, v, p, w in edges]
    elements.table(
        [FIELDS[field].capitalize() for field in ("offline", "online", "p", "w")], rows, "two-names"
    )


def _matrix_labels(reading: Reading) -> list[str]:
    """Over the names of the rows, if they have any, and over the other columns."""
    sides = (reading.row_side, other_side(reading.row_side))
    return [f"{FIELDS[side].capitalize()}s" for side in sides[not reading.roles :]]


def _rows_to_show(layout: Layout, faulty: set[int]) -> list[tuple[int, Row]]:
    shown: list[tuple[int, Row]] = []
    last = max(faulty, default=0)
    with suppress(InstanceError):  # it is reported beside the table
        rows = layout.table.top if last <= len(layout.table.top) else layout.table.rows()
        for row, cells in islice(enumerate(rows, 1), layout.first_row - 1, None):
            if row in faulty or (len(shown) < _FIRST_ROWS and is_filled(cells)):
                shown.append((row, cells))
            elif row > last and len(shown) >= _FIRST_ROWS:
                break
    return shown
