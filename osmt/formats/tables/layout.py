"""Where a table lies in a file: its sheet or separator, its header if it has one, and its first row."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from statistics import median_high

from osmt.formats.columns import Column
from osmt.formats.names import quoted_list
from osmt.formats.notices import Notice, Remedy, refusal
from osmt.formats.numerals import readings
from osmt.formats.options import Options
from osmt.formats.roles import EXTRA_COLUMNS, OWN_COLUMNS, SIDES, Fit, roles_named_by
from osmt.formats.sources.cells import (
    Cell,
    Row,
    Table,
    as_text,
    has_comment_mark,
    is_filled,
    is_number,
    mostly,
    word_in,
)
from osmt.formats.sources.delimited import SPACES
from osmt.formats.tables import vocabulary
from osmt.formats.tables.vocabulary import MARKS
from osmt.support import limits
from osmt.support.errors import quoted

HEADER_ROWS = 100  # a header is looked for in this many rows
NAMED_COLUMNS = 200  # and fields in this many columns
_HEADER_LENGTH = 100
_SHORT_LIST = 20
_PLAIN_NUMBER = re.compile(r"[-+]?[\d.]+([eE][-+]?\d+)?")
_LINKING_WORDS = {"to", "and", "by", "of", "the", "a", "x", "vs", "-", "->", "is", "are", "from", "with"}
# Where two split the rows equally well, the rarer character is the separator.
_RAREST_LAST = ("", SPACES, ",", "|", ";", "::", "\t")


@dataclass(frozen=True)
class Layout:
    """A table with its header and its first row of data found."""

    table: Table
    header_row: int  # from 1; 0 if there is none
    first_row: int
    headers: tuple[str, ...]  # one for each column, and "" where it has none
    notices: tuple[Notice, ...] = ()

    @cached_property
    def sample(self) -> list[Row]:
        """The first rows of data, to judge the columns by."""
        return _data_rows(self.table.top[self.first_row - 1 :])

    @cached_property
    def indent(self) -> int:
        """The number of empty columns to the left of the table."""
        return _indent([self.headers, *self.sample])

    @cached_property
    def is_own(self) -> bool:
        """Whether osmt wrote this header. Then every name is taken as it stands."""
        written = (*OWN_COLUMNS, *(role for role in EXTRA_COLUMNS if role in self.headers))
        return self.header_row == 1 and self.headers == written

    @cached_property
    def columns(self) -> list[Column]:
        """The columns that are searched for roles."""
        return [self.describe(position) for position in range(min(len(self.headers), NAMED_COLUMNS))]

    def describe(self, position: int) -> Column:
        """Give a column's header and its first cells."""
        header = self.headers[position]
        return Column(position, header, self.column(position), self.headers.count(header) == 1)

    def column(self, position: int) -> list[Cell]:
        """Give the filled cells of a column, among the first rows."""
        return _column(self.sample, position)

    def title(self, position: int) -> str:
        """Name a column in a message."""
        header = self.headers[position]
        return quoted(header) if header else f"column {position + 1}"

    def place(self, row: int, position: int | None = None) -> str:
        """Name a row, or a cell, at the start of a message."""
        if position is None:
            return self.table.place(row)
        return f"{self.table.place(row)}, column {self.title(position).removeprefix('column ')}"


def find_layout(tables: Sequence[Table], options: Options) -> Layout:
    """Choose among a file's sheets or separators, and find the table's header and its first row."""
    shown = _sheets_to_search(tables, options.sheet)
    found = None if options.header is False or options.shape == "matrix" else _named_header(shown, options)
    if found:
        table, row = found
        is_header = True
    else:
        table = max(shown, key=_regularity)
        row = _first_full_row(table)
        is_header = _is_header(table, row, options) if options.header is None else options.header
        _refuse_sections(table, row)
    first, below = _cells(table, row), _data_rows(table.top[row:])
    if not is_header:
        headers = [""] * _usual_width([first, *below])
    elif _has_row_names(table, first, below):
        headers = ["", *_texts(first)]
    else:
        headers = _texts(first)

    notices = [*table.notices, *_about_skipped_rows(table, row, is_header)]
    if len(sheets := [each for each in tables if each.sheet and each.top]) > 1 and not options.sheet:
        statement = f"Of the {len(sheets)} sheets, only {quoted(table.sheet)} was read."
        notices.insert(
            len(table.notices), Notice(statement, Remedy("For another, choose the sheet", "--sheet"))
        )
    has_sizes = not is_header and options.header is None and _is_size_line(table, row)
    if options.header is None:
        notices += _about_first_row(table, row, is_header, has_sizes)
    first_row = row + 1 if is_header or has_sizes else row
    return Layout(table, row if is_header else 0, first_row, tuple(headers), tuple(notices))


