"""Parsing JSON that may be far larger or deeper than any instance."""

import json
from collections import Counter
from typing import Any

import numpy as np

from osmt.support import limits
from osmt.support.errors import InstanceError, quoted

_MAX_ENTRIES = limits.MAX_EDGES + limits.MAX_ITEMS + limits.MAX_TYPES
# An entry has two brackets and up to four commas; the rest is room for a key that we ignore.
_MAX_BRACKETS = 4 * _MAX_ENTRIES
_MAX_COMMAS = 5 * _MAX_ENTRIES
_MAX_DEPTH = 50
_STRETCH_BYTES = 2**20
_SAME_BRACKETS = bytes.maketrans(b"{}", b"[]")
_NOT_STRUCTURE = bytes(set(range(256)) - set(b'",[]{}'))


def parse_json(utf8: bytes) -> Any:
    """Parse JSON, or refuse it with the place and the cause."""
    _refuse_oversized(utf8)
    try:
        return json.loads(utf8.decode(), object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        place = f"Line {error.lineno}, column {error.colno}"
        raise InstanceError(f"{place}: this is not valid JSON. {_syntax_advice(error)}.") from None
    except InstanceError:
        raise
    except ValueError:
        raise InstanceError("The JSON holds a number that is too long, or is not UTF-8 text.") from None


def _syntax_advice(error: json.JSONDecodeError) -> str:
    before, found = error.doc[max(0, error.pos - 200) : error.pos], error.doc[error.pos : error.pos + 1]
    if found in ("/", "#", "`"):
        return "It cannot hold comments or code fences"
    if found in ("]", "}") and before.rstrip().endswith(","):
        return "Remove the comma before this bracket"
    return error.msg.removesuffix(" at") if found else "It ends too early"


def _refuse_oversized(utf8: bytes) -> None:
    """Count the values and their depth before parsing, since a parsed value takes 30 times its bytes."""
    unescaped = utf8.replace(b"\\\\", b"").replace(b'\\"', b"")
    marks = np.frombuffer(unescaped.translate(_SAME_BRACKETS, _NOT_STRUCTURE), dtype=np.uint8)
    marks = marks * ~np.logical_xor.accumulate(marks == ord('"'))  # blanks whatever is inside a string
    is_bracket = marks >= ord("[")
    if np.count_nonzero(marks == ord(",")) > _MAX_COMMAS or np.count_nonzero(is_bracket) > _MAX_BRACKETS:
        raise InstanceError(
            f"The JSON holds too many values; the limit is {limits.MAX_EDGES:,} edges, "
            f"{limits.MAX_ITEMS:,} items and {limits.MAX_TYPES:,} buyer types."
        )
    if np.where(marks[is_bracket] == ord("["), 1, -1).cumsum().max(initial=0) > _MAX_DEPTH:
        raise InstanceError(f"The JSON is nested too deeply; the limit is {_MAX_DEPTH} levels.")
    # One emoji makes Python store a whole text at four bytes a letter, so a huge text is caught here too.
    for start in range(0, len(utf8), _STRETCH_BYTES):
        stretch = utf8[start : start + _STRETCH_BYTES]
        is_one_value = b'"' not in stretch and b"," not in stretch
        if is_one_value and len(stretch.translate(None, b" \t\r\n")) > _STRETCH_BYTES // 2:
            raise InstanceError("The JSON holds a text or a number that is far too long.")


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """Make an object, and refuse one that repeats a key."""
    result = dict(pairs)
    if len(result) < len(pairs):
        [(key, _)] = Counter(key for key, _ in pairs).most_common(1)
        raise InstanceError(
            f"The key {quoted(key)} is repeated in the JSON object that begins {quoted(dict(pairs[:2]))}."
        )
    return result
