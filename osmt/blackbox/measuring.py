"""What is known of a box's reach on one star: all of it, or a sample that can grow."""

from collections import Counter

import numpy as np

from osmt.blackbox.asking import exact_reach, sampled_orders, summary_of
from osmt.blackbox.base import BlackBox, Star

_FALSE_ALARMS = 1e-6
_ROUNDING = 1e-9


class Measured:
    """A box's `reach` on a star, with its `stderr`. It is exact where `samples` is 0."""

    def __init__(self, box: BlackBox, star: Star, samples: int, rng: np.random.Generator) -> None:
        self.star, self.samples, self._orders = star, 0, Counter[tuple[int, ...]]()
        if (reach := exact_reach(box, star)) is None:
            self.sample(box, samples, rng)
        else:
            self.reach, self.stderr = reach, np.zeros(len(reach))

    def sample(self, box: BlackBox, samples: int, rng: np.random.Generator) -> None:
        """Draw so many more orders, and update the estimate."""
        self._orders += sampled_orders(box, self.star, samples, rng)
        self.samples += samples
        self.reach, self.stderr = summary_of(self._orders, self.star)

    @property
    def widest_stderr(self) -> np.ndarray:
        """The largest error for an edge reached with chance g at most. A rare one's own is too small."""
        return np.sqrt(np.minimum(self.star.g, 0.25) / self.samples) if self.samples else self.stderr

    def differs_from(self, bound: np.ndarray) -> np.ndarray:
        """Say for each edge whether its true reach is surely on the side of the bound where it was found.

        By Hoeffding's inequality, a mean of n numbers in [0, 1] strays as far as m from its expectation b
        with chance at most exp(−n KL(m, b)). Unlike a standard error, that holds for rare events too.
        """
        is_apart = np.abs(self.reach - bound) > _ROUNDING
        if not self.samples:
            return is_apart
        m, b = (np.clip(x, _ROUNDING, 1 - _ROUNDING) for x in (self.reach, bound))
        divergence = m * np.log(m / b) + (1 - m) * np.log((1 - m) / (1 - b))
        return is_apart & (self.samples * divergence > -np.log(_FALSE_ALARMS))

    def is_below(self, bound: np.ndarray) -> np.ndarray:
        """Say for each edge whether its reach is surely below the bound."""
        return (self.reach < bound) & self.differs_from(bound)

    def is_above(self, bound: np.ndarray) -> np.ndarray:
        """Say for each edge whether its reach is surely above the bound."""
        return (self.reach > bound) & self.differs_from(bound)
