"""NetworkX graphs. Items have `bipartite=0`, and buyer types `bipartite=1`."""

import json
import re
from collections import Counter
from collections.abc import Sequence
from typing import Any

from osmt.formats.building import Parts, build, with_sides_swapped
from osmt.formats.json_file import read_periods
from osmt.formats.names import listed
from osmt.formats.notices import Notice, Refusal, refusal
from osmt.formats.numerals import unquoted
from osmt.formats.options import FIELDS, SIDES, Options
from osmt.formats.sources.bounded_json import parse_json
from osmt.formats.tables.roles import how_to_choose
from osmt.formats.tables.vocabulary import Fit, candidates, corner_side
from osmt.model.instance import Instance
from osmt.model.stock import Period
from osmt.support.errors import InstanceError, Problem, quoted

Keys = dict[str, Sequence[str]]  # for p and w, the edge attributes that give it, best first

_OWN_KEYS: Keys = {"p": ("p",), "w": ("w", "weight")}
_BOOKKEEPING = {"order", "id", "key", "networkx_key"}
_SIDE_NUMBERS = {0: 0, 1: 1, "0": 0, "1": 1, "false": 0, "true": 1}
_SIDE_ATTRIBUTES = ("type", "Type", "side", "kind", "group", "node_type")
_TUPLE_AS_TEXT = re.compile(r"""\('(?:offline|online)', ?(['"])([^\\]*)\1\)""")


def to_networkx(instance: Instance) -> Any:
    """Nodes are names, or ("offline", name) and ("online", name) if the two sides share a name."""
    import networkx

    shares_a_name = {item.id for item in instance.offline} & {buyer.id for buyer in instance.online}

    def node(side: str, name: str) -> object:
        return (side, name) if shares_a_name else name

    graph = networkx.Graph(name=instance.name, description=instance.description, rounds=instance.rounds)
    if instance.periods:  # as text, since GraphML holds no lists
        graph.graph["periods"] = json.dumps([period._asdict() for period in instance.periods])
    for number, side in enumerate(SIDES):
        for vertex in getattr(instance, side):
            # GraphML and GML cannot store None.
            given = {
                key: value for key, value in vertex._asdict().items() if key != "id" and value is not None
            }
            if side == "offline" and instance.copies:
                given["copies"] = instance.copies[vertex.id]
            graph.add_node(node(side, vertex.id), bipartite=number, **given)
    # A graph lists its edges node by node, so their own order needs an attribute.
    for order, edge in enumerate(instance.edges):
        ends = node("offline", edge.offline), node("online", edge.online)
        graph.add_edge(*ends, p=edge.p, weight=edge.w, order=order)
    return graph


def from_networkx(graph: Any, *, rounds: int | None = None) -> Instance:
    import networkx

    if not isinstance(graph, networkx.Graph):
        raise InstanceError(f"Expected a NetworkX graph, not {type(graph).__name__}.")
    return build(_parts(graph, {node: _name(node) for node in graph}, _OWN_KEYS), Instance.name, rounds)


def read_graph(graph: Any, options: Options) -> Parts:
    """A graph from a file, whose maker may have had other words for the attributes and the names."""
    keys = _keys(graph, options)
    stock = _stock_key(graph, options)
    parts = _parts(graph, _labels(graph), keys, stock)
    clauses = [f"{quoted(keys[f][0])} is the {FIELDS[f]}" if keys[f] else f"every {f} is 1" for f in keys]
    of_items = f"; on its items, {quoted(stock)} gives the copies" if parts.copies else ""
    reading = Notice(f"Read as a graph: on its edges, {' and '.join(clauses)}{of_items}.", kind="reading")
    parts = parts._replace(notices=[reading, *parts.notices], name=parts.name or None)
    return with_sides_swapped(parts) if options.swap_sides else parts


def edge_attributes(graph: Any) -> list[str]:
    keys = dict.fromkeys(str(key) for *_, data in graph.edges(data=True) for key in data)
    return [key for key in keys if key not in _BOOKKEEPING]


