"""NetworkX graphs. Items have `bipartite=0`, and buyer types `bipartite=1`."""

import json
import re
from collections import Counter
from collections.abc import Sequence
from itertools import islice
from typing import Any

from osmt.formats.building import Parts, build, with_sides_swapped, without_sold_out
from osmt.formats.columns import Column, ask_whether, ask_which, best_named, could_hold
from osmt.formats.json_file import read_periods
from osmt.formats.names import quoted_list
from osmt.formats.notices import Notice, Refusal, refusal
from osmt.formats.numerals import unquoted
from osmt.formats.options import Options
from osmt.formats.roles import ROLES, SIDES, side_named_by
from osmt.formats.sources.bounded_json import parse_json
from osmt.formats.sources.cells import TOP_ROWS
from osmt.model.instance import Instance
from osmt.model.stock import Period
from osmt.support.errors import InstanceError, Problem, quoted

Keys = dict[str, Sequence[str]]  # for p and w, the edge attributes that give it, best first

_MOST_ATTRIBUTES = 200
_OWN_KEYS: Keys = {"p": ("p",), "w": ("w", "weight")}
_BOOKKEEPING = {"order", "id", "key", "networkx_key"}
_SIDE_NUMBERS = {0: 0, 1: 1, "0": 0, "1": 1, "false": 0, "true": 1}
_SIDE_ATTRIBUTES = ("type", "Type", "side", "kind", "group", "node_type")
_TUPLE_AS_TEXT = re.compile(r"""\('(?:offline|online)', ?(['"])([^\\]*)\1\)""")


def to_networkx(instance: Instance) -> Any:
    """Convert an instance to a bipartite NetworkX graph, with nothing lost.

    Parameters
    ----------
    instance : Instance

    Returns
    -------
    networkx.Graph
        Items have `bipartite=0`, and buyer types `bipartite=1`. An edge has `p`, and its reward as `weight`.
        Nodes are names, or ("offline", name) and ("online", name) if the two sides share a name.

    Examples
    --------
    >>> import osmt
    >>> osmt.to_networkx(osmt.sample("starved-edge")).edges["bow", "collector"]["weight"]
    2.0
    """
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
    """Convert a bipartite NetworkX graph to an instance.

    Parameters
    ----------
    graph : networkx.Graph
        Its nodes may have `bipartite` (0 for an item, 1 for a buyer type), `rate`, `timeout` and `copies`.
        Its edges may have `p`, and `w` or `weight`.
    rounds : int, optional
        By default the graph's attribute `rounds`, or else the sum of the rates.

    Returns
    -------
    Instance

    Examples
    --------
    >>> import networkx, osmt
    >>> osmt.from_networkx(networkx.complete_bipartite_graph(3, 2), rounds=10).size_in_words
    '3 items, 2 buyer types, 6 edges, 10 rounds'
    """
    import networkx

    if not isinstance(graph, networkx.Graph):
        raise InstanceError(f"Expected a NetworkX graph, not {type(graph).__name__}.")
    return build(_parts(graph, {node: _name(node) for node in graph}, _OWN_KEYS), Instance.name, rounds)


def read_graph(graph: Any, options: Options) -> Parts:
    """Read a graph from a file, whose maker may have had other words for the attributes."""
    keys = _keys(graph, options)
    stock = _stock_key(graph, options)
    parts = _parts(graph, _labels(graph), keys, stock)
    clauses = [f"{quoted(keys[f][0])} is the {ROLES[f].word}" if keys[f] else f"every {f} is 1" for f in keys]
    of_items = f"; on its items, {quoted(stock)} gives the copies" if parts.copies else ""
    reading = Notice(f"Read as a graph: on its edges, {' and '.join(clauses)}{of_items}.", kind="reading")
    parts = parts._replace(notices=[reading, *parts.notices], name=parts.name or None)
    return with_sides_swapped(parts) if options.swap_sides else without_sold_out(parts)


def edge_attributes(graph: Any) -> list[str]:
    """List the attributes that the edges have, other than those that only identify them."""
    keys = dict.fromkeys(str(key) for *_, data in graph.edges(data=True) for key in data)
    return [key for key in keys if key not in _BOOKKEEPING]


def _parts(graph: Any, names: dict[Any, str], keys: Keys, stock: str | None = "copies") -> Parts:
    """Gather a graph's parts, given its nodes' names and the attributes for p, w and the copies."""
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
    """Give the graph's periods as an instance file lists them."""
    given = about.get("periods") or []
    try:
        entries = parse_json(given.encode(errors="replace")) if isinstance(given, str) else given
    except InstanceError as error:
        raise refusal(f"The graph's attribute 'periods' cannot be read. {error}") from None
    if not isinstance(entries, list | tuple):
        raise refusal(f"The graph's attribute 'periods' must be a list, not {quoted(entries)}.")
    return [entry._asdict() if isinstance(entry, Period) else entry for entry in entries]


def _sides(graph: Any, names: dict[Any, str]) -> tuple[dict[Any, int], list[Notice]]:
    """Give each node's side, 0 for an item and 1 for a buyer type, and a notice if it was inferred."""
    given = dict(graph.nodes(data="bipartite"))
    if all(side is None for side in given.values()):
        return _two_colouring(graph, names)
    sides, faults = {}, []
    for node, side in given.items():
        try:
            sides[node] = _SIDE_NUMBERS[side.lower() if isinstance(side, str) else side]
        except (KeyError, TypeError):
            cause = "needs the attribute bipartite: 0 for an item, or 1 for a buyer type."
            if not graph.nodes[node]:
                cause += " If only an edge names it, check its spelling."
            faults.append(Notice(f"Node {quoted(node)} {cause}", kind="fault"))
    if faults:
        raise Refusal(faults)
    return sides, []


