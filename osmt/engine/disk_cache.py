"""Keeps compiled kernels on the disk, and removes those that have gone stale.

They lie in `<cache>/<installation>/<version>/`. The cache is OSMT_CACHE_DIR, or else the user's cache folder.
Each installation tidies only its own subfolder, and leaves a version alone while a process is using it.
"""

import atexit
import hashlib
import inspect
import os
import shutil
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any

import llvmlite
import llvmlite.binding as llvm
import numba
import numpy as np
import platformdirs
import psutil
from numba.core.caching import FunctionCache

from osmt.engine.jit import KERNEL_SOURCES, Function
from osmt.support.paths import PACKAGE

CACHE_ROOT = Path(os.environ.get("OSMT_CACHE_DIR") or platformdirs.user_cache_dir("osmt", appauthor=False))


def _digest(*facts: object) -> str:
    return hashlib.sha256(repr(facts).encode()).hexdigest()[:16]


def _installation() -> str:
    """Name this copy of osmt, in this Python, on this kind of processor."""
    config: Any = numba.config
    return _digest(str(PACKAGE), sys.prefix, llvm.get_host_cpu_name(), config.CPU_NAME, config.CPU_FEATURES)


def _version() -> str:
    """Name all that an edit or an upgrade can change in compiled code.

    Numba itself notices an edit only in a kernel's own file, and not in one that the kernel calls.
    """
    return _digest(KERNEL_SOURCES, sys.version, numba.__version__, llvmlite.__version__, np.__version__)


def _open_folder() -> Path | None:
    """Make this version's folder and sign in as its user. Return None if there is nowhere to write."""
    folder = CACHE_ROOT / _installation() / _version()
    signature = folder / f"{os.getpid()}.user"
    try:
        CACHE_ROOT.mkdir(mode=0o700, parents=True, exist_ok=True)
        if hasattr(os, "getuid") and CACHE_ROOT.stat().st_uid != os.getuid():
            return None  # the cache is code that gets run, so another user's folder will not do
        folder.mkdir(parents=True, exist_ok=True)
        signature.touch()
    except OSError:
        return None
    atexit.register(signature.unlink, missing_ok=True)
    with suppress(OSError):
        _remove_unused_versions(folder.parent)
    return folder


def _remove_unused_versions(installation: Path) -> None:
    """Delete each version in which no running process has signed in."""
    for version in installation.iterdir():
        for signature in version.glob("*.user"):
            if not psutil.pid_exists(int(signature.stem)):
                signature.unlink(missing_ok=True)
        if not any(version.glob("*.user")):
            shutil.rmtree(version, ignore_errors=True)


CACHE_FOLDER = _open_folder()


class _KernelCache(FunctionCache):
    """Numba's cache of one kernel, in which a damaged or unwritable file only means compiling again."""

    def __init__(self, function: Function) -> None:
        super().__init__(function)
        # Numba goes by the time of the source file, so merely touching that would compile it again.
        index: Any = self._cache_file
        index._source_stamp = _digest(Path(inspect.getfile(function)).read_bytes())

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


def keep_on_disk(dispatcher: Any, function: Function) -> None:
    """Make Numba's dispatcher for a function save its code in our folder, and load it from there."""
    if CACHE_FOLDER is None:
        return
    config: Any = numba.config
    usual_folder = config.CACHE_DIR
    config.CACHE_DIR = str(CACHE_FOLDER)
    with suppress(OSError, RuntimeError):  # Numba found nowhere to write
        dispatcher._cache = _KernelCache(function)
    config.CACHE_DIR = usual_folder


def is_marked(name: str) -> bool:
    """Say whether any process has marked this kernel as compiled."""
    return CACHE_FOLDER is not None and (CACHE_FOLDER / f"{name}.ready").exists()


def mark(name: str) -> None:
    """Tell every process that this kernel has been compiled."""
    if CACHE_FOLDER is not None:
        with suppress(OSError):
            (CACHE_FOLDER / f"{name}.ready").touch()
