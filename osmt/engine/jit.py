"""Kernels run compiled or as plain Python, with the same results. Here it is decided which.

Compiled code is used once it is on the disk. Until then small work runs uncompiled, and large work waits.

Kernels never allocate: callers pass scratch arrays. That lets Numba drop reference counting, which
otherwise costs more than the round loop's own work.
"""

import os
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

import numba
import numpy as np
from numba import extending

from osmt.engine import disk_cache
from osmt.support import progress

# Work is counted in steps, such as looking at one edge. Uncompiled, this many take about two seconds.
SMALL_WORK = 400_000
# Many small jobs add up. A kernel that has run uncompiled for this long is worth compiling.
_PATIENCE_SECONDS = 5
_LOADING = "Preparing: loading the simulator"
_COMPILING = "Preparing: compiling the simulator for larger work, which takes up to a minute"
_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "_nrt": False}

# "always" or "never", here or in OSMT_COMPILE, overrides the choice.
_when: ContextVar[str | None] = ContextVar("when", default=None)
_helpers: list[Future[Any]] = []


@contextmanager
def compiling(when: str) -> Iterator[None]:
    token = _when.set(when)
    try:
        yield
    finally:
        _when.reset(token)


def rely_on(helper: Future[Any]) -> None:
    """Another process is filling the disk cache. Until it is done, this one compiles nothing."""
    _helpers.append(helper)


class Kernel:
    """A function that Python calls. Compiled, it releases the GIL, so threads run it side by side."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function, self._name = function, f"{function.__module__}.{function.__name__}"
        self.compiled: Any = numba.njit(**_OPTIONS)(function)
        disk_cache.keep_on_disk(self.compiled, function)
        self._loading: Future[None] | None = None
        self._lock, self._uncompiled_seconds = threading.Lock(), 0.0

    def __call__(self, *arguments: Any) -> Any:
        """Run it compiled, however long that takes to arrange."""
        if not self.compiled.overloads:
            self._wait_for_code(arguments)
        return self.compiled(*arguments)

    def for_work(self, steps: float) -> Callable[..., Any]:
        """The way to run it in a job of so many steps, over all of the job's calls."""
        return self if self.runs_compiled(steps) else self._uncompiled

    def runs_compiled(self, steps: float) -> bool:
        if (when := _when.get() or os.environ.get("OSMT_COMPILE")) in ("always", "never"):
            return when == "always"
        is_worth_it = steps > SMALL_WORK or (self._uncompiled_seconds > _PATIENCE_SECONDS and not _at_work())
        return is_worth_it or bool(self.compiled.overloads) or disk_cache.is_marked(self._name)

    def _uncompiled(self, *arguments: Any) -> Any:
        started = time.thread_time()
        with np.errstate(all="ignore"):  # as in compiled code, integers wrap and x / 0 is infinite
            answer = self._function(*arguments)
        self._uncompiled_seconds += time.thread_time() - started
        return answer

    def _wait_for_code(self, arguments: tuple[Any, ...]) -> None:
        """Callers share one compilation, which goes on if they give up."""
        while not disk_cache.is_marked(self._name) and (helpers := _at_work()):
            progress.report(_COMPILING)
            wait(helpers, timeout=0.1)
        label = _LOADING if disk_cache.is_marked(self._name) else _COMPILING
        progress.report(label)
        with self._lock:
            if self._loading is None or self._loading.done():
                types = tuple(map(self.compiled.typeof_pyval, arguments))
                self._loading = progress.in_background(lambda: self._compile(types))
        progress.wait_for(self._loading, label)

    def _compile(self, types: tuple[Any, ...]) -> None:
        self.compiled.compile(types)
        disk_cache.mark(self._name)


def _at_work() -> list[Future[Any]]:
    return [helper for helper in _helpers if not helper.done()]


def kernel(function: Callable[..., Any]) -> Kernel:
    return Kernel(function)


def subroutine(function: Callable[..., Any]) -> Any:
    """A function that only kernels call."""
    return extending.register_jitable(no_cfunc_wrapper=True, **_OPTIONS)(function)


def inlined(function: Callable[..., Any]) -> Any:
    """A subroutine whose code is copied into its callers."""
    return extending.register_jitable(forceinline=True, no_cfunc_wrapper=True, **_OPTIONS)(function)


def compiled_as(twin: Callable[..., Any]) -> Callable[..., Any]:
    """For a subroutine that Python has a quicker way to do. Compiled kernels inline `twin` in its place."""

    def register(function: Callable[..., Any]) -> Any:
        options: Any = {"forceinline": True, "no_cfunc_wrapper": True, **_OPTIONS}
        extending.overload(function, jit_options=options, strict=False)(lambda *_: twin)
        return function

    return register
