"""The number columns of an edge list. They are read together, since one cell can explain another."""

from collections.abc import Callable, Mapping, Sequence
from functools import cached_property

from osmt.formats.columns import FIELDS
from osmt.formats.numerals import DECIMAL_MARKS, both_readings, is_ambiguous, readings, shortest
from osmt.formats.tables import Cell
from osmt.support.errors import InstanceError, quoted

_NO_LIMIT = {"none", "null", "no limit", "unlimited", "inf", "infinity", "∞"}
_HOW_TO_SET = "set the decimal mark (--decimal)"


class NumberColumns:
    """`1.200` is 1.2 or 1200: other cells of its column decide, then other columns, then the separator."""

    def __init__(
        self,
        cells: Mapping[str, Sequence[Cell]],
        separator: str,
        decimal: str | None,
        place: Callable[[int, str], str],
    ) -> None:
        self.remarks: list[str] = []
        self._cells = cells
        self._separator = separator
        self._decimal = decimal
        self._place = place
        self._remarked: set[str] = set()

    def values(self, field: str) -> list[float | None]:
        """None stands for an empty cell."""
        value_in: dict[Cell, float | None] = {}
        values = []
        for index, cell in enumerate(self._cells[field]):
            if cell not in value_in:
                value_in[cell] = self._value(cell, index, field) if isinstance(cell, str) else cell
            values.append(value_in[cell])
        return values

    @cached_property
    def _marks(self) -> dict[str, set[str]]:
        """For each column, the decimal marks of the cells that allow only one."""
        marks = {}
        for field, column in self._cells.items():
            every = (readings(cell) for cell in set(column) if isinstance(cell, str))
            marks[field] = {mark for found in every if len(found) == 1 for mark in found}
        return marks

    def _value(self, cell: str, index: int, field: str) -> float | None:
        found = readings(cell)
        if not found:
            word = cell.strip().lower()
            if not word or (field.endswith("timeout") and word in _NO_LIMIT):
                return None
            cause = f"the {FIELDS[field].lower()} must be a finite number, not {quoted(cell)}."
        elif self._decimal:
            if self._decimal in found:
                return found[self._decimal]
            cause = f"{quoted(cell)} is not a number with a decimal {DECIMAL_MARKS[self._decimal]}."
        elif not is_ambiguous(found):
            return next(iter(found.values()))
        elif mark := self._likely_mark(cell, field):
            if (mark == "," or mark not in cell) and field not in self._remarked:
                self._remarked.add(field)
                self.remarks.append(
                    f"{self._place(index, field)}: {quoted(cell)} was read as {shortest(found[mark])}. "
                    f"If that is wrong, {_HOW_TO_SET}."
                )
            return found[mark]
        else:
            cause = f"{both_readings(cell, found)} To say which, {_HOW_TO_SET}."
        raise InstanceError(f"{self._place(index, field)}: {cause}")

    def _likely_mark(self, cell: str, field: str) -> str | None:
        if shown := self._marks[field] or set().union(*self._marks.values()):
            return next(iter(shown)) if len(shown) == 1 else None
        usual = "," if self._separator == ";" else "."
        return usual if usual in cell else None
