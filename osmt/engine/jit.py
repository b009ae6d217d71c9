"""The choice between running a kernel compiled and as plain Python, which give the same results.

Compiled code is used once it is on the disk. Until then small work runs uncompiled, and large work waits.

Kernels never allocate: callers pass scratch arrays. That lets Numba drop reference counting, which
otherwise costs more than the round loop's own work.
"""

import os
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TYPE_CHECKING, Any

import numpy as np

from osmt.support.paths import PACKAGE

if TYPE_CHECKING:
    from osmt.engine.compiler import Compiled

Function = Callable[..., Any]

# Read as the code is imported, so that a later edit cannot file old code under the new source's name.
KERNEL_SOURCES = [
    path.read_bytes()
    for pattern in ("engine/*.py", "planning/*.py", "blackbox/pacing.py")
    for path in sorted(PACKAGE.glob(pattern))
]

# Work is counted in steps, such as looking at one edge. Uncompiled, these take about two seconds.
SMALL_WORK = 400_000
_COMPILE_AFTER_SECONDS = 5  # many small jobs add up, and after so long uncompiled a kernel is worth compiling

# "always" or "never", here or in OSMT_COMPILE, overrides the choice.
_when: ContextVar[str | None] = ContextVar("when", default=None)
# Those that Numba has yet to hear of: the subroutine, what to compile for it, and whether to inline that.
_subroutines: list[tuple[Function, Function, bool]] = []
_numba_lock = threading.Lock()


@contextmanager
def compiling(when: str) -> Iterator[None]:
    """Inside this context, compile kernels "always" or "never", whatever the size of the work."""
    token = _when.set(when)
    try:
        yield
    finally:
        _when.reset(token)


class Kernel:
    """A function that Python calls. Compiled, it releases the GIL, so threads run it side by side."""

    def __init__(self, function: Function) -> None:
        self._function, self._uncompiled_seconds = function, 0.0
        self._compiled: Compiled | None = None

    @property
    def compiled(self) -> "Compiled":
        """Its machine code. The first use of any imports Numba, and tells it of the subroutines."""
        with _numba_lock:
            if self._compiled is None:
                from osmt.engine import compiler

                while _subroutines:
                    compiler.register(*_subroutines.pop())
                self._compiled = compiler.Compiled(self._function)
            return self._compiled

    def __call__(self, *arguments: Any) -> Any:
        """Run it compiled, however long that takes to arrange."""
        return self.compiled(*arguments)

    def for_work(self, steps: float) -> Function:
        """Return the compiled or the plain function, for a job of so many steps over all its calls."""
        return self if self.runs_compiled(steps) else self._run_uncompiled

    def runs_compiled(self, steps: float) -> bool:
        """Say whether a job of so many steps should use compiled code."""
        when = _when.get() or os.environ.get("OSMT_COMPILE")
        if when in ("always", "never"):
            return when == "always"
        is_overdue = self._uncompiled_seconds > _COMPILE_AFTER_SECONDS and not self.compiled.is_coming
        return steps > SMALL_WORK or is_overdue or self.compiled.is_ready

    def _run_uncompiled(self, *arguments: Any) -> Any:
        started = time.thread_time()
        with np.errstate(all="ignore"):  # as in compiled code, integers wrap and x / 0 is infinite
            answer = self._function(*arguments)
        self._uncompiled_seconds += time.thread_time() - started
        return answer


def kernel(function: Function) -> Kernel:
    """Mark a function that Python calls, and that Numba may compile."""
    return Kernel(function)


def subroutine(function: Function) -> Any:
    """Mark a function that kernels call."""
    _subroutines.append((function, function, False))
    return function


def inlined(function: Function) -> Any:
    """Mark a subroutine whose code is copied into its callers."""
    return compiled_as(function)(function)


def compiled_as(twin: Function) -> Function:
    """Mark a subroutine that uses NumPy or big integers. Compiled kernels inline `twin` in its place."""

    def register(function: Function) -> Any:
        _subroutines.append((function, twin, True))
        return function

    return register
