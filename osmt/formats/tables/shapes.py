"""The shape of a table whose user has not named one: an edge list, a matrix or an offer log."""

from collections.abc import Mapping, Sequence
from itertools import islice

from osmt.formats.columns import Column
from osmt.formats.numerals import readings
from osmt.formats.options import Options
from osmt.formats.roles import SIDES, describes_rows, other_side
from osmt.formats.sources.cells import Cell, as_text, is_blank, is_number, mostly, word_in
from osmt.formats.tables import vocabulary
from osmt.formats.tables.layout import Layout, are_values
from osmt.formats.tables.vocabulary import MARKS, amount_side, is_outcome
from osmt.support import limits


def shape_of(layout: Layout, options: Options, found: Mapping[str, Sequence[Column]]) -> str:
    """Tell a table's shape from its cells, and from the columns that were `found` for each role."""
    if options.columns.get("outcome"):
        return "log"
    if options.cells or options.margins or (not options.columns and _is_matrix(layout, found)):
        return "matrix"
    if "outcome" not in found:
        return "edges"
    # An edge list may have a column such as "sold": beside p, rates or timeouts, as a count, or all alike.
    outcome = found["outcome"][0]
    is_count = any(is_number(cell) and not is_outcome(cell) for cell in outcome.cells)
    is_telling = len(set(outcome.cells)) > 1 or vocabulary.fold(outcome.header) == "outcome"
    is_plain_log = is_telling and not is_count and found.keys().isdisjoint({"p", "rate", "timeout", "tries"})
    return "log" if is_plain_log or repeats_a_pair(layout, found) else "edges"


def side_of_rows(layout: Layout, options: Options) -> str:
    """Tell which side a matrix's rows are: by its corner, or by which way its supply or its demand runs."""
    corner, *headers = layout.headers[layout.indent :]
    of_rows = next(filter(None, map(amount_side, headers)), None)
    of_columns = next(filter(None, map(amount_side, layout.column(layout.indent))), None)
    if side := vocabulary.corner_side(corner) or of_rows:
        return side
    if of_columns:
        return other_side(of_columns)
    return "offline" if options.margins else "online"  # a transport table has its sources in the rows


def names_its_rows(layout: Layout) -> bool:
    """Tell whether a matrix's first column holds names, and not values."""
    corner, names = layout.headers[layout.indent], layout.column(layout.indent)
    if not mostly(is_number, names):
        return True
    if not layout.header_row or (corner and vocabulary.are_numbered(layout.headers)):
        return False
    return not corner or bool(vocabulary.corner_side(corner)) or not all(map(_is_chance, names))


def is_adjacency_list(layout: Layout) -> bool:
    """Tell whether each vertex has one row, in which its neighbours run on past the second cell."""
    rows = [[as_text(cell) for cell in cells if cell != ""] for cells in layout.sample]
    rows = [cells for cells in rows if cells]
    if layout.header_row or len({cells[0] for cells in rows}) < len(rows):
        return False
    later = {cell for cells in rows for cell in cells[2:]}
    if any(len(cells) > 1 and cells[1] in later and not is_number(cells[1]) for cells in rows):
        return True
    widths = set(map(len, rows))
    return len(widths) > 2 and all(map(str.isdigit, later))


def _is_matrix(layout: Layout, found: Mapping[str, Sequence[Column]]) -> bool:
    start = layout.indent
    corner = layout.headers[start]
    is_numbered = vocabulary.are_numbered(layout.headers)
    if not layout.header_row or (is_numbered and corner):
        return are_values([cells[start:] for cells in layout.sample])
    if is_numbered and len(layout.headers) <= start + 4:  # row names, the two ends and perhaps a weight
        return are_values([cells[start + 1 :] for cells in layout.sample])
    named = {name for name, columns in found.items() if any(each.position != start for each in columns)}
    if ({*SIDES} <= found.keys() or named & {"p", "w", "outcome"}) and not is_numbered:
        return False
    columns = [each.cells for each in layout.columns[start + 1 :] if not describes_rows(each.header)]
    is_told = vocabulary.is_pivot(layout.headers[start:]) or any(map(amount_side, layout.column(start)))
    if corner and not vocabulary.corner_side(corner) and not is_told:
        # With nothing in the headers to go by, only a block of chances is plainly a matrix.
        return len(columns) > 1 and all(_is_chance(cell) for cells in columns for cell in cells)
    return bool(columns) and all(mostly(_is_matrix_cell, cells) for cells in columns if cells)


def repeats_a_pair(layout: Layout, found: Mapping[str, Sequence[Column]]) -> bool:
    """Tell whether two rows have the same item and buyer type. In an edge list, only periods allow that."""
    is_by_period = "period" in found and not found.keys().isdisjoint({"p", "rate", "tries"})
    keys = (*SIDES, "period") if is_by_period else SIDES
    positions = [found[name][0].position for name in keys if found.get(name)]
    seen = set()
    for cells in islice(layout.table.rows(), layout.first_row - 1, layout.first_row + limits.MAX_EDGES):
        pair = tuple(cells[at] for at in positions if at < len(cells))
        if pair in seen and pair and all(cell != "" for cell in pair):
            return True
        seen.add(pair)
    return False


def _is_chance(cell: Cell) -> bool:
    return _is_matrix_cell(cell) and all(0 <= value <= 1 for value in readings(as_text(cell)).values())


def _is_matrix_cell(cell: Cell) -> bool:
    return is_number(cell) or is_blank(cell) or word_in(cell) in MARKS
