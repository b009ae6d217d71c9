"""Measuring a policy by runs, and by the first better method that serves where the runs are too few."""

import math
from contextlib import suppress
from typing import NamedTuple

from osmt.evaluation import budget, enumeration, exact, monte_carlo, rare_events
from osmt.evaluation.branches import NotEnumerable
from osmt.evaluation.expected_earnings import expected_earnings
from osmt.evaluation.job import Job, prepare_job
from osmt.evaluation.notes import Doubt, Impossible, OneRun, Unmeasured
from osmt.evaluation.result import Measurement
from osmt.evaluation.seller import Interruption
from osmt.support import limits, progress

_EXACT_SECONDS = 2  # by the estimate: what exact values may cost
_MOST_ARRIVALS = 1_000_000  # in more runs of a Python policy: about ten seconds


class Request(NamedTuple):
    """The arguments of `simulate` that say how to measure."""

    runs: int
    seed: int
    workers: int = 1
    population: int | None = None
    compiled: bool = True


class Outcome(NamedTuple):
    """A measurement, with the job behind it: exact values calibrate the policy afresh."""

    job: Job
    found: Measurement
    doubt: Doubt | None = None


def play(job: Job, request: Request) -> Measurement:
    """Play the runs that were asked for."""
    return monte_carlo.measure(job, request.runs, request.seed, request.workers, request.compiled)


def make_reliable(job: Job, request: Request, played: Measurement, seconds: float = math.inf) -> Outcome:
    """Keep the mean of the runs if it can be believed, and otherwise replace it, within `seconds`."""
    if request.runs == 1:
        return Outcome(job, played, OneRun())
    if rare_events.is_above(played, job.solution.value):
        return Outcome(job, played, Impossible(job.solution.share(played.mean)))
    if not rare_events.are_too_few(job.solution, played):
        return Outcome(job, played)
    with suppress(Interruption), progress.deadline(seconds, Interruption()):
        return (
            _by_exact_values(job, request, played)
            or _by_expected_earnings(job, request, played)
            or _by_more_runs(job, request, played)
        )
    return _from_runs(job, played, played)


def _by_exact_values(job: Job, request: Request, played: Measurement) -> Outcome | None:
    instance, population = job.solution.instance, request.population
    if budget.exact_is_quick(instance, job.policy, job.box, _EXACT_SECONDS, request.compiled):
        with suppress(NotEnumerable), enumeration.at_most(budget.QUICK_CALLS):
            job = prepare_job(instance, job.policy, job.box, request.seed, population, population is None)
            return Outcome(job, exact.measure(job, request.compiled)._replace(rewards=played.rewards))
    return None


def _by_expected_earnings(job: Job, request: Request, played: Measurement) -> Outcome | None:
    with suppress(NotEnumerable):
        earned = expected_earnings(job, request.runs, request.seed, request.compiled)
        return Outcome(job, played._replace(earned=earned, method="expected earnings"))
    return None


def _by_more_runs(job: Job, request: Request, played: Measurement) -> Outcome:
    """Play ten times the runs, again and again, until they are enough or would take too long."""
    most_runs = min(_MOST_ARRIVALS // job.solution.instance.rounds, limits.MAX_RUNS)
    runs, more = request.runs, played
    while rare_events.are_too_few(job.solution, more) and 2 * runs <= most_runs:
        runs = min(10 * runs, most_runs)
        more = play(job, request._replace(runs=runs))
    return _from_runs(job, played, more)


def _from_runs(job: Job, played: Measurement, most: Measurement) -> Outcome:
    """Take the mean from the most runs that were played, or give none if even they may have missed a sale."""
    if event := rare_events.missed_event(job.solution.instance, most):
        no_mean = played._replace(earned=played.earned.unknown(), method="none")
        return Outcome(job, no_mean, Unmeasured(event, len(most.rewards)))
    if most is played:
        return Outcome(job, played)
    return Outcome(job, played._replace(earned=most.earned, method="more runs"))
