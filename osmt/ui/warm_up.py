"""Load the solver and the kernels once, in the background, while the first page is on its way."""

import threading
from concurrent.futures import Future

from osmt import progress
from osmt.compiled.jit import CACHE_FOLDER
from osmt.samples import DEFAULT, sample
from osmt.simulation.simulate import simulate

_lock = threading.Lock()
_loading: Future[None] | None = None
_MARK = CACHE_FOLDER and CACHE_FOLDER / "ready"


def start() -> Future[None]:
    global _loading
    with _lock:
        _loading = _loading or progress.in_background(_load)
    return _loading


def wait() -> None:
    """Return once the round loop can run."""
    loading = start()
    if _MARK and _MARK.exists():
        label = "Starting the simulator"
    else:
        label = "Preparing: the simulator is being compiled, which takes about 20 seconds"
        label += " and happens only once" if _MARK else ""
    progress.wait_for(loading, label)


def _load() -> None:
    for exact in (False, True):
        simulate(sample(DEFAULT), "attn3", runs=2, exact=exact)
    if _MARK and not _MARK.exists():
        # A first start compiles the rarer kernels too, so that no later click stalls.
        for policy in ("priced", "sequence-lp", "optimal"):
            simulate(sample(DEFAULT), policy, exact=True)
        _MARK.touch()
