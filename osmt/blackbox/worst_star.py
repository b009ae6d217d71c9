"""The search for the star on which a box does worst.

Random stars miss the corners, where bounds are tight. So it starts from both, and walks downhill.
"""

from collections.abc import Callable
from functools import cache, partial
from itertools import islice
from typing import NamedTuple

import numpy as np

from osmt.blackbox import stars
from osmt.blackbox.asking import fingerprint, has_exact_reach
from osmt.blackbox.base import BlackBox, Star
from osmt.blackbox.measuring import Measured
from osmt.support import progress

_FINAL_SAMPLES = 50_000  # for an edge with g = 1; a smaller one needs more
_SAMPLES, _LEADING_SAMPLES = 200, 3_200  # for a star that is new, and one that stays in the lead
_TINY = 1e-100  # for a scale of 0
_WALKS, _STEPS = 3, 60
_LEAST_G, _LEAST_SAMPLED_G = 0.01, 0.05


class Goal(NamedTuple):
    """What a search looks for: the least reach ÷ `scale`, or with a `sign` of −1 the greatest."""

    scale: Callable[[Star], np.ndarray]
    sign: int = 1
    is_claim: bool = True  # then all that matters is whether it passes 1; otherwise its value is wanted


class Worst(NamedTuple):
    """The edge and star that did worst for a goal."""

    measured: Measured
    edge: int
    scale: np.ndarray  # the goal's, on this star

    @property
    def share(self) -> float:
        """The edge's reach, over the goal's scale."""
        return float(self.measured.reach[self.edge] / self.scale[self.edge])

    @property
    def stderr(self) -> float:
        return float(self.measured.stderr[self.edge] / self.scale[self.edge])


def worse_of(worst: Worst, other: Measured, goal: Goal) -> Worst:
    """Return the other star's worst edge if it is worse beyond doubt, and otherwise `worst`."""
    scale = np.maximum(goal.scale(other.star), _TINY)
    scores = (goal.sign * other.reach + 3 * other.widest_stderr) / scale
    return Worst(other, int(scores.argmin()), scale) if scores.min() < goal.sign * worst.share else worst


def random_stars(count: int, seed: int = 0) -> list[Star]:
    return list(islice(stars.random_stars(np.random.default_rng(seed)), count))


class Search:
    """A search on one box. It starts by measuring the corners, and `count` random stars."""

    def __init__(self, box: BlackBox, count: int, seed: int) -> None:
        self._box, self._rng = box, np.random.default_rng([seed, 1])
        self._least_g = _LEAST_G if has_exact_reach(box) else _LEAST_SAMPLED_G
        self.tried: dict[bytes, Measured] = {}
        starts = [*stars.corners(self._least_g), *random_stars(count, seed)]
        for done, star in enumerate(starts):
            with progress.part("Trying stars", done, len(starts)):
                self._measure(star)

    def worst(self, goal: Goal, label: str) -> Worst:
        """Walk downhill from the worst stars so far, and return the worst that is found.

        A sampled winner is measured again on fresh draws, since it was chosen partly for its bad luck.
        """
        scale = cache(lambda measured: np.maximum(goal.scale(measured.star), _TINY))

        def scores(measured: Measured, doubt: float = 1) -> np.ndarray:
            return ((goal.sign * measured.reach + doubt * measured.stderr) / scale(measured)).round(10)

        effort = 1 if goal.is_claim else 3
        with progress.part(label, 0, 1):
            # At first, a star that may be the worst gets the benefit of the doubt.
            hopeful = partial(scores, doubt=0 if goal.is_claim else -1)
            leaders = self._pick_leaders([*self.tried.values()], _WALKS, hopeful, _LEADING_SAMPLES)
        for step in range(effort * _STEPS):
            with progress.part(label, step, effort * _STEPS):
                leader = leaders[step % _WALKS]
                star = stars.neighbour(leader.star, int(scores(leader).argmin()), self._least_g, self._rng)
                pair = [self._measure(star), leader]  # the new one first, so that a tie crosses a plateau
                [leaders[step % _WALKS]] = self._pick_leaders(pair, 1, scores, _LEADING_SAMPLES)
        with progress.part(label, 1, 1):
            # Of stars that are equally bad, the one that can be measured best will prove the most.
            cautious = partial(scores, doubt=3)
            [winner] = self._pick_leaders([*self.tried.values()], 1, cautious, effort * _LEADING_SAMPLES)
            edge = int(cautious(winner).argmin())
            samples = min(round(_FINAL_SAMPLES / winner.star.g[edge]), 4 * _FINAL_SAMPLES)
            if goal.is_claim and scores(winner)[edge] >= goal.sign:  # there is nothing to prove
                samples = _LEADING_SAMPLES
            return Worst(Measured(self._box, winner.star, samples, self._rng), edge, scale(winner))

    def _measure(self, star: Star) -> Measured:
        if (key := fingerprint(star)) not in self.tried:
            self.tried[key] = Measured(self._box, star, _SAMPLES, self._rng)
        return self.tried[key]

    def _pick_leaders(
        self, field: list[Measured], count: int, scores: Callable[[Measured], np.ndarray], most: int
    ) -> list[Measured]:
        """Return the `count` lowest scorers. Those that lead are sampled until it is more than luck."""
        while True:
            best = sorted(field, key=lambda measured: scores(measured).min())[:count]
            if not (unsure := [measured for measured in best if 0 < measured.samples < most]):
                return best
            for measured in unsure:
                measured.sample(self._box, measured.samples, self._rng)
