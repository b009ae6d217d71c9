"""The one reader behind uploads, the command line and Python."""

from pathlib import Path, PurePath

from osmt.formats.columns import Columns, guess
from osmt.formats.delimited import text_tables
from osmt.formats.edge_list import EdgeList
from osmt.formats.json_file import read_json
from osmt.formats.matrix_market import read_matrix_market
from osmt.formats.numerals import DECIMAL_MARKS
from osmt.formats.tables import Header, find_header
from osmt.formats.workbook import sheet_tables
from osmt.model.instance import Instance
from osmt.support import limits
from osmt.support.errors import InstanceError, quoted

_READERS = {".json": read_json, ".mtx": read_matrix_market}
READ_SUFFIXES = (".json", ".csv", ".tsv", ".txt", ".xlsx", ".mtx")


def load(
    path: str | Path,
    *,
    rounds: int | None = None,
    columns: Columns | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
) -> Instance:
    """Reads a file in the format that its extension names. See `read` for the options."""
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
    return read(data, path.name, rounds=rounds, columns=columns, encoding=encoding, decimal=decimal)


def read(
    data: bytes,
    filename: str,
    *,
    rounds: int | None = None,
    columns: Columns | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
) -> Instance:
    """Reads a file's bytes. `rounds` overrides the file's; `columns` and `decimal` apply to edge lists."""
    if decimal is not None and decimal not in DECIMAL_MARKS:
        raise InstanceError(f"The decimal mark must be '.' or ',', not {quoted(decimal)}.")
    suffix = _checked_suffix(data, filename)
    # A file's name may hold what an instance's cannot.
    name = "".join(filter(str.isprintable, PurePath(filename).stem))[: limits.MAX_NAME_LENGTH]
    if suffix in _READERS:
        return _READERS[suffix](data, name, rounds, encoding)
    columns = columns or {}
    return EdgeList(_header(data, suffix, columns, encoding), columns).instance(name, rounds, decimal)


def headers(
    data: bytes, filename: str, *, encoding: str | None = None
) -> tuple[tuple[str, ...], dict[str, str]]:
    """An edge list's headers, and the one guessed for each field. Other formats have none."""
    suffix = _checked_suffix(data, filename)
    names = () if suffix in _READERS else _header(data, suffix, {}, encoding).names
    return names, guess(names, {})


def _checked_suffix(data: bytes, filename: str) -> str:
    suffix = PurePath(filename).suffix.lower()
    if suffix not in READ_SUFFIXES:
        raise InstanceError(
            f"Cannot read {quoted(filename)}: its extension must be one of {', '.join(READ_SUFFIXES)}."
        )
    if len(data) > limits.MAX_FILE_BYTES:
        raise InstanceError(f"The file is too large; the limit is {limits.MAX_FILE_BYTES // 2**20} MB.")
    if not data or data.isspace():
        raise InstanceError("The file is empty.")
    return suffix


def _header(data: bytes, suffix: str, columns: Columns, encoding: str | None) -> Header:
    return find_header(sheet_tables(data) if suffix == ".xlsx" else text_tables(data, encoding), columns)
