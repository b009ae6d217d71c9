"""Reading and writing instances. docs/file-formats.md describes the formats."""

from osmt.formats.columns import FIELDS, UnknownColumns
from osmt.formats.delimited import table_csv
from osmt.formats.graphs import from_networkx, to_networkx
from osmt.formats.numerals import parse_number
from osmt.formats.reading import READ_SUFFIXES, headers, load, read
from osmt.formats.writing import WRITE_SUFFIXES, losses, save, template, write

__all__ = [
    "FIELDS",
    "READ_SUFFIXES",
    "WRITE_SUFFIXES",
    "UnknownColumns",
    "from_networkx",
    "headers",
    "load",
    "losses",
    "parse_number",
    "read",
    "save",
    "table_csv",
    "template",
    "to_networkx",
    "write",
]
