"""The instance file: JSON that holds everything."""

import json
from itertools import compress
from typing import Any

from osmt.formats.building import Parts, with_sides_swapped
from osmt.formats.names import quoted_list, tidy
from osmt.formats.notices import Notice
from osmt.formats.numerals import shortest, unquoted
from osmt.formats.options import Options
from osmt.model.fields import TABLES, VERSION
from osmt.model.instance import Instance
from osmt.support import limits
from osmt.support.errors import InstanceError, Problem, quoted

FORMAT = "osmt-instance"

_KEYS = {"format", "version", "name", "description", "rounds", *TABLES}


def read_json(document: Any, options: Options) -> Parts:
    """Read the parsed JSON of an instance file."""
    _check_format(document)
    notices: list[Notice] = []
    problems: list[Problem] = []
    if ignored := [key for key in document if key not in _KEYS]:
        notices.append(Notice(f"Ignored the keys {quoted_list(ignored)}."))
    document = document | {"periods": [] if document.get("periods") is None else document["periods"]}
    offline, online, edges = (_read_table(document, table, notices, problems) for table in list(TABLES)[:3])
    for side, vertices in (("offline", offline), ("online", online)):
        edges[side] = _as_declared(edges[side], vertices["id"])
    spans = read_periods(document["periods"], online["id"], notices, problems)
    counts = zip(offline["id"], offline.pop("copies"), strict=True)
    copies = {name: count for name, count in counts if isinstance(name, str)}
    items, types, pairs = (list(zip(*table.values(), strict=True)) for table in (offline, online, edges))
    rounds, name = unquoted(document.get("rounds")), document.get("name")
    description = "" if document.get("description") is None else document["description"]
    parts = Parts(
        items, types, pairs, notices, rounds, name, description, problems, copies=copies, periods=spans
    )
    return with_sides_swapped(parts) if options.swap_sides else parts


def read_periods(entries: Any, types: list[Any], notices: list[Notice], problems: list[Problem]) -> list[Any]:
    """Read a list of periods, in the form that instance files and graphs share."""
    periods = _read_table({"periods": entries}, "periods", notices, problems)
    periods["rates"] = [_read_rates(rates, types) for rates in periods["rates"]]
    return list(zip(*periods.values(), strict=True))


def write_json(instance: Instance) -> bytes:
    """Write an instance file with one row a line, so that it is easy to read, edit and compare."""
    dump = json.JSONEncoder(ensure_ascii=False).encode
    head = {"format": FORMAT, "version": instance.version, "name": instance.name}
    if instance.description:
        head["description"] = instance.description
    head["rounds"] = instance.rounds
    members = [f'  "{key}": {dump(value)}' for key, value in head.items()]
    for table, (_, _, fields) in TABLES.items():
        # With periods, a type's rate follows from them.
        held = [f.version <= instance.version and not (f.key == "rate" and instance.periods) for f in fields]
        entries = [
            {field.key: _written(value) for field, value in compress(zip(fields, row, strict=True), held)}
            for row in instance.rows(table)
        ]
        if entries or table != "periods":
            members.append(
                f'  "{table}": [' + ",".join(f"\n    {dump(entry)}" for entry in entries) + "\n  ]"
            )
    return ("{\n" + ",\n".join(members) + "\n}\n").encode()


def _written(value: Any) -> Any:
    if isinstance(value, dict):
        return {name: shortest(rate) for name, rate in value.items()}
    return shortest(value) if isinstance(value, float) else value


def _check_format(document: Any) -> None:
    if not isinstance(document, dict):
        raise InstanceError(f'This JSON is not an instance, which is an object with "format": "{FORMAT}".')
    if document.get("format", FORMAT) != FORMAT:
        raise InstanceError(f"The format is {quoted(document['format'])}, not {FORMAT!r}.")
    version = unquoted(document.get("version", VERSION))
    if isinstance(version, int | float) and version > VERSION:
        raise InstanceError(
            f"This file is in version {quoted(version)} of the format; this osmt reads up to {VERSION}. "
            "Upgrade osmt to open it."
        )
    if version not in range(1, VERSION + 1):
        raise InstanceError(f"The version must be from 1 to {VERSION}, not {quoted(version)}.")


def _read_table(
    document: dict[str, Any], table: str, notices: list[Notice], problems: list[Problem]
) -> dict[str, list[Any]]:
    """Give the values of each of a table's fields, in the fields' order."""
    entries, fields = document.get(table), {field.key: field for field in TABLES[table].fields}
    if not isinstance(entries, list):
        raise InstanceError(f'An instance needs a list named "{table}".')
    for row, entry in enumerate(entries):
        if not isinstance(entry, dict):
            raise InstanceError(
                f'"{table}" entry {row + 1} must be an object with {quoted_list(list(fields))}.'
            )
    keys = set().union(*entries)
    if ignored := sorted(keys.difference(fields)):
        notices.append(Notice(f'Ignored the keys {quoted_list(ignored)} in "{table}".'))
    columns = {}
    for key, field in fields.items():
        # Where other entries give a p, w or rate, a missing one is more likely a slip than a 1.
        is_usual = field.kind in ("chance", "amount") and not (key == "rate" and document["periods"])
        if (field.default is None and field.kind != "limit") or (is_usual and key in keys):
            missing = (row for row, entry in enumerate(entries) if key not in entry)
            problems += (Problem(table, row, key, "this key is missing.") for row in missing)
        elif is_usual and ignored:
            notices.append(Notice(f'No entry of "{table}" has the key "{key}", so every {key} is 1.'))
        values = [entry.get(key, field.default) for entry in entries]
        columns[key] = values if field.kind in ("name", "reference") else list(map(unquoted, values))
    return columns


def _read_rates(rates: Any, types: list[Any]) -> Any:
    """Read a period's rates. What is faulty is left as it is, for validation to report."""
    if not isinstance(rates, dict):
        return rates
    names = (
        list(rates)
        if rates.keys() <= set(filter(_could_be_name, types))
        else _as_declared(list(rates), types)
    )
    return dict(
        zip(names if len(set(names)) == len(rates) else rates, map(unquoted, rates.values()), strict=True)
    )


def _as_declared(references: list[Any], ids: list[Any]) -> list[Any]:
    """Respell references as their vertices are spelled, where the two differ only invisibly."""
    declared = {name for name in ids if _could_be_name(name)}
    by_tidy = {tidy(name): name for name in declared}
    if len(by_tidy) < len(declared):
        return references
    return [by_tidy.get(tidy(name), name) if _could_be_name(name) else name for name in references]


def _could_be_name(value: Any) -> bool:
    return isinstance(value, str) and len(value) <= 2 * limits.MAX_NAME_LENGTH
