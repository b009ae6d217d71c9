"""The one road from a file to an instance, behind uploads, pasting, the command line and Python.

1. `open_source` turns bytes into a source: tables of cells, a graph, or parsed JSON (see sources/).
2. `reading_of` finds where a table lies, its shape, and each column's role (see tables/ and roles.py).
3. `instance_of` has the reader of that shape or format gather the parts, which building.py checks.
"""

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
from osmt.formats.tables.proposal import Reading, propose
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
    margins: bool | None = None,
) -> Instance:
    """Read an instance from a file, whose content tells its format.

    What is not given is worked out from the file. Where that would be a guess, the file is refused with a
    question, which names the option that settles it.

    Parameters
    ----------
    path : str or Path
        An instance file, a table, a workbook, a Matrix Market file or a graph, perhaps in gzip.
    rounds : int, optional
        The number of rounds, in place of the file's.
    columns : dict, optional
        For a role such as "w", its column: a header, a position from 1, or None for no column.
    encoding : str, optional
        The encoding of text, such as "cp1250".
    decimal : {".", ","}, optional
        A table's decimal mark.
    shape : {"edges", "matrix", "log"}, optional
        What a table's rows are.
    cells : {"p", "w"}, optional
        What a matrix holds.
    swap_sides : bool
        Whether the items and the buyer types change places.
    sheet : str, optional
        The name of a workbook's sheet.
    header : bool, optional
        Whether a table has a header.
    margins : bool, optional
        Whether a matrix's last row and column are its supply and demand.

    Returns
    -------
    Instance
        Its `notices` say how the file was understood.

    Raises
    ------
    InstanceError
        With the file's faults and questions.

    Examples
    --------
    >>> import osmt, pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "edges.csv")
    ...     _ = path.write_text("item;buyer;p;takings\\nlamp;student;0,5;12")
    ...     osmt.load(path, columns={"w": "takings"}).edges
    (Edge(offline='lamp', online='student', p=0.5, w=12.0),)
    """
    options = Options(
        rounds, columns or {}, encoding, decimal, shape, cells, swap_sides, sheet, header, margins
    )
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
    """Read a file's bytes, with the options of `load`."""
    return _read(data, filename, Options(columns=columns or {}, **options))


def reading_of(source: Source, options: Options) -> Reading | None:
    """Work out how a source's table is to be read. Any other source needs no reading."""
    return propose(find_layout(source.content, options), options) if source.kind == "tables" else None


def instance_of(source: Source, reading: Reading | None, options: Options) -> Instance:
    """Make the instance that a source holds, or refuse it with its faults and questions."""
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
    """Point out the options that were given and do not apply to this file."""
    is_matrix = reading is not None and reading.shape == "matrix"
    applies = {
        "columns": source.kind != "instance" and not is_matrix,
        "shape": reading,
        "cells": is_matrix or source.kind == "matrix market",
        "margins": is_matrix,
        "sheet": reading and reading.layout.table.sheet,
    }
    idle = [name for name, does in applies.items() if getattr(options, name) and not does]
    return [Notice(f"The choice of {name} does not apply to this file, and was not used.") for name in idle]
