"""`osmt grade`, on a class that makes every mistake."""

import csv
import io
import re
import shlex
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from contextlib import chdir, redirect_stdout
from pathlib import Path

import numpy as np
import psutil
import pytest

import osmt
from examples.ranking import ranking
from osmt.cli import main
from osmt.features.grading import folder, marks, submission
from scripts.driving import ROOT
from tests.support import heed_ctrl_c

HOMEWORK = Path(__file__).parent / "homework"
# Greedy sells at once, for a mean of 2. Waiting for the dear buyer earns 3/2 + 2/2 = 2.5, and the LP is 3.
TWO_ROUNDS = osmt.Instance("a", ["cheap", "dear"], [("a", "cheap", 1, 1), ("a", "dear", 1, 3)], 2)
GREEDY = "def policy(a):\n    a.edges and a.probe(a.edges[0])\n"
CLASS = {
    "ann/hw.py": GREEDY,
    "bob/hw.py": "def policy(a):\n    for e in a.edges: (e.w > 1 or a.round == 2) and a.probe(e)\n",
    "=1+1 v1.2.py": f"print('x' * 10**7)\n{GREEDY}",
    "loop.py": "def policy(a):\n    while a.rounds == 2: print('x' * 100)\n",
    "dies.py": "import os\ndef policy(a):\n    a.rounds == 2 and os.abort()\n",
}


def rows_of(file):
    return list(csv.DictReader(Path(file).read_text(encoding="utf-8-sig").splitlines()))


@pytest.fixture(scope="module")
def graded(tmp_path_factory):
    with chdir(tmp_path_factory.mktemp("class")), redirect_stdout(io.StringIO()) as shown:
        osmt.save(TWO_ROUNDS, "two.json")
        for name, code in CLASS.items():
            Path(name).parent.mkdir(exist_ok=True)
            Path(name).write_text(code)
        line = "grade */hw.py *.py --instance two.json --instance greedy-trap --seconds 2 -o grades.csv"
        assert main(line.split()) == 0
        assert not [*Path().rglob("__pycache__")]
        return {(Path(row["file"]).as_posix(), row["instance"]): row for row in rows_of("grades.csv")}, shown


@pytest.fixture
def mark(tmp_path, tmp_path_factory, monkeypatch):
    """In this process, which is quicker, for faults that need no other."""
    monkeypatch.setattr(sys, "path", sys.path[:])
    monkeypatch.setattr(sys, "stdin", io.StringIO())
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path_factory.mktemp("copies")))
    monkeypatch.setattr(np.random.bit_generator, "randbits", np.random.bit_generator.randbits)
    monkeypatch.chdir(tmp_path)

    class Here:
        def call(self, work, seconds):
            return work()

    def mark(code, instance=TWO_ROUNDS, **rules):
        (file := tmp_path / f"hw{len([*tmp_path.iterdir()])}.py").write_text(code)
        return marks._mark(str(file), marks.exercises({"it": instance})[0], marks.Rules(**rules), Here())

    return mark


def test_values_are_exact_and_namesakes_stay_apart(graded):
    numbers = ("mean", "stderr", "ratio", "share_of_optimal")
    for file, mean in (("ann/hw.py", 2), ("bob/hw.py", 2.5), ("'=1+1 v1.2.py", 2)):
        row = graded[0][file, "two.json"]
        assert list(row) == ["file", "instance", "status", *numbers, "note"] and row["status"] == "ok"
        assert [float(row[name]) for name in numbers] == pytest.approx([mean, 0, mean / 3, mean / 2.5])


def test_a_loop_or_a_crash_costs_only_its_own_row(graded):
    for file, status, line in (("loop.py", "timeout", 2), ("dies.py", "error", 3)):
        row, after = graded[0][file, "two.json"], graded[0][file, "greedy-trap"]
        assert (row["status"], row["mean"], after["status"]) == (status, "", "ok")
        assert f"See {file}, line {line}" in row["note"]


def test_the_terminal_ranks_the_files(graded):
    shown = graded[1].getvalue()
    ranks = re.findall(r"^ +(\d) +(.*?\.py) ", shown.replace("\\", "/"), re.MULTILINE)
    assert ranks[:3] == [("1", "bob/hw.py"), ("2", "ann/hw.py"), ("2", "=1+1 v1.2.py")]
    assert "loop.py, on two.json: It took more than 2 s" in shown and "xxx" not in shown