def _parts(graph: Any, names: dict[Any, str], keys: Keys, stock: str | None = "copies") -> Parts:
    sides, notices = _sides(graph, names)
    offline, online, copies = [], [], {}
    for node, data in graph.nodes(data=True):
        if sides[node]:
            online.append((names[node], unquoted(data.get("rate", 1.0)), unquoted(data.get("timeout"))))
        else:
            offline.append((names[node], unquoted(data.get("timeout"))))
            if stock in data:
                copies[names[node]] = unquoted(data[stock])
    links = list(graph.edges(data=True))
    if all(isinstance(unquoted(data.get("order")), int | float) for *_, data in links):
        links.sort(key=lambda link: unquoted(link[2]["order"]))
    edges, problems = [], []
    for row, (first, second, data) in enumerate(links):
        if sides[first] == sides[second]:
            cause = "it must join an item to a buyer type."
            problems.append(Problem("edges", row, "offline" if sides[first] else "online", cause))
        item, buyer = (second, first) if sides[first] else (first, second)
        values = (next((unquoted(data[key]) for key in keys[f] if key in data), 1.0) for f in ("p", "w"))
        edges.append((names[item], names[buyer], *values))

    def worded(problem: Problem) -> str:
        tables: dict[str, Sequence[Any]] = {"offline": offline, "online": online, "edges": edges}
        if problem.table == "periods":
            return f"The graph's {problem}"
        row = tables[problem.table][problem.row or 0]
        place = f"Edge {quoted(row[:2])}" if problem.table == "edges" else f"Node {quoted(row[0])}"
        return f"{place}: {problem.cause}"

    about, notices = graph.graph, notices + _about_attributes([data for *_, data in links], keys)
    description = about.get("description")
    head = unquoted(about.get("rounds")), about.get("name"), "" if description is None else description
    periods = read_periods(_period_entries(about), [name for name, *_ in online], notices, problems)
    return Parts(offline, online, edges, notices, *head, problems, worded, copies, periods)


def _period_entries(about: dict[str, Any]) -> Any:
    given = about.get("periods") or []
    try:
        entries = parse_json(given.encode(errors="replace")) if isinstance(given, str) else given
    except InstanceError as error:
        raise refusal(f"The graph's attribute 'periods' cannot be read. {error}") from None
    if not isinstance(entries, list | tuple):
        raise refusal(f"The graph's attribute 'periods' must be a list, not {quoted(entries)}.")
    return [entry._asdict() if isinstance(entry, Period) else entry for entry in entries]


def _sides(graph: Any, names: dict[Any, str]) -> tuple[dict[Any, int], list[Notice]]:
    given = dict(graph.nodes(data="bipartite"))
    if all(side is None for side in given.values()):
        return _two_colouring(graph, names)
    sides, faults = {}, []
    for node, side in given.items():
        try:
            sides[node] = _SIDE_NUMBERS[side.lower() if isinstance(side, str) else side]
        except (KeyError, TypeError):
            cause = "needs the attribute bipartite: 0 for an item, or 1 for a buyer type."
            cause += " If only an edge names it, check its spelling." * (not graph.nodes[node])
            faults.append(Notice(f"Node {quoted(node)} {cause}", kind="fault"))
    if faults:
        raise Refusal(faults)
    return sides, []


def _two_colouring(graph: Any, names: dict[Any, str]) -> tuple[dict[Any, int], list[Notice]]:
    attribute, colours = _by_an_attribute(graph) or (None, _by_the_edges(graph))
    if odd := next((edge for edge in graph.edges() if colours[edge[0]] == colours[edge[1]]), None):
        raise refusal(
            f"The graph is not bipartite: the edge {quoted(tuple(map(names.get, odd)))} closes a cycle of "
            "odd length, so its nodes cannot be split into items and buyer types."
        )
    types = listed([names[node] for node in graph if colours[node]], 3)
    how = f"two-coloured{f' by the attribute {quoted(attribute)}' if attribute else ''}"
    statement = f"No node has the attribute bipartite, so the graph was {how}. The buyer types are {types}."
    return colours, [Notice(statement)]


def _by_an_attribute(graph: Any) -> tuple[str, dict[Any, int]] | None:
    """One with two values that every edge joins, as igraph's `type` has. It settles all parts at once."""
    for attribute in _SIDE_ATTRIBUTES:
        given = {node: str(value).lower() for node, value in graph.nodes(data=attribute, default="")}
        values = set(given.values())
        is_side = len(values) == 2 and "" not in values
        if is_side and all(given[first] != given[second] for first, second in graph.edges()):
            sources = Counter(given[source] for source, _ in graph.edges())
            buyers = max(sorted(values), key=lambda value: (_says_buyer(value), sources[value]))
            return attribute, {node: int(value == buyers) for node, value in given.items()}
    return None


