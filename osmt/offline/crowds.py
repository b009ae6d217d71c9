"""Every crowd that can stand before the offline seller: how many buyers there are of each kind."""

import math
from collections.abc import Sequence

import numpy as np

from osmt.offline.problem import Problem

_TOO_MANY = 1e12


def count_crowds(problem: Problem, kinds: Sequence[int]) -> float:
    """Count the crowds, where each type's buyers fall into so many kinds. Far too many count as infinite."""
    from scipy.special import comb

    by_size = np.ones(1)
    for most, count in zip(problem.most, kinds, strict=True):
        sizes = np.arange(most + 1)
        by_size = np.convolve(by_size, comb(sizes + count - 1.0, sizes))[: problem.rounds + 1]
        if not by_size.sum() < _TOO_MANY:
            return math.inf
    return float(by_size.sum())


def listing_steps(problem: Problem, crowds: float, kinds: int) -> float:
    """Count the steps to list the crowds, and to find the chance that each is the one that comes."""
    later_rounds = int(problem.lengths.sum() - problem.lengths.max())
    fresh = count_crowds(problem, [1] * len(problem.stars))
    return crowds * kinds * (2 + kinds / 20) + (later_rounds + 4) * len(problem.stars) * (fresh / 2 + 500)


class Crowds:
    """Every crowd, as `counts[crowd, kind]`. The first kinds are the types: buyers who have had no offer."""

    def __init__(self, problem: Problem, type_of: Sequence[int]) -> None:
        self._problem = problem
        counts = np.zeros((1, len(type_of)), dtype=np.int16)
        # A crowd is found by the sum of its buyers' keys. These are random, so that the sums differ.
        self._key = np.random.default_rng(0).integers(2**64, size=len(type_of), dtype=np.uint64)
        keys, size = np.zeros(1, dtype=np.uint64), np.zeros(1, dtype=int)
        for kind, v in enumerate(type_of):
            of_type = counts[:, np.equal(type_of, v)].sum(axis=1)
            choices = np.minimum(problem.rounds - size, problem.most[v] - of_type) + 1
            parent = np.repeat(np.arange(len(counts)), choices)
            counts, keys, size = counts[parent], keys[parent], size[parent]
            added = np.arange(len(counts)) - (np.cumsum(choices) - choices)[parent]
            counts[:, kind] = added
            keys, size = keys + added.astype(np.uint64) * self._key[kind], size + added
        order = np.argsort(keys)
        self.counts, self._keys = counts[order], keys[order]
        assert np.diff(self._keys).all()

    def without(self, rows: np.ndarray, kind: int, becomes: int | None = None) -> np.ndarray:
        """Return the crowds that `rows` turn into when one buyer leaves, or becomes another kind."""
        keys = self._keys[rows] - self._key[kind]
        return np.searchsorted(self._keys, keys if becomes is None else keys + self._key[becomes])

    def chances(self) -> np.ndarray:
        """Return each crowd's chance of coming: multinomial in the longest period, then round by round."""
        from scipy.special import gammaln, xlogy

        lengths, arrival, types = self._problem.lengths, self._problem.arrival, len(self._problem.stars)
        fresh = np.flatnonzero(~self.counts[:, types:].any(axis=1))
        counts, longest = self.counts[fresh, :types].astype(float), lengths.argmax()
        idle = 1 - arrival.sum(axis=1)
        idle[idle < 1e-15 * types] = 0  # only rounding
        rest = lengths[longest] - counts.sum(axis=1)
        drawn = np.column_stack([counts, np.maximum(rest, 0)])
        logs = xlogy(drawn, np.append(arrival[longest], idle[longest])) - gammaln(drawn + 1)
        chance = np.exp(np.where(rest < 0, -np.inf, logs.sum(axis=1) + gammaln(lengths[longest] + 1)))
        having = [np.flatnonzero(column) for column in counts.T]
        before = [np.searchsorted(fresh, self.without(fresh[rows], v)) for v, rows in enumerate(having)]
        for period in np.repeat(np.arange(len(lengths)), lengths * (np.arange(len(lengths)) != longest)):
            earlier, chance = chance, chance * idle[period]
            for v in np.flatnonzero(arrival[period]):
                chance[having[v]] += arrival[period, v] * earlier[before[v]]
        return np.bincount(fresh, chance / chance.sum(), len(self.counts))
