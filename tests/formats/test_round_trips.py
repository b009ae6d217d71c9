import csv
import io
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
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
names = (
    st.text("'\"=+-@ ,;|\t\r\n\u00a0e\u0301é07", min_size=1, max_size=5)
    | st.text(st.characters(exclude_categories=["Cc", "Cs"]), min_size=1, max_size=5)
).filter(str.strip)
timeouts = st.none() | st.integers(1, 10**9)
weights = st.floats(0, 1e100) | st.integers(0, 10**6).map(lambda thousandths: thousandths / 1000)


@st.composite
def instances(draw):
    items, types = (draw(st.lists(names, min_size=1, max_size=3, unique=True)) for _ in range(2))
    pairs = draw(st.lists(st.tuples(st.sampled_from(items), st.sampled_from(types)), min_size=1, unique=True))
    return Instance(
        [(u, draw(timeouts)) for u in items],
        [(v, draw(st.floats(0.001, 100)), draw(timeouts)) for v in types],
        [(u, v, draw(st.floats(0, 1)), draw(weights)) for u, v in pairs],
        draw(st.integers(1, 10_000)),
        draw(names),
        draw(st.just("") | names),
    )


@repeatable
@given(instances())
def test_json_links_and_graphs_lose_nothing(instance):
    assert read(write(instance, ".json"), "other.json") == instance
    assert from_networkx(to_networkx(instance)) == instance
    text = link.encode(instance)
    assert re.fullmatch(r"[A-Za-z0-9_-]+", text)
    assert link.decode(text) == instance


@repeatable
@given(instances(), st.sampled_from([".csv", ".tsv"]))
def test_edge_lists_lose_only_what_they_report(instance, suffix):
    back = replace(read(write(instance, suffix), f"a{suffix}"), name=instance.name)
    assert back.edges == instance.edges
    assert set(back.offline) <= set(instance.offline)
    assert set(back.online) <= set(instance.online)
    assert (back == instance) == (not losses(instance, suffix))
    assert not losses(back, suffix)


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
    assert all(part in notices for part in ("no edges: 'unsold'", "order", "--rounds 5", "description"))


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
