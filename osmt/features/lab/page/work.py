"""Long work that is drawn as it goes.

It is done in short turns, so it shares the server with other visitors' work, and ends when its page is left.
Visitors who ask for the same work share it.
"""

import threading
import time
from collections.abc import Callable, Hashable, Iterator
from types import TracebackType
from typing import Any, Generic, NamedTuple, TypeVar

import streamlit as st
from cachetools import LRUCache
from plotly.io.json import to_json_plotly

from osmt.figures.theme import Chart
from osmt.shell import components, elements, workload
from osmt.shell.visit import Visit
from osmt.support import cache, progress
from osmt.support.errors import InstanceError

T = TypeVar("T")
Request = TypeVar("Request")  # what the work carries out: a sweep's plan, or a search

_TURN_SECONDS = 0.7
_recent: LRUCache[Hashable, Any] = LRUCache(32)  # not in the process's cache, whose entries must not change
_recent_lock = threading.Lock()


class SoFar(NamedTuple, Generic[T]):
    """The results of some work at one moment. Work that was stopped is neither running nor finished."""

    results: list[T]
    running: bool
    finished: bool


class Work(Generic[T]):
    """Steps that are taken a few at a time, and their results."""

    def __init__(self, steps: Iterator[T], expected: int, is_quick: bool = False) -> None:
        """Prepare to take about `expected` steps. Quick work is shown only once it is finished."""
        self.expected, self._is_quick = expected, is_quick
        self._steps, self._lock, self._finished = steps, threading.Lock(), False
        self._fault: Exception | None = None
        self._fault_traceback: TracebackType | None = None  # as it was caught, since each raise lengthens it
        self._results: list[T] = []

    @property
    def has_crashed(self) -> bool:
        """Whether a step failed for a cause outside the request, such as a lack of memory."""
        return self._fault is not None and not isinstance(self._fault, InstanceError)

    def so_far(self, stopped: int | None) -> SoFar[T]:
        """Return at least one result and at most `stopped`, or raise whatever a step has raised."""
        while not self._finished and (self._is_quick or not self._results):
            self.advance()
        finished, results = self._finished, self._results[:]
        if self._fault:
            raise self._fault.with_traceback(self._fault_traceback)
        is_whole = finished and len(results) == stopped
        if stopped and len(results) >= stopped and not is_whole:
            return SoFar(results[:stopped], running=False, finished=False)
        return SoFar(results, not finished, finished)

    def advance(self) -> None:
        """Take steps for one short turn."""
        with workload.admitted(_TURN_SECONDS, ""):
            progress.report("Trying instances", len(self._results) / self.expected)
            # A watcher could raise inside a step, and that would end the steps for everyone.
            with self._lock, progress.watched_by(None), cache.set_aside():
                self._take_steps(time.monotonic() + _TURN_SECONDS)

    def _take_steps(self, until: float) -> None:
        try:
            while not self._finished and time.monotonic() < until:
                self._results.append(next(self._steps))
        except StopIteration:
            self._finished = True
        except Exception as error:  # the steps cannot go on, and everyone who shares them must hear of it
            self._fault_traceback = error.__traceback__
            self._fault = error
            self._finished = True


def shared(key: Hashable, begin: Callable[[], tuple[Request, Work[T]]]) -> tuple[Request, Work[T]]:
    """Return the recent request and work that have this key. Begin them if they are missing or crashed."""
    with _recent_lock:
        if key in _recent:
            request, work = _recent[key]
            if not work.has_crashed:
                return request, work
            del _recent[key]
    begun = begin()
    with _recent_lock:
        return _recent.setdefault(key, begun)


def live_chart(
    visit: Visit,
    work: Work[T],
    shown: SoFar[T],
    chart_of: Callable[[list[T]], Chart],
    reserve: int,
    open_point: Callable[[Any], None] = lambda _: None,
) -> None:
    """Draw a chart that grows with the work.

    While the work runs, this goes on until it ends. So it is the last thing that its page draws.
    """

    def view(now: SoFar[T], chart: Chart) -> dict[str, Any]:
        done = len(now.results)
        count = f"{min(done, work.expected):,} of {work.expected:,} instances"
        if now.finished:
            words = ""
        elif now.running:
            words = count if done <= work.expected else "Finishing"
        else:
            words = f"Stopped at {count}"
        return {
            "title": chart.title,
            "figure": to_json_plotly(chart.spec(visit.screen, elements.chart_height(visit, reserve))),
            "done": done,
            "expected": work.expected,
            "progress": words,
            "running": now.running,
        }

    def more(_: Any) -> Iterator[dict[str, Any]]:
        with progress.watched_by(workload.give_way):
            while (now := work.so_far(visit.settings.stopped)).running:
                yield view(now, chart_of(now.results))
                work.advance()

    chart = chart_of(shown.results)
    with st.container(key="figure-lab", gap=None):
        elements.load_plotly()
        components.mount(
            "lab",
            "features/lab/web/live_chart.js",
            view(shown, chart),
            about=lambda: id(work),
            acts={"open": open_point, **components.settings_of(visit)},
            questions={"more": more},
        )
        if not shown.running:
            elements.save_buttons(chart, "lab")
