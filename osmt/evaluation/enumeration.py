"""The exact distribution over shelves under a Python policy: the twin of the engine's `Distribution`."""

import math
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import lru_cache

import numpy as np

from osmt.engine.distribution import Round
from osmt.engine.runner import buyers_of
from osmt.engine.states import count_states
from osmt.evaluation.branches import Audit, NotEnumerable, branches
from osmt.evaluation.job import Job
from osmt.evaluation.seller import Seller
from osmt.model.arrival import GONE, Left, take
from osmt.support import progress

State = tuple[tuple[str, Left], ...]  # a shelf that can be a key
Pending = tuple[tuple[str, float], ...]

MOST_CALLS = 5_000_000  # about a minute
_most_calls = ContextVar("most_calls", default=MOST_CALLS)
_AUDITED_ARRIVALS = 300, 3_000
_SHELVES_PER_CALL = 4  # settling discards visits this many in the time of one call


def most_calls() -> int:
    """Return how many calls of a policy one exact evaluation may make here."""
    return _most_calls.get()


@contextmanager
def at_most(calls: int) -> Iterator[None]:
    """Give up on exact values inside this block once they need so many calls of the policy."""
    token = _most_calls.set(calls)
    try:
        yield
    finally:
        _most_calls.reset(token)


class Enumeration:
    """The chance of every shelf as a round starts, carried forward by following every branch of a policy."""

    def __init__(self, job: Job, label: str) -> None:
        self._instance = instance = job.solution.instance
        self._seller, self._label = Seller(job), label
        self._round, self._calls = 0, 0.0
        self._by_copy = job.policy.by_copy
        self._place = {item.id: u for u, item in enumerate(instance.offline)}
        self._mass: dict[State, float] = {tuple(self._seller.stall.full_shelf.items()): 1.0}
        cases = count_states(instance) * np.count_nonzero(instance.arrays.rate) * instance.rounds
        runs = 0 if job.policy.built_in else math.ceil(np.clip(cases, *_AUDITED_ARRIVALS) / instance.rounds)
        self._audit = Audit(self._seller, buyers_of(instance, 0, 0, runs).tolist())
        self._audit.replay()

    @property
    def safe(self) -> np.ndarray:
        """For each item, the mean share of its copies that is left."""
        return list(self._mass.values()) @ self._shares()

    @property
    def shown(self) -> np.ndarray:
        """For each item, the chance that the policy would find it safe."""
        return self.safe if self._by_copy else list(self._mass.values()) @ np.ceil(self._shares())

    def safe_together(self) -> np.ndarray:
        """Return [item, item]: the mean product of the two items' shares that are left."""
        shares = self._shares()
        return (shares.T * list(self._mass.values())) @ shares

    def _shares(self) -> np.ndarray:
        """Return [state, item]: the share of its copies that is left."""
        copies = [[shelf.get(item, GONE).copies for item in self._place] for shelf in map(dict, self._mass)]
        return copies / self._instance.arrays.copies

    def play_round(self) -> Round:
        """Move on by one round, and return the chances of its probes and sales."""
        self._round += 1
        probes, pretended = ([0.0] * len(self._instance.edges) for _ in range(2))
        a, sold = self._instance.arrays, [0.0] * len(self._place)
        arrivals = [(v, q) for v, q in enumerate(a.arrival[a.period[self._round - 1]].tolist()) if q > 0]
        after: dict[Pending, dict[State, float]] = defaultdict(lambda: defaultdict(float))
        calls_before = self._calls
        # The emptiest shelves have the fewest branches, so the forecast errs low.
        for done, state in enumerate(sorted(self._mass, key=len), 1):
            for v, arrives in arrivals:
                for chance, moves, pending in branches(self._seller, self._round, v, dict(state)):
                    chance *= self._mass[state] * arrives
                    for move in moves:
                        if move.edge and (move.kind == "probe" or move.left):  # its item was safe
                            (probes if move.kind == "probe" else pretended)[move.edge.position] += chance
                            if move.lost and (self._by_copy or not move.left):
                                sold[self._place[move.item]] += chance
                    tosses = tuple((move.item, move.chance) for move in pending)
                    self._calls += 1 if tosses in after else 1 + self._outcomes(tosses) / _SHELVES_PER_CALL
                    after[tosses][tuple(self._seller.stall.shelf.items())] += chance
            self._forecast(calls_before, done / len(self._mass))
        self._mass = _toss_discards(after)
        if self._round == self._instance.rounds:
            self._audit.replay()
        return Round(
            np.array(probes), np.add(probes, pretended), sold / (a.copies if self._by_copy else np.ones(1))
        )

    def _outcomes(self, tosses: Pending) -> int:
        """Count the other shelves that these discards can leave."""
        return math.prod(self._seller.stall.shelf.get(item, GONE).copies + 1 for item, _ in tosses) - 1

    def _forecast(self, calls_before: float, done: float) -> None:
        """Report progress, and give up as soon as the calls so far foretell too many."""
        rounds = self._instance.rounds
        progress.report(self._label, (self._round - 1 + done) / rounds)
        total = calls_before + (self._calls - calls_before) / done * (rounds - self._round + 1)
        if total > _most_calls.get():
            reason = f"it has too many branches: over {_most_calls.get():,} in all"
            raise NotEnumerable(self._seller.policy.name, reason)


def _toss_discards(waiting: dict[Pending, dict[State, float]]) -> dict[State, float]:
    """Toss the coins of the pending discards, one item at a time."""
    settled: dict[State, float] = defaultdict(float)
    for tosses, mass in waiting.items():
        for item, chance in tosses:
            before, mass = mass, defaultdict(float)
            for state, weight in before.items():
                shelf = dict(state)
                for lost, share in enumerate(_binomial(shelf.get(item, GONE).copies, chance)):
                    if lost:
                        take(shelf, item, 1)
                    if share:
                        mass[tuple(shelf.items())] += weight * share
        for state, weight in mass.items():
            settled[state] += weight
    return settled


@lru_cache(1_000)
def _binomial(coins: int, chance: float) -> list[float]:
    """List the chances that 0, 1, … of these coins come up.

    They are found in logarithms, since the factors of many coins leave the range of a float.
    """
    win, loss, ways = math.log(chance), math.log1p(-chance), math.lgamma(coins + 1)
    return [
        math.exp(ways - math.lgamma(k + 1) - math.lgamma(coins - k + 1) + k * win + (coins - k) * loss)
        for k in range(coins + 1)
    ]
