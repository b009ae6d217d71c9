"""Sharing tasks out through `concurrent.futures`: among threads, among processes, or on a Dask cluster."""

import inspect
import logging
import multiprocessing
import os
import pickle
import pkgutil
import signal
import sys
import sysconfig
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import (
    BrokenExecutor,
    CancelledError,
    Executor,
    Future,
    ProcessPoolExecutor,
    ThreadPoolExecutor,
)
from contextlib import contextmanager, suppress
from itertools import islice
from pathlib import Path
from types import ModuleType
from typing import Any, TypeVar

from cachetools.func import ttl_cache

from osmt.evaluation.catalogue import Choice, Policy, find_policy
from osmt.support import progress
from osmt.support.errors import InstanceError, quoted

T = TypeVar("T")
R = TypeVar("R")

_IN_FLIGHT = 1_000  # enough for a large cluster, and little to hold in memory
_CONNECT_SECONDS = 10
_MOST_ON_WINDOWS = 61  # processes in a pool
_INSTALL_EVERYWHERE = "The scheduler and every worker need the same version of osmt."
_packing = threading.Lock()


class Parcel:
    """Policies, fit to send to another process: a lambda or a notebook's function will go too."""

    def __init__(self, choices: Iterable[Choice]) -> None:
        self.contents = tuple(map(find_policy, choices))
        self._packed: bytes | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        self._packed = self._packed or _packed(self.contents)
        return _unpacked, (self._packed,)


def _packed(policies: tuple[Policy, ...]) -> bytes:
    """Pickle policies, with the code of those that are the user's own."""
    import cloudpickle

    # A worker may not have the user's own file, so the code itself is sent.
    contents = [policy.name if policy.built_in else vars(policy) for policy in policies]
    codes = (getattr(policy.definition, "func", policy.definition) for policy in policies)  # of a partial
    modules = {module for module in map(inspect.getmodule, codes) if module and _is_loose(module)}
    with _packing:
        modules -= {sys.modules.get(name) for name in cloudpickle.list_registry_pickle_by_value()}
        try:
            for module in modules:
                cloudpickle.register_pickle_by_value(module)
            return cloudpickle.dumps(contents)
        except (TypeError, pickle.PicklingError) as error:
            raise InstanceError(f"A policy cannot be sent to another process: {error}.") from None
        finally:
            for module in modules:
                cloudpickle.unregister_pickle_by_value(module)


def _unpacked(packed: bytes) -> Parcel:
    return Parcel(entry if isinstance(entry, str) else Policy(**entry) for entry in pickle.loads(packed))


def _is_loose(module: ModuleType) -> bool:
    """Whether it is a file of the user's, and no part of an installed package."""
    file = getattr(module, "__file__", None)
    installed = (sysconfig.get_path(name) for name in ("purelib", "platlib", "stdlib"))
    is_ours = module.__name__.partition(".")[0] == "osmt"
    return bool(file) and not is_ours and not any(Path(str(file)).is_relative_to(path) for path in installed)


def in_order(work: Callable[[T], R], tasks: Iterable[T], executor: Executor) -> Generator[R, None, None]:
    """Yield each task's result in turn, as `executor.map` does.

    It reports while it waits, and never holds every task at once.
    """
    futures = (executor.submit(work, task) for task in tasks)
    waiting: deque[Future[R]] = deque()
    try:
        with _losses_explained():
            waiting.extend(islice(futures, _IN_FLIGHT))
            while waiting:
                yield progress.wait_for(waiting[0], "Waiting for a worker")
                waiting.popleft()
                waiting.extend(islice(futures, 1))
    finally:
        for future in waiting:
            with suppress(Exception):  # the executor may be past answering
                future.cancel()


