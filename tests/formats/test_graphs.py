from pathlib import Path

import networkx
import pytest

from osmt.formats import from_networkx, read
from osmt.support.errors import InstanceError


def graph(**attributes):
    made = networkx.Graph()
    made.add_node("x", bipartite=1, rate=2)
    made.add_nodes_from([7, 8], bipartite=0)
    made.add_edge("x", 7, **attributes)
    return made


@pytest.mark.parametrize("domain", ['for="edge"', 'for="all"', ""])
def test_a_default_in_graphml(domain):
    text = f"""<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
    <key id="k" {domain} attr.name="p" attr.type="double"><default>0.25</default></key>
    <graph><node id="x"/><node id="a"/><node id="b"/><edge source="x" target="a"/>
    <edge source="x" target="b"><data key="k">0.5</data></edge></graph></graphml>"""
    assert read(text.encode(), "a").edges == (("a", "x", 0.25, 1), ("b", "x", 0.5, 1))


def test_colours_in_gexf_and_exponents_in_gml_names_change_nothing():
    gexf, gml = (
        (Path(__file__).parent / "files" / name).read_bytes()
        for name in ("gexf_default_ignored.gexf", "gml_exponent.gml")
    )
    coloured = gexf.replace(b"</node>", b'<viz:color hex="#FF7700" alpha="0.5"/></node>')
    coloured = coloured.replace(b'1.2draft" version="1.2"', b'1.3" xmlns:viz="http://gexf.net/1.3/viz"')
    assert read(coloured, "a") == read(gexf, "a")
    assert read(gml.replace(b"vase", b"box 1e5"), "a").edges == (("box 1e5", "passer-by", 1e-5, 1e6),)


def test_an_empty_description_is_none_to_networkx_and_empty_to_us():
    """NetworkX reads a GEXF file's description from its release 3.7."""
    made = graph(p=0.5)
    made.graph["description"] = None
    assert from_networkx(made).description == ""
    text = "\n".join(networkx.generate_gexf(graph(p=0.5))).replace("</meta>", "<description/></meta>")
    assert read(text.encode(), "a.gexf").description == ""
    made.graph["description"] = 0
    with pytest.raises(InstanceError, match="must be text, not 0"):
        from_networkx(made)


def test_the_usual_attributes():
    instance = from_networkx(graph(weight=3))
    assert (instance.edges, instance.rounds, instance.notices) == ((("7", "x", 1, 3),), 2, ())
    assert from_networkx(graph(), rounds=9).rounds == 9


def test_an_ignored_attribute_is_pointed_out():
    assert "The chance (p) is missing on 1 of 1 edges" in from_networkx(graph(prob=0.5)).notices[1]


@pytest.mark.parametrize(
    ("edge", "message"),
    [
        ((7, 9), "Node 9 needs the attribute bipartite"),
        ((7, 8), "must join an item"),
        ((8, "x"), "Edge .'8', 'x'.: the chance"),
    ],
)
def test_faults(edge, message):
    faulty = graph()
    faulty.add_edge(*edge, p=2)
    with pytest.raises(InstanceError, match=message):
        from_networkx(faulty)


def gml(nodes, edges, head=""):
    """Nodes are (name, more attributes), and edges are pairs of positions."""
    parts = [f'node [ id {at} label "{name}" {more} ]' for at, (name, more) in enumerate(nodes)]
    parts += [f"edge [ source {source} target {target} value 2.5 ]" for source, target in edges]
    return "\n".join(["graph", "[", head, *parts, "]"]).encode()


def test_without_sides_the_sources_are_the_buyer_types():
    data = gml([("lamp", ""), ("student", ""), ("desk", "")], [(1, 0), (1, 2)], "Creator Gephi\ndirected 0")
    instance = read(data, "a")
    assert instance.edges == (("lamp", "student", 1, 2.5), ("desk", "student", 1, 2.5))
    assert "two-coloured. The buyer types are 'student'" in instance.notices[1]
    assert read(data, "a", swap_sides=True, columns={"w": None}).edges[0] == ("student", "lamp", 1, 1)


@pytest.mark.parametrize(("item", "buyer"), [("type 0", "type 1"), ('kind "product"', 'kind "user"')])
def test_another_attribute_keeps_the_sides_of_separate_parts_together(item, buyer):
    instance = read(gml([("a", item), ("x", buyer), ("y", buyer), ("b", item)], [(0, 1), (2, 3)]), "a")
    assert [edge[:2] for edge in instance.edges] == [("a", "x"), ("b", "y")]


def test_gephis_own_format():
    text = """<?xml version='1.0' encoding='UTF-8'?>
    <gexf xmlns="http://gexf.net/1.3" version="1.3" xmlns:viz="http://gexf.net/1.3/viz">
    <graph defaultedgetype="undirected" mode="static">
    <attributes class="edge" mode="static"><attribute id="0" title="Chance" type="double"/></attributes>
    <nodes><node id="0" label="lamp"><viz:size value="10.0"/></node><node id="1" label="student"/></nodes>
    <edges><edge id="0" source="1" target="0" weight="10.0">
    <attvalues><attvalue for="0" value="0.5"/></attvalues></edge></edges></graph></gexf>"""
    assert read(text.encode(), "a").edges == (("lamp", "student", 0.5, 10),)


def test_networkxs_edge_lines_are_not_evaluated():
    assert read(b"x a {'p': 0.5, 'weight': np.float64(3.0)}\n", "a").edges == (("a", "x", 0.5, 3),)
    with pytest.raises(InstanceError, match="must be a finite number"):
        read(b"x a {'weight': 1+2}\n", "a")


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (gml([(name, "") for name in "abc"], [(0, 1), (1, 2), (2, 0)]), "not bipartite"),
        (gml([("a", ""), ("x", "")], [(1, 0), (1, 0)]), "repeated"),
        (gml([("a", "")], [(0, 5)]), "not valid GML"),
        (b'{"nodes": [{"id": 1}]}', "needs a list named"),
        (b"<html><table></table></html>", "web page"),
    ],
)
def test_faulty_files(data, message):
    with pytest.raises(InstanceError, match=message):
        read(data, "a")


def test_an_edge_to_a_misspelt_node_says_so():
    made = graph()
    made.add_edge("X", 8)
    with pytest.raises(InstanceError, match=r"Node 'X' .* check its spelling"):
        from_networkx(made)


def test_an_order_that_an_exporter_wrote_as_text_or_with_a_point():
    made = graph(order="10")
    made.add_edge("x", 8, order=9.0)
    assert [edge.offline for edge in from_networkx(made).edges] == ["8", "7"]


def test_an_unknown_attribute_of_numbers_is_asked_about():
    data = b"x a {'gain': 7}\n"
    with pytest.raises(InstanceError, match=r"may be in 'gain'.*--column w=gain"):
        read(data, "a")
    assert [read(data, "a", columns={"w": key}).edges[0].w for key in ("gain", None)] == [7, 1]


def test_an_error_that_we_did_not_expect_is_not_blamed_on_the_file(monkeypatch):
    monkeypatch.setattr(networkx, "parse_gml", lambda text: None)  # as if a release had dropped an argument
    with pytest.raises(InstanceError, match=r"osmt failed .* TypeError"):
        read(gml([("a", "")], []), "a")
