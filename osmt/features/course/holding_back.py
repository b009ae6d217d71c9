"""What happens when one edge alone is attenuated, for every setting of a slider. All values are exact.

The policy follows the LP's plan through the uniform box. When it reaches the held edge, the probe is
real with the slider's chance, and otherwise a pretend one, which leaves every other edge's reach as it was.
"""

from itertools import combinations
from typing import NamedTuple

import numpy as np

from osmt.blackbox.base import Star
from osmt.blackbox.boxes import UniformBox
from osmt.model.lp import Solution

REAL_CHANCES = np.linspace(0, 1, 101)


class HeldBack(NamedTuple):
    """The result of holding one edge back. Each array has a last axis over REAL_CHANCES."""

    probes: np.ndarray  # per edge: real probes in a run
    ratio: np.ndarray


def reach_chances(solution: Solution, safe: frozenset[int]) -> np.ndarray:
    """Return each edge's chance of being reached, once its buyer has come and these items are safe."""
    a, reach = solution.instance.arrays, np.zeros(len(solution.g))
    for v, patience in enumerate(a.patience):
        star = np.flatnonzero((a.type == v) & (solution.g > 0) & np.isin(a.item, list(safe)))
        if len(star):
            reach[star] = UniformBox().reach(Star(solution.g[star], a.p[star], int(min(patience, len(star)))))
    return reach


def hold_back(solution: Solution, edge: int) -> HeldBack:
    """Find the probes and the ratio, by carrying the chance of each safe set through the rounds.

    The instance must be one-sided, with a few items.
    """
    instance, a = solution.instance, solution.instance.arrays
    items = range(len(instance.offline))
    # Smallest first, so that what a sale moves to a smaller set is not played again in the same round.
    safe_sets = [frozenset(some) for size in range(len(items) + 1) for some in combinations(items, size)]
    real = np.ones((len(a.p), len(REAL_CHANCES)))
    real[edge] = REAL_CHANCES
    comes = a.rate[a.type] / instance.rounds
    probed = {safe: (comes * reach_chances(solution, safe))[:, None] * real for safe in safe_sets}

    chance = {safe: np.full(len(REAL_CHANCES), float(len(safe) == len(items))) for safe in safe_sets}
    probes = np.zeros_like(real)
    for _ in range(instance.rounds):
        for safe in safe_sets:
            now = chance[safe] * probed[safe]
            probes += now
            for u in safe:
                sold = (a.p * (a.item == u)) @ now
                chance[safe] -= sold
                chance[safe - {u}] += sold
    return HeldBack(probes, solution.share((a.w * a.p) @ probes))
