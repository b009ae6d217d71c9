"""Reading and writing instances. docs/file-formats.md describes the formats, and reading.py the stages."""

from osmt.formats.graphs import from_networkx, to_networkx
from osmt.formats.numerals import parse_number
from osmt.formats.reading import load, read
from osmt.formats.writing import WRITE_SUFFIXES, losses, save, table_csv, template, write

__all__ = [
    "WRITE_SUFFIXES",
    "from_networkx",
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