def are_values(rows: Sequence[Row]) -> bool:
    """Tell whether the rows are all numbers, of which the first two cannot be those of vertices."""
    if not rows or not all(is_number(cell) for cells in rows for cell in cells[:NAMED_COLUMNS] if cell != ""):
        return False
    ends = {min(readings(as_text(cell)).values(), default=0.0) for cells in rows for cell in cells[:2]}
    if ends <= {0, 1}:  # two vertices a side make four edges at most
        return len(rows) > 4 or (
            len(rows) > 1 and len(rows[0]) > 3 and any("0" in _texts(row) for row in rows)
        )
    return not all(end.is_integer() for end in ends)


def positions_of(headers: Sequence[str], wanted: str | int) -> list[int]:
    """Find the columns that a user's choice could mean."""
    if isinstance(wanted, str):
        for same in (str, vocabulary.fold):
            if found := [at for at, header in enumerate(headers) if header and same(header) == same(wanted)]:
                return found[:1] if same is str else found
        # A repeated header is told apart as "price (column 4)".
        number = re.fullmatch(r"#(\d{1,5})|.* \(column (\d{1,5})\)", wanted)
        wanted = int(number[1] or number[2]) if number else 0
    return [wanted - 1] if 1 <= wanted <= len(headers) else []


def _refuse_sections(table: Table, row: int) -> None:
    """Refuse a file that has lines of numbers above its table, since skipping them would lose data."""
    lines = {
        number: " ".join(_texts(cells)).split()
        for number, cells in enumerate(table.top[: row - 1], 1)
        if is_filled(cells) and not has_comment_mark(cells[0])
    }
    of_numbers = [number for number, words in lines.items() if len(words) > 1 and all(map(is_number, words))]
    if len(of_numbers) > 1:  # a single one may count the vertices and the edges
        raise refusal(
            f"The file seems to hold several tables: row {of_numbers[0]} has numbers, but not in the columns "
            f"that start in row {row}. osmt reads one table, such as a list with one edge a row."
        )


def _about_skipped_rows(table: Table, row: int, is_header: bool) -> list[Notice]:
    """Say what was skipped above the table, if anything was."""
    above = [cells for cells in table.top[: row - 1] if is_filled(cells)]
    if not above:
        return []
    words = [text for cells in above if not has_comment_mark(cells[0]) for text in _texts(cells) if text]
    text = f"text above it, {quoted(' '.join(words[:20]))}, was" if words else "comments above it were"
    start = f"The header is in row {row}" if is_header else f"The table starts in row {row}"
    return [Notice(f"{start}; the {text} skipped.")]


def _about_first_row(table: Table, row: int, is_header: bool, has_sizes: bool) -> list[Notice]:
    """Say what the table's first row was taken for, if it could be something else."""
    first, below = _cells(table, row), _data_rows(table.top[row:])
    texts = _texts(first)
    start = f"{table.place(row)} ({quoted_list(texts, 3)})"
    if has_sizes:
        statement = f"{table.place(row)} ({', '.join(texts)}) counts the vertices and edges, and was skipped."
        return [Notice(statement, Remedy("If it is an edge, say that there is no header", "--no-header"))]
    if is_header and not _is_surely_header(*_without_indent(first, below)):
        statement = f"{start} was read as the header, and is not an edge."
        return [Notice(statement, Remedy("If it is one, say that there is no header", "--no-header"))]
    if not is_header and len(texts) > 2 and texts == [str(number) for number in range(len(texts))]:
        remedy = Remedy("If it numbers the columns, call it a header", "--header")
        return [Notice(f"{start} was read as data.", remedy)]
    return []


