"""Where a round's randomness comes from. Exact evaluation and the game each bring dice of their own."""

import math
import random
from collections.abc import Sequence

import numpy as np


class Dice:
    """Fair dice, which repeat for a seed."""

    def __init__(self, seed: int) -> None:
        self._random = random.Random(seed)

    def coin(self, chance: float) -> bool:
        return self._random.random() < chance

    def heads(self, coins: int, chance: float) -> int:
        """Count the coins that win, for 0 < chance < 1. It draws the gaps between them, which are fewer."""
        if coins == 1:
            return int(self.coin(chance))
        count = 0
        while (gap := math.log(1 - self._random.random()) / math.log1p(-chance)) < coins:
            count, coins = count + 1, coins - int(gap) - 1
        return count

    def pick(self, weights: Sequence[float]) -> int:
        """Draw a position, with a chance in proportion to its weight."""
        return self._random.choices(range(len(weights)), weights)[0]

    def below(self, count: int) -> int:
        """Draw a whole number from 0 up to `count`."""
        return self._random.randrange(count)

    def answer(self, round: int, item: str, p: float) -> bool:
        """Draw whether the buyer of this round accepts the item."""
        return self._random.random() < p

    def generator(self) -> np.random.Generator:
        """Return a source of real numbers, for the black boxes that need them."""
        return np.random.default_rng(self._random.getrandbits(64))
