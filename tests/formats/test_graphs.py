import networkx
import pytest

from osmt.formats import from_networkx
from osmt.support.errors import InstanceError


def graph(**attributes):
    made = networkx.Graph()
    made.add_node("x", bipartite=1, rate=2)
    made.add_nodes_from([7, 8], bipartite=0)
    made.add_edge("x", 7, **attributes)
    return made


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
