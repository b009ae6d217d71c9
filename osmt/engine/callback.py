"""How compiled code asks a user's black box, written in Python, for an order or for reach chances."""

import ctypes
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from cachetools import LRUCache

from osmt.blackbox.asking import best_known_reach, checked_order, fingerprint
from osmt.blackbox.base import BlackBox, Star
from osmt.engine.boxes import ASK_ORDER, Scratch

_Callback = ctypes.CFUNCTYPE(ctypes.c_int64, ctypes.c_int64, ctypes.c_int64, ctypes.c_int64, ctypes.c_double)
# Kernels always take a callback. The built-in boxes never call theirs.
UNUSED = _Callback(lambda *_: 0)


class Questioner:
    """Answers kernels' questions about one box on one graph, and works out each safe star's reach once."""

    def __init__(self, box: BlackBox, g: np.ndarray, p: np.ndarray, patience: np.ndarray) -> None:
        self._box, self._g, self._p, self._patience = box, g, p, patience
        self._reaches: LRUCache[bytes, np.ndarray] = LRUCache(100_000)
        self._lock = threading.Lock()

    @contextmanager
    def answering(self, scratch: Scratch, heartbeat: Callable[[], None]) -> Iterator[Any]:
        """Yield a callback that reads the star from `scratch` and writes its answer there.

        It calls `heartbeat` at each question, so that a long job can report progress or be stopped.
        """
        failures: list[BaseException] = []

        def answer(question: int, v: int, size: int, draw: float) -> int:
            if failures or size == 0:
                return 0
            # An exception cannot cross compiled code, so it waits until the kernel has returned.
            try:
                heartbeat()
                edges = scratch.star[:size]
                star = Star(self._g[edges], self._p[edges], int(self._patience[v]))
                if question == ASK_ORDER:
                    order = checked_order(self._box, star, np.random.default_rng(int(draw * 2**53)))
                    scratch.order[: len(order)] = edges[order]
                    return len(order)
                scratch.reach[edges] = self._reach(star)
            except BaseException as failure:
                failures.append(failure)
            return 0

        yield _Callback(answer)
        if failures:
            raise failures[0]

    def _reach(self, star: Star) -> np.ndarray:
        key = fingerprint(star)
        with self._lock:
            if key not in self._reaches:
                self._reaches[key] = best_known_reach(self._box, star)
            return self._reaches[key]
