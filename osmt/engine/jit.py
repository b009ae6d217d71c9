"""The decorators that compile kernels, and the folder where compiled code is kept.

Kernels never allocate: callers pass scratch arrays. That lets Numba drop reference counting, which
otherwise costs more than the round loop's own work.
"""

import hashlib
import os
import tempfile
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import numba

from osmt.support.paths import PACKAGE

_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "_nrt": False}


def _candidate_folders() -> Iterator[Path]:
    if chosen := os.environ.get("OSMT_CACHE_DIR"):
        yield Path(chosen)
    with suppress(RuntimeError):  # there may be no home at all
        yield Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "osmt"
    with suppress(OSError):
        yield Path(tempfile.gettempdir()) / f"osmt-{os.getuid() if hasattr(os, 'getuid') else 'cache'}"


def _cache_folder() -> Path | None:
    # Numba notices an edit only in a kernel's own file, not in one that it calls. So name the folder
    # after all of them.
    sources = sorted(path for part in ("blackbox", "engine") for path in (PACKAGE / part).glob("*.py"))
    version = hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()[:16]
    for folder in _candidate_folders():
        with suppress(OSError):
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            # The cache is code that gets run, so another user's folder will not do.
            if not hasattr(os, "getuid") or folder.stat().st_uid == os.getuid():
                (folder / version).mkdir(exist_ok=True)
                tempfile.TemporaryFile(dir=folder / version).close()
                return folder / version
    return None


CACHE_FOLDER = _cache_folder()


def kernel(function: Callable[..., Any]) -> Any:
    """Compile a function that Python calls. It releases the GIL, so threads run it side by side."""
    if CACHE_FOLDER is None:
        return numba.njit(**_OPTIONS)(function)
    config: Any = numba.config
    theirs, config.CACHE_DIR = config.CACHE_DIR, str(CACHE_FOLDER)
    try:
        return numba.njit(cache=True, **_OPTIONS)(function)
    finally:
        config.CACHE_DIR = theirs


def inlined(function: Callable[..., Any]) -> Any:
    """Compile a function that only kernels call."""
    options: dict[str, Any] = {"forceinline": True, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return numba.njit(**options, **_OPTIONS)(function)
