"""`osmt sweep` writes the same bytes on a thread, in processes and on a Dask cluster."""

import os
import signal
import subprocess
import sys
import time
from types import SimpleNamespace

import pytest

from osmt import InstanceError
from osmt.cli import main
from osmt.features.lab import parallel
from osmt.support import progress
from tests.support import heed_ctrl_c

OWN = """
def price(edge):
    return -edge.w

def dearest(arrival):
    for edge in sorted(arrival.edges, key=price)[: arrival.patience]:
        if arrival.coin(0.9) and arrival.probe(edge):
            return
"""
SWEEP = "sweep uniform --items 3 --runs 100 --vary patience=1,none --policy attn3 --policy swept:dearest"


@pytest.fixture
def on_one_thread(tmp_path, monkeypatch, capsys):
    """The table of the first three instances, made in a folder with the user's policy."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "swept.py").write_text(OWN)
    assert main(f"{SWEEP} --instances 3 --workers 1 -o thread.csv".split()) == 0
    assert "Wrote thread.csv: 12 rows." in capsys.readouterr().out
    yield (tmp_path / "thread.csv").read_bytes()
    del sys.modules["swept"]


@pytest.mark.skipif(sys.platform == "win32", reason="It sends Ctrl-C as a signal.")
def test_an_interrupted_pool_of_processes_keeps_its_finished_rows(on_one_thread, tmp_path):
    table = tmp_path / "pool.csv"
    command = [sys.executable, "-m", "osmt", *f"{SWEEP} --instances 50000 --workers 2 -o pool.csv".split()]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True, preexec_fn=heed_ctrl_c) as process:
        while process.poll() is None and not (table.exists() and table.stat().st_size > len(on_one_thread)):
            time.sleep(0.05)
        process.send_signal(signal.SIGINT)
        said = process.communicate()[1]
    kept = table.read_bytes()
    assert kept.startswith(on_one_thread) and kept.endswith(b"\n")
    assert process.returncode == 130 and "Traceback" not in said
    assert "pool.csv keeps the" in said


def test_a_dask_worker_needs_no_copy_of_the_users_file(on_one_thread, tmp_path):
    distributed = pytest.importorskip("distributed")
    (tmp_path / "swept.py").unlink()
    with distributed.LocalCluster(n_workers=1, threads_per_worker=2, dashboard_address=None) as cluster:
        assert main(f"{SWEEP} --instances 3 --dask {cluster.scheduler_address} -o dask.csv".split()) == 0
    assert (tmp_path / "dask.csv").read_bytes() == on_one_thread


def test_a_worker_that_dies_ends_in_a_message():
    with parallel.processes(1) as pool, pytest.raises(InstanceError, match="A worker process died"):
        list(parallel.in_order(os._exit, [1], pool))


def test_a_dask_scheduler_that_goes_ends_in_a_message():
    distributed = pytest.importorskip("distributed")
    with (
        distributed.LocalCluster(n_workers=0, dashboard_address=None) as cluster,
        parallel.dask_cluster(cluster.scheduler_address) as executor,
        progress.watched_by(lambda *_: cluster.close()),
        pytest.raises(InstanceError, match="scheduler or executor has gone"),
    ):
        list(parallel.in_order(abs, [1], executor))


def test_a_cluster_without_osmt_is_refused_and_one_without_workers_is_explained(monkeypatch):
    distributed, labels = pytest.importorskip("distributed"), []
    with distributed.LocalCluster(n_workers=0, processes=False, dashboard_address=None) as cluster:
        with (
            progress.watched_by(lambda label, _: labels.append(label)),
            parallel.dask_cluster(cluster.scheduler_address),
        ):
            progress.report("Sweeping")
        monkeypatch.setitem(sys.modules, "osmt", None)  # this scheduler shares our process
        with (
            pytest.raises(InstanceError, match="need the same version of osmt"),
            parallel.dask_cluster(cluster.scheduler_address),
        ):
            pytest.fail("It was accepted.")
    assert labels == ["The cluster has no worker. Waiting for one"]


def test_windows_gets_no_more_processes_than_it_allows(monkeypatch):
    monkeypatch.setattr(parallel, "sys", SimpleNamespace(platform="win32"))
    with parallel.processes(64) as pool:
        assert pool._max_workers == 61
