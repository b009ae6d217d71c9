"""A process for a user's code, or for a library that may crash. Unlike a thread, it can always be ended."""

import math
import os
import pickle
import re
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import wait
from contextlib import suppress
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import IO, Any, TypeVar

from osmt.support import progress
from osmt.support.errors import InstanceError
from osmt.support.wording import number
from osmt.workers import family
from osmt.workers.user_code import place_in_dump

T = TypeVar("T")
Message = tuple[str, Any]  # its kind, and what it carries; worker_loop.py lists the kinds

SCRATCH_PREFIX = "osmt-worker-"
_PROGRAM = (
    "import sys; sys.path[:] = sys.argv[2:]; from osmt.workers.worker_loop import serve; serve(sys.argv[1])"
)
_POLL_SECONDS = 0.05
_LOADING_SECONDS = 60  # a worker times itself once it has loaded the work; this is in case it does not
_DYING_SECONDS = 2


class Stopped(InstanceError):
    """The work ended its worker, or passed a limit. The message follows the name of what was run."""


class OutOfTime(Stopped):
    """The work passed a limit on time."""


class WorkerFault(RuntimeError):
    """osmt itself failed in a worker, or could not start one. It is not the user's mistake."""


class Worker:
    """A process that runs calls within limits on time and memory.

    It starts at its first call, and again after it was stopped. One thread calls it at a time. Its hash seed
    is fixed, so a set of strings has the same order every time. Whatever it starts, and its temporary files,
    go when it is stopped or closed, or when this process ends, even by `kill -9`.
    """

    def __init__(self, megabytes: int, quiet: bool = False) -> None:
        """What the code prints goes to standard error, or with `quiet` nowhere."""
        self._megabytes, self._quiet = megabytes, quiet
        self._child: _Child | None = None

    def call(self, work: Callable[[], T], seconds: float, stall: float = math.inf) -> T:
        """Return what `work()` returns in the worker. Both must be picklable.

        It has `seconds` in all, and `stall` between two reports of progress, which are passed on. Past a
        limit, or on a crash, this raises `Stopped`. An `InstanceError` is raised here as it was there, and
        an error in the user's own code becomes one. Any other error is a `WorkerFault`.
        """
        request = pickle.dumps((os.getcwd(), pickle.dumps(work), seconds, stall))
        try:
            if self._child and self._child.has_ended():
                self.close()
            self._child = child = self._child or _Child(self._quiet)
            child.send(request)
            kind, packed = self._await_answer(child, seconds, stall)
        except BaseException:  # also where a watcher abandons the work
            self.close()
            raise
        if kind == "raised":
            raise pickle.loads(packed)
        return pickle.loads(packed)

    def close(self) -> None:
        """End the process, with all that it started."""
        child, self._child = self._child, None
        if child:
            child.close()

    def _await_answer(self, child: "_Child", seconds: float, stall: float) -> Message:
        """Wait for the outcome of a call, passing on its progress and holding it to its limits."""
        started = checked = time.monotonic()
        stage, has_begun = ("Running your code", None), False
        while True:
            kind, value = child.next_message()
            if kind in ("returned", "raised"):
                return kind, value
            if kind == "begun":
                has_begun = True
            elif kind == "progress":
                stage = value
            elif kind == "ended":
                if not has_begun:
                    raise WorkerFault("A worker process ended before it had taken its work.")
                raise _why_it_ended(child.fault_log(), seconds, stall, time.monotonic() - started >= seconds)
            progress.report(*stage)
            if time.monotonic() - checked < _POLL_SECONDS:
                continue
            checked = time.monotonic()
            if child.family.megabytes() > self._megabytes:
                cause = f"used more than {self._megabytes:,} MB of memory"
                raise Stopped(f"{cause}, and was stopped.{child.stop_and_find_line()}")
            if checked - started > seconds + _LOADING_SECONDS:
                raise OutOfTime(f"{_took_too_long(seconds)}{child.stop_and_find_line()}")


class _Child:
    """One life of a worker: its process, its keeper (see family.py) and its folder for temporary files."""

    def __init__(self, quiet: bool) -> None:
        self._scratch = tempfile.mkdtemp(prefix=SCRATCH_PREFIX)
        self._log = Path(self._scratch, "faults.log")
        # Idle threads of a linear algebra library spin, which would slow every other worker.
        environment = {"OPENBLAS_NUM_THREADS": "1", **os.environ}
        environment |= {"PYTHONHASHSEED": "0", "TMPDIR": self._scratch}
        self._process = _start_python(
            ["-c", _PROGRAM, str(self._log), *sys.path],
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL if quiet else None,
            env=environment,
        )
        self._keeper = _start_python(
            [family.__file__, str(self._process.pid), self._scratch], stdout=subprocess.DEVNULL
        )
        self.family = family.Family(self._process.pid)
        self._messages: SimpleQueue[Message] = SimpleQueue()
        replies, messages = self._process.stdout, self._messages
        self._relaying = progress.in_background(lambda: _relay(replies, messages))

    def send(self, request: bytes) -> None:
        with suppress(OSError):  # if it has died, its next message says so
            self._process.stdin.write(request)
            self._process.stdin.flush()

    def has_ended(self) -> bool:
        return self._process.poll() is not None

    def next_message(self) -> Message:
        """Wait a moment for the worker to speak. The kind is "quiet" if it has not, or else "ended"."""
        # The end of the pipe would not show its end, since a process that it forked holds the pipe open.
        has_ended = self.has_ended()
        if has_ended:
            self.family.kill()
            wait([self._relaying], _DYING_SECONDS)  # for its last messages
        try:
            return self._messages.get(timeout=_POLL_SECONDS)
        except Empty:
            return ("ended" if has_ended else "quiet"), None

    def fault_log(self) -> str:
        """Return what Python's fault handler has written during this call."""
        with suppress(OSError):
            return self._log.read_text(errors="replace")
        return ""

    def stop_and_find_line(self) -> str:
        """Stop the worker, and return a sentence with the user's line that it was at, if that is known."""
        self.family.ask_to_end()
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(_DYING_SECONDS)
        return place_in_dump(self.fault_log())

    def close(self) -> None:
        self.family.kill()
        self._keeper.kill()
        for process in (self._process, self._keeper):
            with suppress(OSError):
                process.stdin.close()
            process.wait()
        shutil.rmtree(self._scratch, ignore_errors=True)


def _start_python(arguments: list[str], **options: Any) -> Any:
    """Start Python as the leader of a new process group, with a pipe to its standard input."""
    command = [sys.executable, "-B", "-P", *arguments]
    return subprocess.Popen(command, stdin=subprocess.PIPE, start_new_session=True, **options)


def _relay(replies: IO[bytes], messages: SimpleQueue[Message]) -> None:
    """Move messages from the pipe to the queue, since Windows cannot wait for a pipe with a timeout."""
    with replies, suppress(EOFError, pickle.UnpicklingError):  # it may end in the middle of a message
        while True:
            messages.put(pickle.load(replies))


def _why_it_ended(fault_log: str, seconds: float, stall: float, is_late: bool) -> Stopped:
    """Tell a time-out from a crash. On Windows the log may start with exceptions that were handled."""
    place = place_in_dump(fault_log)
    if not re.search(r"^Timeout \(", fault_log, re.MULTILINE):
        return Stopped(f"crashed, or ended its own process.{place}")
    if is_late:
        return OutOfTime(f"{_took_too_long(seconds)}{place}")
    return OutOfTime(f"was stuck for {number(stall)} s, and was stopped.{place}")


def _took_too_long(seconds: float) -> str:
    return f"took more than {number(seconds)} s, and was stopped."
