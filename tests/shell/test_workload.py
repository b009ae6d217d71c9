"""Jobs take turns."""

import os
import subprocess
import sys
import threading

import pytest

from osmt import InstanceError
from osmt.shell import workload
from osmt.support import progress


class Abandoned(Exception):
    pass


def test_a_heavy_job_waits_for_the_one_before_it_and_a_light_one_does_not(monkeypatch):
    monkeypatch.setattr(workload, "_REDRAW_SECONDS", 0)
    started, finish, labels = threading.Event(), threading.Event(), []

    def first():
        with workload.admitted(10, ""):
            progress.report("first")
            started.set()
            finish.wait(60)

    def give_up_waiting(label, fraction):
        labels.append(label)
        if label.startswith("Waiting"):
            raise Abandoned

    running = progress.in_background(first)
    started.wait(60)
    with progress.watched_by(give_up_waiting):
        with workload.admitted(0.1, ""):
            progress.report("light")
        with pytest.raises(Abandoned), workload.admitted(10, ""):
            progress.report("too early")
        finish.set()
        running.result()
        with workload.admitted(10, ""):
            progress.report("second")
    assert labels == ["light", "Waiting for other visitors' work", "second"]


def test_light_jobs_share_a_few_turns_and_an_abandoned_one_gives_its_turn_back(monkeypatch):
    monkeypatch.setattr(workload, "_light_turns", threading.Semaphore(1))
    labels = []

    def give_up(label, fraction):
        labels.append(label)
        raise Abandoned

    def job():
        with progress.watched_by(give_up), pytest.raises(Abandoned), workload.admitted(0.1, ""):
            progress.report("working")

    with workload.admitted(0.1, ""):
        progress.report("holding the only turn")
        job()
    job()
    job()
    assert labels == ["Waiting for other visitors' work", "working", "working"]


def test_a_job_that_is_too_long_is_refused_with_advice():
    with (
        pytest.raises(InstanceError, match=r"about 10 minutes.*Try less"),
        workload.admitted(600, "Try less."),
    ):
        pytest.fail("It started.")


def test_a_server_keeps_linear_algebra_to_one_thread():
    program = """
from threadpoolctl import threadpool_info
from osmt.shell import warm_up
warm_up.wait_for_libraries()
assert {pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas"} <= {1}
"""
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "2", "OSMT_COMPILE": "never"}
    subprocess.run([sys.executable, "-c", program], env=environment, check=True)
