"""A user's code can be stopped, whatever it does, and the message has its line."""

import math
import os
import re
import subprocess
import sys
import time
from functools import partial
from pathlib import Path
from runpy import run_path

import psutil
import pytest

import osmt
from osmt.blackbox.base import Wrapped
from osmt.blackbox.boxes import BOXES
from osmt.evaluation import catalogue, served_code, studies
from osmt.support import progress
from osmt.workers.worker import OutOfTime, Stopped, Worker, WorkerFault
from tests.pages import control, drawn, opened, sent_to, words

SHOP = osmt.sample("shop")
POLICIES = """import os
def spin(arrival):
    while arrival.rounds == 8: pass
def first(arrival):
    print("a line for the terminal")
    return arrival.edges and arrival.coin(0.7) and arrival.probe(arrival.edges[0])
def note_and_spin(arrival):
    open(__file__ + ".pid", "w").write(str(os.getpid()))
    while True: pass
"""
OWN_BOXES = """import osmt
class Modest(osmt.UniformBox):
    alpha = 0.4
    def R(self, x): return 0.9 - x / 2
class Stuck(osmt.UniformBox):
    def order(self, star, rng):
        while True: pass
"""


class Left(Exception):
    pass


@pytest.fixture
def offer(tmp_path):
    file, before = tmp_path / "on_offer.py", dict(catalogue.POLICIES)
    file.write_text(POLICIES)

    def offer(name):
        catalogue.add_policy_to_menus(f"{file}:{name}")
        return f"{file}:{name}"

    yield offer
    catalogue.POLICIES.clear()
    catalogue.POLICIES.update(before)
    sys.modules.pop("on_offer", None)


@pytest.mark.parametrize(
    "code",
    [
        "import time\ntime.sleep(1e6)",
        "import itertools\nsum(itertools.count())",  # which never lets go of the GIL
        "while True:\n  try: exec('while True: pass')\n  except BaseException: pass",
    ],
)
def test_what_no_exception_could_end_is_stopped_at_its_line(code, tmp_path):
    (file := tmp_path / "é 作业.py").write_text(code)
    with pytest.raises(OutOfTime, match=r"stuck for 0.3 s, and was stopped. See é 作业.py, line 2: \w"):
        Worker(1_000).call(partial(run_path, str(file)), seconds=60, stall=0.3)


def test_progress_puts_off_the_stall_and_not_the_end_and_a_stopped_worker_starts_again(tmp_path):
    (file := tmp_path / "busy.py").write_text("import osmt\nwhile True: osmt.support.progress.report('Busy')")
    worker, labels = Worker(1_000), set()
    with (
        progress.watched_by(lambda label, _: labels.add(label)),
        pytest.raises(OutOfTime, match=r"took more than 1.5 s.*busy.py, line 2"),
    ):
        worker.call(partial(run_path, str(file)), seconds=1.5, stall=1)
    assert "Busy" in labels
    assert worker.call(partial(pow, 2, 5), seconds=60) == 32
    worker.close()


def test_a_worker_finds_code_where_its_caller_is_now_and_names_a_file_that_has_gone(tmp_path, monkeypatch):
    worker = Worker(1_000)
    assert worker.call(os.getcwd, seconds=60) == os.getcwd()
    monkeypatch.chdir(tmp_path)
    policies = []
    for name in ("moved", "gone"):
        (tmp_path / f"{name}.py").write_text(POLICIES)
        monkeypatch.setitem(catalogue.POLICIES, f"{name}:first", catalogue.find_policy(f"{name}:first"))
        policies.append(partial(getattr, catalogue.POLICIES[f"{name}:first"], "label"))
    (tmp_path / "gone.py").unlink()
    assert worker.call(policies[0], seconds=60) == "first"
    with pytest.raises(osmt.InstanceError, match="Cannot load the policy 'gone:first'"):
        worker.call(policies[1], seconds=60)
    worker.close()


