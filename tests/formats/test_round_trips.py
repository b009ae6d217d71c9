import csv
import gzip
import io
import json
import re
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import networkx
import numpy as np
import pandas as pd
import pytest
import scipy.io
import scipy.sparse
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from osmt.formats import from_networkx, link, load, losses, read, save, table_csv, to_networkx, write
from osmt.model.instance import Instance
from osmt.support.errors import InstanceError

# Files and links that users already hold. Never write these again.
FROZEN = Path(__file__).parent / "frozen"
VERSION_1 = Instance(
    [("lamp", None), ("=café", 2), ("unsold", None)],
    [("lamp", 0.5, None), ("007", 2, 3)],
    [("=café", "007", 0.1, 1200.5), ("lamp", "lamp", 1, 0), ("lamp", "007", 1 / 3, 7)],
    5,
    "Frozen",
    "Two\nlines",
)

repeatable = settings(derandomize=True, deadline=None)
# Each means something else somewhere in a file from another program.
TELLING = [
    "Total",
    "Grand Total",
    "# 1",
    "#N/A",
    "% off",
    "offline",
    "online",
    "p",
    "graph [",
    "--",
    "```",
    "{",
]
names = (
    st.sampled_from(TELLING)
    | st.text("'\"=+-@ ,;|\t\r\n\u00a0e\u0301é07", min_size=1, max_size=5)
    | st.text(
        st.characters(exclude_categories=["Cc", "Cs"], exclude_characters="\ufffe\uffff"),
        min_size=1,
        max_size=5,
    )
).filter(str.strip)
timeouts = st.none() | st.integers(1, 10**9)
weights = st.floats(0, 1e100) | st.integers(0, 10**6).map(lambda thousandths: thousandths / 1000)


@st.composite
def instances(draw, names=names):
    items, types = (draw(st.lists(names, min_size=1, max_size=3, unique=True)) for _ in range(2))
    pairs = draw(st.lists(st.tuples(st.sampled_from(items), st.sampled_from(types)), min_size=1, unique=True))
    rates = st.dictionaries(st.sampled_from(types), st.floats(0.001, 100), min_size=1)
    spans = draw(st.lists(st.tuples(names, st.integers(1, 99), rates), max_size=2, unique_by=lambda p: p[0]))
    return Instance(
        [(u, draw(timeouts)) for u in items],
        [(v, draw(st.floats(0.001, 100)), draw(timeouts)) for v in types],
        [(u, v, draw(st.floats(0, 1)), draw(weights)) for u, v in pairs],
        sum(length for _, length, _ in spans) or draw(st.integers(1, 10_000)),
        draw(names),
        draw(st.just("") | names),
        copies=draw(st.dictionaries(st.sampled_from(items), st.integers(1, 5_000))),
        periods=spans,
    )


@repeatable
@given(instances())
def test_json_links_and_graphs_lose_nothing(instance):
    assert read(write(instance, ".json"), "other.json") == instance
    assert from_networkx(to_networkx(instance)) == instance
    text = link.encode(instance)
    assert re.fullmatch(r"[A-Za-z0-9_-]+", text)
    assert link.decode(text) == instance


@settings(repeatable, max_examples=300)
@given(instances(), st.sampled_from([".csv", ".tsv"]))
def test_edge_lists_lose_only_what_they_report(instance, suffix):
    back = replace(read(write(instance, suffix), f"a{suffix}"), name=instance.name)
    assert back.edges == instance.edges
    assert set(back.offline) == set(instance.offline)
    assert set(back.online) == set(instance.online)
    assert (back.rounds, back.periods) == (instance.rounds, instance.periods)
    assert (back == instance) == (not losses(instance, suffix))
    assert all(back.copies[u] == instance.copies[u] for u, _ in back.offline)
    assert not losses(back, suffix)


# Other programs protect no name, so these are the names that any table can hold.
plain_instances = instances(st.from_regex(r"[1-9]\d?|00\d|(Zoë|oak|A-)[ ,;'&<\"]?[k-m1-3]", fullmatch=True))
GRAPH_WRITERS = (networkx.generate_graphml, networkx.generate_gml, networkx.generate_gexf)


def frame_of(instance):
    return pd.DataFrame(instance.edges, columns=["item", "buyer", "p", "w"])


@repeatable
@given(plain_instances, st.sampled_from(",;\t| "), st.booleans())
def test_edge_lists_from_pandas_read_back(instance, separator, index):
    data = frame_of(instance).to_csv(sep=separator, index=index).encode()
    assert read(gzip.compress(data), "a", decimal=".").edges == instance.edges


@repeatable
@given(instances(st.integers(1, 999).map(str)), st.sampled_from([" ", "\t", "::", ","]))
def test_edge_lists_with_no_header_read_back(instance, separator):
    text = "".join(f"{v}{separator}{u}{separator}{w}\n" for u, v, _, w in instance.edges)
    assert read(text.encode(), "a").edges == tuple((u, v, 1, w) for u, v, _, w in instance.edges)


@repeatable
@given(plain_instances, st.sampled_from("pw"), st.permutations(["item", "buyer"]))
def test_matrices_read_back(instance, cells, sides):
    assume(any(getattr(edge, cells) for edge in instance.edges))
    text = frame_of(instance).pivot(index=sides[0], columns=sides[1], values=cells).to_csv()
    other = {"w" if cells == "p" else "p": 1}
    expected = {edge._replace(**other) for edge in instance.edges if getattr(edge, cells)}
    assert set(read(text.encode(), "a", cells=cells).edges) == expected


