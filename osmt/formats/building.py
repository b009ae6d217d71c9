"""The last step of every reader: make the instance, and place its faults in the source's own terms."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from osmt.formats.names import quoted_list
from osmt.formats.notices import FAULTS_LISTED, Notice, Refusal, Remedy, refusal
from osmt.model.fields import TABLES
from osmt.model.instance import Instance
from osmt.model.validation import find_problems
from osmt.support import limits
from osmt.support.errors import InstanceError, Problem

MOST_OF = {"offline": limits.MAX_ITEMS, "online": limits.MAX_TYPES}
WITHOUT_REWARDS = Remedy("To give every edge a reward of 1, use no column for it", "--column w=")


class Parts(NamedTuple):
    """What a reader found, not yet checked against the rules of an instance."""

    offline: Sequence[Any]
    online: Sequence[Any]
    edges: Sequence[Any]
    notices: Sequence[Notice] = ()
    rounds: Any = None  # by default, as many as the rates add up to
    name: Any = None  # by default, the file's
    description: Any = ""
    problems: Sequence[Problem] = ()  # those that the reader has seen already
    worded: Callable[[Problem], str] = str  # says where a problem is
    copies: Mapping[Any, Any] | None = None  # by item
    periods: Sequence[Any] = ()


def build(parts: Parts, default_name: str, rounds: int | None = None) -> Instance:
    """Make the instance, or refuse it with all of its problems. `rounds` overrides the source's own."""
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


def with_sides_swapped(parts: Parts) -> Parts:
    """Exchange the items and the buyer types of a source that names its sides."""
    _report_faults(parts)
    has_rates = any(rate != 1 for _, rate, _ in parts.online)
    rates = ", and every rate is now 1" if has_rates else ""
    notices = [*parts.notices, Notice(f"The items and the buyer types were exchanged{rates}.")]
    if parts.periods or any(count != 1 for count in (parts.copies or {}).values()):
        notices.append(Notice("Copies and periods belong to the sides as they were, and were left out."))
    return parts._replace(
        offline=[(name, timeout) for name, _, timeout in parts.online],
        online=[(name, 1.0, timeout) for name, timeout in parts.offline],
        edges=[(v, u, p, w) for u, v, p, w in parts.edges],
        notices=notices,
        rounds=None,
        copies=None,
        periods=(),
    )


def without_sold_out(parts: Parts) -> Parts:
    """Leave out the items that have no copies, with their edges. Their buyer types still come."""
    copies = {item: count for item, count in (parts.copies or {}).items() if count != 0}
    sold_out = dict.fromkeys(item for item in parts.copies or () if item not in copies)
    if not sold_out:
        return parts
    if len(sold_out) == len(parts.offline):
        raise refusal("Every item has 0 copies, so there is nothing to sell.")
    _report_faults(parts._replace(copies=copies))
    verbs = "have no copies, and were" if len(sold_out) > 1 else "has no copies, and was"
    return parts._replace(
        offline=[item for item in parts.offline if item[0] not in sold_out],
        edges=[edge for edge in parts.edges if edge[0] not in sold_out],
        notices=[*parts.notices, Notice(f"{quoted_list(sold_out)} {verbs} left out.")],
        copies=copies,
    )


def default_rounds(rates: Iterable[Any]) -> int:
    """Give the number of rounds that the rates imply: their sum, rounded, and at least 1."""
    try:
        return max(1, round(math.fsum(rates)))
    except (TypeError, ValueError, OverflowError):
        return 1  # some rate is faulty, and validation will say which


def _rounds_for(rates: Iterable[Any]) -> int:
    """Give the rounds that the rates imply, or refuse them if they are too many."""
    rounds = default_rounds(rates)
    if rounds > limits.MAX_ROUNDS:
        raise refusal(
            f"The rates add up to {rounds:,.10g}, and the limit is {limits.MAX_ROUNDS:,} rounds.",
            Remedy("To scale them, set the number of rounds", "--rounds"),
        )
    return rounds


def _report_faults(parts: Parts) -> None:
    """Refuse faulty parts before they are rearranged, while a fault can still be placed in its source."""
    build(parts, "", rounds=None if parts.periods else 1)