def test_memory_is_limited(tmp_path):
    code = "import time\nheap = b'x' * 400 * 2**20; time.sleep(1e6)"
    (file := tmp_path / "heap.py").write_text(code)
    line = "" if sys.platform == "win32" else " See heap.py, line 2"
    with pytest.raises(Stopped, match=f"more than 350 MB of memory, and was stopped.{line}"):
        Worker(350).call(partial(run_path, str(file)), seconds=60)


# It starts a child that leaves its process group, and an orphan that stays. Then it keeps the GIL.
FAMILY = """import itertools, os, subprocess, sys, tempfile
sleep = [sys.executable, "-c", "import time; time.sleep(600)"]
child = subprocess.Popen(sleep, start_new_session=True, close_fds=False)
start = f"import subprocess as s; print(s.Popen({sleep}, stdout=s.DEVNULL).pid)"
orphan = int(subprocess.check_output([sys.executable, "-c", start])) if os.name == "posix" else child.pid
with open(__file__ + ".part", "w") as noted:
    print(tempfile.mkdtemp(), os.getpid(), child.pid, orphan, sep="\\n", file=noted)
os.rename(__file__ + ".part", __file__ + ".noted")
sum(itertools.count())
"""


def wait_until(condition):
    deadline = time.monotonic() + 100
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def is_alive(pid):
    try:
        return psutil.Process(int(pid)).status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


@pytest.mark.parametrize("ending", ["the deadline", "a kill of the parent"])
def test_the_whole_family_ends_and_its_files_go(ending, tmp_path):
    (file := tmp_path / "family.py").write_text(FAMILY)
    noted = tmp_path / "family.py.noted"
    if ending == "the deadline":
        with pytest.raises(OutOfTime, match=r"family.py, line 9"):
            Worker(1_000).call(partial(run_path, str(file)), seconds=5)
    else:
        program = (
            "import functools, runpy, sys; from osmt.workers.worker import Worker; "
            "Worker(1000).call(functools.partial(runpy.run_path, sys.argv[1]), 600)"
        )
        with subprocess.Popen([sys.executable, "-c", program, file]) as parent:
            try:
                wait_until(noted.exists)
            finally:
                parent.kill()
    folder, *pids = noted.read_text().splitlines()
    wait_until(lambda: not any(map(is_alive, pids)) and not Path(folder).exists())


def test_only_the_users_own_errors_are_blamed_on_them(tmp_path, monkeypatch):
    worker = Worker(1_000, quiet=True)
    (file := tmp_path / "mine.py").write_text("1 / 0")
    with pytest.raises(osmt.InstanceError, match=r"ZeroDivisionError.* See mine.py, line 1"):
        worker.call(partial(run_path, str(file)), seconds=60)
    with pytest.raises(WorkerFault, match="ZeroDivisionError"):
        worker.call(partial(divmod, 1, 0), seconds=60)
    with pytest.raises(WorkerFault, match="pickle"):
        worker.call(partial(memoryview, b""), seconds=60)
    worker.close()
    monkeypatch.setattr("osmt.workers.worker._PROGRAM", "import a_library_that_is_missing")
    with pytest.raises(WorkerFault, match="before it had taken its work"):
        worker.call(os.getpid, seconds=60)


def test_a_logged_exception_that_was_handled_is_neither_a_timeout_nor_a_crash():
    """The fault handler logs such exceptions on Windows. Here the work writes one to the same file."""
    log = (
        "import os, tempfile; open(os.path.join(tempfile.gettempdir(), 'faults.log'), 'r+')"
        ".write('Windows fatal exception: code 0x8001010d\\n\\n')\n"
    )
    worker = Worker(1_000)
    assert worker.call(partial(exec, log), seconds=60) is None
    with pytest.raises(OutOfTime, match="stuck"):
        worker.call(partial(exec, f"{log}while True: pass"), seconds=60, stall=1)
    with pytest.raises(Stopped, match="crashed"):
        worker.call(partial(exec, f"{log}os._exit(1)"), seconds=60)


