"""The far side of a `Worker`: it takes calls from standard input, and answers on standard output.

For each call it sends "begun", any number of "progress", and then "returned" or "raised".

Python's fault handler keeps the time. It needs no GIL, so it also ends a loop inside a library, and it
writes out the stack on every system. It writes to a file and not among the answers, because on Windows it
also logs exceptions that a library goes on to handle.
"""

import faulthandler
import os
import pickle
import signal
import sys
import time
import traceback
from collections.abc import Callable
from contextlib import suppress
from typing import Any, BinaryIO

from osmt.support import progress
from osmt.support.errors import InstanceError
from osmt.workers.family import Family
from osmt.workers.user_code import described, place_of
from osmt.workers.worker import Message, WorkerFault

_REPORT_SECONDS = 0.1
is_worker = False


def serve(fault_log: str) -> None:
    """Answer calls until the parent has gone. This is the whole program of a worker."""
    global is_worker
    is_worker = True
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    # Neither input() nor print() may reach the pipes.
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    sys.stdout = sys.stderr
    with suppress(EOFError, OSError), open(fault_log, "ab") as log:
        faulthandler.enable(log)
        if sys.platform != "win32":
            faulthandler.register(signal.SIGTERM, log, chain=True)
        while True:
            request = pickle.load(requests)
            log.truncate(0)
            _send(replies, ("begun", None))
            _send(replies, _outcome_of(request, replies, log))
    Family(os.getpid()).kill()
    os._exit(0)  # threads of the user's would hold up a normal exit


def _outcome_of(request: tuple[str, bytes, float, float], replies: BinaryIO, log: BinaryIO) -> Message:
    """Run one call, and return the message that says what it returned or raised."""
    folder, work, seconds, stall = request
    try:
        os.chdir(folder)  # code is named by a path from the caller's folder, wherever this process started
        return "returned", pickle.dumps(_run_in_time(pickle.loads(work), seconds, stall, replies, log))
    except BaseException as error:
        return "raised", pickle.dumps(_error_for_caller(error))


def _error_for_caller(error: BaseException) -> Exception:
    """Blame the user for an error only if it was meant for them, or came through a line of theirs."""
    if isinstance(error, InstanceError):
        return error
    if place_of(error):
        return InstanceError(described(error))
    fault = WorkerFault(described(error))
    fault.add_note("".join(traceback.format_exception(error)))
    return fault


def _run_in_time(
    work: Callable[[], Any], seconds: float, stall: float, replies: BinaryIO, log: BinaryIO
) -> Any:
    """Run the work and pass on its progress. If it is late or stalls, log its stack and end this process."""
    deadline, next_report = time.monotonic() + seconds, time.monotonic() + _REPORT_SECONDS

    def restart_timer() -> None:
        left = min(stall, max(deadline - time.monotonic(), 1e-3))
        faulthandler.dump_traceback_later(left, file=log, exit=True)

    def pass_on(label: str, fraction: float | None) -> None:
        nonlocal next_report
        if next_report <= time.monotonic() < deadline:
            next_report = time.monotonic() + _REPORT_SECONDS
            _send(replies, ("progress", (label, fraction)))
            restart_timer()

    restart_timer()
    try:
        with progress.watched_by(pass_on):
            return work()
    finally:
        faulthandler.cancel_dump_traceback_later()


def _send(replies: BinaryIO, message: Message) -> None:
    replies.write(pickle.dumps(message))
    replies.flush()