@pytest.mark.parametrize(
    ("code", "note"),
    [
        ("x = 1\ndef policy(a)\n", r"SyntaxError: expected ':'. See hw0.py, line 2"),
        ("def Policy(a): pass", "nothing named policy"),
        ("policy = 'optimal'", "must be a function"),
        ("import sys\nsys.exit(1)", "SystemExit: 1. See hw0.py, line 2"),
        (
            "import sys\ndef policy(a):\n    sys.exit()",
            "hw0.py failed in round 1: SystemExit. See hw0.py, line 3",
        ),
        ("def policy(a):\n    input()", "EOFError.* See hw0.py, line 2"),
        (
            "def policy(a):\n    raise ValueError('\\x1b\\n' * 10**5)",
            r"ValueError: +… +\. See hw0.py, line 2",
        ),
        ("def policy(a):\n    if a.coin(1e-9): 1 / 0", "ZeroDivisionError.* See hw0.py, line 2"),
    ],
)
def test_a_fault_is_named_with_its_line(code, note, mark):
    found = mark(code)
    assert found.status == "error" and re.search(note, found.note) and len(found.note) < 600


def test_what_cannot_be_exact_meets_the_buyers_of_the_seed(mark):
    shop = osmt.sample("shop")
    found = mark("from examples.ranking import ranking as policy", shop, runs=200, seed=7)
    expected = osmt.simulate(shop, ranking, 200, 7)
    assert (found.mean, found.stderr) == (expected.mean, expected.stderr)
    own_dice = "import random\ndef policy(a):\n    random.random() < 0.5 and a.edges and a.probe(a.edges[0])"
    assert mark(own_dice, runs=200)[2:] == mark(own_dice, runs=200)[2:]


def test_homework_as_students_hand_it_in(tmp_path, monkeypatch, capsys):
    handed_in = Path(shutil.copytree(HOMEWORK, tmp_path / "homework"))
    shutil.copy(handed_in / "set-order.py", handed_in / "set-order-again.py")
    before = sorted(handed_in.rglob("*"))
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONHASHSEED", "random")
    files = ["homework/set-*.py", "homework/*/hw.py", "homework/tidy.py", "homework/returns-edge.py"]
    assert main(["grade", *files, "--instance", "shop", "--seconds", "200", "-o", "grades.csv"]) == 0
    rows = {Path(row["file"]).stem: row for row in rows_of("grades.csv")}
    assert len(rows) == 5 and {row["status"] for row in rows.values()} == {"ok"}
    assert rows["set-order"]["mean"] == rows["set-order-again"]["mean"]
    assert float(rows["hw"]["share_of_optimal"]) == pytest.approx(0.9854, abs=5e-5)
    assert float(rows["returns-edge"]["mean"]) == 0
    assert "returns-edge.py, on shop: It returned an edge and never probed" in capsys.readouterr().out
    assert sorted(handed_in.rglob("*")) == before


def test_a_slow_pool_is_a_timeout_at_its_line(tmp_path):
    tasks = marks.exercises({"shop": osmt.sample("shop")})
    (found,) = marks.marks([str(HOMEWORK / "pool.py")], tasks, marks.Rules(seconds=2), 1)
    assert found.status == "timeout" and "See pool.py, line 6" in found.note


def test_a_mark_repeats_or_says_that_it_does_not(mark):
    shop = osmt.sample("shop")
    first, second = (mark((HOMEWORK / "own-generator.py").read_text(), shop, runs=100) for _ in range(2))
    assert first[2:] == second[2:] and first.status == "ok" and "dice" not in first.note
    unseeded = "import os\ndef policy(a):\n    os.urandom(1)[0] % 2 and a.edges and a.probe(a.edges[0])"
    assert "dice of its own" in mark(unseeded, shop, runs=100).note


def test_a_policy_that_never_probes_is_told_so(mark):
    assert mark("def policy(a): pass").note.startswith("It never probed.")
    chooser = (
        "class policy:\n    def __init__(self, instance): pass\n    def __call__(self, a): return a.edges"
    )
    assert mark(chooser).note.startswith("It returned an edge")


def test_a_folder_is_copied_without_tools_and_within_limits(mark, tmp_path, monkeypatch):
    monkeypatch.setattr(folder, "MOST_MEGABYTES", 1)
    for name, size in (("data/small", 10), ("large", 2**21), (".git/x", 1), ("env/pyvenv.cfg", 1)):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_bytes(bytes(size))
    look = "import os\nopen('data/small', 'w')\nraise ValueError(sorted(os.listdir()))"
    note = mark(look).note
    assert "['data', 'hw4.py']" in note and "over 1 MB" in note
    assert (tmp_path / "data" / "small").stat().st_size == 10


