"""Which column has which role, and the question to ask where that is not known.

A graph's attributes count as columns too.
"""

import re
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

from osmt.formats.notices import Answer, Notice, Remedy, question
from osmt.formats.numerals import readings
from osmt.formats.roles import ROLES, Fit, has_no_role, hints_at, roles_named_by, says_percent
from osmt.formats.sources.cells import Cell, as_text, is_blank, is_number, mostly
from osmt.support.errors import quoted
from osmt.support.wording import listed

_MOST_ANSWERS = 6
_TIME_STAMP = re.compile(r"(9|1\d|2[01])\d{8}(\d{3})?")  # seconds or milliseconds since 1970, from 1998 on


class Column(NamedTuple):
    """A column as the choice of roles sees it."""

    position: int  # from 0
    header: str
    cells: Sequence[Cell]  # the filled ones among its first rows
    is_unique: bool = True  # whether its header tells it from the others

    @property
    def title(self) -> str:
        """What a message calls it."""
        if not self.header:
            return f"column {self.position + 1}"
        return quoted(self.header) if self.is_unique else f"{quoted(self.header)} (#{self.position + 1})"

    @property
    def address(self) -> str:
        """What the option `columns` calls it."""
        return self.header if self.header and self.is_unique else f"#{self.position + 1}"


def best_named(name: str, columns: Sequence[Column]) -> list[Column]:
    """Find the columns whose headers name a role most surely, among those whose cells suit it.

    A loose header, such as "rating", is rivalled by any that hints at the role, such as "wholesale price".
    """
    fits = [(roles_named_by(column.header).get(name), column) for column in columns]
    suited = [(fit, column) for fit, column in fits if fit is not None and _suits(column, name, fit)]
    surest = min((fit for fit, _ in suited), default=None)
    best = [column for fit, column in suited if fit == surest]
    if surest == Fit.LOOSE and name in ("p", "w"):
        best += could_hold(
            name, [each for each in columns if not roles_named_by(each.header)], needs_hint=True
        )
    return best


def could_hold(name: str, unused: Iterable[Column], needs_hint: bool = False) -> list[Column]:
    """Find the columns of unknown meaning whose numbers would suit a role. Hinted ones come first."""
    hinted, others = [], []
    for column in unused:
        is_hinted = hints_at(column.header, name) and name not in roles_named_by(column.header)
        if is_hinted and not has_no_role(column.header) and _has_numbers_for(name, column):
            hinted.append(column)
        elif not needs_hint and _is_unknown(column) and _has_numbers_for(name, column):
            others.append(column)
    return hinted + others


def holds_time_stamps(column: Column) -> bool:
    """Tell whether every cell is a time since 1970, as research data often has after an edge."""
    return all(_TIME_STAMP.fullmatch(as_text(cell).strip()) for cell in column.cells)


def holds_fractions(column: Column) -> bool:
    """Tell whether the cells are mostly numbers with a fraction, which names seldom are."""
    return mostly(_is_fraction, column.cells)


def ask_which(name: str, rivals: Sequence[Column]) -> Notice:
    """Ask which of several columns, whose headers all name a role, has it."""
    answers = tuple(answer_with(name, column) for column in rivals[:_MOST_ANSWERS])
    remedy = Remedy("Choose its column", flag_for(name, rivals), answers=answers)
    return question(f"The {ROLES[name].word} could be in {titles_of(rivals)}.", remedy)


def ask_whether(name: str, suggested: Sequence[Column]) -> Notice:
    """Ask whether a role that no header names is in one of these columns, or in none."""
    word = ROLES[name].word
    without = f"Every {name} is 1" if name in ("p", "w") else f"No column holds the {word}"
    answers = [answer_with(name, column) for column in suggested[:_MOST_ANSWERS]]
    answers.append(Answer(without, {"columns": {name: None}}))
    flags = f"{flag_for(name, suggested)}, or --column {name}="
    remedy = Remedy("Choose its column, or none", flags, answers=tuple(answers))
    return question(f"No header is known to be the {word}, but it may be in {titles_of(suggested)}.", remedy)


def answer_with(name: str, column: Column) -> Answer:
    """Make the answer that gives a role to a column."""
    return Answer(f"{ROLES[name].word.capitalize()}: {column.title}", {"columns": {name: column.address}})


def flag_for(name: str, columns: Sequence[Column] = ()) -> str:
    """Write the command line's option for a role, ready to copy if only one column is in question."""
    if len(columns) != 1:
        return f"--column {name}=HEADER"
    address = columns[0].address
    if re.fullmatch(r"#?[\w.-]+", address):
        return f"--column {name}={address}"
    if re.fullmatch(r"[\w.()/ -]+", address):
        return f'--column {name}="{address}"'
    return f"--column {name}=#{columns[0].position + 1}"  # no quoting of it would suit every shell


def titles_of(columns: Iterable[Column]) -> str:
    """List the columns as alternatives, for a question."""
    return listed([column.title for column in columns], _MOST_ANSWERS, " or ")


def _suits(column: Column, name: str, fit: Fit) -> bool:
    """Tell whether the cells bear a header out. Under a sure header, odd cells are faults to report."""
    holds = ROLES[name].holds
    if holds == "labels":
        return bool(column.cells) or fit == Fit.OWN
    if fit == Fit.OWN or (fit == Fit.USUAL and name != "copies"):  # "in stock" often heads yes and no
        return True
    if holds == "names":
        return not holds_fractions(column)
    return mostly(is_number, column.cells)


def _is_unknown(column: Column) -> bool:
    """Tell whether neither its header nor its cells show what the column is."""
    if roles_named_by(column.header) or has_no_role(column.header) or holds_time_stamps(column):
        return False
    texts = [as_text(cell).strip() for cell in column.cells]
    if column.header or not all(text.isdecimal() and len(text) < 20 for text in texts):
        return True
    # pandas and R write the rows' numbers first, with no header.
    counts_rows = (
        len(texts) > 2 and texts[0] in "01" and all(int(a) + 1 == int(b) for a, b in pairwise(texts))
    )
    return column.position > 0 and not counts_rows


def _has_numbers_for(name: str, column: Column) -> bool:
    """Tell whether the column's numbers could be those of a role, and would differ from its default of 1."""
    holds = ROLES[name].holds
    may_be_percent = hints_at(column.header, name) or says_percent(column.header)

    def is_possible(value: float) -> bool:
        if holds == "chances":
            return 0 <= value <= (100 if may_be_percent else 1)
        return value >= 0 and (holds != "counts" or value.is_integer())

    cells = [cell for cell in column.cells if not is_blank(cell)]
    numbers = [found.values() for cell in cells if (found := readings(as_text(cell)))]
    suited = [values for values in numbers if any(map(is_possible, values))]
    is_all_ones = all(1 in values for values in numbers) and name in ("p", "w", "copies")
    # One slip must not hide a column of chances, but most columns have some numbers below 1.
    return mostly(is_number, cells) and len(suited) >= 0.8 * len(numbers) and not is_all_ones


def _is_fraction(cell: Cell) -> bool:
    return bool(re.fullmatch(r"\d*[.,]\d*[1-9]\d*|[\d.,]+ ?%", as_text(cell).strip()))
