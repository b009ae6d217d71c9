"""Which later run has a sale, a pretend probe or a discard, for a jump that this run cannot give."""

from osmt.evaluation.job import prepare_job
from osmt.evaluation.served_code import stoppable
from osmt.evaluation.studies import Method
from osmt.evaluation.trace import Event, events_by_round
from osmt.model.instance import Instance
from osmt.support import limits

MOMENTS = ("sale", "pretend", "discard")
_MOST_RUNS, _MOST_WORK = 60, 30_000  # rounds × edges, over all the runs that are looked at


@stoppable
def next_runs(instance: Instance, policies: tuple[str, ...], method: Method, run: int) -> dict[str, int]:
    """Find the first later run with each moment. One that none of the next few runs has is left out."""
    jobs = [prepare_job(instance, policy, method.box, method.seed, method.population) for policy in policies]
    seed, found = method.seed, dict[str, int]()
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
