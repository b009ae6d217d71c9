"""Graph files as NetworkX graphs. NetworkX trusts a file, so each is sized up first.

Every graph is read as directed, or NetworkX would forget which end of an edge was its source.
"""

import io
import re
import warnings
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import islice
from typing import Any
from xml.etree import ElementTree

import numpy as np

from osmt.formats.building import MOST_OF
from osmt.formats.notices import one_line, own_failure, refusal, too_many
from osmt.formats.roles import ROLES, SIDES
from osmt.formats.sources.text import lines
from osmt.support import limits
from osmt.support.errors import quoted

_MAX_NODES = limits.MAX_ITEMS + limits.MAX_TYPES
_MAX_TAGS = 2 * 6 * (limits.MAX_EDGES + _MAX_NODES)  # each has up to five attributes
_MAX_WORDS = 20 * (limits.MAX_EDGES + _MAX_NODES)
_MAX_DEPTH = 50
_LONGEST_TEXT = 2**20
_GML_BRACKETS = bytes(set(range(256)) - set(b'"[]'))
_GEXF_ROOT = '<gexf xmlns="http://www.gexf.net/1.2draft">'
_GEXF_LOOKS = re.compile(r"</?\w+:(color|position|size|shape|thickness)\b[^<>]*>")
# A text or a comment, which stays as it is, or the digits before an exponent, as in 1e-05.
_GML_MANTISSA = re.compile(r'"[^"]*+"|#.*|(?<![\w.])(\d++)(?=[eE][-+]?\d)')
_XML_ENDS = re.compile(rb' source="([^"]*+)" target="([^"]*+)"')
_GML_ENDS = re.compile(rb"source (\S++)\s++target (\S++)")
_EDGE_LINE = re.compile(r"(\S+) (\S+) \{(.*)\}")
_ATTRIBUTE = re.compile(r"'([^']+)': (?:np\.\w+\()?'?([^,')]*)")


def from_xml(utf8: bytes) -> Any:
    """Read GraphML or GEXF."""
    if not (root := re.search(rb"<(graphml|gexf)", utf8)):
        raise refusal(
            "This is XML or a web page, and not GraphML or GEXF. Save it as one of those, or as CSV."
        )
    if b"<!ENTITY" in utf8 or b"<!ATTLIST" in utf8:
        raise refusal("The graph declares XML entities or defaults, which could unpack without limit.")
    _require_modest_xml(utf8)
    text = re.sub(r"""\s(edgedefault|defaultedgetype|directed)=["']\w+["']""", "", utf8.decode().lstrip())
    return _from_graphml(text) if root[1] == b"graphml" else _from_gexf(text)


def _require_modest_xml(utf8: bytes) -> None:
    """Refuse XML that is too large or too deep, without parsing it."""
    if utf8.count(b"<") > _MAX_TAGS or utf8.count(b"=") > _MAX_TAGS:
        raise too_many("tags or attributes in the graph", _MAX_TAGS)
    nodes, edges = (len(re.findall(rb"<(?:\w{1,20}:)?%b[\s/>]" % tag, utf8)) for tag in (b"node", b"edge"))
    _require_size(nodes, edges)
    # A parser copies a text or a tag many times over, so a huge one is caught by its gap between tags.
    for start in range(0, len(utf8) - _LONGEST_TEXT, _LONGEST_TEXT):
        if utf8.find(b"<", start, start + _LONGEST_TEXT) < 0:
            raise refusal(
                f"The file holds a text that is far too long; the limit is {_LONGEST_TEXT // 2**20} MB."
            )
    letters = np.frombuffer(utf8 + b" ", dtype=np.uint8)
    tags = np.flatnonzero(letters == ord("<"))
    steps = np.select([letters[tags + 1] == ord("/"), np.isin(letters[tags + 1], list(b"?!"))], [-1, 0], 1)
    self_closed = np.flatnonzero((letters[:-1] == ord("/")) & (letters[1:] == ord(">")))
    if (steps.cumsum() - np.searchsorted(self_closed, tags)).max() > _MAX_DEPTH:
        raise refusal(f"The XML is nested too deeply; the limit is {_MAX_DEPTH} levels.")
    _require_small_sides(nodes, map(re.Match.groups, _XML_ENDS.finditer(utf8)))


def _from_gexf(text: str) -> Any:
    import networkx

    # NetworkX knows only some versions and spellings of the namespace. What we read is the same in all.
    text = re.sub(r"<gexf[^>]*>", _GEXF_ROOT, _GEXF_LOOKS.sub("", text), count=1)
    text = re.sub(r"""\stype=["'](undirected|mutual)["']""", "", text)
    text = re.sub(r"<graph(?=[\s>])", '<graph defaultedgetype="directed"', text)
    with _reporting("GEXF"):
        return _with_defaults(networkx.read_gexf(io.StringIO(text)), {})


def _from_graphml(text: str) -> Any:
    import networkx

    with _reporting("GraphML"):
        graph = networkx.parse_graphml(re.sub(r"<graph(?=[\s>])", '<graph edgedefault="directed"', text))
        return _with_defaults(graph, dict(_defaults_for_all(text)))


def _defaults_for_all(graphml: str) -> Iterator[tuple[str, str]]:
    """Give the defaults of the keys that are for nodes and edges alike, which NetworkX drops."""
    for _, element in ElementTree.iterparse(io.StringIO(graphml)):
        tag = element.tag.rpartition("}")[2]
        if tag in ("node", "edge"):
            return
        if (
            tag == "key"
            and element.get("for", "all") == "all"
            and (default := element.findtext("{*}default"))
        ):
            yield element.get("attr.name", ""), default.strip()


