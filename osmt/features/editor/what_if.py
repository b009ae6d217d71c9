"""One number of an instance, and which one has changed."""

from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from osmt.formats.building import default_rounds
from osmt.model.fields import TABLES
from osmt.model.instance import Instance
from osmt.support.errors import InstanceError

_FIELDS = {"": ("rounds",)} | {
    name: tuple(field.key for field in table.fields) for name, table in TABLES.items()
}
_NUMBERS = ("rounds", "timeout", "copies", "rate", "p", "w")


class Number(NamedTuple):
    """Where a number stands in an instance."""

    table: str  # "offline", "online", "edges", or "" for the rounds
    row: int
    field: str

    @property
    def is_whole(self) -> bool:
        return self.field in ("timeout", "rounds", "copies")

    def stands_in(self, instance: Instance) -> bool:
        """Whether an instance has this number, and it can be set by itself."""
        is_known = (
            self.field in _FIELDS.get(self.table, ()) and self.field in _NUMBERS and self.table != "periods"
        )
        is_known &= not (self.field == "rate" and instance.periods)
        return is_known and (not self.table or self.row in range(len(getattr(instance, self.table))))

    def value_in(self, instance: Instance) -> float | None:
        """Return this number's value in an instance. None is no limit."""
        if not self.table:
            return instance.rounds
        return instance.rows(self.table)[self.row][_FIELDS[self.table].index(self.field)]

    def set_in(self, instance: Instance, value: float | None, rounds_follow: bool = False) -> Instance:
        """Return a copy of an instance in which this number has another value.

        With `rounds_follow`, the copy has as many rounds as its rates add up to.
        """
        if not self.table:
            return replace(instance, rounds=int(value or 0))
        if self.field == "copies":
            return replace(
                instance, copies={**instance.copies, instance.offline[self.row].id: int(value or 0)}
            )
        rows = list(getattr(instance, self.table))
        rows[self.row] = rows[self.row]._replace(**{self.field: value})
        changes: dict = {self.table: rows}
        if rounds_follow and self.field == "rate":
            changes["rounds"] = default_rounds(buyer.rate for buyer in rows)
        return replace(instance, **changes)


def same_numbers(first: Instance, second: Instance) -> bool:
    """Whether the two differ at most in their words."""
    return first.rounds == second.rounds and all(map(np.array_equal, first.arrays, second.arrays))


def only_change(before: Instance, after: Instance) -> Number | None:
    """Return the one number in which two instances differ, if there is just one."""
    changed = [Number("", 0, "rounds")] if before.rounds != after.rounds else []
    if changed and before.periods:  # the rounds stretch the periods, and with them the rates
        with suppress(InstanceError):
            return changed[0] if same_numbers(replace(before, rounds=after.rounds), after) else None
    for table in TABLES:
        old, new = before.rows(table), after.rows(table)
        if len(old) != len(new):
            return None
        changed += [
            Number(table, row, field)
            for row in range(len(old))
            if old[row] != new[row]
            for field, was, now in zip(_FIELDS[table], old[row], new[row], strict=True)
            if was != now
        ]
    return changed[0] if len(changed) == 1 and changed[0].stands_in(after) else None
