"""One run of a simulation, as a list of events."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import chain
from typing import Any

import numpy as np

from osmt.blackbox.base import BlackBox
from osmt.engine import records
from osmt.engine.runner import play_logged
from osmt.engine.safe_sets import keep_chances
from osmt.engine.tables import BEST_SEQUENCE
from osmt.model.instance import Instance
from osmt.simulation.job import Job, prepare_job
from osmt.support import limits
from osmt.support.display import Displayed
from osmt.support.errors import require_whole

Event = dict[str, Any]


@dataclass(frozen=True)
class Trace(Displayed):
    policy: str
    seed: int
    run: int
    reward: float
    events: list[Event] = field(repr=False)
    job: Job = field(repr=False, compare=False)


def trace(
    instance: Instance,
    policy: str,
    seed: int = 0,
    run: int = 0,
    *,
    black_box: str | BlackBox = "uniform",
) -> Trace:
    """Run number `run`, from 0, of `simulate` with the same policy, seed and black box."""
    run = require_whole("The run number", run, 0, limits.MAX_RUNS - 1)
    job = prepare_job(instance, policy, black_box, seed)
    reward, rows = play_logged(job.prepared.market, job.prepared.rules, seed, run)
    return Trace(
        job.policy.name, seed, run, reward, list(chain.from_iterable(events_by_round(job, rows))), job
    )


def events_by_round(job: Job, rows: np.ndarray) -> Iterator[list[Event]]:
    """Made only as they are asked for, since events take far more memory than the log's rows."""
    probes_left = {item.id: item.timeout for item in job.solution.instance.offline}
    for in_round in np.split(rows, np.flatnonzero(np.diff(rows[:, 0])) + 1):
        yield _round_events(job, int(in_round[0, 0]), in_round.tolist(), probes_left)


def _round_events(
    job: Job, t: int, rows: list[list[float]], probes_left: dict[str, int | None]
) -> list[Event]:
    instance, market, rules = job.solution.instance, job.prepared.market, job.prepared.rules
    buyer = instance.online[int(rows[0][2])].id

    def event(kind: str, offline: str | None = None, online: str | None = buyer, **details: Any) -> Event:
        return {"round": t + 1, "kind": kind, "online": online, "offline": offline, **details}

    planned = [row for row in rows if row[1] == records.PLAN]
    plan = event("plan", order=[instance.edges[market.edges[int(row[2])]].offline for row in planned])
    if rules.planner == BEST_SEQUENCE:
        plan["worth"] = [row[3] for row in planned]
    events = [event("arrive"), plan]
    for _, kind, subject, chance, success in rows:
        if kind == records.DISCARD:
            keep = float(keep_chances(rules, t)[int(subject)])
            events.append(event("discard", instance.offline[int(subject)].id, None, keep_chance=keep))
        elif kind in (records.PROBE, records.PRETEND):
            edge, real = instance.edges[market.edges[int(subject)]], kind == records.PROBE
            outcome: dict[str, Any] = {
                "success": bool(success),
                "reward": edge.w if real and success else 0.0,
            }
            events.append(event("probe" if real else "pretend", edge.offline, **outcome, real_chance=chance))
            left = probes_left[edge.offline]
            if real and not success and left is not None:
                probes_left[edge.offline] = left - 1
                if left == 1:
                    events.append(event("exhausted", edge.offline, None))
    return events
