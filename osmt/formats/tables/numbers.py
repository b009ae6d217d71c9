"""The numbers of a table. Its columns are read together, since one cell can explain another."""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property

from osmt.formats.notices import Notice, Remedy
from osmt.formats.numerals import DECIMAL_MARKS, both_readings, is_ambiguous, readings, shortest
from osmt.formats.options import FIELDS
from osmt.formats.sources.cells import Cell, Percent, spreadsheet_fault
from osmt.formats.tables.findings import Findings
from osmt.formats.tables.vocabulary import NOT_GIVEN
from osmt.model.validation import WORDS, number_fault
from osmt.support.errors import quoted

WITHOUT_REWARDS = Remedy("To give every edge a reward of 1, use no column for it", "--column w=")

_NO_LIMIT = NOT_GIVEN | {"no limit", "unlimited", "inf", "infinity", "∞"}


class _BadCell(Exception):
    """Its arguments are the cause and perhaps a remedy."""


class Numbers:
    """`1.200` is 1.2 or 1200: other cells of its column decide, then other columns, then the separator."""

    def __init__(
        self,
        cells: Mapping[str, Sequence[Cell]],
        locate: Callable[[str, int], tuple[int, int]],  # a cell's row and column, by its field and index
        decimal: str | None,
        findings: Findings,
        may_lack_rewards: bool = False,
    ) -> None:
        self._words_for_nothing = {"timeout": _NO_LIMIT, "offline_timeout": _NO_LIMIT}
        if may_lack_rewards:
            self._words_for_nothing["w"] = NOT_GIVEN
        self._cells, self._locate, self._decimal, self._findings = cells, locate, decimal, findings
        self._distinct = {field: dict.fromkeys(column) for field, column in cells.items()}
        self._remarked: set[str] = set()

    def values(self, field: str, header: str = "", may_be_empty: bool = True) -> list[float | None]:
        """None stands for an empty cell, and NaN for one whose fault has been recorded."""
        value_in, faults = self._parsed(field)
        if field == "p" and "%" in header:
            self._as_fractions(value_in, faults, header)
        for cell, value in value_in.items():
            if value is None and not may_be_empty:
                faults[cell] = _BadCell(
                    f"the {FIELDS[field]} {'are' if field.endswith('s') else 'is'} empty."
                )
            elif value is not None and field in WORDS and (cause := number_fault(field, value)):
                remedy = WITHOUT_REWARDS if field == "w" and value < 0 else None
                faults[cell] = _BadCell(number_fault(field, shortest(value)) or cause, remedy)
        for index, cell in enumerate(self._cells[field] if faults else ()):
            if cell in faults:
                self._findings.fault(*self._locate(field, index), *faults[cell].args)
        value_in |= dict.fromkeys(faults, math.nan)
        return list(map(value_in.__getitem__, self._cells.get(field, ())))

    def are_chances(self, field: str) -> bool:
        return all(value is None or value <= 1 for value in self._parsed(field)[0].values())

    def _parsed(self, field: str) -> tuple[dict[Cell, float | None], dict[Cell, _BadCell]]:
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
        """Under a header such as 'Chance (%)', 40 means 0.4. A cell that shows its own % is done already."""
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
        if isinstance(cell, Percent):
            return cell.value
        found = readings(cell)
        if not found:
            word = cell.strip().lower()
            if not word or word in self._words_for_nothing.get(field, ()):
                return None
            raise _BadCell(
                spreadsheet_fault(cell) or f"the {FIELDS[field]} must be a finite number, not {quoted(cell)}."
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
            raise _BadCell(
                both_readings(cell, found), Remedy("To say which, set the decimal mark", "--decimal")
            )
        if (mark == "," or mark not in cell) and field not in self._remarked:
            self._remarked.add(field)
            place = self._findings.layout.place(*self._locate(field, self._cells[field].index(cell)))
            remedy = Remedy("If that is wrong, set the decimal mark", "--decimal")
            self._say(f"{place}: {quoted(cell)} was read as {shortest(found[mark])}.", remedy)
        return found[mark]

    def _likely_mark(self, cell: str, field: str) -> str | None:
        if shown := self._marks[field] or set().union(*self._marks.values()):
            return next(iter(shown)) if len(shown) == 1 else None
        usual = "," if self._findings.layout.table.separator == ";" else "."
        return usual if usual in cell else None

    def _say(self, statement: str, remedy: Remedy | None = None) -> None:
        self._findings.notices.append(Notice(statement, remedy))