def test_a_fault_of_ours_is_not_the_students_zero():
    class Broken:
        def call(self, work, seconds):
            raise marks.WorkerFault("KeyError: 3.")

    lost = marks._mark("ann.py", marks.exercises({"it": TWO_ROUNDS})[0], marks.Rules(), Broken())
    assert lost.status == "unmarked" and "not the student's mistake: KeyError" in lost.note
    standings = marks.ranking([lost, marks.Mark("bob.py", "it", "error")])
    assert [(rank, score, own[0].file) for rank, score, own in standings] == [
        (1, 0, "bob.py"),
        (None, None, "ann.py"),
    ]


def test_exact_values_that_take_too_long_give_way_to_runs():
    solution = osmt.solve(TWO_ROUNDS)
    assert [submission._evaluate_exactly(solution, policy, 0) for policy in (ranking, print)] == [None, None]


def test_reading_the_dice_is_impossible_even_below_the_lp(mark):
    """Only a seller who knows which offer will sell can earn more than half, with patience for one."""
    instance = osmt.Instance("ab", [("v", 1, 1)], [("a", "v", 0.5, 1), ("b", "v", 0.5, 1)], 2)
    peek = """import copy
def policy(a):
    if copy.copy(a._stall.dice._random).random() >= 0.5 and a.round == 1: a.coin(0.5)
    a.probe(a.edges[0])
"""
    found = mark(peek, instance)
    assert found.status == "impossible" and found.share_of_optimal > 1.05 and found.score == 0
    one_item = osmt.Instance("a", "v", [("a", "v", 0.5, 1)], 2)
    found = mark(peek.replace("a.probe(", "a.edges and a.probe("), one_item)
    assert found.status == "impossible" and found.ratio < 1


def test_luck_is_not_impossible(mark):
    coin, code = osmt.Instance("a", "v", [("a", "v", 0.3, 1)], 1), f"{GREEDY}    a.memory\n"
    found = [mark(code, coin, runs=400, seed=seed) for seed in range(20)]
    assert max(each.share_of_optimal for each in found) > 1.05 and {each.status for each in found} == {"ok"}


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("none*.py", "There is no file 'none*.py'"),
        (".", "is a folder"),
        ("* -o hw.csv", "reads that file"),
        ("* --seconds nan", "--seconds must be above 0"),
    ],
)
def test_the_teachers_mistakes_are_refused_first(line, message, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("hw.csv").touch()
    assert main(f"grade {line} --instance shop".split()) == 2 and message in capsys.readouterr().err


@pytest.mark.skipif(sys.platform == "win32", reason="It sends Ctrl-C as a signal.")
def test_an_interrupted_run_keeps_its_rows_and_leaves_no_process(tmp_path):
    (tmp_path / "hw.py").write_text("def policy(a):\n    while a.rounds == 8: pass\n")
    line = "-m osmt grade hw.py --instance violin --instance shop --seconds 600 -o grades.csv"
    how = {"cwd": tmp_path, "stderr": subprocess.PIPE, "text": True, "preexec_fn": heed_ctrl_c}
    with psutil.Popen([sys.executable, *line.split()], **how) as process:
        while process.poll() is None and not (tmp_path / "grades.csv").exists():
            time.sleep(0.05)
        started = process.children()
        process.send_signal(signal.SIGINT)
        said = process.communicate()[1]
    assert process.returncode == 130 and "keeps the 1 finished row" in said and "Traceback" not in said
    assert [row["instance"] for row in rows_of(tmp_path / "grades.csv")] == ["violin"]
    assert started and not any(each.is_running() for each in started)


def test_the_assignment_is_as_its_handout_says(capsys):
    with chdir(ROOT / "examples" / "assignment"):
        command = re.search(r"^osmt (grade .*)", Path("README.md").read_text(encoding="utf-8"), re.MULTILINE)
        assert main(shlex.split(command[1])) == 0
        for instance in map(osmt.load, Path().glob("*.json")):
            best, greedy, priced = (
                osmt.simulate(instance, name, exact=True).mean for name in ("optimal", "greedy", "priced")
            )
            assert greedy < 0.6 * best and priced > 0.95 * best
    assert re.search(r"starter.py +0\.48\d\d", capsys.readouterr().out)
