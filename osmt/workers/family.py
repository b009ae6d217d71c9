"""A process with all that it started, and a keeper that ends them when their owner has gone.

Run as a script, this file is the keeper. It imports nothing of osmt, so that it starts at once and stays
small. It is a process of its own because a worker that is busy inside a library can notice nothing.
"""

import os
import shutil
import signal
import sys
from contextlib import suppress

import psutil

_DYING_SECONDS = 2


class Family:
    """The process `pid`, which leads a process group where the system has them, and its descendants."""

    def __init__(self, pid: int) -> None:
        self._pid = pid
        self._members: list[psutil.Process] = []
        with suppress(psutil.Error):
            self._members.append(psutil.Process(pid))

    def members(self) -> list[psutil.Process]:
        """Return those that are running, elders first. One that was seen before counts even as an orphan."""
        found: list[psutil.Process] = []
        for member in self._members:
            with suppress(psutil.Error):
                if member not in found and member.is_running():
                    found += [member, *member.children(recursive=True)]
        self._members = found
        return found

    def megabytes(self) -> float:
        """Return the memory that they hold together."""
        total = 0
        for member in self.members():
            with suppress(psutil.Error):
                total += member.memory_info().rss
        return total / 2**20

    def ask_to_end(self) -> None:
        """Send them the signal on which a worker writes out its stack. Windows just ends them."""
        for member in self.members():
            with suppress(psutil.Error):
                member.terminate()

    def kill(self) -> None:
        """End them all. The caller may be one of them."""
        for member in reversed(self.members()):
            if member.pid != os.getpid():
                with suppress(psutil.Error):
                    member.kill()
        if sys.platform != "win32":
            with suppress(OSError):  # the group also holds orphans that were never seen
                os.killpg(self._pid, signal.SIGKILL)


def _keep(pid: int, scratch: str) -> None:
    """Wait until the owner has gone, however it went, then end the family and remove its files."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    family = Family(pid)
    sys.stdin.buffer.read()  # the owner never writes, and the system closes the pipe when it ends
    members = family.members()
    family.kill()
    if sys.platform == "win32":  # where files that are in use cannot be removed
        psutil.wait_procs(members, _DYING_SECONDS)
    shutil.rmtree(scratch, ignore_errors=True)


if __name__ == "__main__":
    _keep(int(sys.argv[1]), sys.argv[2])
