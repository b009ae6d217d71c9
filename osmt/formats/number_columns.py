"""The number columns of an edge list. They are read together, since one cell can explain another."""

from collections.abc import Callable, Mapping, Sequence

from osmt.errors import InstanceError, quoted
from osmt.formats.columns import FIELDS
from osmt.formats.numerals import DECIMAL_MARKS, both_readings, is_ambiguous, readings, shortest
from osmt.formats.tables import Cell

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
        self._readings = {
            field: {cell: readings(cell) for cell in set(column) if isinstance(cell, str)}
            for field, column in cells.items()
        }
        self._marks = {
            field: {mark for found in by_cell.values() if len(found) == 1 for mark in found}
            for field, by_cell in self._readings.items()
        }
        self._remarked: set[str] = set()

    def values(self, field: str) -> list[float | None]:
        """None stands for an empty cell."""
        return [
            self._value(cell, index, field) if isinstance(cell, str) else cell
            for index, cell in enumerate(self._cells[field])
        ]

    def _value(self, cell: str, index: int, field: str) -> float | None:
        found = self._readings[field][cell]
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
