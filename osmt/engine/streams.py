"""Random streams for kernels: Wang Yi's wyrand, whose whole state is one integer.

Run k gets its own streams from the key and k alone, so no result depends on how runs are shared
among threads. Arrivals have a stream to themselves, so every policy meets the same buyers.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import extending, types

from osmt.engine.jit import compiled_as, inlined

ARRIVALS, CHOICES = 0, 1
# A seed gives unrelated keys for these purposes.
EVALUATION, PREPARATION = 0, 1

_STEP, _MASK = np.uint64(0xA0761D6478BD642F), np.uint64(0xE7037ED1A0B428DB)


def stream_key(seed: int, *purpose: int) -> np.uint64:
    return np.random.SeedSequence(seed, spawn_key=purpose).generate_state(1, np.uint64)[0]


def new_streams() -> np.ndarray:
    return np.zeros(2, dtype=np.uint64)


@extending.intrinsic
def _folded_product(typing_context: Any, a: Any, b: Any) -> Any:
    """The two halves of the 128-bit product a b, joined by xor. Numba has no integer that wide."""

    def build(context: Any, builder: Any, signature: Any, factors: Any) -> Any:
        wide, narrow = ir.IntType(128), ir.IntType(64)
        product = builder.mul(*(builder.zext(factor, wide) for factor in factors))
        return builder.trunc(builder.xor(product, builder.lshr(product, wide(64))), narrow)

    return types.uint64(types.uint64, types.uint64), build


@inlined
def start_streams(streams: np.ndarray, key: np.uint64, run: int) -> None:
    for stream in (ARRIVALS, CHOICES):
        streams[stream] = key + np.uint64(2 * run + stream) * _STEP
        streams[stream] = random_bits(streams, stream)


def _next_bits(streams: np.ndarray, stream: int) -> np.uint64:
    streams[stream] += _STEP
    return _folded_product(streams[stream], streams[stream] ^ _MASK)  # type: ignore[call-arg]


@compiled_as(_next_bits)
def random_bits(streams: np.ndarray, stream: int) -> np.uint64:
    streams[stream] = state = (streams.item(stream) + int(_STEP)) % 2**64
    high, low = divmod(state * (state ^ int(_MASK)), 2**64)
    return np.uint64(high ^ low)


@inlined
def uniform(streams: np.ndarray, stream: int) -> float:
    """A draw from [0, 1)."""
    return float(np.int64(random_bits(streams, stream) >> np.uint64(11))) * 2.0**-53


class ManyStreams:
    """One stream of each of the first runs, in NumPy."""

    def __init__(self, key: np.uint64, runs: int, stream: int) -> None:
        self._state = key + (2 * np.arange(runs) + stream).astype(np.uint64) * _STEP
        self._state = self.bits()

    def bits(self, drawing: np.ndarray | bool = True) -> np.ndarray:
        """Only the runs that are `drawing` move on."""
        self._state = a = self._state + _STEP * drawing
        b, half = a ^ _MASK, np.uint64(2**32 - 1)
        middle = (a >> 32) * (b & half) + ((a & half) * (b & half) >> 32)
        carried = (a & half) * (b >> 32) + (middle & half)
        return ((a >> 32) * (b >> 32) + (middle >> 32) + (carried >> 32)) ^ (a * b)

    def uniform(self, drawing: np.ndarray | bool = True) -> np.ndarray:
        return (self.bits(drawing) >> 11) * 2.0**-53
