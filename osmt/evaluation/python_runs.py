"""Many runs of a policy's Python definition, on the same buyers as the engine's runs."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from osmt.engine.batches import Played, batches_of, new_played
from osmt.engine.records import Tally, new_tally, rounds_from
from osmt.engine.runner import buyers_of
from osmt.engine.tables import Pace, pace_of
from osmt.evaluation.job import Job
from osmt.evaluation.seller import Seller
from osmt.model.arrival import Move
from osmt.model.dice import Dice
from osmt.support import limits, progress

_BATCH_ARRIVALS = 2_000


def dice_of(seed: int, run: int) -> Dice:
    """Return the dice of one run, which depend only on the seed and the run's number."""
    return Dice(seed * limits.MAX_RUNS + run)


def play_runs(job: Job, runs: int, seed: int, label: str) -> Played:
    """Play so many runs, and add up what happened in them."""
    instance, seller = job.solution.instance, Seller(job)
    played, pace = new_played(instance, len(instance.edges), runs), pace_of(instance, job.solution.g)
    for batch in batches_of(runs, max(_BATCH_ARRIVALS // instance.rounds, 1)):
        ledger = _Ledger(job, pace, batch.stop - batch.first)
        for row, buyers in enumerate(
            buyers_of(instance, seed, batch.first, batch.stop - batch.first).tolist()
        ):
            progress.report(label, (batch.first + row) / runs)
            ledger.add(row, seller.run(buyers, dice_of(seed, batch.first + row)))
        played.rewards[batch.first : batch.stop] = ledger.income.cumsum(axis=1)[:, -1]
        played.add(batch, ledger.tally())
    return played


class _Ledger:
    """The moves of a batch of runs, added up as the engine adds up its own."""

    def __init__(self, job: Job, pace: Pace, runs: int) -> None:
        instance, self._pace, self._by_copy = job.solution.instance, pace, job.policy.by_copy
        self.income, self._departures = np.zeros((2, runs, instance.rounds))
        self._instance, self._place = instance, {item.id: u for u, item in enumerate(instance.offline)}
        self._tally = new_tally(instance.rounds, len(instance.offline), len(instance.edges))
        self._probes: Counter[tuple[int, int]] = Counter()

    def add(self, run: int, rounds: Iterator[list[Move]]) -> None:
        """Note the moves of one run, given round by round."""
        for t, moves in enumerate(rounds):
            for move in moves:
                if (edge := move.edge) is None:
                    self._depart(run, t, move)
                elif move.kind == "pretend":
                    self._tally.reached[edge.position] += 1
                else:
                    self._probes[run, edge.position] += 1
                    if move.success:
                        self.income[run, t] = edge.w
                        self._depart(run, t, move)

    def tally(self) -> Tally:
        """Return the sums over the runs that were noted."""
        tally = self._tally
        safe = self._instance.arrays.copies.sum() - self._departures.cumsum(axis=1) + self._departures
        for sums, values in ((tally.earned, self.income.cumsum(axis=1)), (tally.safe, safe)):
            sums[:] = values.sum(axis=0), (values**2).sum(axis=0)
        edges = np.array([e for _, e in self._probes], dtype=np.int64)
        counts = np.array(list(self._probes.values()), dtype=np.int64)
        tally.probes[:] = [np.bincount(edges, weights, len(tally.reached)) for weights in (counts, counts**2)]
        np.add.at(tally.reached, edges, counts)
        return tally

    def _depart(self, run: int, t: int, move: Move) -> None:
        """Note that copies left the shelf in round t, and the planned rounds that their item will miss."""
        self._departures[run, t] += move.lost
        u, absent = self._place[move.item], move.lost if self._by_copy else not move.left
        rounds = rounds_from(self._pace, self._instance.arrays.period, u, t + 1)
        self._tally.absences[0 if move.success else 1, u] += absent * rounds
