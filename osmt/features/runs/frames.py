"""The picture after so many runs, as data for the browser. Such a picture is called a frame."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from osmt.engine.runner import buyers_of
from osmt.evaluation.chances import drawn_items, drawn_rounds
from osmt.evaluation.job import Job, prepare_job
from osmt.evaluation.result import Z_95
from osmt.evaluation.run_sums import RunSums, add_up_runs
from osmt.evaluation.served_code import stoppable
from osmt.evaluation.trace import events_by_round
from osmt.model.instance import Instance
from osmt.support import cache

Json = dict[str, Any]

_UNSEEN_SALES = 3  # the rule of three: so many sales may be due, and yet have shown in no run


class Lineup(NamedTuple):
    """The policies that have a column, and what their runs depend on."""

    policies: tuple[str, ...]
    box: str = "uniform"
    seed: int = 0
    population: int | None = None

    def jobs(self, instance: Instance) -> list[Job]:
        """Prepare each policy as the player does, so that both show the same runs."""
        return [prepare_job(instance, name, self.box, self.seed, self.population) for name in self.policies]


def frames_at(instance: Instance, lineup: Lineup, counts: Sequence[int], since: int = 0) -> list[Json]:
    """Return the frame after each of these rising numbers of runs.

    `since` is the last number of an earlier call. If its sums are still remembered, its runs are not played
    again.
    """

    def key(count: int) -> tuple[object, ...]:
        return ("run sums", instance.digest, lineup, count)

    known = cache.find(key(since)) if since <= counts[0] else None
    frames, sums = _play(instance, *lineup, list(counts), since if known else 0, known)
    cache.remembered(key(counts[-1]), lambda: sums)
    return frames


@stoppable
def _play(
    instance: Instance,
    policies: tuple[str, ...],
    box: str,
    seed: int,
    population: int | None,
    counts: list[int],
    played: int,
    sums: list[RunSums] | None,
) -> tuple[list[Json], list[RunSums]]:
    """Play on from `played` runs, which gave `sums`. Return a frame for each count, and the last sums."""
    jobs, rounds, frames = Lineup(policies, box, seed, population).jobs(instance), drawn_rounds(instance), []
    sums = sums or [add_up_runs(job, seed, range(0), rounds) for job in jobs]
    for count in counts:
        more = (add_up_runs(job, seed, range(played, count), rounds) for job in jobs)
        sums, played = [old.plus(new) for old, new in zip(sums, more, strict=True)], count
        columns = [
            _lines(job, own, count) | {"moves": _moves(job, seed, count - 1)}
            for job, own in zip(jobs, sums, strict=True)
        ]
        buyers = buyers_of(instance, seed, count - 1, 1)[0].tolist()
        frames.append({"count": count, "buyers": buyers, "columns": columns})
    return frames, sums


def _lines(job: Job, sums: RunSums, runs: int) -> Json:
    """Turn sums into each drawn item's safe shares, and the mean reward with the margin of its band."""
    instance, a = job.solution.instance, job.solution.instance.arrays
    safe = (sums.left / (runs * a.copies))[:, drawn_items(instance)].T
    mean, mean_square = sums.earned[:, drawn_rounds(instance) - 1] / runs
    stderr = np.sqrt(np.maximum(mean_square - mean**2, 0) / max(runs - 1, 1))
    # Until a dear sale has been seen, the runs' own spread would make the band far too narrow.
    dearest = a.w[a.p * a.rate[a.type] > 0].max(initial=0)
    margin = np.hypot(Z_95 * stderr, _UNSEEN_SALES * dearest / runs)
    return {
        "safe": safe.round(3).tolist(),
        "mean": job.solution.share(mean).round(5).tolist(),
        "margin": job.solution.share(margin).round(5).tolist(),
    }


def _moves(job: Job, seed: int, run: int) -> list[tuple[int, int, str, int]]:
    """List what happens to the drawn items in one run, as (round, drawn item, kind, copies taken).

    The kind is "sale", "refusal", "pretend", "discard" or "exhausted".
    """
    instance, moves = job.solution.instance, []
    place = {instance.offline[u].id: drawn for drawn, u in enumerate(drawn_items(instance).tolist())}
    for events in events_by_round(job, seed, run):
        for event in events:
            if event["offline"] in place:
                kind = event["kind"]
                if kind == "probe":
                    kind = "sale" if event["success"] else "refusal"
                taken = event.get("copies", int(kind not in ("refusal", "pretend")))
                moves.append((event["round"], place[event["offline"]], kind, taken))
    return moves
