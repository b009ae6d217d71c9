"""Long work that is drawn as it goes.

It is done in short spells, each in a rerun of one fragment. So it takes turns with other visitors' work,
and ends by itself when its page is left. Visitors who ask for the same work share it.

The fragment's timer sets two rules for its page. It can send a click a second time, so no button may toggle
or count. And a late tick blanks a page that the server has switched to, so none may switch while it runs.
"""

import threading
import time
from collections.abc import Callable, Hashable, Iterator
from typing import Any, Generic, NamedTuple, TypeVar

import streamlit as st
from cachetools import LRUCache

from osmt.shell import controls, elements, workload
from osmt.support import cache, progress
from osmt.support.errors import InstanceError

T = TypeVar("T")

_SPELL_SECONDS = 0.7
_PAUSE_SECONDS = 0.1


class Work(Generic[T]):
    def __init__(self, steps: Iterator[T], expected: int) -> None:
        self.results: list[T] = []
        self.expected, self.finished, self.fault = expected, False, ""
        self._steps, self._lock = steps, threading.Lock()

    def advance(self) -> None:
        if not self._lock.acquire(timeout=_SPELL_SECONDS):
            return  # another visitor is at it
        try:
            with workload.admitted(_SPELL_SECONDS, ""):
                progress.report("Starting")
                # A watcher could raise inside a step, and that would end the steps for everyone.
                with progress.watched_by(None), cache.set_aside():
                    self._take_steps(time.monotonic() + _SPELL_SECONDS)
        finally:
            self._lock.release()

    def _take_steps(self, until: float) -> None:
        try:
            while not self.finished and time.monotonic() < until:
                self.results.append(next(self._steps))
        except StopIteration:
            self.finished = True
        except InstanceError as error:
            self.finished, self.fault = True, str(error)


_recent: LRUCache[Hashable, Any] = LRUCache(32)
_recent_lock = threading.Lock()


def shared(key: Hashable, begin: Callable[[], T]) -> T:
    """Not in the process's cache, whose entries must not change."""
    with _recent_lock:
        found = _recent.get(key)
    found = found or begin()
    with _recent_lock:
        return _recent.setdefault(key, found)


class Status(NamedTuple):
    running: bool
    show_progress: Callable[[], bool]  # says if there was any to show


def follow(work: Work[T], draw: Callable[[list[T], Status], None], noun: str) -> None:
    """`draw` gets the results so far."""
    if not (work.results or work.finished):
        work.advance()
    # Reading the state ends a run that was superseded meanwhile, before it can replace the fragment.
    running = st.session_state.get("lab-stopped") is not work and not work.finished
    in_page_run = True

    def show_progress() -> bool:
        if work.finished:
            return False
        with controls.row("lab-progress"):
            label, icon = ("Stop", "stop") if running else ("Go on", "play_arrow")
            if st.button(label, icon=f":material/{icon}:", key="lab-stop" if running else "lab-go-on"):
                st.session_state["lab-stopped"] = work if running else None
                st.rerun()
            done = min(len(work.results), work.expected)
            words = f"{'' if running else 'Stopped at '}{done:,} of {work.expected:,} {noun}"
            finishing = running and len(work.results) > work.expected
            st.progress(done / work.expected, "Finishing" if finishing else words)
        return True

    @st.fragment(run_every=_PAUSE_SECONDS if running else None)
    def spell() -> None:
        if running and not in_page_run and not st.session_state.get("lab-stop"):
            work.advance()
            if work.finished:
                st.rerun()  # which ends the timer
        try:
            if work.fault:
                raise InstanceError(work.fault)
            draw(work.results[:], Status(running, show_progress)) if work.results else show_progress()
        except InstanceError as error:
            elements.note(str(error), "error")
            show_progress()

    try:
        spell()
    finally:  # the fragment outlives a run that is cut short
        in_page_run = False
