"""The exact distribution over shelves under a Python policy: the twin of the engine's `Distribution`."""

import math
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

import numpy as np

from osmt.engine.distribution import Round
from osmt.engine.runner import buyers_of
from osmt.engine.states import count_states
from osmt.evaluation.branches import Audit, NotEnumerable, branches
from osmt.evaluation.job import Job
from osmt.evaluation.seller import Seller
from osmt.support import progress

State = tuple[tuple[str, int | None], ...]  # a shelf that can be a key
Pending = tuple[tuple[str, float], ...]

MOST_CALLS = 5_000_000  # about a minute
_most_calls = ContextVar("most_calls", default=MOST_CALLS)
_AUDITED_ARRIVALS = 300, 3_000
_SHELVES_PER_CALL = 4  # settling discards visits this many in the time of one call


def most_calls() -> int:
    return _most_calls.get()


@contextmanager
def at_most(calls: int) -> Iterator[None]:
    """For callers that would rather simulate than wait."""
    token = _most_calls.set(calls)
    try:
        yield
    finally:
        _most_calls.reset(token)


class Enumeration:
    def __init__(self, job: Job, label: str) -> None:
        self._instance = instance = job.solution.instance
        self._seller, self._label, self._round, self._calls = Seller(job), label, 0, 0.0
        chances = (instance.arrays.rate / instance.rounds).tolist()
        self._arrivals = [(v, chance) for v, chance in enumerate(chances) if chance > 0]
        self._mass: dict[State, float] = {tuple(self._seller.stall.full_shelf.items()): 1.0}
        cases = count_states(instance) * len(self._arrivals) * instance.rounds
        runs = 0 if job.policy.built_in else math.ceil(np.clip(cases, *_AUDITED_ARRIVALS) / instance.rounds)
        self._audit = Audit(self._seller, buyers_of(instance, 0, 0, runs).tolist())
        self._audit.replay()

    @property
    def safe(self) -> np.ndarray:
        return self.safe_together().diagonal()

    def safe_together(self) -> np.ndarray:
        names = list(self._seller.stall.full_shelf)
        members = np.array(
            [[name in shelf for name in names] for shelf in map(dict, self._mass)], dtype=float
        )
        return (members.T * list(self._mass.values())) @ members

    def play_round(self) -> Round:
        self._round += 1
        probes, pretended = ([0.0] * len(self._instance.edges) for _ in range(2))
        after: dict[Pending, dict[State, float]] = defaultdict(lambda: defaultdict(float))
        calls_before = self._calls
        # The emptiest shelves have the fewest branches, so the forecast errs low.
        for done, state in enumerate(sorted(self._mass, key=len), 1):
            for v, arrives in self._arrivals:
                for chance, moves, pending in branches(self._seller, self._round, v, dict(state)):
                    chance *= self._mass[state] * arrives
                    for move in moves:
                        if move.edge:
                            (probes if move.kind == "probe" else pretended)[move.edge.position] += chance
                    tosses = tuple((move.item, move.chance) for move in pending)
                    self._calls += 1 + (tosses not in after) * (2 ** len(tosses) - 1) / _SHELVES_PER_CALL
                    after[tosses][tuple(self._seller.stall.shelf.items())] += chance
            self._forecast(calls_before, done / len(self._mass))
        self._mass = _settled(after)
        if self._round == self._instance.rounds:
            self._audit.replay()
        return Round(np.array(probes), np.add(probes, pretended))

    def _forecast(self, calls_before: float, done: float) -> None:
        rounds = self._instance.rounds
        progress.report(self._label, (self._round - 1 + done) / rounds)
        total = calls_before + (self._calls - calls_before) / done * (rounds - self._round + 1)
        if total > _most_calls.get():
            reason = f"it has too many branches: over {_most_calls.get():,} in all"
            raise NotEnumerable(self._seller.policy.name, reason)


def _settled(waiting: dict[Pending, dict[State, float]]) -> dict[State, float]:
    """Toss the coins of the pending discards, one item at a time."""
    settled: dict[State, float] = defaultdict(float)
    for tosses, mass in waiting.items():
        for item, chance in tosses:
            for state, weight in list(mass.items()):
                if len(without := tuple(entry for entry in state if entry[0] != item)) < len(state):
                    mass[state] -= weight * chance
                    mass[without] += weight * chance
        for state, weight in mass.items():
            settled[state] += weight
    return settled
