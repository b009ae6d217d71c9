"""The instance file: JSON that holds everything."""

import json
from typing import Any

from osmt.formats.building import Parts, with_sides_swapped
from osmt.formats.names import listed, tidy
from osmt.formats.notices import Notice
from osmt.formats.numerals import shortest, unquoted
from osmt.formats.options import Options
from osmt.model.instance import BuyerType, Edge, Instance, Item
from osmt.support import limits
from osmt.support.errors import InstanceError, Problem, quoted

FORMAT = "osmt-instance"
VERSION = 1

_TABLES: dict[str, Any] = {"offline": Item, "online": BuyerType, "edges": Edge}
_KEYS = {"format", "version", "name", "description", "rounds", *_TABLES}


def read_json(document: Any, options: Options) -> Parts:
    _check_format(document)
    notices: list[Notice] = []
    problems: list[Problem] = []
    if ignored := [key for key in document if key not in _KEYS]:
        notices.append(Notice(f"Ignored the keys {listed(ignored)}."))
    offline, online, edges = (_read_table(document, table, notices, problems) for table in _TABLES)
    for side, vertices in (("offline", offline), ("online", online)):
        edges[side] = _as_declared(edges[side], vertices["id"])
    items, types, pairs = (list(zip(*table.values(), strict=True)) for table in (offline, online, edges))
    rounds, name, description = (
        unquoted(document.get("rounds")),
        document.get("name"),
        document.get("description"),
    )
    parts = Parts(
        items, types, pairs, notices, rounds, name, "" if description is None else description, problems
    )
    return with_sides_swapped(parts) if options.swap_sides else parts


def write_json(instance: Instance) -> bytes:
    """One item, type or edge a line, so that the file is easy to read, edit and compare."""
    dump = json.JSONEncoder(ensure_ascii=False).encode
    head = {"format": FORMAT, "version": VERSION, "name": instance.name}
    if instance.description:
        head["description"] = instance.description
    head["rounds"] = instance.rounds
    members = [f'  "{key}": {dump(value)}' for key, value in head.items()]
    for table in _TABLES:
        entries = (
            {
                key: shortest(value) if isinstance(value, float) else value
                for key, value in row._asdict().items()
            }
            for row in getattr(instance, table)
        )
        members.append(f'  "{table}": [' + ",".join(f"\n    {dump(entry)}" for entry in entries) + "\n  ]")
    return ("{\n" + ",\n".join(members) + "\n}\n").encode()


def _check_format(document: Any) -> None:
    if not isinstance(document, dict):
        raise InstanceError(f'This JSON is not an instance, which is an object with "format": "{FORMAT}".')
    if document.get("format", FORMAT) != FORMAT:
        raise InstanceError(f"The format is {quoted(document['format'])}, not {FORMAT!r}.")
    version = unquoted(document.get("version", VERSION))
    if isinstance(version, int | float) and version > VERSION:
        raise InstanceError(
            f"This file is in version {quoted(version)} of the format; this osmt reads version {VERSION}. "
            "Upgrade osmt to open it."
        )
    if version != VERSION:
        raise InstanceError(f"The version must be {VERSION}, not {quoted(version)}.")


def _read_table(
    document: dict[str, Any], table: str, notices: list[Notice], problems: list[Problem]
) -> dict[str, list[Any]]:
    """The values of each field, in the order of the table's fields."""
    entries, kind = document.get(table), _TABLES[table]
    if not isinstance(entries, list):
        raise InstanceError(f'An instance needs a list named "{table}".')
    for row, entry in enumerate(entries):
        if not isinstance(entry, dict):
            raise InstanceError(f'"{table}" entry {row + 1} must be an object with {listed(kind._fields)}.')
    keys = set().union(*entries)
    if ignored := sorted(keys.difference(kind._fields)):
        notices.append(Notice(f'Ignored the keys {listed(ignored)} in "{table}".'))
    columns = {}
    for field in kind._fields:
        is_number = field in kind._field_defaults
        default = kind._field_defaults.get(field)
        # Where other entries give a p, w or rate, a missing one is more likely a slip than a 1.
        if not is_number or (default is not None and field in keys):
            missing = (row for row, entry in enumerate(entries) if field not in entry)
            problems += (Problem(table, row, field, "this key is missing.") for row in missing)
        elif default is not None and ignored:
            notices.append(Notice(f'No entry of "{table}" has the key "{field}", so every {field} is 1.'))
        values = [entry.get(field, default) for entry in entries]
        columns[field] = list(map(unquoted, values)) if is_number else values
    return columns


def _as_declared(references: list[Any], ids: list[Any]) -> list[Any]:
    """An edge finds its vertex even if the two names differ invisibly."""
    declared = {name for name in ids if _could_be_name(name)}
    by_tidy = {tidy(name): name for name in declared}
    if len(by_tidy) < len(declared):
        return references
    return [by_tidy.get(tidy(name), name) if _could_be_name(name) else name for name in references]


def _could_be_name(value: Any) -> bool:
    return isinstance(value, str) and len(value) <= 2 * limits.MAX_NAME_LENGTH
