"""Everything that the player needs for one run of one or two policies, as JSON-ready data."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from osmt.evaluation.catalogue import policy_colour
from osmt.evaluation.job import Job, prepare_job
from osmt.evaluation.result import Result
from osmt.evaluation.served_code import stoppable
from osmt.evaluation.studies import Method, evaluate
from osmt.evaluation.trace import Event, events_by_round
from osmt.features.player.lane import Lane, Step
from osmt.features.player.words import Words, terms
from osmt.figures import graph
from osmt.model.instance import Instance
from osmt.model.lp import Solution
from osmt.support import progress

MAX_STEPS = 60_000  # a browser gets the whole run at once
_MAX_ROWS = 1_000_000
_MAX_DRAWN_VERTICES = 200  # on a side; past that, only the arriving star is drawn
_OFFERS = 4
_PHASES = {"arrive": 0, "star": 1, "round": 2, "order": 3, "sale": 5, "leave": 5, "discard": 6}


@stoppable
def storyboard_of(
    instance: Instance, policies: tuple[str, ...], method: Method, run: int, words: Words
) -> dict[str, Any]:
    """Play one run of each named policy, and return the storyboard with their expected rewards."""
    jobs = [prepare_job(instance, policy, method.box, method.seed, method.population) for policy in policies]
    expectations = [evaluate(instance, policy, method) for policy in policies]
    return storyboard(jobs, expectations, method.seed, run, words)


def storyboard(
    jobs: Sequence[Job],
    expectations: Sequence[Result],
    seed: int,
    run: int,
    words: Words = Words.ALL,
    traces: Sequence[Iterable[list[Event]]] = (),
) -> dict[str, Any]:
    """Cut one run of each job into steps. `traces` has their events, if the run has been played already."""
    instance = jobs[0].solution.instance
    lanes = [Lane(job, words) for job in jobs]
    traces = traces or [events_by_round(job, seed, run, _MAX_ROWS) for job in jobs]
    frames: list[list[int]] = []
    for t, rounds in enumerate(zip(*traces, strict=False)):
        progress.report("Writing the storyboard", t / instance.rounds)
        starts = [len(lane.steps) for lane in lanes]
        for lane, events in zip(lanes, rounds, strict=True):
            lane.add_round(events)
        frames += _frames([lane.steps for lane in lanes], starts)
        if len(frames) * len(lanes) > MAX_STEPS:
            break
    whole = max(len(instance.offline), len(instance.online)) <= _MAX_DRAWN_VERTICES
    return {
        "title": instance.name,
        "seed": seed,
        "run": run,
        "rounds": instance.rounds,
        "periods": [period[:2] for period in instance.periods] if instance.has_periods else [],
        "pace": _pace(jobs[0].solution),
        "terms": terms(words),
        "items": [{"name": u, "timeout": timeout, "copies": k} for u, timeout, k in instance.rows("offline")],
        "types": [{"name": buyer.id, "patience": buyer.timeout} for buyer in instance.online],
        "order": graph.order_of(jobs[0].solution)._asdict() if whole else None,
        "frames": frames,
        "lanes": [
            {
                "policy": job.policy.name,
                "label": job.policy.label,
                "colour": policy_colour(job.policy.name),
                **lane.listing.as_json(),
                "planned": lane.planned,
                "edges": _edges(job, lane) if whole else [],
                **_expectation(expected),
                "rounds": lane.rounds,
                "steps": lane.steps,
            }
            for job, lane, expected in zip(jobs, lanes, expectations, strict=True)
        ],
    }


def _edges(job: Job, lane: Lane) -> list[dict[str, Any]]:
    """List the graph's edges that a policy can probe. They are as wide as f, if it follows the LP's plan."""
    solution, a = job.solution, job.solution.instance.arrays
    follows_plan = lane.planned and job.policy.uses_box
    return [
        {"type": int(a.type[e]), "item": int(a.item[e]), "amount": solution.f[e] if follows_plan else 1}
        for e in graph.drawn_edges(solution).tolist()
        if lane.can_probe(e)
    ]


def _expectation(result: Result) -> dict[str, Any]:
    """Return the mean reward by the end of each round, and how it was found."""
    method = result.method_in_words
    return {"expected": [0.0, *result.measurement.earned.mean.tolist()], "method": method}


def _pace(solution: Solution) -> list[float]:
    """Return what the LP's plan has earned by the end of each round, from round 0."""
    a = solution.instance.arrays
    by_type = np.bincount(a.type, solution.g * a.p * a.w, len(a.rate))
    return [0.0, *(a.arrival @ by_type)[a.period].cumsum().tolist()]


def _frames(steps: list[list[Step]], starts: list[int]) -> list[list[int]]:
    """Return, for one round, the step that each lane shows in each frame. Like moments are shown together."""
    moments = [_moments(lane, start) for lane, start in zip(steps, starts, strict=True)]
    frames, shown = [], starts
    for now in sorted(set().union(*moments)):
        shown = [own.get(now, last) for own, last in zip(moments, shown, strict=True)]
        frames.append(shown)
    return frames


def _moments(steps: list[Step], start: int) -> dict[tuple[int, int, int], int]:
    """Give each step from `start` on a key that puts it in time among another lane's."""
    moments: dict[tuple[int, int, int], int] = {}
    seen: Counter[tuple[int, int]] = Counter()
    for i, step in enumerate(steps[start:], start):
        phase = _OFFERS if step.get("attended") else _PHASES.get(step["kind"], _OFFERS)
        when = phase, (2 * step["done"] + (step["kind"] == "reach") if phase == _OFFERS else 0)
        moments[*when, seen[when]] = i
        seen[when] += 1
    return moments
