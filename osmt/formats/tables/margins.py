"""The margins of a matrix: a row and a column that hold the items' copies and the buyer types' rates."""

from collections.abc import Sequence
from itertools import islice
from typing import NamedTuple

from osmt.formats.notices import Answer, Refusal, Remedy, question
from osmt.formats.options import Options
from osmt.formats.roles import ROLES, describes_rows, names_a_quantity, other_side
from osmt.formats.sources.cells import Cell, Row, as_text, has_comment_mark, is_filled, word_in
from osmt.formats.tables.proposal import Reading
from osmt.formats.tables.rows import is_sum, rough_value, sum_of
from osmt.formats.tables.vocabulary import amount_side, is_total
from osmt.support import limits
from osmt.support.errors import quoted

_ANSWERS = (
    Answer("They are supply and demand", {"margins": True}),
    Answer("They are an item and a buyer type", {"margins": False}),
)
_MOST_ROWS = max(limits.MAX_ITEMS, limits.MAX_TYPES) + 2  # with a margin and a total


class Margins(NamedTuple):
    """Where a matrix has its margins. It may lack either."""

    row: int | None  # the file's own number for it
    column: int | None  # from 0


def find_margins(reading: Reading, options: Options) -> Margins:
    """Find the margins by their names. Ask about rows and columns that only look like margins."""
    layout, start = reading.layout, reading.first_value_column
    # Where the sides are exchanged, the supply becomes the demand.
    row_side = other_side(reading.row_side) if options.swap_sides else reading.row_side
    columns = [at for at in range(start, len(layout.headers)) if _is_vertex_or_margin(reading, at)]
    named_column = max((at for at in columns if amount_side(layout.headers[at]) == row_side), default=None)
    if not columns:
        return Margins(None, None)
    if options.margins is None:
        for at in columns:
            _ask_if_quantity(layout.headers[at], "column", other_side(reading.row_side))
    column = columns[-1] if named_column is None else named_column

    named_row, row = None, None
    row_cells: Row = ()
    column_cells: dict[int, Cell] = {}
    for number, cells in islice(enumerate(layout.table.rows(), 1), layout.first_row - 1, None):
        if not is_filled(cells[start:]) or has_comment_mark(cells[0]) or is_total(cells[layout.indent]):
            continue
        if options.margins is None and reading.roles:
            _ask_if_quantity(as_text(cells[layout.indent]).strip(), "row", reading.row_side)
        column_cells[number] = cells[column] if column < len(cells) else ""
        if named_row is None:
            row, row_cells = number, cells
            if reading.roles and amount_side(cells[layout.indent]) == other_side(row_side):
                named_row = number
        if len(column_cells) > _MOST_ROWS:
            break

    if options.margins:
        return Margins(row, column)
    is_in_doubt = options.margins is None and None in (named_row, named_column)
    if is_in_doubt and row and reading.roles and layout.header_row:
        corner = column_cells.pop(row)
        across = [row_cells[at] if at < len(row_cells) else "" for at in columns if at != column]
        if _look_like_margins(across, list(column_cells.values()), corner):
            lines = (
                f"The row {quoted(as_text(row_cells[layout.indent]))} and the column {layout.title(column)}"
            )
            statement = f"{lines} could be supply and demand, since no edge joins them."
            remedy = Remedy("Say whether they are", "--margins, or --no-margins", answers=_ANSWERS)
            raise Refusal([question(statement, remedy)])
    return Margins(named_row, named_column)


def _ask_if_quantity(name: str, line: str, side: str) -> None:
    """Ask about a row or a column that is named like a quantity, and would be read as one side's vertex."""
    if names_a_quantity(name[:100]):
        word = ROLES[side].word
        statement = (
            f"The {line} {quoted(name)} is named like a quantity, but would be read as one of the {word}s. "
            "If it is a quantity, delete it or write an edge list."
        )
        answers = (Answer(f"It is one of the {word}s", {"margins": False}),)
        remedy = Remedy("Otherwise, say that it is no margin", "--no-margins", answers=answers)
        raise Refusal([question(statement, remedy)])


def _is_vertex_or_margin(reading: Reading, position: int) -> bool:
    header = reading.layout.headers[position]
    if not reading.layout.header_row:
        return True
    return bool(header) and not describes_rows(header) and not is_total(header)


def _look_like_margins(across: Sequence[Cell], down: Sequence[Cell], corner: Cell) -> bool:
    """Tell whether a row and a column are full of amounts, and meet in a blank or in the sum of both."""
    lines = [[rough_value(cell) for cell in cells] for cells in (across, down)]
    amounts = [value for line in lines for value in line if value is not None]
    if len(across) * len(down) < 2 or len(amounts) < len(across) + len(down) or max(amounts) <= 1:
        return False
    could_be_copies = any(all(value and value.is_integer() for value in line) for line in lines)
    is_balance = is_sum(corner, sum_of(across)) and is_sum(corner, sum_of(down))
    return could_be_copies and (word_in(corner) in ("", "-") or is_balance)
