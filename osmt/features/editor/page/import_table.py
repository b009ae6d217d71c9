"""The first rows of an upload, with a role above each column and its bad cells marked."""

from collections.abc import Sequence
from contextlib import suppress
from itertools import islice

import streamlit as st

from osmt.formats.notices import Notice
from osmt.formats.options import Columns
from osmt.formats.roles import ROLES, other_side, roles_of
from osmt.formats.sources.cells import Row, as_text, is_filled
from osmt.formats.tables.layout import NAMED_COLUMNS, Layout
from osmt.formats.tables.proposal import Reading
from osmt.model.instance import Instance
from osmt.shell import components, elements
from osmt.support.errors import InstanceError
from osmt.support.wording import in_full, shortened

_KEY, _CHOSEN = "import-table", "columns of the upload"
_FIRST_ROWS = 5
_CELL_LENGTH = 60


def draw(reading: Reading, faults: Sequence[Notice], epoch: str, is_swapped: bool) -> None:
    """Draw the table. The visitor's choice of columns holds until the `epoch` changes."""
    layout = reading.layout
    headers = layout.headers[:NAMED_COLUMNS]
    data = {
        "is_swapped": is_swapped,
        "headers": [header or f"column {at}" for at, header in enumerate(headers, 1)],
        "words": {field: ROLES[field].word.capitalize() for field in roles_of(reading.shape)},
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
        acts={"columns": lambda columns: choose_columns(epoch, columns)},
    )


def choose_columns(epoch: str, columns: Columns) -> None:
    """Add to the visitor's choice of columns. A column that gets a role loses the one that it was given."""
    earlier = {
        role: at for role, at in chosen_columns(epoch).items() if at is None or at not in columns.values()
    }
    st.session_state[_CHOSEN] = (epoch, earlier | dict(columns))


def chosen_columns(epoch: str) -> Columns:
    """Give the column, or None, that the visitor has chosen for each role."""
    chosen_for, columns = st.session_state.get(_CHOSEN, ("", {}))
    return columns if chosen_for == epoch else {}


def draw_edges(instance: Instance) -> None:
    """Draw the first edges of a file that has no columns."""
    edges = instance.edges[:_FIRST_ROWS]
    rows = [(shortened(u), shortened(v), in_full(p), in_full(w)) for u, v, p, w in edges]
    elements.table(
        [ROLES[field].word.capitalize() for field in ("offline", "online", "p", "w")], rows, "two-names"
    )


def _matrix_labels(reading: Reading) -> list[str]:
    """Give the labels over the names of a matrix's rows, if they have any, and over its other columns."""
    sides = (reading.row_side, other_side(reading.row_side))
    labels = [f"{ROLES[side].word.capitalize()}s" for side in sides]
    return labels if reading.roles else labels[1:]


def _rows_to_show(layout: Layout, faulty: set[int]) -> list[tuple[int, Row]]:
    """Pick the first rows and the faulty ones, with their numbers."""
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
