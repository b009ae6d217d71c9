"""The one error that bad input raises."""

import copyreg
from numbers import Integral
from typing import Any, NamedTuple


class Problem(NamedTuple):
    """One fault in an instance, placed so that a reader or the editor can point at it."""

    table: str  # "offline", "online", "edges", or "" for the instance as a whole
    row: int | None  # from 0; None for the whole table
    field: str
    cause: str

    def __str__(self) -> str:
        if self.row is None:
            return self.cause
        return f'"{self.table}" entry {self.row + 1}, "{self.field}": {self.cause}'


class InstanceError(ValueError):
    """The error that bad input raises. Its message names the cause and the place, and is fit to show a user.

    Examples
    --------
    >>> import osmt
    >>> try:
    ...     osmt.simulate(osmt.sample("shop"), "attn3", runs=0)
    ... except osmt.InstanceError as error:
    ...     print(error)
    The number of runs must be a whole number from 1 to 100,000,000, not 0.
    """

    def __init__(self, message: str, problems: tuple[Problem, ...] = ()) -> None:
        super().__init__(message)
        self.problems = problems

    def __reduce__(self) -> tuple[Any, ...]:
        """Let it come back from another process as it was, whatever arguments a subclass is made with."""
        return copyreg.__newobj__, (type(self), *self.args), vars(self)  # type: ignore[attr-defined]


def quoted(value: object) -> str:
    """Write a user's value for a message: short, and on one line."""
    text = repr(value)
    return text if len(text) <= 60 else text[:57] + "…"


def require_whole(name: str, value: object, low: int, high: int) -> int:
    """Return a whole number from `low` to `high`, and raise `InstanceError` for anything else."""
    if isinstance(value, bool) or not isinstance(value, Integral) or not low <= int(value) <= high:
        raise InstanceError(f"{name} must be a whole number from {low:,} to {high:,}, not {quoted(value)}.")
    return int(value)
