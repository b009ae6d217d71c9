"""How compiled code asks a user's black box, written in Python, for an order or for reach chances."""

import ctypes
import hashlib
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from numbers import Integral
from typing import Any

import numpy as np
from cachetools import LRUCache

from osmt.blackbox.base import BlackBox, Star
from osmt.blackbox.kernels import ASK_ORDER, Scratch
from osmt.support.errors import InstanceError, quoted

_Callback = ctypes.CFUNCTYPE(ctypes.c_int64, ctypes.c_int64, ctypes.c_int64, ctypes.c_int64, ctypes.c_double)
# Kernels always take a callback. The built-in boxes never call theirs.
UNUSED = _Callback(lambda *_: 0)
REACH_SAMPLES = 2_000


@contextmanager
def blaming(box: object, method: str) -> Iterator[None]:
    """Turn a failure in the user's code into a message that says where it happened."""
    try:
        yield
    except InstanceError:
        raise
    except Exception as error:
        name = type(box).__name__
        raise InstanceError(
            f"The black box {name} failed in {method}(): {type(error).__name__}: {error}"
        ) from error


def checked_order(box: BlackBox, star: Star, rng: np.random.Generator) -> list[int]:
    with blaming(box, "order"):
        order = list(box.order(star, rng))
    in_star = all(isinstance(i, Integral) and 0 <= i < len(star.g) for i in order)
    if not in_star or len(set(order)) < len(order) or len(order) > star.patience:
        raise InstanceError(
            f"The black box {type(box).__name__} returned the order {quoted(order)}. On this star an order "
            f"has at most {star.patience} positions from 0 to {len(star.g) - 1}, and none twice."
        )
    return order


def exact_reach(box: BlackBox, star: Star) -> np.ndarray | None:
    with blaming(box, "reach"):
        answer = box.reach(star)
        if answer is None:
            return None
        reach = np.asarray(answer, dtype=float)
        if reach.shape != star.g.shape or not ((reach >= 0) & (reach <= 1 + 1e-9)).all():
            raise ValueError("it must return one probability for each edge")
    return reach


def sampled_reach(
    box: BlackBox, star: Star, samples: int, rng: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    """Each edge's mean chance of being reached over sampled orders, and its standard error."""
    p = star.p.tolist()
    chances = np.zeros((samples, len(p)))
    for row in chances:
        still_here = 1.0
        for i in checked_order(box, star, rng):
            row[i] = still_here
            still_here *= 1 - p[i]
    return chances.mean(axis=0), chances.std(axis=0) / np.sqrt(samples)


class Questioner:
    """Answers kernels' questions about one box on one graph, and works out each safe star's reach once."""

    def __init__(self, box: BlackBox, g: np.ndarray, p: np.ndarray, patience: np.ndarray) -> None:
        self._box, self._g, self._p, self._patience = box, g, p, patience
        self._reaches: LRUCache[bytes, np.ndarray] = LRUCache(100_000)
        self._lock = threading.Lock()

    @contextmanager
    def answering(self, scratch: Scratch, heartbeat: Callable[[], None]) -> Iterator[Any]:
        """A callback that reads the star from `scratch` and writes its answer there."""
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
        key = hashlib.sha256(star.g.tobytes() + star.p.tobytes() + str(star.patience).encode()).digest()
        with self._lock:
            reach = self._reaches.get(key)
            if reach is None:
                reach = exact_reach(self._box, star)
            if reach is None:
                # Seeded by the star, so the estimate does not depend on which run met it first.
                rng = np.random.default_rng(int.from_bytes(key))
                reach = sampled_reach(self._box, star, REACH_SAMPLES, rng)[0]
            self._reaches[key] = reach
        return reach
