"""Asking a user's black box for an order or for reach chances, and checking what it answers."""

import hashlib
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from numbers import Integral

import numpy as np

from osmt.blackbox.base import BlackBox, Star, label_of
from osmt.blackbox.boxes import UniformBox, WeightedBox
from osmt.support import progress
from osmt.support.errors import InstanceError, quoted
from osmt.workers.user_code import described

REACH_SAMPLES = 2_000
_BATCH = 200


@contextmanager
def blaming(box: BlackBox, method: str) -> Iterator[None]:
    """Turn a failure in the user's code into a message that says where it happened."""
    try:
        yield
    except InstanceError:
        raise
    except (Exception, SystemExit) as error:
        name = label_of(box)
        raise InstanceError(f"The black box {name} failed in {method}(): {described(error)}") from error


def checked_order(box: BlackBox, star: Star, rng: np.random.Generator) -> list[int]:
    """Draw an order from a box, and refuse one that the star does not allow."""
    with blaming(box, "order"):
        order = list(box.order(star, rng))
    _require_order(box, star, order)
    return order


def _require_order(box: BlackBox, star: Star, order: list[int]) -> None:
    in_star = all(isinstance(i, Integral) and 0 <= i < len(star.g) for i in order)
    if not in_star or len(set(order)) < len(order) or len(order) > star.patience:
        raise InstanceError(
            f"The black box {label_of(box)} returned the order {quoted(order)}. On this star an order "
            f"has at most {star.patience} positions from 0 to {len(star.g) - 1}, and none twice."
        )


def exact_reach(box: BlackBox, star: Star) -> np.ndarray | None:
    """Ask a box for each edge's chance of being reached. Return None if it has no formula."""
    with blaming(box, "reach"):
        answer = box.reach(star)
        if answer is None:
            return None
        reach = np.asarray(answer, dtype=float)
        if reach.shape != star.g.shape or not ((reach >= 0) & (reach <= 1 + 1e-9)).all():
            raise ValueError("it must return one probability for each edge")
    return reach


def sampled_orders(
    box: BlackBox, star: Star, samples: int, rng: np.random.Generator
) -> Counter[tuple[int, ...]]:
    """Draw so many orders from a box, and count how often each came."""
    orders = Counter[tuple[int, ...]]()
    for done in range(0, samples, _BATCH):
        progress.report("Sampling the black box", done / samples)
        with blaming(box, "order"):
            orders.update(tuple(box.order(star, rng)) for _ in range(min(_BATCH, samples - done)))
    for order in orders:
        _require_order(box, star, list(order))
    return orders


def summary_of(orders: Counter[tuple[int, ...]], star: Star) -> tuple[np.ndarray, np.ndarray]:
    """Return each edge's mean chance of being reached over these orders, and its standard error."""
    p, chances = star.p.tolist(), np.zeros((len(orders), len(star.p)))
    for row, order in zip(chances, orders, strict=True):
        still_here = 1.0
        for i in order:
            row[int(i)] = still_here
            still_here *= 1 - p[i]
    weights = np.array([*orders.values()]) / orders.total()
    mean = weights @ chances
    return mean, np.sqrt(weights @ (chances - mean) ** 2 / orders.total())


def has_exact_reach(box: BlackBox) -> bool:
    """Say whether a box has a formula for reach. Pages ask often, so only a user's box is tried."""
    is_ours = type(box) in (UniformBox, WeightedBox)
    return is_ours or exact_reach(box, Star(np.ones(1), np.ones(1), 1)) is not None


def fingerprint(star: Star) -> bytes:
    """Return a key that tells stars apart, for caches."""
    return hashlib.sha256(star.g.tobytes() + star.p.tobytes() + str(star.patience).encode()).digest()


def best_known_reach(box: BlackBox, star: Star) -> np.ndarray:
    """Return each edge's chance of being reached: exact if the box has a formula, or else sampled."""
    reach = exact_reach(box, star)
    if reach is not None:
        return reach
    # Seeded by the star, so the estimate does not depend on which run met it first.
    rng = np.random.default_rng(int.from_bytes(fingerprint(star)))
    return summary_of(sampled_orders(box, star, REACH_SAMPLES, rng), star)[0]
