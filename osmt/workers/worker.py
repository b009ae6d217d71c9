"""A process for a user's code. Unlike a thread, it can be ended whatever that code is doing."""

import math
import os
import pickle
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from io import BufferedReader
from queue import Empty, SimpleQueue
from typing import Any, TypeVar, cast

import psutil

from osmt.support import progress
from osmt.support.errors import InstanceError
from osmt.support.wording import number
from osmt.workers.user_code import place_in_dump

T = TypeVar("T")

_PROGRAM = "import sys; sys.path[:] = sys.argv[1:]; from osmt.workers.worker_loop import serve; serve()"
_POLL_SECONDS = 0.05
_LOADING_SECONDS = 60  # a worker times itself once it has loaded the work; this is in case it does not
_DYING_SECONDS = 2


class Stopped(InstanceError):
    """The worker ended in the middle of a call. The message follows the name of what it ran."""


class OutOfTime(Stopped):
    pass


class Worker:
    """It starts at its first call, and again after it was stopped. One thread calls it at a time."""

    def __init__(self, megabytes: int, quiet: bool = False) -> None:
        """What the code prints goes to standard error, or with `quiet` nowhere."""
        self._megabytes, self._quiet = megabytes, quiet
        self._process: psutil.Popen | None = None

    def call(self, work: Callable[[], T], seconds: float, stall: float = math.inf) -> T:
        """Allow it `seconds` in all, and `stall` between two reports of progress, which are passed on."""
        request = pickle.dumps((os.getcwd(), pickle.dumps(work), seconds, stall))
        try:
            self._send(request)
            kind, value = self._answer(seconds, stall)
        except BaseException:  # also where a watcher abandons the work
            self.close()
            raise
        if kind == "raised":
            raise value
        return value

    def close(self) -> None:
        process, self._process = self._process, None
        if process:
            for member in _family(process):
                with suppress(psutil.Error):
                    member.kill()
            with suppress(OSError):
                process.stdin.close()
            process.wait()

    def _send(self, request: bytes) -> None:
        if self._process and self._process.poll() is not None:
            self.close()
        self._process = process = self._process or self._start()
        with suppress(OSError):  # if it has died, its answer says so
            process.stdin.write(request)
            process.stdin.flush()

    def _start(self) -> psutil.Popen:
        pipe, aside = subprocess.PIPE, subprocess.DEVNULL if self._quiet else None
        # Idle threads of a linear algebra library spin, which would slow every other worker.
        environment = {"OPENBLAS_NUM_THREADS": "1"} | dict(os.environ)
        command = [sys.executable, "-B", "-P", "-c", _PROGRAM, *sys.path]
        process = psutil.Popen(command, stdin=pipe, stdout=pipe, stderr=aside, env=environment)
        self._messages: SimpleQueue[tuple[str, Any]] = SimpleQueue()
        messages = self._messages
        progress.in_background(lambda: _relay(cast(BufferedReader, process.stdout), messages))
        return process

    def _answer(self, seconds: float, stall: float) -> tuple[str, Any]:
        process, started = self._process, time.monotonic()
        checked, stage = started, ("Running your code", None)
        while True:
            try:
                kind, value = self._messages.get(timeout=_POLL_SECONDS)
            except Empty:
                kind, value = "progress", stage
            if kind == "ended":
                raise _ending(value, seconds, stall, time.monotonic() - started >= seconds)
            if kind != "progress":
                return kind, value
            progress.report(*(stage := value))
            if time.monotonic() - checked >= _POLL_SECONDS:
                checked = time.monotonic()
                if _megabytes(process) > self._megabytes:
                    cause = f"used more than {self._megabytes:,} MB of memory"
                    raise Stopped(f"{cause}, and was stopped.{self._last_place(process)}")
                if checked - started > seconds + _LOADING_SECONDS:
                    raise OutOfTime(f"{_too_long(seconds)}{self._last_place(process)}")

    def _last_place(self, process: psutil.Popen) -> str:
        """Asked to end, a worker writes out its stack first. Windows gives it no chance to."""
        for member in _family(process):
            with suppress(psutil.Error):
                member.terminate()
        with suppress(Empty):
            while (message := self._messages.get(timeout=_DYING_SECONDS))[0] != "ended":
                pass
            return place_in_dump(message[1])
        return ""


def _relay(stream: BufferedReader, messages: SimpleQueue[tuple[str, Any]]) -> None:
    """Windows cannot wait for a pipe with a timeout, so a thread does the waiting."""
    dump = b""
    with stream, suppress(Exception):  # it may end in the middle of a message
        while stream.peek(1).startswith(pickle.PROTO):
            messages.put(pickle.load(stream))
        dump = stream.read()
    messages.put(("ended", dump.decode(errors="replace")))


def _ending(dump: str, seconds: float, stall: float, is_late: bool) -> Stopped:
    place = place_in_dump(dump)
    if not dump.startswith("Timeout"):
        return Stopped(f"crashed, or ended its own process.{place}")
    if is_late:
        return OutOfTime(f"{_too_long(seconds)}{place}")
    return OutOfTime(f"was stuck for {number(stall)} s, and was stopped.{place}")


def _too_long(seconds: float) -> str:
    return f"took more than {number(seconds)} s, and was stopped."


def _family(process: psutil.Popen) -> list[psutil.Process]:
    """With those that it started. On Windows, Python itself is often one of them."""
    with suppress(psutil.Error):
        return [*process.children(recursive=True), process]
    return []


def _megabytes(process: psutil.Popen) -> float:
    with suppress(psutil.Error):
        return sum(member.memory_info().rss for member in _family(process)) / 2**20
    return 0
