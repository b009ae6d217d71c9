import subprocess
import sys
import zlib
from contextlib import suppress
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from osmt.formats import link, load, read, template, write
from osmt.support import limits
from osmt.support.errors import InstanceError

SAMPLES = {
    ".csv": template(),
    ".json": write(read(template(), "a.csv"), ".json"),
    ".mtx": b"%%MatrixMarket matrix array real symmetric\n2 2\n1.5\n0\n2\n",
}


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
    ],
)
def test_oversized_files(filename, start, piece, count, message):
    with pytest.raises(InstanceError, match=message):
        read(start + piece * count, filename)


def test_too_many_items():
    with pytest.raises(InstanceError, match="too many items; the limit is 5,000"):
        read(("item,buyer\n" + "".join(f"{u},x\n" for u in range(5001))).encode(), "a.csv")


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


@settings(derandomize=True, deadline=None, max_examples=500)
@given(
    st.sampled_from(list(SAMPLES)),
    st.integers(0, 700),
    st.integers(0, 8),
    st.binary(max_size=12) | st.text('0123456789.,;"\n -e%[]{}:', max_size=6).map(str.encode),
)
def test_no_bytes_cause_a_traceback(suffix, position, removed, inserted):
    sample = SAMPLES.get(suffix, b" ")
    position %= len(sample)
    with suppress(InstanceError):
        read(sample[:position] + inserted + sample[position + removed :], f"a{suffix}")


def test_importing_is_light():
    code = (
        "import sys, osmt.formats; print({'pandas', 'streamlit', 'openpyxl', 'networkx'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
