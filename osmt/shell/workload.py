"""Long work on a shared server: show its progress, refuse what is too long, and let the rest take turns."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

import streamlit as st

from osmt.engine.runner import default_workers
from osmt.evaluation import budget
from osmt.model.instance import Instance
from osmt.model.lp import Solution, solve
from osmt.support import progress
from osmt.support.errors import InstanceError

MOST_SECONDS = 20
_MOST_LP_SECONDS = 60  # nothing can be shown without the LP, and it cannot be made smaller
_GRACE = 3  # the estimate is coarse, so work is stopped only at so many times the limit
_HEAVY_SECONDS = 2
_REDRAW_SECONDS = 0.15
_WAIT_SECONDS = 0.4
_heavy_turn = threading.Semaphore(1)
# Threads beyond the cores only fight over Python's lock and the processor's cache, and all finish later.
_light_turns = threading.Semaphore(default_workers() + 1)
_is_unlimited = ContextVar("is unlimited", default=False)


@contextmanager
def progress_shown() -> Iterator[None]:
    """Show a bar for slow work inside. Drawing it is also where Streamlit abandons an outdated run."""
    slot = st.container(key="progress").empty()
    due = time.monotonic() + progress.QUIET_SECONDS

    def draw(label: str, fraction: float | None) -> None:
        nonlocal due
        if time.monotonic() >= due:
            due = time.monotonic() + _REDRAW_SECONDS
            slot.progress(min(fraction or 0.0, 1.0), f"{label}…")

    with progress.watched_by(draw):
        yield
    slot.empty()


def give_way(_label: str, _fraction: float | None) -> None:
    """Watch work without showing it. Reading the state is where Streamlit abandons an outdated run."""
    st.session_state.get("visit")


@contextmanager
def unlimited() -> Iterator[None]:
    """Admit all the work inside at once, since it is the owner's and not a visitor's."""
    token = _is_unlimited.set(True)
    try:
        yield
    finally:
        _is_unlimited.reset(token)


@contextmanager
def admitted(seconds: float, advice: str, most: float = MOST_SECONDS) -> Iterator[None]:
    """Run work of this estimated cost in its turn. Results from the cache need none."""
    if _is_unlimited.get():
        yield
        return
    if seconds > most:
        raise InstanceError(f"{too_long(seconds)} {advice}")
    turn, grace = (_heavy_turn, _REDRAW_SECONDS) if seconds > _HEAVY_SECONDS else (_light_turns, 0)
    overdue = InstanceError(
        f"This was stopped after {_GRACE * most:.0f} seconds, to spare other visitors. {advice}"
    )
    draw, holding, cached_by = progress.current_watcher(), False, time.monotonic() + grace

    def taking_turns(label: str, fraction: float | None) -> None:
        nonlocal holding
        while not holding and time.monotonic() >= cached_by:
            holding = turn.acquire(timeout=_WAIT_SECONDS)
            if not holding:
                draw("Waiting for other visitors' work", None)
        draw(label, fraction)

    try:
        with progress.watched_by(taking_turns), progress.deadline(_GRACE * most, overdue):
            yield
    finally:
        if holding:
            turn.release()


def too_long(seconds: float) -> str:
    """Say that work of so many seconds is too long for a shared server."""
    wait = f"{seconds:.0f} seconds" if seconds < 120 else f"{seconds / 60:,.0f} minutes"
    return f"This would take about {wait}, which would hold up everyone on this server."


def solved(instance: Instance) -> Solution:
    """Solve an instance's LP in its turn, or refuse if that would take too long."""
    advice = "Download the instance and run 'osmt solve' on it."
    with admitted(budget.lp_seconds(instance), advice, _MOST_LP_SECONDS):
        return solve(instance)
