"""The one way to write a user's file: whole, or not at all."""

import errno
import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from osmt.support.errors import InstanceError


def write(path: str | Path, data: bytes) -> None:
    """Write a file whole. If that fails, or the program is killed, a file of that name stays as it was."""
    with _explained(path):
        if _is_stream(path):
            Path(path).write_bytes(data)
            return
        with _draft_for(path) as (draft, target):
            with draft.open("wb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            with suppress(OSError):  # there is no such file yet, or the disk knows no modes
                shutil.copymode(target, draft)
            draft.replace(target)


def append(path: str | Path, data: bytes) -> None:
    """Add to a file. If that fails, the part that was written is taken back."""
    with _explained(path), Path(path).open("ab", buffering=0) as file:
        size, rest = os.fstat(file.fileno()).st_size, memoryview(data)
        try:
            while rest:  # a disk that fills up takes a part, and complains only of the next
                rest = rest[file.write(rest) :]
        finally:
            if rest:
                file.truncate(size)


def require_writable(path: str | Path) -> None:
    """Raise `InstanceError` if a file cannot be written, so that a mistyped folder is found early."""
    with _explained(path):
        if not _is_stream(path):
            with _draft_for(path):
                pass


def is_same(path: str | Path, other: str | Path) -> bool:
    """Say whether two paths lead to one file, by any spelling or link."""
    with suppress(OSError, ValueError):
        return os.path.samefile(os.path.realpath(path), os.path.realpath(other))
    return False


def _is_stream(path: str | Path) -> bool:
    """Say whether a path is a pipe or a terminal, which can be written to but must not be replaced."""
    return os.path.exists(path) and not os.path.isfile(path) and not os.path.isdir(path)


@contextmanager
def _draft_for(path: str | Path) -> Iterator[tuple[Path, Path]]:
    """Make an empty file beside the one that `path` leads to, and return both."""
    target = Path(os.path.realpath(path))
    if target.is_dir():
        raise OSError(errno.EISDIR, "it is a folder")
    if target.exists() and not os.access(target, os.W_OK):
        raise OSError(errno.EACCES, "it is read-only")
    draft = target.with_name(f".osmt-{secrets.token_hex(4)}.tmp")
    draft.touch(exist_ok=False)
    try:
        yield draft, target
    finally:
        draft.unlink(missing_ok=True)


@contextmanager
def _explained(path: str | Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        cause = "there is no such folder" if error.errno == errno.ENOENT else error.strerror
        raise InstanceError(f"Cannot write {str(path)!r}: {cause}.") from None
