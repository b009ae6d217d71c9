"""Format fields that reach only documented values. `str.format` would follow any attribute of anything."""

import re
from collections.abc import Callable, Sequence
from numbers import Real
from string import Formatter
from typing import Any

from osmt.evaluation.result import Result
from osmt.model.instance import Instance
from osmt.model.lp import Solution
from osmt.support.errors import InstanceError, quoted

_ATTRIBUTES = {
    Instance: ("offline", "online", "edges", "rounds", "name", "description", "notices", "copies", "periods"),
    Solution: ("value", "f", "g"),
    Result: (
        *("policy", "exact", "runs", "lp_value", "mean", "stderr", "ratio", "guarantee", "rewards"),
        *("probes", "safe", "round_rewards", "shortfalls", "warnings", "seconds", "method"),
    ),
}
_STEP = re.compile(r"\.(\w+)|\[([^\]]+)\]")
_FIELD = re.compile(rf"(\w+)((?:{_STEP.pattern})*)")
_HUGE_OR_NESTED = re.compile(r"\d{3}|\{")


class Lookup:
    """A table that computes only the entries that a text asks for."""

    def __init__(self, find: Callable[[Any], Any]) -> None:
        self._find = find

    def __getitem__(self, key: Any) -> Any:
        return self._find(key)


def filled_in(text: str, facts: object, names: Sequence[str]) -> str:
    """Replace each field of a text with its value. A field starts at one of the `names` of `facts`."""
    try:
        pieces = list(Formatter().parse(text))
    except ValueError as error:
        raise InstanceError(
            f"A brace is unpaired in {quoted(text)}. Write {{{{ or }}}} to show one."
        ) from error
    return "".join(
        words + ("" if field is None else _formatted(field, _value(field, facts, names), form or ""))
        for words, field, form, _ in pieces
    )


def _value(field: str, facts: object, names: Sequence[str]) -> Any:
    """Follow a field's attributes and entries to its value."""
    if not (match := _FIELD.fullmatch(field)) or match[1] not in names:
        raise InstanceError(f"There is no field {{{field}}}. A field starts with one of {', '.join(names)}.")
    value = getattr(facts, match[1])
    for attribute, key in _STEP.findall(match[2]):
        value = _attribute(value, attribute, field) if attribute else _entry(value, key, field)
    return value


def _attribute(value: Any, name: str, field: str) -> Any:
    known = _ATTRIBUTES.get(type(value)) or getattr(value, "_fields", ())
    if name not in known:
        others = f" There are {', '.join(known)}." if known else ""
        raise InstanceError(f"In {{{field}}}, there is no {quoted(name)}.{others}")
    return getattr(value, name)


def _entry(value: Any, key: str, field: str) -> Any:
    try:
        return value[int(key) if re.fullmatch("[0-9]{1,9}", key) else key]
    except (LookupError, TypeError) as error:
        raise InstanceError(f"In {{{field}}}, there is no entry [{key}].") from error


def _formatted(field: str, value: Any, form: str) -> str:
    """Format a field's value, which must be one number or one text."""
    if not isinstance(value, str | Real):
        has = "has no value here" if value is None else "is not one number or one text"
        raise InstanceError(f"The field {{{field}}} {has}.")
    try:
        if not _HUGE_OR_NESTED.search(form):
            return format(value, form)
    except (ValueError, OverflowError):
        pass
    raise InstanceError(f"The field {{{field}}} cannot take the format {quoted(form)}.")
