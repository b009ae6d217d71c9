"""What commands write is whole, and is never what they read."""

import csv
import json
import os
import sys
from codecs import BOM_UTF8
from contextlib import contextmanager
from pathlib import Path

import pytest

import osmt
from osmt.cli import main, outputs
from osmt.formats.samples import path_of_sample
from osmt.support import files

posix_only = pytest.mark.skipif(sys.platform == "win32", reason="It needs links, modes or a limit on files.")
CHATTY = """import os
print('loading')
def policy(arrival):
    print('round', arrival.round)
    os.write(1, b'as a solver would')
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    osmt.save(osmt.sample("shop"), "mine.csv")
    Path("chatty.py").write_text(CHATTY)
    yield
    sys.modules.pop("chatty", None)


def contents():
    return {path.name: path.read_bytes() for path in Path().iterdir() if path.is_file()}


@contextmanager
def disk_full_at(size):
    import resource

    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)


@posix_only
@pytest.mark.parametrize(
    "line",
    [
        "sweep mine.csv -o mine.csv",
        "sweep mine.csv -o ./sub/../mine.csv",
        "sweep mine.csv -o soft.csv",
        "sweep soft.csv -o hard.csv",
        "convert mine.csv mine.csv",
        "trace mine.csv --policy greedy --html mine.csv",
        "trace shop --policy chatty:policy --html chatty.py",
        "app mine.csv --rooms mine.csv --port 0",
    ],
)
def test_no_command_writes_over_its_input(line, capsys):
    os.symlink("mine.csv", "soft.csv")
    os.link("mine.csv", "hard.csv")
    before = contents()
    assert main(line.split()) == 2
    assert "this command reads that file" in capsys.readouterr().err and contents() == before


def test_a_sample_is_an_input_too(capsys, monkeypatch):
    monkeypatch.setattr(files, "write", lambda *_: pytest.fail("It wrote."))
    assert main(["convert", "shop", str(path_of_sample("shop"))]) == 2
    assert "reads that file" in capsys.readouterr().err


@posix_only
@pytest.mark.parametrize(
    "line",
    [
        "sweep shop --runs 10 -o old.csv",
        "convert shop old.csv",
        "generate uniform -o old.csv",
        "trace shop --policy greedy --html old.csv",
    ],
)
def test_a_full_disk_leaves_the_old_file(line, capsys):
    assert main(line.replace("old", "new").split()) == 0  # whatever must be compiled is, while there is room
    Path("old.csv").write_text("precious")
    before, _ = contents(), capsys.readouterr()
    with disk_full_at(200):
        assert main(line.split()) == 2
    said = capsys.readouterr()
    assert "Cannot write 'old.csv'" in said.err and not said.out and contents() == before


@posix_only
def test_a_table_that_fills_the_disk_ends_with_a_whole_row(capsys):
    with disk_full_at(25), pytest.raises(osmt.InstanceError), outputs.growing_table("t.csv", ["n"]) as add:
        for number in range(100, 110):
            add([[number]])
    assert Path("t.csv").read_text().split() == ["n", "100", "101", "102", "103"]
    assert "keeps the 4 finished rows" in capsys.readouterr().err


def test_a_late_name_beyond_ascii_is_still_marked_for_excel():
    with outputs.growing_table("t.csv", ["name"]) as add:
        for name in ("Al", "Zoë", "Łukasz", "Bo"):
            add([[name]])
    assert Path("t.csv").read_bytes().count(BOM_UTF8) == 1
    rows = csv.DictReader(Path("t.csv").read_text(encoding="utf-8-sig").splitlines())
    assert [row["name"] for row in rows] == ["Al", "Zoë", "Łukasz", "Bo"]


@posix_only
def test_writing_follows_a_link_and_keeps_the_mode():
    os.symlink("mine.csv", "soft.csv")
    os.chmod("mine.csv", 0o640)
    files.write("soft.csv", b"new")
    assert Path("soft.csv").is_symlink() and Path("mine.csv").read_bytes() == b"new"
    assert Path("mine.csv").stat().st_mode & 0o777 == 0o640


@pytest.mark.parametrize("command", ["simulate shop --runs 5", "trace shop"])
def test_a_policys_prints_stay_out_of_the_json(command, capfd):
    assert main(f"{command} --policy chatty:policy --json".split()) == 0
    said = capfd.readouterr()
    assert json.loads(said.out) and "loading" in said.err and "round 1" in said.err
