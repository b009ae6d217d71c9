"""Many runs of a policy's Python definition, on the same buyers as the engine's runs."""

from typing import NamedTuple

import numpy as np

from osmt.engine.batches import Played, batches_of, new_played
from osmt.engine.records import Tally, new_tally, rounds_from
from osmt.engine.runner import buyers_of
from osmt.engine.tables import Pace, pace_of
from osmt.evaluation.job import Job
from osmt.evaluation.seller import Seller
from osmt.model.dice import Dice
from osmt.support import limits, progress

_BATCH_ARRIVALS = 5_000
_NO_EDGE = -1


class _Moves(NamedTuple):
    """The moves of a batch of runs, as columns."""

    when: np.ndarray  # run × n + round, from 0
    item: np.ndarray
    edge: np.ndarray
    is_probe: np.ndarray
    lost: np.ndarray
    left: np.ndarray


def dice_of(seed: int, run: int) -> Dice:
    """Return the dice of one run, which depend only on the seed and the run's number."""
    return Dice(seed * limits.MAX_RUNS + run)


def play_runs(job: Job, runs: int, seed: int, label: str) -> Played:
    """Play so many runs, and add up what happened in them."""
    instance, seller = job.solution.instance, Seller(job)
    played, pace = new_played(instance, len(instance.edges), runs), pace_of(instance, job.solution.g)
    place = {item.id: u for u, item in enumerate(instance.offline)}
    for batch in batches_of(runs, max(_BATCH_ARRIVALS // instance.rounds, 1)):
        # Plain numbers, since kept moves would make the garbage collector a fifth of the work.
        numbers: list[int] = []
        buyers_by_run = buyers_of(instance, seed, batch.first, batch.stop - batch.first).tolist()
        for row, buyers in enumerate(buyers_by_run):
            progress.report(label, (batch.first + row) / runs)
            rounds = seller.run(buyers, dice_of(seed, batch.first + row))
            for when, moves in enumerate(rounds, row * instance.rounds):
                for kind, item, edge, _, _, _, lost, left in moves:
                    numbers += (
                        when,
                        place[item],
                        edge.position if edge else _NO_EDGE,
                        kind == "probe",
                        lost,
                        left,
                    )
        table = np.array(numbers, dtype=np.int64).reshape(-1, len(_Moves._fields))
        rewards, tally = _add_up(job, pace, len(buyers_by_run), _Moves(*table.T))
        played.rewards[batch.first : batch.stop] = rewards
        played.add(batch, tally)
    return played


def _add_up(job: Job, pace: Pace, runs: int, moves: _Moves) -> tuple[np.ndarray, Tally]:
    """Return the rewards and the tally of some runs, as the engine would have added them up."""
    a, n = job.solution.instance.arrays, job.solution.instance.rounds
    edges, when, edge = len(a.p), moves.when, moves.edge
    tally, is_probe = new_tally(n, len(a.copies), edges), moves.is_probe > 0
    tally.reached[:] = np.bincount(edge[edge != _NO_EDGE], minlength=edges)
    run_and_edge, counts = np.unique((when // n * edges + edge)[is_probe], return_counts=True)
    tally.probes[:] = [np.bincount(run_and_edge % max(edges, 1), sums, edges) for sums in (counts, counts**2)]

    is_sale = is_probe & (moves.lost > 0)
    earned = np.bincount(when[is_sale], a.w[edge[is_sale]], runs * n).reshape(runs, n).cumsum(axis=1)
    departures = np.bincount(when, moves.lost, runs * n).reshape(runs, n)
    safe = a.copies.sum() - departures.cumsum(axis=1) + departures
    for sums, values in ((tally.earned, earned), (tally.safe, safe)):
        sums[:] = values.sum(axis=0), (values**2).sum(axis=0)

    # An item is absent once its last copy has gone, or copy by copy where a buyer is shown one at random.
    absent = moves.lost if job.policy.by_copy else (moves.lost > 0) & (moves.left == 0)
    missed = rounds_from(pace, a.period, moves.item, when % n + 1)
    np.add.at(tally.absences, (np.where(is_sale, 0, 1), moves.item), absent * missed)
    return earned[:, -1], tally
