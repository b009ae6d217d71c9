"""Asking a user's black box for an order or for reach chances, and checking what it answers."""

import hashlib
from collections.abc import Iterator
from contextlib import contextmanager
from numbers import Integral

import numpy as np

from osmt.blackbox.base import BlackBox, Star
from osmt.support.errors import InstanceError, quoted
from osmt.support.user_code import described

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
        raise InstanceError(f"The black box {name} failed in {method}(): {described(error)}") from error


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


def has_exact_reach(box: BlackBox) -> bool:
    return exact_reach(box, Star(np.ones(1), np.ones(1), 1)) is not None


def fingerprint(star: Star) -> bytes:
    return hashlib.sha256(star.g.tobytes() + star.p.tobytes() + str(star.patience).encode()).digest()


def best_known_reach(box: BlackBox, star: Star) -> np.ndarray:
    reach = exact_reach(box, star)
    if reach is not None:
        return reach
    # Seeded by the star, so the estimate does not depend on which run met it first.
    return sampled_reach(box, star, REACH_SAMPLES, np.random.default_rng(int.from_bytes(fingerprint(star))))[
        0
    ]
