"""Checking a lesson's TOML against its documented shape.

A shape is a type, a list of one shape, or a table of shapes. A table's key ends in "?" if it may be left
out, and the key "*" stands for any name.
"""

from typing import Any

from osmt.support.errors import InstanceError, quoted

_KINDS = {
    str: "text in quotes",
    int: "a whole number",
    float: "a number",
    bool: "true or false",
    list: "a list",
    dict: "a table",
}


def require_shape(value: Any, shape: Any, name: str) -> None:
    """Refuse a value that does not have this shape. The message calls it `name`."""
    kind = shape if isinstance(shape, type) else type(shape)
    if type(value) is not kind and (kind, type(value)) != (float, int):
        raise InstanceError(f"{name} must be {_KINDS[kind]}, not {quoted(value)}.")
    if not value and (isinstance(shape, list) or (isinstance(shape, dict) and "*" in shape)):
        raise InstanceError(f"{name} must not be empty.")
    if isinstance(shape, list):
        for number, entry in enumerate(value, 1):
            require_shape(entry, shape[0], f"Entry {number} of {name}")
    elif isinstance(shape, dict):
        _require_table(value, shape, name)


def _require_table(table: dict[str, Any], shape: dict[str, Any], name: str) -> None:
    known = {key.removesuffix("?"): inner for key, inner in shape.items()}
    for key, value in table.items():
        if key not in known and "*" not in known:
            raise InstanceError(f"{name} has no key {quoted(key)}. Its keys are {', '.join(known)}.")
        require_shape(value, known.get(key, known.get("*")), quoted(key))
    for key in shape:
        if not key.endswith(("?", "*")) and key not in table:
            raise InstanceError(f"{name} needs the key {quoted(key)}.")
