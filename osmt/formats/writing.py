"""Saving an instance, and saying what a format cannot hold."""

import csv
import io
from collections.abc import Iterable
from itertools import compress
from pathlib import Path

from osmt.formats.building import default_rounds
from osmt.formats.json_file import write_json
from osmt.formats.names import listed, to_cell
from osmt.formats.notices import Notice, Remedy
from osmt.formats.numerals import shortest
from osmt.formats.options import OPTIONAL_COLUMNS
from osmt.model.instance import Instance
from osmt.model.validation import WORDS
from osmt.support import files, limits
from osmt.support.errors import InstanceError, quoted

_SEPARATORS = {".csv": ",", ".tsv": "\t"}
WRITE_SUFFIXES = (".json", *_SEPARATORS)


def save(instance: Instance, path: str | Path) -> tuple[str, ...]:
    """Writes the format that the extension names, and returns notices of what it could not hold."""
    path = Path(path)
    data = write(instance, path.suffix)
    files.write(path, data)
    notices = losses(instance, path.suffix)
    if len(data) > limits.MAX_FILE_BYTES:
        notices += (f"The file is larger than the {limits.MAX_FILE_BYTES // 2**20} MB that osmt can read.",)
    return notices


def write(instance: Instance, suffix: str) -> bytes:
    separator = _separator(suffix)
    if separator is None:
        return write_json(instance)
    items = {name: rest for name, *rest in instance.rows("offline")}
    types = {name: rest for name, *rest in instance.online}
    is_used = dict(zip(OPTIONAL_COLUMNS, (instance.two_sided, bool(instance.copies)), strict=True))
    kept = [is_used.get(field, True) for field in WORDS]
    rows = (compress((*edge, *types[edge.online], *items[edge.offline]), kept) for edge in instance.edges)
    return table_csv(compress(WORDS, kept), rows, separator)


def losses(instance: Instance, suffix: str) -> tuple[str, ...]:
    """What would differ on reading the file back, besides the name, which comes from the file name."""
    if _separator(suffix) is None:
        return ()
    lost = []
    if instance.periods:
        periods = listed([period.name for period in instance.periods], 3)
        lost.append(
            f"An edge list does not hold the periods ({periods}), only each buyer type's visits in all. "
            "To keep them, save the instance as JSON."
        )
    linked_items = dict.fromkeys(edge.offline for edge in instance.edges)
    linked_types = dict.fromkeys(edge.online for edge in instance.edges)
    for noun, names, linked in (
        ("items", [item.id for item in instance.offline], linked_items),
        ("buyer types", [buyer.id for buyer in instance.online], linked_types),
    ):
        if isolated := [name for name in names if name not in linked]:
            lost.append(f"An edge list leaves out {noun} with no edges: {listed(isolated)}.")
        if [name for name in names if name in linked] != list(linked):
            lost.append(f"An edge list puts the {noun} in the order of their first edges.")
    implied = default_rounds(buyer.rate for buyer in instance.online if buyer.id in linked_types)
    if implied != instance.rounds:
        remedy = Remedy("Set the number of rounds on loading it", f"--rounds {instance.rounds}")
        statement = f"An edge list does not hold the rounds, and its rates imply {implied:,.10g}."
        lost.append(Notice(statement, remedy))
    if instance.description:
        lost.append("An edge list does not hold the description.")
    return tuple(lost)


def template() -> bytes:
    """A small edge list to fill in."""
    edges = [
        ("lamp", "student", 0.4, 12, 2, 2),
        ("desk", "student", 0.2, 45, 2, 2),
        ("desk", "teacher", 0.5, 60, 1, 1),
        ("chair", "teacher", 0.7, 25, 1, 1),
    ]
    return table_csv(("offline", "online", "p", "w", "rate", "timeout"), edges)


def table_csv(header: Iterable[object], rows: Iterable[Iterable[object]], separator: str = ",") -> bytes:
    """Any table as a file in which a spreadsheet will run no formula. None is an empty cell."""
    stream = io.StringIO()
    writer = csv.writer(stream, delimiter=separator)
    writer.writerow(map(_cell, header))
    writer.writerows(map(_cell, row) for row in rows)
    text = stream.getvalue()
    # Excel needs the byte-order mark to see UTF-8; scripts are better off without one.
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def _cell(value: object) -> object:
    if isinstance(value, str):
        return to_cell(value)
    return shortest(float(value)) if isinstance(value, float) else value


def _separator(suffix: str) -> str | None:
    """None for JSON."""
    if suffix.lower() not in WRITE_SUFFIXES:
        raise InstanceError(
            f"The extension to write must be one of {', '.join(WRITE_SUFFIXES)}, not {quoted(suffix)}."
        )
    return _SEPARATORS.get(suffix.lower())
