"""NetworkX graphs. Items have `bipartite=0`, and buyer types `bipartite=1`."""

from typing import Any

from osmt.formats.building import build
from osmt.formats.names import listed
from osmt.model.instance import Instance
from osmt.support.errors import InstanceError, quoted

_SIDES = ("offline", "online")
_EDGE_ATTRIBUTES = {"p", "w", "weight", "order"}


def to_networkx(instance: Instance) -> Any:
    """Nodes are names, or ("offline", name) and ("online", name) if the two sides share a name."""
    import networkx

    shares_a_name = {item.id for item in instance.offline} & {buyer.id for buyer in instance.online}

    def node(side: str, name: str) -> object:
        return (side, name) if shares_a_name else name

    graph = networkx.Graph(name=instance.name, description=instance.description, rounds=instance.rounds)
    for number, side in enumerate(_SIDES):
        for vertex in getattr(instance, side):
            # GraphML and GML cannot store None.
            given = {
                key: value for key, value in vertex._asdict().items() if key != "id" and value is not None
            }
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
    offline, online = [], []
    for node, data in graph.nodes(data=True):
        if data.get("bipartite") not in (0, 1):
            raise InstanceError(
                f"Node {quoted(node)} needs the attribute bipartite: 0 for an item, or 1 for a buyer type."
            )
        if data["bipartite"]:
            online.append((_name(node), data.get("rate", 1.0), data.get("timeout")))
        else:
            offline.append((_name(node), data.get("timeout")))
    links = list(graph.edges(data=True))
    if all(isinstance(data.get("order"), int) for *_, data in links):
        links.sort(key=lambda link: link[2]["order"])
    edges = [_edge(graph, *link) for link in links]

    def place(table: str, row: int, _: str) -> str:
        if table == "edges":
            return f"Edge {quoted(edges[row][:2])}"
        return f"Node {quoted((offline if table == 'offline' else online)[row][0])}"

    return build(
        offline,
        online,
        edges,
        graph.graph.get("rounds") if rounds is None else rounds,
        graph.graph.get("name", Instance.name),
        graph.graph.get("description", ""),
        remarks=_attribute_remarks([data for *_, data in links]),
        place=place,
    )


def _name(node: object) -> str:
    if isinstance(node, tuple) and len(node) == 2 and node[0] in _SIDES:
        return str(node[1])
    return str(node)


def _edge(graph: Any, first: object, second: object, data: dict[str, Any]) -> tuple[str, str, Any, Any]:
    sides = graph.nodes[first]["bipartite"], graph.nodes[second]["bipartite"]
    if sides[0] == sides[1]:
        raise InstanceError(f"Edge {quoted((first, second))} must join an item to a buyer type.")
    item, buyer = (second, first) if sides[0] else (first, second)
    return _name(item), _name(buyer), data.get("p", 1.0), data.get("w", data.get("weight", 1.0))


def _attribute_remarks(attributes: list[dict[str, Any]]) -> list[str]:
    remarks = []
    ignored = set().union(*attributes) - _EDGE_ATTRIBUTES
    if ignored:
        remarks.append(f"Ignored the edge attributes {listed(sorted(ignored, key=str))}.")
    for field, keys in (("p", {"p"}), ("weight", {"w", "weight"})):
        missing = sum(keys.isdisjoint(data) for data in attributes)
        if missing and (ignored or missing < len(attributes)):
            remarks.append(
                f"The {field} is missing on {missing:,} of {len(attributes):,} edges, and is 1 there."
            )
    return remarks
