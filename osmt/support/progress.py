"""Long work reports here, and whoever is watching draws a bar.

A watcher abandons the work by raising: Streamlit does so when a setting changes, Python on Ctrl-C.
"""

import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

T = TypeVar("T")
# Takes a label, and the fraction done or None where that is unknown.
Watcher = Callable[[str, float | None], None]

_watcher: ContextVar[Watcher | None] = ContextVar("watcher", default=None)
_POLL_SECONDS = 0.1
QUIET_SECONDS = 0.4  # work that ends sooner shows no bar


def report(label: str, fraction: float | None = None) -> None:
    """Tell the watcher what is being done, and how much of it. This is where work can be abandoned."""
    current_watcher()(label, fraction)


def current_watcher() -> Watcher:
    """Return the watcher of this thread's work, or one that does nothing."""
    return _watcher.get() or (lambda label, fraction: None)


@contextmanager
def watched_by(watcher: Watcher | None) -> Iterator[None]:
    """Send the reports of the work inside to `watcher`."""
    token = _watcher.set(watcher)
    try:
        yield
    finally:
        _watcher.reset(token)


@contextmanager
def part(label: str, index: int, count: int) -> Iterator[None]:
    """Show the work inside as step `index` of `count` on one bar."""
    outer = current_watcher()

    def as_part(_label: str, _fraction: float | None) -> None:
        outer(label, index / count)

    as_part(label, None)
    with watched_by(as_part):
        yield


@contextmanager
def deadline(seconds: float, error: BaseException) -> Iterator[None]:
    """Abandon the work inside with `error`, at its first report after so many seconds of work.

    A report with no fraction is a wait, as for the compiler or for a turn, and its time does not count.
    """
    outer, used, last_report = current_watcher(), 0.0, time.monotonic()

    def keep_time(label: str, fraction: float | None) -> None:
        nonlocal used, last_report
        if fraction is not None:
            used += time.monotonic() - last_report
        if used > seconds:
            raise error
        outer(label, fraction)
        last_report = time.monotonic()

    with watched_by(keep_time):
        yield


def in_background(work: Callable[[], T]) -> Future[T]:
    """Start work that cannot report for itself. Its thread does not keep the program alive."""
    future: Future[T] = Future()

    def run() -> None:
        try:
            future.set_result(work())
        except BaseException as error:
            future.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    return future


def done(value: T) -> Future[T]:
    """Return a future that already has its value."""
    future: Future[T] = Future()
    future.set_result(value)
    return future


def wait_for(future: Future[T], label: str) -> T:
    """Return a future's value, reporting while it waits."""
    while not wait([future], _POLL_SECONDS).done:
        report(label)
    return future.result()
