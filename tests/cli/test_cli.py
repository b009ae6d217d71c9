"""Every command but `app`, which the browser tests start."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

import osmt
from osmt.cli import main, terminal
from osmt.evaluation.catalogue import POLICIES
from tests.support import ANSWERS, known

FILE = str(Path(__file__).parents[1] / "known_answers" / "fractional-rates.json")
INSTANCE, EXPECTED = known("fractional-rates"), ANSWERS["instances"]["fractional-rates"]


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    """Run a command line, in which FILE is a known instance. Gives standard output and standard error."""
    monkeypatch.chdir(tmp_path)

    def run(line, code=0):
        try:
            found = main([FILE if word == "FILE" else word for word in line.split()])
        except SystemExit as stop:
            found = stop.code
        output = capsys.readouterr()
        assert found == code, output.err
        return output

    return run


def test_solve(run):
    found = json.loads(run("solve FILE --json").out)
    assert found["value"] == pytest.approx(EXPECTED["lp_value"])
    assert found["edges"] == [
        {"offline": edge.offline, "online": edge.online, "f": pytest.approx(f, abs=1e-6)}
        for edge, f in zip(INSTANCE.edges, EXPECTED["f"], strict=True)
    ]
    assert "LP value 24.014167" in run("solve FILE").out
    rows = found["constraints"]
    assert {tuple(row) for row in rows} == {("family", "offline", "online", "capacity", "used", "dual")}
    assert sum(row["capacity"] * row["dual"] for row in rows) == pytest.approx(EXPECTED["lp_value"])


def test_solve_prints_the_lp_as_a_script_or_a_document(run, capsys):
    exec(run("solve FILE --as cvxpy").out, {})
    assert float(capsys.readouterr().out.splitlines()[-1]) == pytest.approx(EXPECTED["lp_value"])
    assert "The minimum is $24.01417$.\n\\end{document}" in run("solve FILE --as latex").out
    assert "not allowed with" in run("solve FILE --as latex --json", code=2).err


def test_simulate_json(run):
    found = json.loads(
        run("simulate FILE --policy attn3 --policy plain --runs 500 --seed 3 --workers 1 --json").out
    )
    assert (found["rounds"], found["runs"], found["seed"]) == (INSTANCE.rounds, 500, 3)
    assert found["lp_value"] == pytest.approx(EXPECTED["lp_value"])
    assert [result["policy"] for result in found["results"]] == ["attn3", "plain"]
    assert found["results"][1]["guarantee"] is None
    for result in found["results"]:
        expected = osmt.simulate(INSTANCE, result["policy"], 500, 3)
        for name in ("mean", "stderr", "ratio", "guarantee"):
            assert result[name] == getattr(expected, name)
        assert (len(result["safe"]), result["safe"][0]) == (INSTANCE.rounds, 1)
        assert set(result["seconds"]) == {"prepare", "simulate"}
        assert set(result["edges"][0]) == {"offline", "online", "f", "probes"}
        assert [edge["probes"] for edge in result["edges"]] == expected.probes.tolist()


def test_simulate_exactly(run):
    found = json.loads(
        run("simulate FILE --exact --json" + "".join(f" --policy {name}" for name in POLICIES)).out
    )
    means = {result["policy"]: result["mean"] for result in found["results"]}
    assert found["runs"] == 0
    expected = {name: mean for name, mean in EXPECTED["reward"].items() if name != "two-phase"}
    assert {name: means[name] for name in expected} == pytest.approx(expected)


def test_simulate_table_opens_on_the_three_frameworks(run):
    rows = [line.split() for line in run("simulate FILE --exact").out.splitlines()[-3:]]
    assert [(row[0], row[3]) for row in rows] == [
        ("attn1", "0.4076"),
        ("attn2", "0.6144"),
        ("attn3", "0.4680"),
    ]


def test_notes_stay_off_standard_output(run):
    output = run("simulate correlated-safety --rounds 60 --runs 100 --json")
    assert json.loads(output.out)["rounds"] == 60
    for note in ("are scaled", "less often than the proof assumes"):
        assert note in output.err


def test_trace(run):
    expected = osmt.trace(INSTANCE, "attn3", seed=2, run=5)
    line = "trace FILE --policy attn3 --seed 2 --run 5"
    found = json.loads(run(f"{line} --json").out)
    assert found == {"reward": expected.reward, "events": expected.events}
    assert all({"round", "kind", "online", "offline"} <= set(event) for event in found["events"])
    assert run(line).out.count("arrive") == INSTANCE.rounds


@pytest.mark.parametrize("policy", POLICIES)
def test_trace_writes_a_player(run, policy):
    assert "Wrote run.html" in run(f"trace FILE --policy {policy} --html run.html").out
    assert POLICIES[policy].label in Path("run.html").read_text(encoding="utf-8")


def test_the_papers_claim_is_not_called_a_guarantee(run):
    line = "simulate correlated-safety --exact --policy attn3-repaired"
    assert "0.0022 above its guarantee" in run(line).out and "gap" not in run(line).out
    both = run(f"{line} --policy attn3").out
    assert "0.0035 below the paper's ratio" in both and "proofs have a gap" in both
    assert [each["proved"] for each in json.loads(run(f"{line} --policy attn3 --json").out)["results"]] == [
        True,
        False,
    ]


def test_bounds(run):
    assert json.loads(run("bounds --json").out) == osmt.bounds()
    assert json.loads(run("bounds --rounds 10 --json").out) == osmt.bounds(10)
    lines = {line.split()[0]: line for line in run("bounds").out.splitlines() if line}
    assert "0.46212  the paper's ratio" in lines["attn3"] and "0.43366  guarantee" in lines["attn3-repaired"]
    assert "0.30327" in lines["two-sided"] and "0.38212" in lines["two-sided-tight"]
    assert "0.46854" in run("bounds --black-box weighted").out
    assert "no policy can promise more than 0.51012" in run("bounds").out


def test_check(run, monkeypatch):
    assert run("check --stars 20").out.count("held on 20 stars") == 3
    monkeypatch.delitem(sys.modules, "lazy_box", raising=False)
    Path("lazy_box.py").write_text(
        "import osmt\n"
        "class Lazy(osmt.BlackBox):\n"
        "    alpha = 0.5\n"
        "    def R(self, x): return 0.5\n"
        "    def order(self, star, rng): return []\n"
    )
    line = "check --black-box lazy_box:Lazy --stars 2"
    assert "Property A fails" in run(line).out
    found = json.loads(run("check --stars 1 --json").out)
    assert found["alpha"] == pytest.approx(0.5, abs=1e-3) and found["star"]["p"][found["edge"]] < 0.01
    expected = {name: share for name, share in osmt.bounds().items() if name != "upper"}
    assert found["guarantees"] == pytest.approx(expected, abs=1e-3)
    violation = json.loads(run(f"{line} --json").out)["B"]
    assert (violation["reach"], violation["bound"]) == (0, violation["star"]["g"][violation["edge"]] / 2)


def test_generate(run):
    run("generate skewed --items 4 --p 0.1 0.3 --patience none --item-timeout 2 --seed 5 -o made.json")
    expected = osmt.generate("skewed", items=4, p=(0.1, 0.3), patience=None, item_timeout=2, seed=5)
    assert osmt.load("made.json") == expected
    assert "Ignored: density" in run("generate complete --items 3 --density 0.1 -o hard.json").err


def test_convert(run):
    run("convert FILE edges.csv")
    assert json.loads(run("solve edges.csv --json").out)["value"] == pytest.approx(EXPECTED["lp_value"])
    Path("own.csv").write_text("Ding,Wer,Preis\nlamp,student,12\n")
    run("convert own.csv own.json --column offline=Ding --column online=Wer --column w=Preis")
    assert osmt.load("own.json").edges == (osmt.Edge("lamp", "student", 1, 12),)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("dance", "invalid choice"),
        ("solve", "FILE"),
        ("solve missing.json", "missing.json"),
        ("solve shoop", "no file or sample named 'shoop'"),
        ("solve broken.json --json", "not valid JSON"),
        ("solve FILE --rounds 0", "rounds"),
        ("solve broken.csv --column p", "FIELD=HEADER"),
        ("simulate FILE --policy attn4", "no policy named 'attn4'"),
        ("simulate FILE --runs many", "--runs"),
        ("simulate FILE --runs 0", "number of runs"),
        ("simulate FILE --seed -1", "seed"),
        ("simulate FILE --black-box nowhere:Box", "Cannot load"),
        ("simulate two-sided --policy sequence-lp", "one-sided"),
        ("trace FILE", "--policy"),
        ("trace FILE --policy plain --run -1", "run number"),
        ("trace FILE --policy plain --html nowhere/run.html", "Cannot write"),
        ("bounds --rounds 0", "number of rounds"),
        ("generate ring -o out.json", "no family named 'ring'"),
        ("generate uniform --p 0.9 0.1 -o out.json", "range of p"),
        ("generate uniform -o nowhere/out.json", "out.json"),
        ("convert FILE out.pdf", ".json"),
    ],
)
def test_bad_input_exits_with_2_and_one_message(run, line, cause):
    Path("broken.json").write_text("{")
    output = run(line, code=2)
    (message,) = [text for text in output.err.splitlines() if not text.endswith("…")]  # progress
    assert output.out == ""
    assert message.startswith("osmt")
    assert cause in message


def test_progress_in_a_log_names_each_stage_once(capsys, monkeypatch):
    monkeypatch.setattr(terminal, "QUIET_SECONDS", 0)
    monkeypatch.setattr(terminal, "_REDRAW_SECONDS", 0)
    with terminal.progress_bar() as watch:
        for label in ("Asking", "Simulating") * 3:
            watch(label, None)
    assert capsys.readouterr().err == "Asking…\nSimulating…\n"


def test_the_package_and_its_commands_never_import_streamlit():
    code = "import sys, osmt.cli; osmt.cli.main(['solve', 'shop']); sys.exit('streamlit' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True).returncode == 0


def test_the_exit_code_reaches_the_shell():
    done = subprocess.run([sys.executable, "-m", "osmt", "solve", "shoop"], capture_output=True, text=True)
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["solve", "x" * 300], "no file or sample"),
        (["solve", "shop", "--decimal", ","], "not a sample"),
        (["--rounds", "5"], "need a FILE"),
        (["--port", "0"], "The port"),
    ],
)
def test_options_that_cannot_apply_are_refused(arguments, cause, capsys):
    assert main(arguments) == 2
    assert cause in capsys.readouterr().err
