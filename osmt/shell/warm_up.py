"""Load the libraries and the kernels once, in the background."""

import importlib
import threading
from concurrent.futures import Future
from contextlib import suppress

from osmt.engine.disk_cache import CACHE_FOLDER
from osmt.evaluation.simulate import simulate
from osmt.formats.samples import DEFAULT, sample
from osmt.model.generators import generate
from osmt.support import process, progress

_MARK = CACHE_FOLDER and CACHE_FOLDER / "ready"
_lock = threading.Lock()
_stages: list[Future[None]] = []


def start() -> list[Future[None]]:
    with _lock:
        if not _stages:
            _stages.append(progress.in_background(_load_libraries))
            _stages.append(progress.in_background(_load_kernels))
            progress.in_background(_compile_the_rest)
    return _stages


def must_compile() -> bool:
    """Whether a visitor who needs the simulator now is in for a long wait."""
    return not (_MARK and _MARK.exists()) and not (_stages and _stages[-1].done())


def wait_for_libraries() -> None:
    """Threads that import the same packages at once can be handed a half-made module."""
    progress.wait_for(start()[0], "Preparing: loading the solver")


def wait_for_simulator() -> None:
    label = "Preparing: loading the simulator"
    if must_compile():
        label = "Preparing: the simulator is being compiled, which takes about 20 seconds"
        label += " and happens only once" if _MARK else ""
        progress.report(label)  # before the compiler takes the processor
    progress.wait_for(start()[1], label)


def _load_libraries() -> None:
    for name in ("cvxpy", "scipy.integrate"):
        importlib.import_module(name)


def _load_kernels() -> None:
    try:
        _stages[0].result()
        for exact in (False, True):
            simulate(sample(DEFAULT), "attn3", runs=2, exact=exact, population=None if exact else 2)
        simulate(sample(DEFAULT), "greedy", exact=True)  # the home page's run
    finally:
        process.finish_loading()


def _compile_the_rest() -> None:
    """A first start compiles the rarer kernels too, so that no later click stalls."""
    _stages[1].result()
    if _MARK and not _MARK.exists():
        for policy in ("priced", "sequence-lp", "optimal"):
            simulate(sample(DEFAULT), policy, exact=True)
        simulate(sample("two-sided"), "plain", exact=True)
        simulate(sample(DEFAULT), "attn2-repaired", runs=2)
        simulate(generate("uniform", items=14, types=4), "priced", runs=2)
        with suppress(OSError):
            _MARK.touch()
