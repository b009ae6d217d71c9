"""The folder where compiled code is kept."""

import hashlib
import os
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import llvmlite
import llvmlite.binding as llvm
import numba
import numpy as np
from numba.core.caching import FunctionCache

from osmt.support.paths import PACKAGE


def _candidate_folders() -> Iterator[Path]:
    if chosen := os.environ.get("OSMT_CACHE_DIR"):
        yield Path(chosen)
    with suppress(RuntimeError):  # there may be no home at all
        yield Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "osmt"
    with suppress(OSError):
        yield Path(tempfile.gettempdir()) / f"osmt-{os.getuid() if hasattr(os, 'getuid') else 'cache'}"


def _version() -> str:
    """Changes with all that compiled code depends on, so that a mark in its folder can say it is all there.

    Numba itself notices an edit only in a kernel's own file, and not in one that the kernel calls.
    """
    sources = sorted([*PACKAGE.glob("engine/*.py"), *PACKAGE.glob("planning/*.py")])
    files = [(str(path), path.stat().st_mtime_ns, path.read_bytes()) for path in sources]
    processor = llvm.get_host_cpu_name(), numba.config.CPU_NAME, numba.config.CPU_FEATURES  # type: ignore[attr-defined]
    tools = sys.version, numba.__version__, llvmlite.__version__, np.__version__
    return hashlib.sha256(repr((files, processor, tools)).encode()).hexdigest()[:16]


def _cache_folder() -> Path | None:
    version = _version()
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


class _ForgivingCache(FunctionCache):
    """A file that is damaged, or cannot be written, only means compiling again."""

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            return super().load_overload(signature, context)
        except Exception:  # a damaged pickle can raise nearly anything
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(Exception):
            super().save_overload(signature, compiled)


def keep_on_disk(compiled: Any, function: Callable[..., Any]) -> None:
    config: Any = numba.config
    if CACHE_FOLDER is not None:
        theirs, config.CACHE_DIR = config.CACHE_DIR, str(CACHE_FOLDER)
        with suppress(OSError, RuntimeError):  # Numba found nowhere to write
            compiled._cache = _ForgivingCache(function)
        config.CACHE_DIR = theirs


def is_marked(name: str) -> bool:
    return CACHE_FOLDER is not None and (CACHE_FOLDER / f"{name}.ready").exists()


def mark(name: str) -> None:
    """Tell every process that this has been compiled."""
    if CACHE_FOLDER is not None:
        with suppress(OSError):
            (CACHE_FOLDER / f"{name}.ready").touch()