def _sheets_to_search(tables: Sequence[Table], sheet: str | None) -> list[Table]:
    """Keep the tables that hold something: all of them, or the sheet that the user named."""
    names = [table.sheet for table in tables if table.sheet]
    if sheet is not None and names:
        if not (tables := [table for table in tables if table.sheet.casefold() == str(sheet).casefold()]):
            raise refusal(
                f"There is no sheet named {quoted(sheet)}; the sheets are {quoted_list(names, 12)}."
            )
        tables = [tables[0]._replace(top=tables[0].top or list(tables[0].rows())[:HEADER_ROWS])]
    if not (filled := [table for table in tables if any(map(is_filled, table.top))]):
        if tables and any(map(is_filled, tables[0].rows())):
            raise refusal(f"There is no table in the first {HEADER_ROWS} rows.")
        raise refusal("The file is empty." if sheet is None else f"The sheet {quoted(sheet)} is empty.")
    return filled


def _named_header(tables: Sequence[Table], options: Options) -> tuple[Table, int] | None:
    """Find the first of the rows that name both sides and the most other roles, with its table."""
    best, best_score = None, (False, 0, 0)
    for table in tables:
        for row in range(1, min(len(table.top), HEADER_ROWS) + 1):
            headers = _texts(_cells(table, row)[:NAMED_COLUMNS])
            fits = _fits(headers, options) if len(headers) > 1 else {}
            if (
                all(side in fits for side in SIDES)
                and not _is_sentence(table, row)
                and not (table.separator == SPACES and _has_other_separator(tables, row))
                and _heads_the_rows_below(table, row)
            ):
                score = (table.separator != SPACES, sum(fit <= Fit.USUAL for fit in fits.values()), len(fits))
                if score > best_score:
                    best, best_score = (table, row), score
    return best


def _fits(headers: Sequence[str], options: Options) -> dict[str, Fit]:
    """Tell how surely the headers name each role."""
    fits = dict.fromkeys(SIDES, Fit.LOOSE) if vocabulary.edge_ends(headers) else {}
    for header in headers:
        for field, fit in roles_named_by(header).items():
            fits[field] = min(fit, fits.get(field, fit))
    folded = set(map(vocabulary.fold, headers)) if options.columns else ()
    for field, wanted in options.columns.items():
        if wanted and isinstance(wanted, str) and vocabulary.fold(wanted) in folded:
            fits[field] = Fit.OWN
    return fits


def _is_sentence(table: Table, row: int) -> bool:
    """Tell whether a row is a comment such as '# user to item', which names both sides as a header does."""
    is_comment = table.separator == SPACES and has_comment_mark(table.top[row - 1][0])
    return is_comment and not _LINKING_WORDS.isdisjoint(map(word_in, _cells(table, row)[1:-1]))


def _has_other_separator(tables: Sequence[Table], row: int) -> bool:
    """Tell whether tabs or the like split this row as they do the others. Then its spaces are in names."""
    return any(
        len(table.top[row - 1]) == _usual_width(_data_rows(table.top)) > 1
        for table in tables
        if table.separator != SPACES and row <= len(table.top)
    )


def _heads_the_rows_below(table: Table, row: int) -> bool:
    """Tell whether a row has the width of a header for the rows below it."""
    below = _data_rows(table.top[row:])
    if below and table.separator == SPACES:
        return _usual_width(below) - len(_cells(table, row)) in (0, 1)
    return not below or not has_comment_mark(table.top[row - 1][0]) or _usual_width(below) > 1


