"""A reading of a table: its shape, and which column holds what. What stays in doubt becomes a question."""

import re
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

from osmt.formats.names import listed
from osmt.formats.notices import ADJACENCY_LIST, Notice, Remedy
from osmt.formats.numerals import readings
from osmt.formats.options import AMOUNTS, FIELDS, SHAPES, SIDES, Options, other_side
from osmt.formats.sources.cells import Cell, as_text, is_number
from osmt.formats.sources.delimited import SEPARATORS, SPACES
from osmt.formats.tables import vocabulary
from osmt.formats.tables.layout import NAMED_COLUMNS, Layout, are_values, mostly, positions_of
from osmt.formats.tables.vocabulary import MARKS, NOT_GIVEN, OUTCOMES, Fit, amount_side, word_in
from osmt.support import limits, wording
from osmt.support.errors import quoted

_COUNTS = ("tries", "successes")  # which give p between them
FIELDS_OF = {
    "edges": tuple(name for name in FIELDS if name not in ("outcome", "visit")),
    "log": tuple(name for name in FIELDS if name not in ("p", "rate", *_COUNTS)),
}
_JOINED = re.compile(r".*([,;|\t]) ?[-+]?[\d.]+|[\d.]+( )[\d.]+")

Choices = dict[str, list[int]]  # the positions that could hold each field


@dataclass(frozen=True)
class Reading:
    layout: Layout
    shape: str
    roles: dict[str, int]  # the position of each field; in a matrix, of the names of its rows
    rivals: Choices = field(default_factory=dict)
    questions: tuple[Notice, ...] = ()
    row_side: str = "online"  # of a matrix

    @property
    def first_value_column(self) -> int:
        """Of a matrix."""
        return self.layout.margin + len(self.roles)

    @property
    def given(self) -> set[str]:
        """The fields whose values come from the file."""
        return {"p" if name in _COUNTS else name for name in self.roles}

    def in_words(self) -> Notice:
        layout = self.layout
        pairs = [(layout.title(self.roles[name]), FIELDS[name]) for name in FIELDS if name in self.roles]
        clauses = [f"{title} {'the' if at else 'is the'} {word}" for at, (title, word) in enumerate(pairs)]
        ones = [name for name in ("p", "w") if name in FIELDS_OF[self.shape] and name not in self.given]
        ending = "; p is successes ÷ tries" * ("tries" in self.roles)
        ending += f"; every {' and every '.join(ones)} is 1" if ones else ""
        start = f"Read as an {SHAPES[self.shape]}{'' if layout.header_row else ' with no header'}"
        return Notice(f"{start}: {wording.listed(clauses, len(FIELDS))}{ending}.", kind="reading")


def propose(layout: Layout, options: Options) -> Reading:
    questions: list[Notice] = []
    chosen = _chosen(layout, options, questions)
    found = _recognised(layout, options, chosen) | chosen
    shape = options.shape or _shape(layout, options, found)
    if shape == "matrix":
        side = _row_side(layout)
        side = other_side(side) if options.swap_sides else side
        return Reading(layout, shape, {side: layout.margin} if _names_its_rows(layout) else {}, row_side=side)
    unsure: list[int] = []
    if shape == "log" and "outcome" not in found and not options.leaves_out("outcome"):
        unsure = _find_outcome(layout, found, chosen)
    if shape == "edges":
        questions += _settle_counts(layout, options, found)
    for name in chosen.keys() - FIELDS_OF[shape]:
        questions.append(_question(f"An {SHAPES[shape]} has no column for the {FIELDS[name]}."))
    found = {name: found[name] for name in FIELDS_OF[shape] if name in found}
    roles = {name: positions[0] for name, positions in found.items() if len(positions) == 1}
    rivals = {name: positions for name, positions in found.items() if len(positions) > 1}
    questions += _doubts(layout, found, roles)
    if unsure:
        rivals["outcome"] = unsure
        titles = wording.listed([layout.title(position) for position in unsure], 6, " or ")
        remedy = Remedy("Choose its column, or none", "--column outcome=HEADER, or --column outcome=")
        questions.append(_question(f"No header names the outcome, but it may be in {titles}.", remedy))
    if not options.columns and _is_adjacency_list(layout):
        questions = [
            _question(ADJACENCY_LIST, how_to_choose("offline", "If it is none, choose the item's column"))
        ]
    if options.swap_sides:
        roles, rivals = (_swapped(each) for each in (roles, rivals))
    return Reading(layout, shape, roles, rivals, tuple(questions))


