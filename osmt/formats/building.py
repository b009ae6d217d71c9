"""The last step of every reader: make the instance, and place its faults in the source's own terms."""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from osmt.model.instance import Instance
from osmt.support import limits
from osmt.support.errors import InstanceError, Problem

# Takes a problem's table, row and field; gives words such as "Row 7, column 'price'".
Place = Callable[[str, int, str], str]


def build(
    offline: Sequence[Any],
    online: Sequence[Any],
    edges: Sequence[Any],
    rounds: Any,
    name: Any,
    description: Any = "",
    *,
    remarks: Iterable[str] = (),
    place: Place | None = None,
) -> Instance:
    """Without `rounds`, there are as many as the rates add up to."""
    if rounds is None:
        rounds = rounds_for(rate for _, rate, _ in online)
    try:
        return Instance(offline, online, edges, rounds, name, description, remarks=tuple(remarks))
    except InstanceError as error:
        raise InstanceError(_placed(error.problems[0], place), error.problems) from None


def rounds_for(rates: Iterable[Any]) -> int:
    """`default_rounds`, refused if past the limit."""
    rounds = default_rounds(rates)
    if rounds > limits.MAX_ROUNDS:
        raise InstanceError(
            f"The rates add up to {rounds:,.10g}, and the limit is {limits.MAX_ROUNDS:,} rounds. "
            "Set the number of rounds (--rounds), and the rates will be scaled to it."
        )
    return rounds


def default_rounds(rates: Iterable[Any]) -> int:
    try:
        return max(1, round(math.fsum(rates)))
    except (TypeError, ValueError, OverflowError):
        return 1  # some rate is faulty, and validation will say which


def too_many(noun: str, limit: int) -> InstanceError:
    """For a reader that stops at a limit, and so never learns the full count."""
    return InstanceError(f"There are too many {noun}; the limit is {limit:,}.")


def _placed(problem: Problem, place: Place | None) -> str:
    if place is None or problem.row is None:
        return str(problem)
    return f"{place(problem.table, problem.row, problem.field)}: {problem.cause}"
