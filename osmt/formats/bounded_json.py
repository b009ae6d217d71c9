"""Parsing JSON that may be far larger or deeper than any instance."""

import json
from collections import Counter
from typing import Any

import numpy as np

from osmt import limits
from osmt.errors import InstanceError, quoted

_MAX_ENTRIES = limits.MAX_EDGES + limits.MAX_ITEMS + limits.MAX_TYPES
# An entry has one bracket and up to four commas; the rest is room for keys that we ignore.
_MAX_BRACKETS = 2 * _MAX_ENTRIES
_MAX_COMMAS = 7 * _MAX_ENTRIES
_NOT_STRUCTURE = bytes(set(range(256)) - set(b'",[{'))


def parse_json(utf8: bytes) -> Any:
    _refuse_oversized(utf8)
    try:
        return json.loads(utf8.decode(), object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        cause = error.msg.removesuffix(" at")
        if error.doc.startswith(("/", "#", "`"), error.pos):
            cause = "It cannot hold comments or code fences"
        elif error.doc[max(0, error.pos - 200) : error.pos].rstrip().endswith(",") and error.doc.startswith(
            ("]", "}"), error.pos
        ):
            cause = "Remove the comma before this bracket"
        place = f"Line {error.lineno}, column {error.colno}"
        raise InstanceError(f"{place}: this is not valid JSON. {cause}.") from None
    except RecursionError:
        raise InstanceError("The JSON is nested too deeply to be an instance.") from None
    except InstanceError:
        raise
    except ValueError:
        raise InstanceError("The JSON holds a number or a character that cannot be read.") from None


def _refuse_oversized(utf8: bytes) -> None:
    """Parsed, a value takes some 30 times its bytes, so the values are counted first."""
    structure = utf8.replace(b"\\\\", b"").replace(b'\\"', b"").translate(None, _NOT_STRUCTURE)
    marks = np.frombuffer(structure, dtype=np.uint8)
    outside_text = ~np.logical_xor.accumulate(marks == ord('"'))
    commas, arrays, objects = (np.count_nonzero((marks == mark) & outside_text) for mark in b",[{")
    if commas > _MAX_COMMAS or arrays + objects > _MAX_BRACKETS:
        raise InstanceError(
            f"The JSON holds too many values; the limit is {limits.MAX_EDGES:,} edges, "
            f"{limits.MAX_ITEMS:,} items and {limits.MAX_TYPES:,} buyer types."
        )


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    result = dict(pairs)
    if len(result) < len(pairs):
        [(key, _)] = Counter(key for key, _ in pairs).most_common(1)
        raise InstanceError(
            f"The key {quoted(key)} is repeated in the JSON object that begins {quoted(dict(pairs[:2]))}."
        )
    return result