def how_to_choose(name: str, advice: str = "Choose its column", choices: str = "") -> Remedy:
    return Remedy(advice, f"--column {name}=HEADER", choices)


def _chosen(layout: Layout, options: Options, questions: list[Notice]) -> Choices:
    chosen = {
        name: positions_of(layout.headers, wanted) for name, wanted in options.columns.items() if wanted
    }
    for name, wanted in options.columns.items():
        if wanted and not chosen[name]:
            is_position = not isinstance(wanted, str) or wanted.startswith("#")
            cause = f"There is no column {wanted}" if is_position else f"No column is headed {quoted(wanted)}"
            questions.append(_question(f"{cause}.", how_to_choose(name, choices=_on_offer(layout))))
    return chosen


def _recognised(layout: Layout, options: Options, chosen: Choices) -> Choices:
    """Columns for the fields that the user has not spoken of: by their headers, or else by their order."""
    taken = {position for positions in chosen.values() for position in positions}
    headers = layout.headers[:NAMED_COLUMNS]

    def suits(name: str, fit: Fit, position: int) -> bool:
        if name in options.columns or position in taken:
            return False
        cells = layout.column(position)
        if name == "outcome":
            return mostly(_is_outcome, cells)
        if name == "visit":
            return bool(cells)
        return fit <= Fit.USUAL or (
            not mostly(_is_fraction, cells) if name in SIDES else mostly(is_number, cells)
        )

    found = vocabulary.candidates(headers, suits)
    ends = vocabulary.edge_ends(headers)
    if not layout.header_row or vocabulary.are_numbered(headers):
        in_order = [at for at in range(layout.margin, len(headers)) if headers[at] or not layout.header_row]
        ends = in_order[:2]
        for position in in_order[2:3]:
            if suits("w", Fit.LOOSE, position):
                found["w"] = [position]
    named = [position for side in SIDES for position in (found | chosen).get(side, ())]
    if ends and all(position in ends or vocabulary.is_vague(layout.headers[position]) for position in named):
        # Nothing tells the sides apart, so the first end is the buyer type.
        open_sides = [side for side in ("online", "offline") if side not in options.columns]
        found |= zip(open_sides, ([end] for end in ends if end not in taken), strict=False)
    for side, name in AMOUNTS.items():
        if name in found and (owners := (found | chosen).get(side)):
            # In a log, the stock may fall from row to row.
            doubted = Fit.PHRASE if "outcome" in found | chosen or options.shape == "log" else Fit.LOOSE
            found[name] = [at for at in found[name] if not _is_about_rows(layout, at, owners[0], doubted)]
    return {name: positions for name, positions in found.items() if positions}


def _is_about_rows(layout: Layout, position: int, owner: int, doubted: Fit) -> bool:
    """A loose header such as 'visits' or 'capacity' is no vertex's if one has several values under it."""
    meant = vocabulary.meaning(layout.headers[position])
    rows = [cells for cells in layout.sample if len(cells) > max(position, owner) and cells[position] != ""]
    pairs = {(cells[owner], cells[position]) for cells in rows}
    return meant is not None and meant[1] >= doubted and len(pairs) > len(dict(pairs))


def _shape(layout: Layout, options: Options, found: Choices) -> str:
    if options.columns.get("outcome"):
        return "log"
    if options.cells or (not options.columns and _is_matrix(layout, found)):
        return "matrix"
    if "outcome" not in found:
        return "edges"
    # An edge list may have a column such as "sold": beside p, rates or timeouts, as a count, or all alike.
    cells, header = layout.column(found["outcome"][0]), layout.headers[found["outcome"][0]]
    is_count = any(is_number(cell) and not _is_outcome(cell) for cell in cells)
    is_telling = len(set(cells)) > 1 or vocabulary.fold(header) == "outcome"
    is_plain_log = is_telling and not is_count and found.keys().isdisjoint({"p", "rate", "timeout", "tries"})
    return "log" if is_plain_log or _repeats_a_pair(layout, found) else "edges"


