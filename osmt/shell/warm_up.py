"""Load the libraries, and then the compiled engine, once and in the background."""

import importlib
import threading
from concurrent.futures import Future

from osmt.support import process, progress

_lock = threading.Lock()
_loading: list[Future[None]] = []


def start() -> Future[None]:
    with _lock:
        if not _loading:
            _loading.append(progress.in_background(_load))
    return _loading[0]


def wait_for_libraries() -> None:
    """Threads that import the same packages at once can be handed a half-made module."""
    progress.wait_for(start(), "Preparing: loading the solver")


def _load() -> None:
    for name in ("cvxpy", "scipy.integrate"):
        importlib.import_module(name)
    from osmt.evaluation import kernels  # and Numba with it

    process.finish_loading()
    kernels.load_in_background()