def _says_buyer(value: str) -> int:
    """1 if it does, -1 if it says item, and 0 if it says neither."""
    side = corner_side(value) or (SIDES[_SIDE_NUMBERS[value]] if value in _SIDE_NUMBERS else None)
    return (side == "online") - (side == "offline")


def _by_the_edges(graph: Any) -> dict[Any, int]:
    """In each connected part, the buyer types are the side with the rates, or else with more sources."""
    import networkx

    plain = networkx.Graph(graph.edges())
    colours = dict.fromkeys(graph, 0)  # a node with no edges is an item
    order = {node: place for place, node in enumerate(graph)}
    for nodes in networkx.connected_components(plain):
        part = sorted(nodes, key=order.__getitem__)
        depths = networkx.single_source_shortest_path_length(plain, part[0])
        voters = [node for node in part if "rate" in graph.nodes[node]] or [u for u, _ in graph.edges(part)]
        votes = [depths[node] % 2 for node in voters]
        buyers = votes[0] if 2 * sum(votes) == len(votes) else 2 * sum(votes) > len(votes)
        colours |= {node: int(depth % 2 == buyers) for node, depth in depths.items()}
    return colours


def _keys(graph: Any, options: Options) -> Keys:
    present = edge_attributes(graph)
    found, keys = candidates(present[:200]), dict[str, Sequence[str]]()
    for field in ("p", "w"):
        wanted = options.columns.get(field)
        if wanted and wanted not in present:
            raise refusal(
                f"No edge has the attribute {quoted(wanted)}; they have {listed(present) or 'none'}."
            )
        fitting = [present[position] for position in found.get(field, ())]
        if field in options.columns:
            fitting = [str(wanted)] if wanted else []
        elif own := [key for key in _OWN_KEYS[field] if key in present]:
            fitting = own
        elif len(fitting) > 1:
            raise refusal(
                f"The {FIELDS[field]} could be any of {listed(fitting)}.", how_to_choose(field), "question"
            )
        keys[field] = fitting
    return keys


def _stock_key(graph: Any, options: Options) -> str | None:
    present = list(dict.fromkeys(str(key) for _, data in graph.nodes(data=True) for key in data))
    if wanted := options.columns.get("copies"):
        if wanted not in present:
            raise refusal(
                f"No node has the attribute {quoted(wanted)}; they have {listed(present) or 'none'}."
            )
        return str(wanted)

    def is_numeric(_: str, fit: Fit, at: int) -> bool:
        values = (unquoted(value) for _, value in graph.nodes(data=present[at]))
        return fit == Fit.OWN or any(type(value) in (int, float) for value in values)

    fitting = [present[at] for at in candidates(present[:200], is_numeric).get("copies", ())]
    if "copies" in options.columns or not fitting:
        return None
    if len(fitting) > 1:
        raise refusal(f"The copies could be any of {listed(fitting)}.", how_to_choose("copies"), "question")
    return fitting[0]


def _labels(graph: Any) -> dict[Any, str]:
    """GML, Gephi and igraph number their nodes, and keep the names in an attribute."""
    for key in ("label", "name"):
        labels = dict(graph.nodes(data=key))
        if None not in labels.values() and len(set(map(str, labels.values()))) == len(labels):
            break
    else:
        labels = {node: node for node in graph}
    # GraphML and GML hold a node ("offline", "lamp") as text.
    names = {node: _name(label) for node, label in labels.items()}
    return {
        node: pair[2] if (pair := _TUPLE_AS_TEXT.fullmatch(name)) else name for node, name in names.items()
    }


def _name(node: object) -> str:
    if isinstance(node, tuple) and len(node) == 2 and node[0] in SIDES:
        return str(node[1])
    return str(node)


def _about_attributes(attributes: list[dict[str, Any]], keys: Keys) -> list[Notice]:
    notices = []
    if ignored := set().union(*attributes).difference(_BOOKKEEPING, *keys.values()):
        notices.append(Notice(f"Ignored the edge attributes {listed(sorted(ignored, key=str))}."))
    for field, known in keys.items():
        missing = sum(data.keys().isdisjoint(known) for data in attributes)
        if known and missing and (ignored or missing < len(attributes)):
            edges = f"{missing:,} of {len(attributes):,} edges"
            notices.append(Notice(f"The {FIELDS[field]} is missing on {edges}, and is 1 there."))
    return notices