def _is_matrix(layout: Layout, found: Choices) -> bool:
    start = layout.margin
    corner = layout.headers[start]
    is_numbered = vocabulary.are_numbered(layout.headers)
    if not layout.header_row or (is_numbered and corner):
        return are_values([cells[start:] for cells in layout.sample])
    if is_numbered and len(layout.headers) <= start + 4:  # row names, the two ends and perhaps a weight
        return are_values([cells[start + 1 :] for cells in layout.sample])
    fields = {name for name, positions in found.items() if set(positions) - {start}}
    if ({*SIDES} <= found.keys() or fields & {"p", "w", "outcome"}) and not is_numbered:
        return False
    headed = enumerate(layout.headers[:NAMED_COLUMNS])
    columns = [layout.column(at) for at, header in headed if at > start and not vocabulary.is_remark(header)]
    is_told = vocabulary.is_pivot(layout.headers[start:]) or any(map(amount_side, layout.column(start)))
    if corner and not vocabulary.corner_side(corner) and not is_told:
        # With nothing in the headers to go by, only a block of chances is plainly a matrix.
        return len(columns) > 1 and all(_is_chance(cell) for cells in columns for cell in cells)
    return bool(columns) and all(mostly(_is_matrix_cell, cells) for cells in columns if cells)


def _row_side(layout: Layout) -> str:
    """A matrix's corner may tell it. So does a supply or a demand, which runs along its own side."""
    corner, *headers = layout.headers[layout.margin :]
    of_rows = next(filter(None, map(amount_side, headers)), None)
    of_columns = next(filter(None, map(amount_side, layout.column(layout.margin))), None)
    return vocabulary.corner_side(corner) or of_rows or other_side(of_columns or "offline")


def _names_its_rows(layout: Layout) -> bool:
    corner, names = layout.headers[layout.margin], layout.column(layout.margin)
    if not mostly(is_number, names):
        return True
    if not layout.header_row or (corner and vocabulary.are_numbered(layout.headers)):
        return False
    return not corner or bool(vocabulary.corner_side(corner)) or not all(map(_is_chance, names))


def _repeats_a_pair(layout: Layout, found: Choices) -> bool:
    ends = [found[side][0] for side in SIDES if found.get(side)]
    rows = islice(layout.table.rows(), layout.first_row - 1, layout.first_row + limits.MAX_EDGES)
    seen = set()
    for cells in rows:
        pair = tuple(cells[at] for at in ends if at < len(cells))
        if pair in seen and pair and all(cell != "" for cell in pair):
            return True
        seen.add(pair)
    return False


def _find_outcome(layout: Layout, found: Choices, chosen: Choices) -> list[int]:
    """For a table that the user calls a log. Gives the columns of 1 and 0 whose headers say something else.

    The outcome may have no header, or be headed 'reward' or 'clicks'. A flag such as 'returned' is not it.
    """
    loose = {name for name in ("w", "successes") if name in found and name not in chosen}
    taken = {at for name, positions in found.items() if name not in loose for at in positions}
    flags = [
        position
        for position in range(len(layout.headers[:NAMED_COLUMNS]))
        if position not in taken
        and {OUTCOMES.get(word_in(cell)) for cell in layout.column(position)} == {0, 1}
    ]
    is_unheaded = not layout.header_row or vocabulary.are_numbered(layout.headers)
    if not (outcomes := [at for at in flags if is_unheaded or any(at in found[name] for name in loose)]):
        return flags
    found["outcome"] = outcomes
    if found.get("w") == outcomes:
        del found["w"]
    return []


def _settle_counts(layout: Layout, options: Options, found: Choices) -> list[Notice]:
    """Leaves p to its own column, or else to tries and successes. What the user has chosen comes first."""
    if "tries" in found and "successes" not in found and "successes" not in options.columns:
        taken = {at for name, positions in found.items() if name != "outcome" for at in positions}
        sold = vocabulary.candidates(
            layout.headers[:NAMED_COLUMNS],
            lambda _, __, at: at not in taken and mostly(is_number, layout.column(at)),
        )
        found |= {"successes": sold["outcome"]} if "outcome" in sold else {}
    missing = [name for name in _COUNTS if name not in found]
    if not any(options.columns.get(name) for name in _COUNTS):
        for name in _COUNTS if missing or "p" in found or "p" in options.columns else ():
            found.pop(name, None)
        return []
    if options.columns.get("p"):
        return [
            _question(f"Choose a column for the {FIELDS['p']}, or the tries and successes, but not both.")
        ]
    found.pop("p", None)
    return [_question(f"No column holds the {name}.", how_to_choose(name)) for name in missing]


