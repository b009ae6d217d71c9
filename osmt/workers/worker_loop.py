"""The far side of a `Worker`: it takes calls from standard input, and answers on standard output.

Python's fault handler keeps the time. It needs no GIL, so it also ends a loop inside a library, and it
writes out the stack on every system.
"""

import faulthandler
import os
import pickle
import signal
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any, BinaryIO

from osmt.support import progress
from osmt.support.errors import InstanceError
from osmt.workers.user_code import described

_REPORT_SECONDS = 0.1
is_worker = False


def serve() -> None:
    global is_worker
    is_worker = True
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    # Neither input() nor print() may reach the pipes.
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    sys.stdout = sys.stderr
    faulthandler.enable(replies)
    if sys.platform != "win32":
        faulthandler.register(signal.SIGTERM, replies, chain=True)
    with suppress(EOFError, OSError):  # the parent has gone
        while True:
            _send(replies, _outcome(replies, *pickle.load(requests)))
    os._exit(0)  # threads of the user's would hold up a normal exit


def _outcome(replies: BinaryIO, folder: str, work: bytes, seconds: float, stall: float) -> tuple[str, Any]:
    try:
        os.chdir(folder)  # code is named by a path from the caller's folder, wherever this process started
        return "returned", _timed(replies, pickle.loads(work), seconds, stall)
    except InstanceError as error:
        return "raised", error
    except BaseException as error:
        return "raised", InstanceError(described(error))


def _timed(replies: BinaryIO, work: Callable[[], Any], seconds: float, stall: float) -> Any:
    deadline, due = time.monotonic() + seconds, time.monotonic() + _REPORT_SECONDS

    def wind_up() -> None:
        left = min(stall, max(deadline - time.monotonic(), 1e-3))
        faulthandler.dump_traceback_later(left, file=replies, exit=True)

    def watch(label: str, fraction: float | None) -> None:
        nonlocal due
        if due <= time.monotonic() < deadline:
            due = time.monotonic() + _REPORT_SECONDS
            _send(replies, ("progress", (label, fraction)))
            wind_up()

    wind_up()
    try:
        with progress.watched_by(watch):
            return work()
    finally:
        faulthandler.cancel_dump_traceback_later()


def _send(replies: BinaryIO, message: tuple[str, Any]) -> None:
    replies.write(pickle.dumps(message))
    replies.flush()
