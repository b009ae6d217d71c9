"""Saving an instance, and saying what a format cannot hold."""

import csv
import io
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from osmt.formats.building import default_rounds
from osmt.formats.json_file import write_json
from osmt.formats.names import to_cell
from osmt.formats.numerals import shortest
from osmt.formats.roles import EXTRA_COLUMNS, OWN_COLUMNS
from osmt.model.instance import Instance
from osmt.support import files, limits
from osmt.support.errors import InstanceError, quoted

_SEPARATORS = {".csv": ",", ".tsv": "\t"}
WRITE_SUFFIXES = (".json", *_SEPARATORS)


def save(instance: Instance, path: str | Path) -> tuple[str, ...]:
    """Write an instance to a file, in the format that its extension names.

    Parameters
    ----------
    instance : Instance
        What to write.
    path : str or Path
        It ends in .json, which holds everything, or in .csv or .tsv for an edge list.

    Returns
    -------
    tuple of str
        A notice of each thing that the format could not hold.

    Examples
    --------
    >>> import osmt, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     osmt.save(osmt.Instance(["lamp"], ["student"], [], 1, "Shop", "Closed."), f"{folder}/shop.csv")
    ('An edge list does not hold the description.',)
    """
    path = Path(path)
    data = write(instance, path.suffix)
    files.write(path, data)
    notices = losses(instance, path.suffix)
    if len(data) > limits.MAX_FILE_BYTES:
        notices += (f"The file is larger than the {limits.MAX_FILE_BYTES // 2**20} MB that osmt can read.",)
    return notices


def write(instance: Instance, suffix: str) -> bytes:
    """Write an instance in the format that an extension names."""
    separator = _separator(suffix)
    if separator is None:
        return write_json(instance)
    rows = _edge_list(instance)
    header = [*OWN_COLUMNS, *(role for role in EXTRA_COLUMNS if any(role in row for row in rows))]
    return table_csv(header, (map(row.get, header) for row in rows), separator)


def losses(instance: Instance, suffix: str) -> tuple[str, ...]:
    """Say what would differ on reading the file back, besides the name, which comes from the file's."""
    if _separator(suffix) is None:
        return ()
    rows, lost = _edge_list(instance), []
    for side, noun in (("offline", "items"), ("online", "buyer types")):
        written = dict.fromkeys(row[side] for row in rows if side in row)
        if list(written) != [vertex.id for vertex in getattr(instance, side)]:
            lost.append(f"An edge list puts the {noun} in the order of their first edges.")
    if instance.description:
        lost.append("An edge list does not hold the description.")
    return tuple(lost)


def template() -> bytes:
    """Write a small edge list for a user to fill in."""
    edges = [
        ("lamp", "student", 0.4, 12, 2, 2),
        ("desk", "student", 0.2, 45, 2, 2),
        ("desk", "teacher", 0.5, 60, 1, 1),
        ("chair", "teacher", 0.7, 25, 1, 1),
    ]
    return table_csv(OWN_COLUMNS, edges)


def table_csv(header: Iterable[object], rows: Iterable[Iterable[object]], separator: str = ",") -> bytes:
    """Write any table as a file in which a spreadsheet will run no formula. None is an empty cell."""
    stream = io.StringIO()
    writer = csv.writer(stream, delimiter=separator)
    writer.writerow(map(_cell, header))
    writer.writerows(map(_cell, row) for row in rows)
    text = stream.getvalue()
    # Excel needs the byte-order mark to see UTF-8; scripts are better off without one.
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def _edge_list(instance: Instance) -> list[dict[str, Any]]:
    """List the rows of an edge list, by role: the edges, the periods' rates, and the vertices left over."""
    items: dict[str, dict[str, Any]] = {u: {"offline": u} for u, _ in instance.offline}
    types: dict[str, dict[str, Any]] = {v: {"online": v, "timeout": t} for v, _, t in instance.online}
    idle_items = items.keys() - {edge.offline for edge in instance.edges}
    for u, timeout in instance.offline:
        if instance.two_sided:
            items[u]["offline_timeout"] = timeout
        if instance.copies or idle_items:  # by its copies, an item's own row is told from a remark
            items[u]["copies"] = instance.copies[u]
    if not instance.periods:
        for v, rate, _ in instance.online:
            types[v]["rate"] = rate

    rows = [items[u] | types[v] | {"p": p, "w": w} for u, v, p, w in instance.edges]
    for name, rounds, rates in instance.periods:
        rows += [types[v] | {"rate": rate, "period": name, "rounds": rounds} for v, rate in rates.items()]
    named_types = {row["online"] for row in rows}
    rows += [row for v, row in types.items() if v not in named_types]
    rows += [row for u, row in items.items() if u in idle_items]
    if not instance.periods and instance.rounds != default_rounds(buyer.rate for buyer in instance.online):
        rows = [row | {"rounds": instance.rounds} for row in rows]
    return rows


def _cell(value: object) -> object:
    if isinstance(value, str):
        return to_cell(value)
    return shortest(float(value)) if isinstance(value, float) else value


def _separator(suffix: str) -> str | None:
    """Give the separator of an extension's cells, or None for JSON."""
    if suffix.lower() not in WRITE_SUFFIXES:
        raise InstanceError(
            f"The extension to write must be one of {', '.join(WRITE_SUFFIXES)}, not {quoted(suffix)}."
        )
    return _SEPARATORS.get(suffix.lower())