def _is_adjacency_list(layout: Layout) -> bool:
    """Each vertex has one row, and its neighbours run on past the second cell."""
    rows = [[as_text(cell) for cell in cells if cell != ""] for cells in layout.sample]
    rows = [cells for cells in rows if cells]
    if layout.header_row or len({cells[0] for cells in rows}) < len(rows):
        return False
    later = {cell for cells in rows for cell in cells[2:]}
    if any(len(cells) > 1 and cells[1] in later and not is_number(cells[1]) for cells in rows):
        return True
    widths = set(map(len, rows))
    return len(widths) > 2 and all(map(str.isdigit, later))


def _doubts(layout: Layout, found: Choices, roles: dict[str, int]) -> list[Notice]:
    questions = []
    if is_blank := found.keys().isdisjoint(SIDES):
        others = "A matrix needs --shape matrix, and a table with no header --no-header"
        flags = "--column offline=HEADER --column online=HEADER"
        remedy = Remedy("Choose their columns", flags, f"{_on_offer(layout)}. {others}")
        questions.append(_question("No column names the item or the buyer type.", remedy))
    for name in FIELDS:
        if len(positions := found.get(name, [])) > 1:
            titles = wording.listed([_told_apart(layout, position) for position in positions], 6, " or ")
            questions.append(_question(f"The {FIELDS[name]} could be in {titles}.", how_to_choose(name)))
        elif name in SIDES and name not in found and not is_blank:
            hint = "A matrix has the names of its rows in its first column, and only numbers beside them"
            remedy = how_to_choose(name, choices=f"{_on_offer(layout)}. {hint}")
            questions.append(_question(f"No column names the {FIELDS[name]}.", remedy))
    for position in {at for at in roles.values() if list(roles.values()).count(at) > 1}:
        questions.append(_question(f"The column {layout.title(position)} is chosen for two fields."))
    for side in SIDES if not layout.header_row and layout.table.separator else ():
        joins = [_JOINED.fullmatch(as_text(cell).strip()) for cell in layout.column(roles.get(side, 0))]
        if joins and joins[0] and all(joins):
            marks = SEPARATORS[layout.table.separator], SEPARATORS[joins[0][1] or SPACES]
            cause = f"The rows have two separators, {marks[0]} and {marks[1]}, as in {quoted(joins[0][0])}."
            return [_question(f"{cause} Use only one, or add a header.")]
    return questions


def _question(statement: str, remedy: Remedy | None = None) -> Notice:
    return Notice(statement, remedy, "question")


def _on_offer(layout: Layout) -> str:
    if layout.header_row:
        return f"the headers are {listed(filter(None, layout.headers), 12)}"
    return f"the table has no header, and its columns are #1 to #{len(layout.headers)}"


def _told_apart(layout: Layout, position: int) -> str:
    is_repeated = layout.headers.count(layout.headers[position]) > 1 and layout.headers[position]
    return layout.title(position) + (f" (#{position + 1})" if is_repeated else "")


def _swapped(by_field: dict[str, Any]) -> dict[str, Any]:
    return {other_side(name) if name in SIDES else name: value for name, value in by_field.items()}


def _is_outcome(cell: Cell) -> bool:
    return word_in(cell) in OUTCOMES


def _is_fraction(cell: Cell) -> bool:
    return bool(re.fullmatch(r"\d*[.,]\d*[1-9]\d*|[\d.,]+ ?%", as_text(cell).strip()))


def _is_chance(cell: Cell) -> bool:
    return _is_matrix_cell(cell) and all(0 <= value <= 1 for value in readings(as_text(cell)).values())


def _is_matrix_cell(cell: Cell) -> bool:
    return is_number(cell) or word_in(cell) in NOT_GIVEN or word_in(cell) in MARKS
