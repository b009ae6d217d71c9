"""The one road behind uploads, the command line and Python: bytes, a source, a reading, an instance."""

from pathlib import Path
from typing import Any

from osmt.formats.building import Parts, build
from osmt.formats.graphs import read_graph
from osmt.formats.json_file import read_json
from osmt.formats.matrix_market import read_matrix_market
from osmt.formats.notices import Notice, Refusal
from osmt.formats.options import Columns, Options
from osmt.formats.sources.content import Source, open_source
from osmt.formats.tables.edge_list import read_edge_list
from osmt.formats.tables.layout import find_layout
from osmt.formats.tables.matrix import read_matrix
from osmt.formats.tables.offer_log import read_offer_log
from osmt.formats.tables.roles import Reading, propose
from osmt.model.instance import Instance
from osmt.support import limits
from osmt.support.errors import InstanceError

_SHAPE_READERS = {"edges": read_edge_list, "matrix": read_matrix, "log": read_offer_log}
_OTHER_READERS = {"instance": read_json, "graph": read_graph, "matrix market": read_matrix_market}


def load(
    path: str | Path,
    *,
    rounds: int | None = None,
    columns: Columns | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    shape: str | None = None,
    cells: str | None = None,
    swap_sides: bool = False,
    sheet: str | None = None,
    header: bool | None = None,
) -> Instance:
    """Reads a file, whose content tells its format. The instance's `notices` say how it was understood.

    `rounds` overrides the file's. `columns` maps a field to a header, a position from 1, or None for no
    column. `shape` is "edges", "matrix" or "log", `cells` is what a matrix holds, "p" or "w", and `header` is
    whether a table has one. What is not given is worked out from the file.
    """
    options = Options(rounds, columns or {}, encoding, decimal, shape, cells, swap_sides, sheet, header)
    path = Path(path)
    try:
        if path.is_dir():
            raise InstanceError(f"{str(path)!r} is a folder, not a file.")
        with path.open("rb") as file:
            data = file.read(limits.MAX_FILE_BYTES + 1)
    except FileNotFoundError:
        raise InstanceError(f"There is no file {str(path)!r}.") from None
    except OSError as error:
        raise InstanceError(f"Cannot read {str(path)!r}: {error.strerror}.") from None
    return _read(data, path.name, options)


def read(data: bytes, filename: str, *, columns: Columns | None = None, **options: Any) -> Instance:
    """Reads a file's bytes, with the options of `load`."""
    return _read(data, filename, Options(columns=columns or {}, **options))


def reading_of(source: Source, options: Options) -> Reading | None:
    """Only a table needs one."""
    return propose(find_layout(source.content, options), options) if source.kind == "tables" else None


def instance_of(source: Source, reading: Reading | None, options: Options) -> Instance:
    if reading is None:
        parts: Parts = _OTHER_READERS[source.kind](source.content, options)
    elif reading.questions:
        raise Refusal(reading.questions)
    else:
        parts = _SHAPE_READERS[reading.shape](reading, options)
    notices = [*parts.notices, *source.notices, *_idle_options(source, reading, options)]
    return build(parts._replace(notices=notices), source.name, options.rounds)


def _read(data: bytes, filename: str, options: Options) -> Instance:
    source = open_source(data, filename, options.encoding)
    return instance_of(source, reading_of(source, options), options)


def _idle_options(source: Source, reading: Reading | None, options: Options) -> list[Notice]:
    is_matrix = reading is not None and reading.shape == "matrix"
    applies = {
        "columns": source.kind != "instance" and not is_matrix,
        "shape": reading,
        "cells": is_matrix or source.kind == "matrix market",
        "sheet": reading and reading.layout.table.sheet,
    }
    idle = [name for name, does in applies.items() if getattr(options, name) and not does]
    return [Notice(f"The choice of {name} does not apply to this file, and was not used.") for name in idle]
