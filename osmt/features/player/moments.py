"""Which later run has a sale, a pretend probe or a discard, for a jump that this run cannot give."""

from osmt.evaluation.job import prepare_job
from osmt.evaluation.offered import stoppable
from osmt.evaluation.trace import Event, events_by_round
from osmt.model.instance import Instance
from osmt.support import limits

MOMENTS = ("sale", "pretend", "discard")
_MOST_RUNS, _MOST_WORK = 60, 30_000  # rounds × edges, over all the runs that are looked at


@stoppable
def next_runs(instance: Instance, policies: tuple[str, ...], box: str, seed: int, run: int) -> dict[str, int]:
    """A moment that none of the next few runs has is left out."""
    jobs, found = [prepare_job(instance, policy, box, seed) for policy in policies], dict[str, int]()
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
