"""One run of a simulation, as a list of events."""

import sys
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from osmt.blackbox.base import BlackBox
from osmt.engine import records
from osmt.engine.discards import keep_chances
from osmt.engine.runner import buyers_of, play_logged
from osmt.engine.tables import BEST_SEQUENCE
from osmt.evaluation.catalogue import Choice
from osmt.evaluation.job import Job, prepare_job
from osmt.evaluation.python_runs import dice_of
from osmt.evaluation.seller import Seller
from osmt.model.arrival import GONE, Move, Shelf, full_shelf, take
from osmt.model.dice import Dice
from osmt.model.instance import Instance
from osmt.planning.prepared import Prepared
from osmt.support import limits
from osmt.support.errors import require_whole

Event = dict[str, Any]


@dataclass(frozen=True)
class Trace:
    """One run: its `reward`, and its `events`, which are dictionaries in the order in which they happened."""

    policy: str
    seed: int
    run: int
    reward: float
    events: list[Event] = field(repr=False)
    job: Job = field(repr=False, compare=False)


def trace(
    instance: Instance,
    policy: Choice,
    seed: int = 0,
    run: int = 0,
    *,
    black_box: str | BlackBox = "uniform",
) -> Trace:
    """List the events of one run of `simulate`.

    Parameters
    ----------
    instance : Instance
    policy : str or callable
        A built-in policy's name, or a policy of your own.
    seed : int
        The simulation's seed.
    run : int
        Which of its runs, from 0.
    black_box : str or BlackBox
        The box, for a policy that uses one.

    Returns
    -------
    Trace
        It has the run's `reward` and `events`. Each event has `round`, `kind`, `online` and `offline`.

    Examples
    --------
    >>> import osmt
    >>> run = osmt.trace(osmt.Instance(["cake"], ["guest"], [("cake", "guest", 1, 4)], 1), "greedy")
    >>> run.reward, [event["kind"] for event in run.events]
    (4.0, ['arrive', 'plan', 'probe'])
    """
    run = require_whole("The run number", run, 0, limits.MAX_RUNS - 1)
    job = prepare_job(instance, policy, black_box, seed)
    return trace_of(job, seed, run, events_by_round(job, seed, run))


def trace_of(job: Job, seed: int, run: int, rounds: Iterable[list[Event]]) -> Trace:
    """Gather a run's events, given round by round, into a trace."""
    events, reward = list(chain.from_iterable(rounds)), 0.0
    for event in events:  # in the runs' own order of adding, which `sum` does not keep
        reward += event.get("reward", 0.0)
    return Trace(job.policy.name, seed, run, reward, events, job)


def events_by_round(job: Job, seed: int, run: int, most_rows: int = sys.maxsize) -> Iterator[list[Event]]:
    """Yield each round's events as they are asked for, since they take far more memory than the log."""
    instance = job.solution.instance
    if job.prepared is None:
        yield from python_events(job, buyers_of(instance, seed, run, 1)[0].tolist(), dice_of(seed, run))
        return
    rows = play_logged(job.prepared.market, job.prepared.tables, seed, run, most_rows)[1]
    shelf = full_shelf(instance)
    for in_round in np.split(rows, np.flatnonzero(np.diff(rows[:, 0])) + 1):
        yield _engine_events(job.prepared, int(in_round[0, 0]), in_round.tolist(), shelf)


def python_events(job: Job, buyers: list[int], dice: Dice) -> Iterator[list[Event]]:
    """Yield each round's events for a Python policy. It has no plan, so its order is the probes it made."""
    instance = job.solution.instance
    rounds = Seller(job, lines=True).run(buyers, dice)
    for round, (v, moves) in enumerate(zip(buyers, rounds, strict=True), 1):
        start = {"round": round, "kind": "arrive", "online": instance.online[v].id, "offline": None}
        plan = start | {"kind": "plan", "order": [move.item for move in moves if move.edge]}
        events = [start | _details(move) | _stock(instance, move.lost, move.left) for move in moves]
        yield [start | _period(instance, round), plan, *events]


def _period(instance: Instance, round: int) -> Event:
    """Return the field that names a round's period, if there are periods."""
    period = instance.period_of(round)
    return {"period": period.name} if period else {}


def _stock(instance: Instance, lost: int, left: int) -> Event:
    """Return the fields for the copies that an event took and left, if the instance has copies."""
    return {"copies": lost, "copies_left": left} if instance.copies else {}


def _details(move: Move) -> Event:
    """Return the fields of the event for a Python policy's move."""
    details: Event = {"kind": move.kind, "offline": move.item}
    if move.edge:
        reward = move.edge.w if move.kind == "probe" and move.success else 0.0
        return details | {"success": move.success, "reward": reward, "real_chance": None, "line": move.line}
    if move.kind == "discard":
        details |= {"keep_chance": 1 - move.chance, "line": move.line}
    return details | {"online": None}


class _Row(NamedTuple):
    """One line of the engine's log."""

    kind: int
    subject: int  # a type, an edge or an item, by the kind
    number: float  # a worth or a chance
    success: bool


def _engine_events(prepared: Prepared, t: int, rows: list[list[float]], shelf: Shelf) -> list[Event]:
    """Turn the engine's log of round t into events, and bring the shelf up to the round's end."""
    instance, market, tables = prepared.market.instance, prepared.market, prepared.tables
    logged = [
        _Row(int(kind), int(subject), number, bool(success)) for _, kind, subject, number, success in rows
    ]
    buyer = instance.online[logged[0].subject].id

    def event(kind: str, offline: str | None = None, online: str | None = buyer, **details: Any) -> Event:
        return {"round": t + 1, "kind": kind, "online": online, "offline": offline, **details}

    def of_kind(*kinds: int) -> list[_Row]:
        return [row for row in logged if row.kind in kinds]

    def discard(u: int, lost: int, **details: Any) -> Event:
        item = instance.offline[u].id
        stock = _stock(instance, lost, shelf[item].copies - lost)
        take(shelf, item, lost)
        return event("discard", item, None, **details, **stock)

    planned = of_kind(records.PLAN)
    plan = event("plan", order=[instance.edges[market.edges[row.subject]].offline for row in planned])
    if tables.planner == BEST_SEQUENCE:
        plan["worth"] = [row.number for row in planned]
    if market.stars.by_copy:
        unseen = (instance.offline[row.subject].id for row in of_kind(records.NOT_SHOWN))
        plan["not_shown"] = [item for item in unseen if item in shelf]
    events = [event("arrive", **_period(instance, t + 1)), plan]

    for row in of_kind(records.PROBE, records.PRETEND):
        edge, real = instance.edges[market.edges[row.subject]], row.kind == records.PROBE
        item, sold = edge.offline, int(real and row.success)
        unsold = shelf.get(item, GONE).copies - sold
        outcome = {"success": row.success, "reward": edge.w * sold, "real_chance": row.number}
        events.append(
            event("probe" if real else "pretend", item, **outcome, **_stock(instance, sold, unsold))
        )
        if real:
            shelf[item] = shelf[item].after(bool(sold))
            if shelf[item] is GONE:
                del shelf[item]
                if unsold:
                    events.append(event("exhausted", item, None, **_stock(instance, unsold, 0)))

    for row in of_kind(records.DROP):
        events.append(discard(row.subject, 1, keep_chance=1 - row.number, cause="no sale"))
    for u, lost in Counter(row.subject for row in of_kind(records.DISCARD)).items():
        events.append(discard(u, lost, keep_chance=float(keep_chances(tables, t)[u])))
    return events
