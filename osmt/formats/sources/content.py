"""Tells a file's format by its content. The extension only settles what the content leaves open."""

import re
import zlib
from pathlib import PurePath
from typing import Any, NamedTuple

from osmt.formats.notices import ADJACENCY_LIST, Notice, refusal
from osmt.formats.sources import graph_files
from osmt.formats.sources.bounded_json import parse_json
from osmt.formats.sources.data_frames import data_frame
from osmt.formats.sources.delimited import text_tables
from osmt.formats.sources.text import as_utf8
from osmt.formats.sources.workbook import is_workbook, sheet_tables
from osmt.support import limits

# An extension is dropped from the instance's name only if it is one of these: out.konect is a whole name.
_EXTENSION = re.compile(r"\.(jsonl?|[ct]sv|txt|dat|xls[xm]?|ods|mtx|graphml|gml|gexf|edges|edgelist)")

_GZIP = b"\x1f\x8b"
_GZIP_STEP = 2**14
_MAX_GZIP_MEMBERS = 10_000
_HEAD_BYTES = 5_000
_MATRIX_MARKET = re.compile(rb"%+ ?matrixmarket", re.IGNORECASE)
_JSON = re.compile(rb'((//|```).*\s+)?(\{\s*["}]|\[\s*\{\s*"|\[\s*\[\s*["\d])')
_JSON_BY_NAME = re.compile(rb"[\[{/`]|#.*\s*\{|\S+\s*$")
_JSON_LINES = re.compile(rb'\{"[^\r\n]*\} *[\r\n]\s*\{"')
_XML = re.compile(rb"<(\?xml|!--|!doctype|graphml|gexf|html|table)", re.IGNORECASE)
_GML = re.compile(rb"(?>(?:#|Creator\s|Version\s)[^\r\n]*+\s++)*+graph\s*\[\s")
_NETWORKX_EDGES = re.compile(rb"(?>#.*\n)*+\S+ \S+ \{('.*)?\}\s")
_PAJEK = re.compile(rb"(?>%.*\s+)*+\*(vertices|network)\s", re.IGNORECASE)
_TOO_LARGE = f"the limit is {limits.MAX_FILE_BYTES // 2**20} MB."


class Source(NamedTuple):
    """A file's content. Its `kind` says what that is: tables, a NetworkX graph, parsed JSON, or UTF-8."""

    kind: str  # "tables", "graph", "instance" or "matrix market"
    content: Any
    name: str
    notices: tuple[Notice, ...] = ()


def open_source(data: bytes, filename: str, encoding: str | None = None) -> Source:
    """Unpack and decode a file, and open it as the format that its content shows."""
    if len(data) > limits.MAX_FILE_BYTES:
        raise refusal(f"The file is too large; {_TOO_LARGE}")
    if data.startswith(_GZIP):
        data = _gunzip(data)
    if not data or data.isspace():
        raise refusal("The file is empty.")
    name, suffix = _name_and_suffix(filename)
    if is_workbook(data):
        return Source("tables", sheet_tables(data), name)
    utf8, notices = as_utf8(data, encoding)
    head = utf8[: 2**20].lstrip()[:_HEAD_BYTES]
    if _MATRIX_MARKET.match(head) or (suffix == ".mtx" and _is_bare_numbers(head)):
        return Source("matrix market", utf8, name)  # only its comments can depend on a guessed encoding
    if _JSON.match(head) or (suffix == ".json" and _JSON_BY_NAME.match(head)):
        return Source(*_json_content(utf8, head), name, notices)
    if _XML.match(head):
        return Source("graph", graph_files.from_xml(utf8), name, notices)
    if _GML.match(head):
        return Source("graph", graph_files.from_gml(utf8), name, notices)
    if _PAJEK.match(head):
        raise refusal(
            "This is a Pajek network, which osmt does not read. "
            "Save it as GraphML or as a table of edges, with Gephi, igraph or NetworkX."
        )
    if suffix in (".adjlist", ".adj"):
        raise refusal(ADJACENCY_LIST)
    if _NETWORKX_EDGES.match(head + b"\n"):
        sides = Notice("In each line, the first name is the buyer type and the second is the item.")
        return Source("graph", graph_files.from_edge_lines(utf8), name, (sides, *notices))
    return Source("tables", text_tables(utf8), name, notices)


def _name_and_suffix(filename: str) -> tuple[str, str]:
    """Split a file's name into the instance's name and the extension."""
    path = PurePath(re.sub(r"(?i)\.gz$", "", filename))
    stem = path.stem if _EXTENSION.fullmatch(path.suffix.lower()) else path.name
    # A file's name may hold what an instance's cannot.
    return "".join(filter(str.isprintable, stem))[: limits.MAX_NAME_LENGTH], path.suffix.lower()


def _gunzip(data: bytes) -> bytes:
    """Undo gzip, and stop at the limit. The gzip module would spend many seconds on an endless header."""
    unpacked, unpacker, members = bytearray(), zlib.decompressobj(wbits=31), 1
    try:
        for start in range(0, len(data), _GZIP_STEP):
            packed = data[start : start + _GZIP_STEP]
            while packed := packed.lstrip(b"\0") if unpacker.eof else packed:
                if unpacker.eof:
                    unpacker, members = zlib.decompressobj(wbits=31), members + 1
                unpacked += unpacker.decompress(packed)  # deflate packs 1,032 to 1 at most
                packed = unpacker.unused_data
                if len(unpacked) > limits.MAX_FILE_BYTES or members > _MAX_GZIP_MEMBERS:
                    raise refusal(f"The file is too large once it is unpacked; {_TOO_LARGE}")
    except zlib.error:
        raise refusal("The gzip file is damaged.") from None
    if not unpacker.eof:
        raise refusal("The gzip file is cut short.")
    return bytes(unpacked)


def _is_bare_numbers(head: bytes) -> bool:
    """Tell whether text holds only numbers and comments, as Matrix Market does after its banner."""
    return not re.search(rb"^[^%\r\n]*[a-df-z]", head, re.MULTILINE | re.IGNORECASE)


def _json_content(utf8: bytes, head: bytes) -> tuple[str, Any]:
    """Parse JSON or JSON Lines, and give the kind of source that it is, with its content."""
    if _JSON_LINES.match(head):
        utf8 = b"[%b]" % re.sub(rb"\}(?= *+[\r\n]\s*+\{)", b"},", utf8)
    document = parse_json(utf8)
    if isinstance(document, dict) and "nodes" in document and "offline" not in document:
        return "graph", graph_files.from_node_link(document)
    table = data_frame(document)
    return ("tables", [table]) if table else ("instance", document)
