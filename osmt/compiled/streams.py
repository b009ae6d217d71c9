"""Random streams for kernels: SplitMix64, whose whole state is one integer.

Run k gets its own streams from the key and k alone, so no result depends on how runs are shared
among threads. Arrivals have a stream to themselves, so every policy meets the same buyers.
"""

import numpy as np

from osmt.compiled.jit import inlined

ARRIVALS, CHOICES = 0, 1
# A seed gives unrelated keys for these purposes.
EVALUATION, PREPARATION = 0, 1

_GOLDEN = np.uint64(0x9E3779B97F4A7C15)


def stream_key(seed: int, *purpose: int) -> np.uint64:
    return np.random.SeedSequence(seed, spawn_key=purpose).generate_state(1, np.uint64)[0]


def new_streams() -> np.ndarray:
    return np.zeros(2, dtype=np.uint64)


@inlined
def _mix(z: np.uint64) -> np.uint64:
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return z ^ (z >> np.uint64(31))


@inlined
def start_streams(streams: np.ndarray, key: np.uint64, run: int) -> None:
    for stream in (ARRIVALS, CHOICES):
        streams[stream] = _mix(key + np.uint64(2 * run + stream) * _GOLDEN)


@inlined
def uniform(streams: np.ndarray, stream: int) -> float:
    """A draw from [0, 1)."""
    streams[stream] += _GOLDEN
    return float(np.int64(_mix(streams[stream]) >> np.uint64(11))) * 2.0**-53