def _regularity(table: Table) -> tuple[int, bool, bool, int]:
    """Score how much like a table the text is under one separator. The highest score wins."""
    rows = _data_rows(table.top)
    width = _usual_width(rows)
    # Spaces split prose and names too, so rows that they split unevenly count against them.
    even = [cells for cells in rows if (len(cells) == width or table.separator != SPACES) and len(cells) > 1]
    are_numbers = all(_PLAIN_NUMBER.fullmatch(as_text(cell).strip()) for cells in even[-9:] for cell in cells)
    return len(even), are_numbers, _is_named_matrix(even), _RAREST_LAST.index(table.separator)


def _is_named_matrix(rows: Sequence[Row]) -> bool:
    """Tell whether the rows are a matrix of numbers whose corner names a side."""
    if len(rows) < 2 or not vocabulary.corner_side(as_text(rows[0][0])[:_HEADER_LENGTH]):
        return False
    return all(is_number(cell) for cells in rows[1:10] for cell in cells[1:NAMED_COLUMNS] if cell != "")


def _first_full_row(table: Table) -> int:
    """Find the first row that is neither a comment nor a title."""
    rows = _data_rows(table.top)
    width, usual = _usual_width(rows), median_high(map(_filled_count, rows))
    for cells, below in zip(rows, [*rows[1:], rows[-1]], strict=True):
        heads_values = any(map(is_number, below)) or _are_marks([below])
        is_short = _filled_count(cells) < min(usual, _filled_count(below)) and not heads_values
        is_prose = table.separator == SPACES and width - len(cells) not in (0, 1)
        is_full = _filled_count(cells) > 1 and (all(map(is_number, cells)) or not (is_short or is_prose))
        if is_full or _heads_one_column(cells, below):
            return table.top.index(cells) + 1
    raise refusal(
        "This is not a table: no row has two cells. Put commas, semicolons, tabs or spaces between an "
        "edge's buyer type, item and reward."
    )


def _heads_one_column(cells: Row, below: Row) -> bool:
    """Tell whether a row is the header of a matrix with a blank corner and a single column."""
    has_blank_corner = len(cells) == len(below) == 2 and not is_filled(cells[:1]) and is_filled(cells)
    return has_blank_corner and is_filled(below[:1]) and not is_number(below[0]) and is_number(below[1])


def _is_header(table: Table, row: int, options: Options) -> bool:
    """Judge whether a first row that does not name both sides is a header."""
    first, below = _without_indent(_cells(table, row), _data_rows(table.top[row:]))
    if _is_surely_header(first, below) or _has_row_names(table, first, below):
        return True
    if options.shape == "matrix":
        return not is_number(first[0])
    if any(map(is_number, first)):
        return False
    # All is text. Research files have no header; elsewhere, a row is an edge if it is like those below.
    is_research = table.separator in (SPACES, "::") or any(
        cells and has_comment_mark(cells[0]) for cells in table.top
    )
    stems = [{_stem(cell) for cell in _column(below, at)} for at in range(len(first[:NAMED_COLUMNS]))]
    return not (is_research or any(_stem(cell) in seen for cell, seen in zip(first, stems, strict=False)))


def _is_surely_header(first: Row, below: Sequence[Row]) -> bool:
    """Tell whether a first row is plainly unlike the data below it."""
    headers = _texts(first[:NAMED_COLUMNS])
    if not headers[0] or (len(headers[0]) > 1 and vocabulary.corner_side(headers[0])):
        return True
    if len(headers) > 2 and _are_marks(below) and not _are_marks([first]):
        return True
    over_numbers = [text for at, text in enumerate(headers) if text and mostly(is_number, _column(below, at))]
    numbers = sum(map(is_number, over_numbers))
    if vocabulary.are_numbered(headers):
        if headers[:3] == ["0", "1", "2"] and are_values(below):
            return True
        is_like_data = any(_stem(cell) == _stem(headers[0]) for cell in _column(below, 0))
        return bool(below) and numbers < len(headers) if is_number(headers[0]) else not is_like_data
    if numbers or over_numbers:
        return len(over_numbers) > 2 * numbers
    return bool(vocabulary.edge_ends(headers)) or any(map(roles_named_by, headers))


def _are_marks(rows: Sequence[Row]) -> bool:
    """Tell whether marks, such as x, are all that follows each row's name."""
    words = {word_in(cell) for cells in rows for cell in cells[1:NAMED_COLUMNS]} - {""}
    return bool(words) and words <= MARKS.keys()


