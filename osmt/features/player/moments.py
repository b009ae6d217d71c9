"""Which later run has a sale, a pretend probe or a discard, for a jump that this run cannot give."""

from collections.abc import Sequence

from osmt.evaluation.job import Job
from osmt.evaluation.trace import Event, events_by_round
from osmt.support import limits

MOMENTS = ("sale", "pretend", "discard")
_MOST_RUNS, _MOST_WORK = 60, 30_000  # rounds × edges, over all the runs that are looked at


def next_runs(jobs: Sequence[Job], seed: int, run: int) -> dict[str, int]:
    """A moment that none of the next few runs has is left out."""
    instance, found = jobs[0].solution.instance, dict[str, int]()
    count = min(_MOST_RUNS, _MOST_WORK // (instance.rounds * max(len(instance.edges), 1)))
    for later in range(run + 1, min(run + 1 + count, limits.MAX_RUNS)):
        seen = {
            _moment(event) for job in jobs for events in events_by_round(job, seed, later) for event in events
        }
        found = {moment: later for moment in MOMENTS if moment in seen} | found
        if len(found) == len(MOMENTS):
            break
    return found


def _moment(event: Event) -> str:
    return "sale" if event["kind"] == "probe" and event["success"] else event["kind"]
