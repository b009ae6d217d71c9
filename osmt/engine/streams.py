"""Random streams for kernels: Wang Yi's wyrand, whose whole state is one integer.

Run k gets its own streams from the key and k alone, so no result depends on how runs are shared
among threads. Arrivals have a stream to themselves, so every policy meets the same buyers.
"""

import numpy as np

from osmt.engine.jit import compiled_as, inlined

ARRIVALS, CHOICES = 0, 1
# A seed gives unrelated keys for these purposes.
EVALUATION, PREPARATION = 0, 1

_STEP, _MASK = np.uint64(0xA0761D6478BD642F), np.uint64(0xE7037ED1A0B428DB)


def stream_key(seed: int, *purpose: int) -> np.uint64:
    """Derive the key of a family of streams from a seed. Each purpose gets an unrelated one."""
    return np.random.SeedSequence(seed, spawn_key=purpose).generate_state(1, np.uint64)[0]


def new_streams() -> np.ndarray:
    """Allocate the state of one run's two streams."""
    return np.zeros(2, dtype=np.uint64)


def folded_product(a: int, b: int) -> np.uint64:
    """Join the two halves of the 128-bit product a b by xor. compiler.py gives this to kernels."""
    high, low = divmod(a * b, 2**64)
    return np.uint64(high ^ low)


@inlined
def start_streams(streams: np.ndarray, key: np.uint64, run: int) -> None:
    """Set `streams` to the start of this run's."""
    for stream in (ARRIVALS, CHOICES):
        streams[stream] = key + np.uint64(2 * run + stream) * _STEP
        streams[stream] = random_bits(streams, stream)


def _next_bits(streams: np.ndarray, stream: int) -> np.uint64:
    """Do `random_bits` in compiled code, where integers wrap around by themselves."""
    streams[stream] += _STEP
    return folded_product(streams[stream], streams[stream] ^ _MASK)


@compiled_as(_next_bits)
def random_bits(streams: np.ndarray, stream: int) -> np.uint64:
    """Draw 64 random bits from one of a run's streams."""
    streams[stream] = state = (streams.item(stream) + int(_STEP)) % 2**64
    return folded_product(state, state ^ int(_MASK))


@inlined
def uniform(streams: np.ndarray, stream: int) -> float:
    """Draw a number from [0, 1)."""
    return float(np.int64(random_bits(streams, stream) >> np.uint64(11))) * 2.0**-53


class ManyStreams:
    """One stream of each of many runs, in NumPy."""

    def __init__(self, key: np.uint64, runs: np.ndarray, stream: int) -> None:
        self._state = key + (2 * runs + stream).astype(np.uint64) * _STEP
        self._state = self.bits()

    def bits(self, drawing: np.ndarray | bool = True) -> np.ndarray:
        """Draw 64 bits for each run. Only the runs that are `drawing` move on."""
        self._state = self._state + _STEP * drawing
        return _bits_of(self._state)

    def bits_ahead(self, count: int) -> np.ndarray:
        """Return, as [run, draw], what so many calls of `bits` would give."""
        return _bits_of(self._state[:, None] + _STEP * np.arange(1, count + 1, dtype=np.uint64))

    def uniform(self, drawing: np.ndarray | bool = True) -> np.ndarray:
        """Draw a number from [0, 1) for each run. Only the runs that are `drawing` move on."""
        return (self.bits(drawing) >> 11) * 2.0**-53


def _bits_of(a: np.ndarray) -> np.ndarray:
    """Turn states into random bits: `folded_product` on arrays, by halves of 32 bits."""
    b, half = a ^ _MASK, np.uint64(2**32 - 1)
    middle = (a >> 32) * (b & half) + ((a & half) * (b & half) >> 32)
    carried = (a & half) * (b >> 32) + (middle & half)
    return ((a >> 32) * (b >> 32) + (middle >> 32) + (carried >> 32)) ^ (a * b)