def _with_defaults(graph: Any, for_all: dict[str, str]) -> Any:
    """Fill in each attribute's default wherever a node or an edge leaves it out."""
    for kind, entries in (("node", graph.nodes(data=True)), ("edge", graph.edges(data=True))):
        for *_, given in entries if (defaults := for_all | graph.graph.get(f"{kind}_default", {})) else ():
            given.update(defaults | given)
    return graph


def from_gml(utf8: bytes) -> Any:
    """Read GML, in the dialects of NetworkX, Gephi and igraph."""
    import networkx

    marks = np.frombuffer(utf8.translate(None, _GML_BRACKETS), dtype=np.uint8)
    brackets = marks[~np.logical_xor.accumulate(marks == ord('"')) & (marks != ord('"'))][:_MAX_WORDS]
    if np.where(brackets == ord("["), 1, -1).cumsum().max(initial=0) > _MAX_DEPTH:
        raise refusal(f"The GML is nested too deeply; the limit is {_MAX_DEPTH} levels.")
    is_ink = np.frombuffer(utf8, dtype=np.uint8) > ord(" ")
    if np.count_nonzero(is_ink[:-1] > is_ink[1:]) + len(brackets) // 2 > _MAX_WORDS:
        raise too_many("words in the GML", _MAX_WORDS)
    nodes, edges = (len(re.findall(word + rb"\s*\[", utf8)) for word in (b"node", b"edge"))
    _require_size(nodes, edges)
    _require_small_sides(nodes, map(re.Match.groups, _GML_ENDS.finditer(utf8)))
    # Gephi leaves the name of the creator unquoted, which NetworkX refuses.
    text = re.sub(r"(?m)^[ \t]*((directed|multigraph)[ \t]+\d|Creator \w+)[ \t\r]*$", "", utf8.decode())
    # NetworkX takes an exponent only after a decimal point, which igraph leaves out.
    text = _GML_MANTISSA.sub(lambda found: f"{found[1]}.0" if found[1] else found[0], text)
    with _reporting("GML"):
        text = re.sub(r"(?m)^[ \t]*graph\s*\[", r"\g<0> directed 1 multigraph 1 ", text, count=1)
        return networkx.parse_gml(text, label="id")


def from_node_link(document: dict[str, Any]) -> Any:
    """Read parsed JSON that lists nodes and links."""
    import networkx

    links = document.get("edges", document.get("links"))
    if not isinstance(document["nodes"], list) or not isinstance(links, list):
        raise refusal('A node-link graph needs a list named "nodes", and one named "edges" or "links".')
    _require_size(len(document["nodes"]), len(links))
    ends = ((str(link.get("source")), str(link.get("target"))) for link in links if isinstance(link, dict))
    _require_small_sides(len(document["nodes"]), ends)
    with _reporting("node-link JSON"):
        about = {"directed": True, "multigraph": True, "graph": dict(document.get("graph") or {})}
        # Under the same key, a repeated edge would replace the first.
        unkeyed = [link | {"key": None} for link in links]
        return networkx.node_link_graph(about | {"nodes": document["nodes"], "edges": unkeyed}, edges="edges")


def from_edge_lines(utf8: bytes) -> Any:
    """Read lines such as `student lamp {'p': 0.5}`. NetworkX would evaluate the braces as Python."""
    import networkx

    _require_size(0, utf8.count(b"{"))
    edges = []
    for number, line in enumerate(lines(utf8), 1):
        if edge := _EDGE_LINE.fullmatch(line.strip()):
            edges.append((("online", edge[1]), ("offline", edge[2]), edge[3]))
        elif line.strip() and not line.startswith("#"):
            raise refusal(f"Line {number}: an edge must be two names and braces, not {quoted(line.strip())}.")
    graph = networkx.MultiDiGraph()
    for end, side in enumerate(("online", "offline")):
        nodes = dict.fromkeys(each[end] for each in edges)
        if len(nodes) > MOST_OF[side]:
            raise too_many(f"{ROLES[side].word}s", MOST_OF[side])
        graph.add_nodes_from(nodes, bipartite=SIDES.index(side))
    for order, (buyer, item, attributes) in enumerate(edges):
        graph.add_edges_from([(buyer, item, dict(_ATTRIBUTE.findall(attributes)) | {"order": order})])
    return graph


def _require_size(nodes: int, edges: int) -> None:
    if nodes > _MAX_NODES:
        raise too_many("items and buyer types", _MAX_NODES)
    if edges > limits.MAX_EDGES:
        raise too_many("edges", limits.MAX_EDGES)


def _require_small_sides(nodes: int, ends: Iterable[tuple[object, ...]]) -> None:
    """Refuse a graph whose edges alone show that a side is too large, before NetworkX takes seconds."""
    import networkx

    most = max(limits.MAX_ITEMS, limits.MAX_TYPES)
    if nodes <= most:
        return
    outline = networkx.Graph()
    outline.add_edges_from(islice(ends, limits.MAX_EDGES))
    for part in networkx.connected_components(outline):
        depths = networkx.single_source_shortest_path_length(outline, next(iter(part)))
        if max(Counter(depth % 2 for depth in depths.values()).values()) > most:
            raise too_many("items or buyer types", most)


@contextmanager
def _reporting(format_name: str) -> Iterator[None]:
    """Blame the file for the errors by which NetworkX rejects one, and for no others."""
    import networkx

    warnings.filterwarnings("ignore", module="networkx.readwrite")  # about ports and untyped keys
    try:
        yield
    except (networkx.NetworkXError, ElementTree.ParseError, KeyError, ValueError) as error:
        cause = f"{error} is missing or unknown" if isinstance(error, KeyError) else error
        raise refusal(f"This is not valid {format_name}: {one_line(cause)}.") from error
    except Exception as error:
        raise own_failure(f"{type(error).__name__}: {error}") from error
