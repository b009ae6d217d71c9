"""Load the libraries, and then the compiled engine, once and in the background."""

import importlib
import threading
from concurrent.futures import Future

from threadpoolctl import threadpool_limits

from osmt.support import progress

_lock = threading.Lock()
_loading: list[Future[None]] = []


def start() -> Future[None]:
    """Start loading, unless that has begun, and return the future of its end."""
    with _lock:
        if not _loading:
            _loading.append(progress.in_background(_load))
    return _loading[0]


def wait_for_libraries() -> None:
    """Wait until the libraries are loaded.

    Threads that import the same packages at once can be handed a half-made module.
    """
    progress.wait_for(start(), "Preparing: loading the solver")


def _load() -> None:
    for name in ("cvxpy", "scipy.integrate"):
        importlib.import_module(name)
    from osmt.evaluation import kernels  # and Numba with it

    threadpool_limits(1, "blas")  # its idle threads spin, on the cores that other visitors need
    kernels.load_in_background()