def test_offered_code_gives_the_numbers_that_it_gives_here(offer):
    name = offer("first")
    here = catalogue.POLICIES[name].definition
    for exact in (False, True):
        method = studies.Method(50, seed=3, exact_if_quick=exact)
        apart, near = (studies.evaluate(SHOP, policy, method) for policy in (name, here))
        assert (apart.mean, apart.stderr, apart.exact) == (near.mean, near.stderr, exact)
        assert apart.about is catalogue.POLICIES[name]


def test_a_visitor_who_leaves_ends_the_process(offer, tmp_path):
    noted, processes = tmp_path / "on_offer.py.pid", []

    def leave(label, fraction):
        if noted.exists() and noted.read_text():
            processes.append(psutil.Process(int(noted.read_text())))
            raise Left

    with progress.watched_by(leave), pytest.raises(Left):
        osmt.simulate(SHOP, offer("note_and_spin"))
    assert not processes[0].is_running()
    assert served_code._idle.qsize() == served_code._WORKERS


def test_pages_name_the_line_and_show_the_rest_and_wait_only_once(offer, monkeypatch):
    monkeypatch.setattr(served_code, "STALL_SECONDS", 2)
    name, calls, call = offer("spin"), [], Worker.call
    monkeypatch.setattr(Worker, "call", lambda *arguments: calls.append(1) or call(*arguments))
    message = r"spin was stuck for 2 s, and was stopped. See on_offer.py, line 3: while arrival"
    compare = words(opened("compare", sample="shop", policies=f"greedy,{name}"))
    assert re.search(message, compare) and "Greedy" in compare
    assert re.search(message, words(opened("step", sample="shop", policy=name)))
    assert len(calls) == 1
    assert osmt.simulate(osmt.sample("violin"), name, runs=2).mean == 0  # it works on other instances


@pytest.fixture
def offer_box(tmp_path):
    (file := tmp_path / "own_boxes.py").write_text(OWN_BOXES)
    before = set(BOXES)
    yield lambda name: served_code.add_box_to_menus(f"{file}:{name}").name
    for name in set(BOXES) - before:
        del BOXES[name]
    sys.modules.pop("own_boxes", None)


def test_an_offered_box_is_in_every_menu_with_its_own_numbers(offer_box):
    name = offer_box("Modest")
    for page, setting in (("compare", "box"), ("step", "box"), ("theory", "shape")):
        app = opened(page, sample="violin", **{setting: name})
        assert "Modest" in control(app, setting).options and "left out" not in words(app)
    assert drawn(app)["ATTN1"][1][-1] == pytest.approx(1 - math.exp(-0.4))
    for proof in ("attn1", "attn3"):
        app = opened("theory", view="proofs", sample="violin", shape=name, edge="2", proof=proof)
        shown = sent_to(app, "proof")["proofs"][proof]
        assert "with the Modest box" in shown["own"]["about"]
        assert not any(step["failure"] for step in shown["steps"])
    assert "Modest" in drawn(opened("black_box", view="chances"))
    claims = words(opened("black_box", view="properties", box=name, **{"claimed-alpha": "0.52"}))
    assert re.search(r"Property A fails on the star at the right: .* gets 0\.500\d of its g", claims)
    boxes = name, Wrapped(BOXES[name].box, "in this process")
    apart, here = (osmt.simulate(SHOP, "attn1", 50, black_box=box) for box in boxes)
    assert apart.mean == here.mean and apart.box is BOXES[name]


def test_a_stuck_box_costs_only_the_policies_that_ask_it(offer_box, monkeypatch):
    monkeypatch.setattr(served_code, "STALL_SECONDS", 2)
    shown = words(opened("compare", sample="shop", policies="plain,attn1,greedy", box=offer_box("Stuck")))
    assert (
        "No attenuation and ATTN1 are left out" in shown or "ATTN1 and No attenuation are left out" in shown
    )
    assert "The black box Stuck was stuck for 2 s, and was stopped. See own_boxes.py, line 7" in shown
