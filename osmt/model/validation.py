"""The rules that every instance obeys, whichever way it came in."""

import re
from collections.abc import Iterator, Sequence
from numbers import Real
from typing import Any

from osmt.support import limits
from osmt.support.errors import Problem, quoted

Rows = Sequence[Sequence[Any]]

# What the app and every message call each field, by its name in an edge list.
WORDS = {
    "offline": "item",
    "online": "buyer type",
    "p": "chance (p)",
    "w": "reward (w)",
    "rate": "visits (rate)",
    "timeout": "patience (timeout)",
    "offline_timeout": "item timeout",
}

# All that XML, and so a chart in SVG, cannot hold.
_UNPRINTABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def find_problems(
    offline: Rows, online: Rows, edges: Rows, rounds: object, name: object, description: object
) -> Iterator[Problem]:
    """Every fault, in reading order."""
    too_large = [
        Problem(table, None, "", f"There are {len(rows):,} {noun}; the limit is {limit:,}.")
        for table, rows, noun, limit in (
            ("offline", offline, "items", limits.MAX_ITEMS),
            ("online", online, "buyer types", limits.MAX_TYPES),
            ("edges", edges, "edges", limits.MAX_EDGES),
        )
        if len(rows) > limit
    ]
    if too_large:
        yield from too_large
        return
    for field, text, length in (
        ("name", name, limits.MAX_NAME_LENGTH),
        ("description", description, limits.MAX_DESCRIPTION_LENGTH),
    ):
        if cause := _text_fault(f"The {field}", text, length):
            yield Problem("", None, field, cause)
    yield from _vertex_problems("offline", "offline_timeout", offline)
    yield from _vertex_problems("online", "timeout", online)
    yield from _rate_problems(online)
    yield from _edge_problems(edges, _names(offline), _names(online))
    if not _is_whole(rounds, limits.MAX_ROUNDS):
        cause = f"rounds must be a whole number from 1 to {limits.MAX_ROUNDS:,}, not {quoted(rounds)}."
        yield Problem("", None, "rounds", cause)


def name_fault(side: str, name: Any) -> str | None:
    """Why this cannot name an item or a buyer type, if it cannot."""
    cause = _text_fault("a name", name, limits.MAX_NAME_LENGTH)
    return cause or (None if name.strip() else f"the {WORDS[side]} needs a name.")


def number_fault(field: str, value: object) -> str | None:
    """Why this cannot be the value of a field, if it cannot."""
    if field == "p":
        return (
            None if is_between(value, 0, 1) else f"the {WORDS['p']} must be from 0 to 1, not {quoted(value)}."
        )
    if field in ("w", "rate"):
        return _amount_fault(WORDS[field], value)
    if value is None or _is_whole(value, limits.MAX_TIMEOUT):
        return None
    rule = "must be a whole number from 1 to 10⁹, or empty for no limit"
    return f"the {WORDS[field]} {rule}, not {quoted(value)}."


def _vertex_problems(table: str, timeout_field: str, rows: Rows) -> Iterator[Problem]:
    if not rows:
        yield Problem(table, None, "", f"An instance needs at least one {WORDS[table]}.")
    seen = set()
    for row, (name, *_, timeout) in enumerate(rows):
        if cause := name_fault(table, name):
            yield Problem(table, row, "id", cause)
        elif name in seen:
            yield Problem(table, row, "id", f"another {WORDS[table]} is already named {quoted(name)}.")
        else:
            seen.add(name)
        if cause := number_fault(timeout_field, timeout):
            yield Problem(table, row, "timeout", cause)


def _rate_problems(online: Rows) -> Iterator[Problem]:
    for row, (_, rate, _) in enumerate(online):
        if cause := number_fault("rate", rate):
            yield Problem("online", row, "rate", cause)
    if online and all(is_between(rate, 0, 0) for _, rate, _ in online):
        yield Problem("online", None, "rate", "Every rate is 0, so no buyer could arrive.")


def _edge_problems(edges: Rows, items: set[str], types: set[str]) -> Iterator[Problem]:
    seen = set()
    for row, (item, buyer, p, w) in enumerate(edges):
        if not (isinstance(item, str) and item in items):
            yield Problem("edges", row, "offline", f"there is no item named {quoted(item)}.")
        elif not (isinstance(buyer, str) and buyer in types):
            yield Problem("edges", row, "online", f"there is no buyer type named {quoted(buyer)}.")
        elif (item, buyer) in seen:
            cause = f"the edge between {quoted(item)} and {quoted(buyer)} is repeated."
            yield Problem("edges", row, "online", cause)
        else:
            seen.add((item, buyer))
        if fault := number_fault("p", p):
            yield Problem("edges", row, "p", fault)
        if fault := number_fault("w", w):
            yield Problem("edges", row, "w", fault)


def _names(rows: Rows) -> set[str]:
    return {row[0] for row in rows if isinstance(row[0], str)}


def _text_fault(noun: str, text: object, length: int) -> str | None:
    if not isinstance(text, str):
        return f"{noun} must be text, not {quoted(text)}."
    if len(text) > length:
        return f"{noun} may have {length:,} characters at most; this one has {len(text):,}."
    if _UNPRINTABLE.search(text):
        return f"{noun} cannot hold control characters, as {quoted(text)} does."
    return None


def _amount_fault(noun: str, value: object) -> str | None:
    if is_between(value, 0, limits.MAX_NUMBER):
        return None
    if is_between(value, float("-inf"), 0):
        return f"the {noun} cannot be negative, as {quoted(value)} is."
    return f"the {noun} must be a finite number from 0 to {limits.MAX_NUMBER:g}, not {quoted(value)}."


def is_between(value: Any, low: float, high: float) -> bool:
    is_number = type(value) is float or (isinstance(value, Real) and not isinstance(value, bool))
    return is_number and bool(low <= value <= high)


def _is_whole(value: Any, high: int) -> bool:
    return is_between(value, 1, high) and value == int(value)