@pytest.mark.parametrize("name", ["Zoë;1", "oak;k", "oak|1"])
@pytest.mark.parametrize("w", [0.5, 7, 1e-05])
def test_a_matrix_whose_names_all_hold_a_separator(name, w):
    assert read(f"item,{name}\n{name},{w}\n".encode(), "a", cells="w").edges == ((name, name, 1, w),)


def test_a_matrix_between_semicolons_whose_names_all_hold_a_comma():
    assert read(b"item, size;north\nlamp, tall;5\n", "a", shape="matrix").arrays.w.tolist() == [5]


@repeatable
@given(plain_instances)
def test_logs_read_back(instance):
    """Four offers of each edge, whose chance is first rounded to quarters."""
    edges = [(u, v, round(4 * p) / 4, w) for u, v, p, w in instance.edges]
    offers = [(u, v, w, int(offer < 4 * p)) for offer in range(4) for u, v, p, w in edges]
    text = pd.DataFrame(offers, columns=["item", "buyer", "price", "sold"]).to_csv(index=False)
    assert list(read(text.encode(), "a").edges) == edges


@repeatable
@given(instances())
def test_matrix_market_reads_back(instance):
    arrays, stream = instance.arrays, io.BytesIO()
    shape = len(instance.online), len(instance.offline)
    scipy.io.mmwrite(
        stream, scipy.sparse.coo_array((arrays.w, (arrays.type, arrays.item)), shape), symmetry="general"
    )
    back = read(stream.getvalue(), "a").arrays
    assert set(zip(back.type, back.item, back.w, strict=True)) == set(
        zip(arrays.type, arrays.item, arrays.w, strict=True)
    )


@settings(repeatable, max_examples=50)
@given(plain_instances)
def test_graph_files_read_back(instance):
    graph = to_networkx(instance)
    assert read(json.dumps(networkx.node_link_data(graph, edges="edges")).encode(), "a") == instance
    for lines in GRAPH_WRITERS:
        back = read("\n".join(lines(networkx.relabel_nodes(graph, str))).encode(), "a")
        assert (back.offline, back.online, back.edges) == (instance.offline, instance.online, instance.edges)
        assert back.copies == instance.copies
        assert back.periods == instance.periods or lines is networkx.generate_gexf


@settings(repeatable, max_examples=6)
@given(plain_instances, st.sampled_from(["xlsxwriter", "odf"]))
def test_workbooks_read_back(instance, engine):
    stream = io.BytesIO()
    frame_of(instance).to_excel(stream, engine=engine)
    assert list(read(stream.getvalue(), "a").edges) == [pytest.approx(edge) for edge in instance.edges]


EXAMPLES = [path.read_bytes() for path in sorted(FROZEN.with_name("files").iterdir())]
EXAMPLES += [write(VERSION_1, suffix) for suffix in (".json", ".csv")]
EXAMPLES += ["\n".join(lines(networkx.path_graph(3))).encode() for lines in GRAPH_WRITERS]
damages = st.tuples(
    st.integers(0, 10**4),
    st.integers(0, 8),
    st.binary(max_size=12) | st.text('0123456789.,;"\n -e%#[]{}<>:', max_size=6).map(str.encode),
)


def read_damaged(data, damage, **options):
    """Fails on anything but an instance or an InstanceError."""
    for position, removed, inserted in damage:
        position %= len(data) + 1
        data = data[:position] + inserted + data[position + removed :]
    with suppress(InstanceError):
        assert isinstance(read(data, "a", **options), Instance)


@settings(repeatable, max_examples=1000)
@given(
    st.sampled_from([data for data in EXAMPLES if not data.startswith(b"PK")]),
    st.lists(damages, min_size=1, max_size=3),
    st.sampled_from([None, "edges", "matrix", "log"]),
    st.sampled_from([None, True, False]),
)
def test_damaged_files_give_no_other_error(data, damage, shape, header):
    read_damaged(data, damage, shape=shape, header=header)


@settings(repeatable, max_examples=30)
@given(st.sampled_from(sorted(FROZEN.glob("libreoffice.*"))), st.lists(damages, min_size=1, max_size=3))
def test_damaged_workbooks_give_no_other_error(path, damage):
    read_damaged(path.read_bytes(), damage)


@repeatable
@given(names)
def test_no_name_is_written_as_a_formula(name):
    [[header], [cell]] = csv.reader(io.StringIO(table_csv([name], [[name]]).decode("utf-8-sig"), newline=""))
    assert header == cell
    assert not cell.lstrip().startswith(("=", "+", "-", "@"))


def test_result_tables_keep_numbers_as_numbers():
    assert table_csv("abcd", [["-x", np.float64(-0.5), 2.0, None]]) == b"a,b,c,d\r\n'-x,-0.5,2,\r\n"


def test_saving_reports_each_loss(tmp_path):
    assert save(VERSION_1, tmp_path / "a.json") == ()
    notices = " ".join(save(VERSION_1, tmp_path / "a.csv"))
    assert all(part in notices for part in ("order", "description"))


@pytest.mark.parametrize(("path", "message"), [("missing/a.json", "Cannot write"), ("a.xlsx", "extension")])
def test_paths_that_cannot_be_written(tmp_path, path, message):
    with pytest.raises(InstanceError, match=message):
        save(VERSION_1, tmp_path / path)


def test_version_1_still_opens():
    assert load(FROZEN / "version-1.json") == VERSION_1
    assert link.decode((FROZEN / "version-1.link").read_text()) == VERSION_1


def test_every_cut_or_changed_link_is_noticed():
    text = link.encode(VERSION_1)
    for at, letter in enumerate(text):
        for damaged in (text[:at], *(text[:at] + new + text[at + 1 :] for new in "AB%é" if new != letter)):
            with pytest.raises(InstanceError, match="incomplete or was altered"):
                link.decode(damaged)
