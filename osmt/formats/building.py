"""The last step of every reader: make the instance, and place its faults in the source's own terms."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from osmt.formats.notices import FAULTS_LISTED, Notice, Refusal, Remedy, refusal
from osmt.model.fields import TABLES
from osmt.model.instance import Instance
from osmt.model.validation import find_problems
from osmt.support import limits
from osmt.support.errors import InstanceError, Problem

MOST_OF = {"offline": limits.MAX_ITEMS, "online": limits.MAX_TYPES}


class Parts(NamedTuple):
    """What a reader found, not yet checked against the rules of an instance."""

    offline: Sequence[Any]
    online: Sequence[Any]
    edges: Sequence[Any]
    notices: Sequence[Notice] = ()
    rounds: Any = None  # as many as the rates add up to
    name: Any = None  # the file's
    description: Any = ""
    problems: Sequence[Problem] = ()  # those that the reader has seen already
    worded: Callable[[Problem], str] = str  # says where a problem is
    copies: Mapping[Any, Any] | None = None  # by item
    periods: Sequence[Any] = ()


def with_sides_swapped(parts: Parts) -> Parts:
    """For a source that names its sides. Its faults are reported first, in its own terms."""
    build(parts, "", rounds=1)
    rated = any(rate != 1 for _, rate, _ in parts.online)
    notice = Notice(f"The items and the buyer types were exchanged{', and every rate is now 1' * rated}.")
    has_stock = parts.periods or any(count != 1 for count in (parts.copies or {}).values())
    dropped = [Notice("Copies and periods belong to the sides as they were, and were left out.")] * bool(
        has_stock
    )
    return parts._replace(
        copies=None,
        periods=(),
        offline=[(name, timeout) for name, _, timeout in parts.online],
        online=[(name, 1.0, timeout) for name, timeout in parts.offline],
        edges=[(v, u, p, w) for u, v, p, w in parts.edges],
        notices=[*parts.notices, notice, *dropped],
        rounds=None,
    )


def build(parts: Parts, default_name: str, rounds: int | None = None) -> Instance:
    if parts.periods and rounds is not None:  # they must fit the source's own rounds, and are then stretched
        return replace(build(parts, default_name), rounds=rounds)
    rounds = parts.rounds if rounds is None else rounds
    if rounds is None:
        rounds = _rounds_for(row[1] for row in parts.periods or parts.online)  # lengths, or else rates
    name = default_name if parts.name is None else parts.name
    content = (parts.offline, parts.online, parts.edges, rounds, name, parts.description)
    try:
        if not parts.problems:
            return Instance(
                *content, copies=parts.copies or {}, periods=parts.periods, remarks=tuple(parts.notices)
            )
    except InstanceError:
        pass  # it keeps only the first problems, and we count them all
    seen = {problem[:3] for problem in parts.problems}
    found = find_problems(*content, parts.copies, parts.periods)
    problems = [*parts.problems, *(each for each in found if each[:3] not in seen)]
    problems.sort(key=lambda each: (("", *TABLES).index(each.table), each.row or 0))
    listed = tuple(problems[:FAULTS_LISTED])
    faults = [Notice(str(each) if each.row is None else parts.worded(each), kind="fault") for each in listed]
    raise Refusal(faults, len(problems) - len(listed), listed)


def default_rounds(rates: Iterable[Any]) -> int:
    try:
        return max(1, round(math.fsum(rates)))
    except (TypeError, ValueError, OverflowError):
        return 1  # some rate is faulty, and validation will say which


def _rounds_for(rates: Iterable[Any]) -> int:
    rounds = default_rounds(rates)
    if rounds > limits.MAX_ROUNDS:
        raise refusal(
            f"The rates add up to {rounds:,.10g}, and the limit is {limits.MAX_ROUNDS:,} rounds.",
            Remedy("To scale them, set the number of rounds", "--rounds"),
        )
    return rounds
