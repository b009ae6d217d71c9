"""The rules that every instance obeys, whichever way it came in."""

import re
from collections.abc import Iterator, Mapping, Sequence
from numbers import Real
from typing import Any

from osmt.model.fields import FIELDS, TABLES, Field
from osmt.support import limits
from osmt.support.errors import Problem, quoted
from osmt.support.wording import counted

Rows = Sequence[Sequence[Any]]

# The columns of an edge list, and what the app and every message call them.
WORDS = {name: f.word for name, f in FIELDS.items() if f.kind != "name" and f.table != "periods"}

# All that XML, and so a chart in SVG, cannot hold.
_UNPRINTABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def find_problems(
    offline: Rows,
    online: Rows,
    edges: Rows,
    rounds: object,
    name: object,
    description: object,
    copies: Mapping[Any, Any] | None = None,
    periods: Rows = (),
) -> Iterator[Problem]:
    """Yield every fault of an instance's parts, in reading order."""
    too_large = [
        Problem(table, None, "", f"There are {len(rows):,} {plural}; the limit is {most:,}.")
        for (table, (plural, most, _)), rows in zip(
            TABLES.items(), (offline, online, edges, periods), strict=True
        )
        if len(rows) > most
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
    copies = copies or {}
    items = [(u, timeout, copies.get(u, 1) if isinstance(u, str) else 1) for u, timeout in offline]
    for table, rows in (("offline", items), ("online", online)):
        if not rows:
            yield Problem(table, None, "", f"An instance needs at least one {WORDS[table]}.")
        yield from _row_problems(table, rows)
    if online and not periods and all(is_between(rate, 0, 0) for _, rate, _ in online):
        yield Problem("online", None, "rate", "Every rate is 0, so no buyer could arrive.")
    yield from _edge_problems(edges, _names(offline), _names(online))
    if not _is_whole(rounds, limits.MAX_ROUNDS):
        cause = f"rounds must be a whole number from 1 to {limits.MAX_ROUNDS:,}, not {quoted(rounds)}."
        yield Problem("", None, "rounds", cause)
    yield from _copy_problems(copies, items, rounds)
    yield from _period_problems(periods, _names(online), rounds, len(offline) + len(online) + len(edges))


def name_fault(side: str, name: Any) -> str | None:
    """Say why this cannot name an item or a buyer type, if it cannot."""
    return _fault(TABLES[side].fields[0], name)


def number_fault(field: str, value: object) -> str | None:
    """Say why this cannot be the value of one of `FIELDS`, if it cannot."""
    return _fault(FIELDS[field], value)


def _fault(field: Field, value: Any) -> str | None:
    kind, word = field.kind, field.word
    if kind == "chance":
        return None if is_between(value, 0, 1) else f"the {word} must be from 0 to 1, not {quoted(value)}."
    if kind == "amount":
        return _amount_fault(word, value)
    if kind == "name":
        cause = _text_fault("a name", value, limits.MAX_NAME_LENGTH)
        return cause or (None if value.strip() else f"the {word} needs a name.")
    if kind == "rates":
        return _rates_fault(value)
    if _is_whole(value, field.most) or (value is None and kind == "limit"):
        return None
    most = "10⁹, or empty for no limit" if kind == "limit" else f"{field.most:,}"
    return f"the {word} must be a whole number from 1 to {most}, not {quoted(value)}."


def _row_problems(table: str, rows: Rows) -> Iterator[Problem]:
    seen = set()
    for row, values in enumerate(rows):
        for field, value in zip(TABLES[table].fields, values, strict=True):
            if cause := _fault(field, value):
                yield Problem(table, row, field.key, cause)
            elif field.kind == "name":
                if value in seen:
                    yield Problem(
                        table, row, field.key, f"another {field.word} is already named {quoted(value)}."
                    )
                seen.add(value)


def _copy_problems(copies: Mapping[Any, Any], items: Rows, rounds: Any) -> Iterator[Problem]:
    known = _names(items)
    for name in (name for name in copies if name not in known):
        yield Problem("", None, "copies", f"There are copies of {quoted(name)}, but no item has that name.")
    total = sum(int(count) for _, _, count in items if _is_whole(count, limits.MAX_COPIES))
    if total > limits.MAX_COPIES:
        cause = f"There are {total:,} copies in all; the limit is {limits.MAX_COPIES:,}."
        yield Problem("offline", None, "copies", cause)
    elif _is_whole(rounds, limits.MAX_ROUNDS) and total * rounds > limits.MAX_COPY_ROUNDS:
        most = f"{limits.MAX_COPY_ROUNDS // int(rounds):,}"
        cause = f"There are {total:,} copies in all; with {int(rounds):,} rounds the limit is {most}."
        yield Problem("offline", None, "copies", cause)


def _period_problems(periods: Rows, types: set[str], rounds: Any, rows: int) -> Iterator[Problem]:
    if len(periods) * rows > limits.MAX_PERIOD_ROWS:
        cause = f"There are {len(periods):,} periods; with {rows:,} items, buyer types and edges the limit is"
        yield Problem("periods", None, "", f"{cause} {limits.MAX_PERIOD_ROWS // rows:,}.")
        return
    yield from _row_problems("periods", periods)
    for row, (_, _, rates) in enumerate(periods):
        if not isinstance(rates, Mapping):
            continue  # that was reported above
        for name in rates:
            if name not in types:
                yield Problem("periods", row, "rates", f"there is no buyer type named {quoted(name)}.")
    lengths = [length for _, length, _ in periods]
    are_whole = all(_is_whole(length, limits.MAX_ROUNDS) for length in (*lengths, rounds))
    if periods and are_whole and sum(lengths) != rounds:
        total = counted(int(sum(lengths)), "round")
        cause = f"The periods add up to {total}, but the instance has {int(rounds):,}."
        yield Problem("periods", None, "rounds", cause)


def _rates_fault(rates: Any) -> str | None:
    if not isinstance(rates, Mapping):
        return f"the rates must give a number for each buyer type that comes, not {quoted(rates)}."
    for name, rate in rates.items():
        if cause := _amount_fault(f"rate of {quoted(name)}", rate):
            return cause
    if not any(rates.values()):
        return "every rate is 0. For empty rounds, add a buyer type with no edges."
    return None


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
    """Say whether a value is a number, and not a boolean, from `low` to `high`."""
    is_number = type(value) is float or (isinstance(value, Real) and not isinstance(value, bool))
    return is_number and bool(low <= value <= high)


def _is_whole(value: Any, high: float) -> bool:
    return is_between(value, 1, high) and value == int(value)