def _two_colouring(graph: Any, names: dict[Any, str]) -> tuple[dict[Any, int], list[Notice]]:
    """Infer the sides of a graph whose nodes lack the attribute `bipartite`."""
    attribute, colours = _by_an_attribute(graph) or (None, _by_the_edges(graph))
    if odd := next((edge for edge in graph.edges() if colours[edge[0]] == colours[edge[1]]), None):
        raise refusal(
            f"The graph is not bipartite: the edge {quoted(tuple(map(names.get, odd)))} closes a cycle of "
            "odd length, so its nodes cannot be split into items and buyer types."
        )
    types = quoted_list([names[node] for node in graph if colours[node]], 3)
    how = f"two-coloured{f' by the attribute {quoted(attribute)}' if attribute else ''}"
    statement = f"No node has the attribute bipartite, so the graph was {how}. The buyer types are {types}."
    return colours, [Notice(statement)]


def _by_an_attribute(graph: Any) -> tuple[str, dict[Any, int]] | None:
    """Find an attribute with two values that every edge joins, as igraph's `type` has, and its sides."""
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
    """Give 1 if an attribute's value means a buyer type, -1 if it means an item, and otherwise 0."""
    side = side_named_by(value) or (SIDES[_SIDE_NUMBERS[value]] if value in _SIDE_NUMBERS else None)
    return (side == "online") - (side == "offline")


def _by_the_edges(graph: Any) -> dict[Any, int]:
    """Colour each connected part. Its buyer types are the side with rates, or else with more sources."""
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
    """Find the edge attributes that give p and w, as a table's columns are found, or else ask."""
    present = edge_attributes(graph)
    columns = _as_columns(present, [data for *_, data in graph.edges(data=True)])
    keys, questions = dict[str, Sequence[str]](), []
    for role in ("p", "w"):
        if role in options.columns:
            keys[role] = _chosen_key(options.columns[role], present, "edge")
        elif own := [key for key in _OWN_KEYS[role] if key in present]:
            keys[role] = own
        else:
            fitting = best_named(role, columns)
            keys[role] = [column.header for column in fitting]
            if len(fitting) > 1:
                questions.append(ask_which(role, fitting))
    unused = [column for column in columns if not any(column.header in used for used in keys.values())]
    for role in ("p", "w"):
        if not keys[role] and role not in options.columns and (suggested := could_hold(role, unused)):
            questions.append(ask_whether(role, suggested))
    if questions:
        raise Refusal(questions)
    return keys


def _stock_key(graph: Any, options: Options) -> str | None:
    """Find the node attribute that gives the copies, if there is one, or else ask."""
    nodes = [data for _, data in graph.nodes(data=True)]
    present = list(dict.fromkeys(str(key) for data in nodes for key in data))
    if "copies" in options.columns:
        return next(iter(_chosen_key(options.columns["copies"], present, "node")), None)
    columns = _as_columns(present, nodes)
    fitting = best_named("copies", columns)
    if len(fitting) > 1:
        raise Refusal([ask_which("copies", fitting)])
    if not fitting and (suggested := could_hold("copies", columns, needs_hint=True)):
        raise Refusal([ask_whether("copies", suggested)])
    return fitting[0].header if fitting else None


def _chosen_key(wanted: str | int | None, present: list[str], owner: str) -> list[str]:
    """List the attribute that the user has chosen, by its name or as "#2", unless they chose none."""
    if not wanted:
        return []
    by_name = {f"#{number}": key for number, key in enumerate(present, 1)} | {key: key for key in present}
    if wanted not in by_name:
        raise refusal(
            f"No {owner} has the attribute {quoted(wanted)}; they have {quoted_list(present) or 'none'}."
        )
    return [by_name[str(wanted)]]


def _as_columns(keys: list[str], attributes: list[dict[str, Any]]) -> list[Column]:
    """Present the attributes of the edges, or of the nodes, as the columns of a table."""
    columns = []
    for position, key in enumerate(keys[:_MOST_ATTRIBUTES]):
        values = (str(data[key]) for data in attributes if data.get(key) is not None)
        columns.append(Column(position, key, list(islice(values, TOP_ROWS))))
    return columns


def _labels(graph: Any) -> dict[Any, str]:
    """Name the nodes. GML, Gephi and igraph number theirs, and keep the names in an attribute."""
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
    """Point out the edge attributes that were ignored, and the edges that lack a p or a w."""
    notices = []
    if ignored := set().union(*attributes).difference(_BOOKKEEPING, *keys.values()):
        notices.append(Notice(f"Ignored the edge attributes {quoted_list(sorted(ignored, key=str))}."))
    for field, known in keys.items():
        missing = sum(data.keys().isdisjoint(known) for data in attributes)
        if known and missing and (ignored or missing < len(attributes)):
            edges = f"{missing:,} of {len(attributes):,} edges"
            notices.append(Notice(f"The {ROLES[field].word} is missing on {edges}, and is 1 there."))
    return notices