def _is_size_line(table: Table, row: int) -> bool:
    """Tell whether a row counts the vertices, or those of each side, and then the rows below."""
    first = [text for text in _texts(_cells(table, row)) if text]
    if len(first) not in (2, 3) or not all(map(str.isdecimal, first)):
        return False
    *sizes, count = map(int, first)
    if not max(len(_data_rows(table.top[row:])) - 1, 2) <= count <= limits.MAX_EDGES:
        return False
    below = (
        cells
        for cells in islice(table.rows(), row, None)
        if is_filled(cells) and not has_comment_mark(cells[0])
    )
    edges = [_texts(cells) for cells in islice(below, count + 2) if as_text(cells[0]).strip() != "-1"]
    if len(edges) != count or min(map(len, edges)) < 2:
        return False
    ends = [{cells[at] for cells in edges} for at in (0, 1)]
    sides = ends if len(sizes) == 2 else [ends[0] | ends[1]]
    highest = [
        max((int(name) + ("0" in names) for name in names if name.isdecimal()), default=0) for names in sides
    ]
    has_room = all(
        size >= len(names) for size, names in zip(sizes, sides, strict=True)
    )  # some may have no edges
    if len(first) != _filled_count(edges[0]):
        return has_room
    if count >= _SHORT_LIST:
        return has_room and sum(sizes) >= max(highest)
    # In a short list, an edge can fit that by chance.
    return all(size in (len(names), top) for size, names, top in zip(sizes, sides, highest, strict=True))


def _has_row_names(table: Table, header: Row, below: Sequence[Row]) -> bool:
    """Tell whether each row starts with a name that has no header, as R writes them.

    An unquoted 0,4 adds a cell to its row too, and must not pass for that.
    """
    if not below or any(len(cells) != len(header) + 1 for cells in below) or not is_filled(header[-1:]):
        return False
    names = _column(below, 0)
    are_counted = all(as_text(name).isdigit() for name in names) and not all(map(is_number, header))
    is_r = table.is_quoted or (table.separator != "," and are_counted)
    return is_r and len(set(names)) == len(below) and bool(_column(below, len(header)))


def _indent(rows: Sequence[Row]) -> int:
    width = min(len(rows[0]), NAMED_COLUMNS)
    return next((at for at in range(width) if any(is_filled(cells[at : at + 1]) for cells in rows)), 0)


def _without_indent(first: Row, below: Sequence[Row]) -> tuple[Row, Sequence[Row]]:
    indent = _indent([first, *below])
    if not indent or not is_filled(first[indent:]):
        return first, below
    return first[indent:], [cells[indent:] for cells in below]


def _cells(table: Table, row: int) -> Row:
    """Give a row's cells without a comment's mark, which stands alone where spaces separate."""
    cells = table.top[row - 1]
    return cells[1:] if table.separator == SPACES and cells and cells[0] in ("#", "%") else cells


def _data_rows(rows: Sequence[Row]) -> list[Row]:
    """Keep the rows that are neither empty nor comments, unless all are comments."""
    filled = [cells for cells in rows if is_filled(cells)]
    return [cells for cells in filled if not has_comment_mark(cells[0])] or filled


def _column(rows: Sequence[Row], position: int) -> list[Cell]:
    return [cells[position] for cells in rows if is_filled(cells[position : position + 1])]


def _texts(cells: Row) -> list[str]:
    return [as_text(cell).strip()[:_HEADER_LENGTH] for cell in cells]


def _usual_width(rows: Sequence[Row]) -> int:
    widths = Counter(map(len, rows))
    return max(widths, key=lambda width: (widths[width], width), default=0)


def _filled_count(cells: Row) -> int:
    return sum(map(bool, _texts(cells[:NAMED_COLUMNS])))


def _stem(cell: Cell) -> str:
    """Reduce a name to its form, so that 'user 7' and 'user 12' are alike."""
    return re.sub(r"\d+", "0", as_text(cell).strip())
