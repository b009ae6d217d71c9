import gzip
import subprocess
import sys
import zlib
from itertools import product

import pytest

from osmt.formats import link, load, read, template, write
from osmt.support import limits
from osmt.support.errors import InstanceError


def test_the_most_edges_load_and_one_more_does_not():
    pairs = product(range(limits.MAX_ITEMS), range(40))
    rows = "item,buyer,p\n" + "".join(f"{u},{v},0.123456789\n" for u, v in pairs)
    instance = read(rows.encode(), "a.csv")
    assert len(instance.edges) == limits.MAX_EDGES
    assert link.decode(link.encode(instance)) == instance
    assert read(write(instance, ".json"), "a.json") == instance
    with pytest.raises(InstanceError, match="too many edges; the limit is 200,000"):
        read(f"{rows}0,new\n".encode(), "a.csv")


@pytest.mark.parametrize(
    ("filename", "start", "piece", "count", "message"),
    [
        ("a.csv", b"", b"a", limits.MAX_FILE_BYTES + 1, "the limit is 50 MB"),
        ("a.csv", b"item,buyer\n", b"\n", 2**20, "too many lines"),
        ("a.csv", b"item,buyer\n", b",", 2**20, "Line 2 is too long"),
        ("a.csv", b"item,buyer\n", b'"a\n",', 2**19, "Row 2: a cell is far too long"),
        ("a.json", b"", b"[", 1000, "nested too deeply"),
        ("a.json", b'{"name": "', b"a", 2**21, "far too long"),
        ("a.json", b"[", b"0,", 2**21, "too many values"),
        ("a.mtx", b"%%MatrixMarket matrix array real general\n500 500\n", b"1\n", 250_000, "too many edges"),
        ("a.gz", b"", gzip.compress(bytes(2**20)), 1000, "too large once it is unpacked"),
        ("a.gml", b"graph [ ", b"a [ ", 10**5, "nested too deeply"),
        ("a.graphml", b"<!DOCTYPE graphml [", b'<!ENTITY a "b">]><graphml>', 1, "XML entities"),
        ("a.graphml", b"<graphml>", b"<a>", 10**5, "nested too deeply"),
        ("a.graphml", b"<graphml><a", b' a=""', 10**6, "far too long"),
        ("a.graphml", b"<graphml>", b"<node\n/>", 10_001, "too many items and buyer types"),
        ("a.graphml", b"<graphml>", b"<edge />", 200_001, "too many edges"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_oversized_files(filename, start, piece, count, message):
    with pytest.raises(InstanceError, match=message):
        read(start + piece * count, filename)


def test_too_many_items():
    with pytest.raises(InstanceError, match="too many items; the limit is 5,000"):
        read(("item,buyer\n" + "".join(f"{u},x\n" for u in range(5001))).encode(), "a.csv")


@pytest.mark.parametrize(("items", "types", "what"), [(6000, 1, "items"), (500, 500, "edges")])
def test_reading_stops_soon_after_a_limit(items, types, what):
    rows = "".join(f"{u},{v}\n" for u, v in product(range(items), range(types)))
    with pytest.raises(InstanceError, match=f"too many {what}"):
        read(f'item,buyer\n{rows * 2}"never closed'.encode(), "a.csv")


def test_a_side_too_large_is_seen_before_the_graph_is_parsed():
    star = "".join(f'<node id="{u}"/><edge source="x" target="{u}"/>' for u in range(5001))
    with pytest.raises(InstanceError, match="too many items or buyer types; the limit is 5,000"):
        read(f"<graphml>{star}".encode(), "a")


def test_a_link_that_unpacks_too_far():
    with pytest.raises(InstanceError, match="more than the limit"):
        link.decode(link._as_text(zlib.compress(bytes(30 * 2**20), 1)))


def test_paths_that_cannot_be_read(tmp_path):
    (tmp_path / "a.xls").write_text("x")
    (tmp_path / "a.csv").touch()
    for name, message in (
        ("b.csv", "no file"),
        ("", "a folder"),
        ("a.xls", "not a table"),
        ("a.csv", "empty"),
    ):
        with pytest.raises(InstanceError, match=message):
            load(tmp_path / name)


@pytest.mark.parametrize(
    "options", [{"encoding": "klingon"}, {"encoding": "hex"}, {"decimal": ";"}, {"rounds": 0}]
)
def test_bad_options(options):
    with pytest.raises(InstanceError, match=str(*options.values())):
        read(template(), "a.csv", **options)


def test_importing_is_light():
    code = (
        "import sys, osmt.formats; print({'pandas', 'streamlit', 'openpyxl', 'networkx'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
