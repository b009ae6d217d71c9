"""Long work reports here, and whoever is watching draws a bar.

A watcher abandons the work by raising: Streamlit does so when a setting changes, Python on Ctrl-C.
"""

import threading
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
    current_watcher()(label, fraction)


def current_watcher() -> Watcher:
    return _watcher.get() or (lambda label, fraction: None)


@contextmanager
def watched_by(watcher: Watcher | None) -> Iterator[None]:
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
    future: Future[T] = Future()
    future.set_result(value)
    return future


def wait_for(future: Future[T], label: str) -> T:
    while not wait([future], _POLL_SECONDS).done:
        report(label)
    return future.result()