@contextmanager
def _losses_explained() -> Iterator[None]:
    """Turn the loss of a worker or a cluster into a message.

    Dask is optional, so its errors are known by their names.
    """
    try:
        yield
    except Exception as error:
        kind = type(error)
        if isinstance(error, BrokenExecutor) or kind.__name__ == "KilledWorker":
            raise InstanceError("A worker process died. It may have run out of memory.") from None
        if isinstance(error, ModuleNotFoundError) or "deserialization" in str(error):
            raise InstanceError(f"Part of the cluster cannot load the work. {_INSTALL_EVERYWHERE}") from error
        if isinstance(error, CancelledError) or kind.__module__.startswith("distributed"):
            raise InstanceError("The work was cancelled: its scheduler or executor has gone.") from error
        raise


@contextmanager
def threads(count: int) -> Iterator[Executor]:
    """Open a pool of threads. On leaving, work that is still running is abandoned at its next report."""
    left = threading.Event()

    def abandon_if_left(_label: str, _fraction: float | None) -> None:
        if left.is_set():
            raise CancelledError

    def watched(work: Callable[..., R], *arguments: Any) -> R:
        with progress.watched_by(abandon_if_left):
            return work(*arguments)

    class Pool(ThreadPoolExecutor):
        def submit(self, work: Callable[..., R], /, *arguments: Any) -> Future[R]:  # type: ignore[override]
            return super().submit(watched, work, *arguments)

    import cvxpy  # noqa: F401  Threads that import it at once can be handed a half-made module.

    pool = Pool(count)
    try:
        yield pool
    finally:
        left.set()
        pool.shutdown(wait=False, cancel_futures=True)


@contextmanager
def processes(count: int) -> Iterator[Executor]:
    """Open a pool of processes. On leaving, they are ended at once."""
    others = set(multiprocessing.active_children())
    count = min(count, _MOST_ON_WINDOWS) if sys.platform == "win32" else count
    pool = ProcessPoolExecutor(count, multiprocessing.get_context("spawn"), _serve_parent)
    try:
        yield pool
    finally:
        for process in set(multiprocessing.active_children()) - others:
            process.terminate()
        pool.shutdown(cancel_futures=True)


def _serve_parent() -> None:
    """Leave Ctrl-C and standard output to the parent, and never outlive it."""
    sys.stdout = sys.stderr
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def follow() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=follow, daemon=True).start()


@contextmanager
def dask_cluster(address: str) -> Iterator[Executor]:
    """Connect to a Dask scheduler whose whole cluster has this version of osmt."""
    try:
        from distributed import Client
    except ImportError:
        raise InstanceError("Dask is not installed. Install it with: pip install distributed") from None
    logging.disable()  # Dask logs tracebacks of what it raises too, under several names
    try:
        with _connected(Client, address) as client:
            _require_osmt(client)
            with progress.watched_by(_minding_the_workers(client)):
                yield client.get_executor(pure=False)
    finally:
        logging.disable(logging.NOTSET)


def _connected(client: Any, address: str) -> Any:
    try:
        return client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InstanceError(f"No Dask scheduler answers at {quoted(address)}: {error}") from None


def _require_osmt(client: Any) -> None:
    """Check the cluster's version of osmt first, since a task that a worker cannot load ends that worker."""
    version = (pkgutil.resolve_name, "osmt:__version__")
    with _losses_explained():
        found = {client.run_on_scheduler(*version), *client.run(*version).values()}
    if others := found - {pkgutil.resolve_name("osmt:__version__")}:
        raise InstanceError(f"Part of the cluster has osmt {min(others)}. {_INSTALL_EVERYWHERE}")


def _minding_the_workers(client: Any) -> progress.Watcher:
    """Return a watcher that says when the sweep is waiting because the cluster has no worker."""
    outer, has_workers = progress.current_watcher(), ttl_cache(ttl=2)(lambda: bool(client.nthreads()))

    def watch(label: str, fraction: float | None) -> None:
        with suppress(Exception):  # if the scheduler has gone, its tasks say so
            label = label if has_workers() else "The cluster has no worker. Waiting for one"
        outer(label, fraction)

    return watch
