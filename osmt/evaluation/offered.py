"""The user's code that a server offers. It runs in workers, which can be stopped."""

import threading
from collections.abc import Callable, Hashable, Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import partial, wraps
from queue import Empty, LifoQueue
from typing import Any, ParamSpec, TypeVar

from cachetools import TTLCache

from osmt.evaluation import catalogue, enumeration
from osmt.evaluation.catalogue import POLICIES, Policy
from osmt.model import lp
from osmt.model.instance import Instance
from osmt.support import progress, worker_loop
from osmt.support.wording import listed
from osmt.support.worker import Stopped, Worker

P = ParamSpec("P")
T = TypeVar("T")

STALL_SECONDS = 10
_MOST_SECONDS = 120  # for code that goes on reporting; the app admits far less
_MOST_MEGABYTES = 2_048
_WORKERS = 4

_idle: LifoQueue[Worker] = LifoQueue()  # the last to be used has started already
for _ in range(_WORKERS):
    _idle.put(Worker(_MOST_MEGABYTES))
# A page asks many times, and a class asks at once. None of them need wait to hear the same.
_stopped: TTLCache[Hashable, Stopped] = TTLCache(1_000, ttl=60)
_stopped_lock = threading.Lock()


def stoppable(function: Callable[P, T]) -> Callable[P, T]:
    """The function runs in a worker whenever offered code is among its arguments, or in a tuple there."""

    @wraps(function)
    def wherever_safe(*arguments: P.args, **options: P.kwargs) -> T:
        if worker_loop.is_worker or not (names := _offered_among(given := (*arguments, *options.values()))):
            return function(*arguments, **options)
        return _in_worker(partial(wherever_safe, *arguments, **options), names, _solution_among(given))

    return wherever_safe


def _offers() -> dict[str, str]:
    """The words for each, by its name."""
    return {name: f"the policy {name}" for name, policy in POLICIES.items() if not policy.built_in}


def _offered_among(values: Iterable[Any]) -> tuple[str, ...]:
    offers = _offers()
    flat = (each for value in values for each in (value if isinstance(value, tuple) else [value]))
    names = (value.name if isinstance(value, Policy) else value for value in flat)
    return tuple(dict.fromkeys(offers[name] for name in names if isinstance(name, str) and name in offers))


def _solution_among(values: Iterable[Any]) -> lp.Solution | None:
    found = next((value for value in values if isinstance(value, Instance | lp.Solution)), None)
    return lp.solve(found) if isinstance(found, Instance) else found


def _in_worker(work: Callable[[], T], names: tuple[str, ...], solution: lp.Solution | None) -> T:
    key = names, solution and solution.instance.digest
    with _a_worker() as worker:
        with _stopped_lock:
            stopped = _stopped.get(key)
        if not stopped:
            try:
                work = partial(_as_here, [*_offers()], solution, enumeration.most_calls(), work)
                return worker.call(work, _MOST_SECONDS, STALL_SECONDS)
            except Stopped as error:
                who = listed(names, joiner=" or ")
                with _stopped_lock:
                    stopped = _stopped[key] = type(error)(f"{who[0].upper()}{who[1:]} {error}")
    raise type(stopped)(str(stopped))


@contextmanager
def _a_worker() -> Iterator[Worker]:
    worker = None
    while not worker:
        with suppress(Empty):
            worker = _idle.get(timeout=0.1)
        if not worker:
            progress.report("Waiting for other visitors' work")
    try:
        yield worker
    finally:
        _idle.put(worker)


def _as_here(offers: list[str], solution: lp.Solution | None, calls: int, work: Callable[[], T]) -> T:
    """A worker is told what the server knows, so that it gives the answer that the server would."""
    for name in offers:
        if name not in POLICIES:
            catalogue.offer(name)
    if solution:
        lp.adopt(solution)
    with enumeration.at_most(calls):
        return work()
