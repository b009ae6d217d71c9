"""The numbers of a table. Its columns are read together, since one cell can explain another."""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property

from osmt.formats.building import WITHOUT_REWARDS
from osmt.formats.notices import Answer, Notice, Remedy
from osmt.formats.numerals import DECIMAL_MARKS, both_readings, has_currency, is_ambiguous, readings, shortest
from osmt.formats.roles import ROLES, says_percent
from osmt.formats.sources.cells import Cell, Percent, is_blank, spreadsheet_fault
from osmt.formats.tables.findings import Findings
from osmt.model.validation import number_fault
from osmt.support.errors import quoted

_NO_LIMIT = {"no limit", "unlimited", "inf", "infinity", "∞"}
_WHICH_MARK = Remedy(
    "To say which, set the decimal mark",
    "--decimal",
    answers=tuple(
        Answer(f"The decimal mark is a {word}", {"decimal": mark}) for mark, word in DECIMAL_MARKS.items()
    ),
)


class _BadCell(Exception):
    """A cell that cannot be read. Its arguments are the cause, and perhaps a remedy."""


class Numbers:
    """Reads a table's columns of numbers, and records their faults.

    `1.200` is 1.2 or 1200. The other cells of its column decide, then the other columns, then the separator.
    """

    def __init__(
        self,
        cells: Mapping[str, Sequence[Cell]],
        locate: Callable[[str, int], tuple[int, int]],  # a cell's row and column, by its field and index
        decimal: str | None,
        findings: Findings,
        may_lack_rewards: bool = False,
    ) -> None:
        self._may_lack_rewards = may_lack_rewards
        self._cells, self._locate, self._decimal, self._findings = cells, locate, decimal, findings
        self._distinct = {field: dict.fromkeys(column) for field, column in cells.items()}
        self._remarked: set[str] = set()

    def values(self, field: str, header: str | None = None) -> list[float | None]:
        """Read a column. None stands for an empty cell, and NaN for one whose fault has been recorded."""
        cells = self._cells.get(field, ())
        value_in, faults = self._parsed(field)
        if field == "p" and cells:
            if header is None:
                header = self._findings.layout.headers[self._locate(field, 0)[1]]
            if says_percent(header):
                self._as_fractions(value_in, faults, header)
        for cell, value in value_in.items():
            if value is not None and (fault := _broken_rule(field, value)):
                faults[cell] = fault
        for index, cell in enumerate(cells if faults else ()):
            if cell in faults:
                self._findings.fault(*self._locate(field, index), *faults[cell].args)
        value_in |= dict.fromkeys(faults, math.nan)
        return [value_in[cell] for cell in cells]

    def report_empty(self, field: str, index: int) -> None:
        """Record the fault of a cell that is empty and may not be."""
        word = ROLES[field].word
        verb = "are" if word.endswith("s") else "is"
        self._findings.fault(*self._locate(field, index), f"the {word} {verb} empty.")

    def are_chances(self, field: str) -> bool:
        """Tell whether no number in a column is above 1."""
        return all(value is None or value <= 1 for value in self._parsed(field)[0].values())

    def _parsed(self, field: str) -> tuple[dict[Cell, float | None], dict[Cell, _BadCell]]:
        """Give the value of each distinct cell of a column, and the faults of those that have none."""
        value_in, faults = {}, {}
        for cell in self._distinct.get(field, ()):
            try:
                value_in[cell] = self._value(cell, field) if isinstance(cell, str) else cell
            except _BadCell as fault:
                faults[cell] = fault.with_traceback(None)
        return value_in, faults

    def _as_fractions(
        self, value_in: dict[Cell, float | None], faults: dict[Cell, _BadCell], header: str
    ) -> None:
        """Read the plain numbers under a header such as 'Chance (%)' as percentages, so that 40 is 0.4."""
        plain = {cell: value for cell, value in value_in.items() if value and "%" not in str(cell)}
        has_formats = self._findings.layout.table.has_formats  # without them, 50% comes to us as 0.5
        unsure = {cell for cell in plain if not (isinstance(cell, str) or has_formats)}
        if unsure and max(plain.values()) <= 1:
            remedy = "so 0.5 is read as 50%. If it is 0.5%, save the sheet as .xlsx"
            self._say(f"No number under {quoted(header)} is above 1, {remedy}.")
            return
        if plain:
            example = shortest(next(iter(plain.values())))
            self._say(
                f"The plain numbers under {quoted(header)} were read as percentages: {example} is {example}%."
            )
        for cell, value in plain.items():
            value_in[cell] = value / 100
            if value < 1 and cell in unsure:
                faults[cell] = _BadCell(
                    f"{cell} could be {cell}% or {Percent(cell)}. Save the sheet as .xlsx."
                )

    @cached_property
    def _marks(self) -> dict[str, set[str]]:
        """For each column, the decimal marks of the cells that allow only one."""
        marks = {}
        for field, cells in self._distinct.items():
            every = (readings(cell) for cell in cells if type(cell) is str)
            marks[field] = {mark for found in every if len(found) == 1 for mark in found}
        return marks

    def _value(self, cell: str, field: str) -> float | None:
        """Read one cell of text, or raise `_BadCell`."""
        if isinstance(cell, Percent):
            return cell.value
        found = readings(cell)
        if not found:
            if self._means_nothing(cell, field):
                return None
            raise _BadCell(
                spreadsheet_fault(cell)
                or f"the {ROLES[field].word} must be a finite number, not {quoted(cell)}."
            )
        if self._decimal:
            if self._decimal not in found:
                raise _BadCell(
                    f"{quoted(cell)} is not a number with a decimal {DECIMAL_MARKS[self._decimal]}."
                )
            return found[self._decimal]
        if not is_ambiguous(found):
            return next(iter(found.values()))
        mark = self._likely_mark(cell, field)
        if mark is None:
            raise _BadCell(both_readings(cell, found), _WHICH_MARK)
        if (mark == "," or mark not in cell) and field not in self._remarked:
            self._remarked.add(field)
            place = self._findings.layout.place(*self._locate(field, self._cells[field].index(cell)))
            remedy = Remedy("If that is wrong, set the decimal mark", "--decimal")
            self._say(f"{place}: {quoted(cell)} was read as {shortest(found[mark])}.", remedy)
        return found[mark]

    def _means_nothing(self, cell: str, field: str) -> bool:
        """Tell whether a cell that is no number may stand for an empty one."""
        if field in ("timeout", "offline_timeout"):
            return is_blank(cell) or cell.strip().lower() in _NO_LIMIT
        return is_blank(cell) if field == "w" and self._may_lack_rewards else not cell.strip()

    def _likely_mark(self, cell: str, field: str) -> str | None:
        """Find the decimal mark of a cell such as 1.200, or give None if the user must be asked."""
        if own := self._marks[field]:
            return next(iter(own)) if len(own) == 1 else None
        shown = set().union(*self._marks.values())
        if len(shown) > 1:
            return None
        mark = next(iter(shown), "," if self._findings.layout.table.separator == ";" else ".")
        if mark not in cell:
            return mark if shown else None
        if has_currency(cell):  # money seldom has three decimals
            return None
        return None if not shown and self._may_be_thousands(cell, field) else mark

    def _may_be_thousands(self, cell: str, field: str) -> bool:
        """Tell whether 1.200 is a count, or stands among whole numbers in a way that suggests 1200."""
        holds, digits = ROLES[field].holds, self._most_digits[field]
        if holds != "amounts":
            return holds == "counts"
        has_needless_zero = cell.strip().endswith("0")
        return (digits > 0 and has_needless_zero) or (digits > 2 and not self._findings.layout.is_own)

    @cached_property
    def _most_digits(self) -> dict[str, int]:
        """For each column, the length of its longest number that has no mark, or 0 if it has none."""
        return {
            field: max((len(text) for cell in cells if (text := str(cell).strip()).isdecimal()), default=0)
            for field, cells in self._distinct.items()
        }

    def _say(self, statement: str, remedy: Remedy | None = None) -> None:
        self._findings.notices.append(Notice(statement, remedy))


def _broken_rule(role: str, value: float) -> _BadCell | None:
    """Check a number against the model's rule for its role. An item with no copies is left out later."""
    field = ROLES[role].field
    if not field or (role == "copies" and value == 0) or not number_fault(field, value):
        return None
    remedy = WITHOUT_REWARDS if role == "w" and value < 0 else None
    return _BadCell(number_fault(field, shortest(value)), remedy)
