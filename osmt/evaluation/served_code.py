"""The policies and boxes that a server was started with. They run in workers, which can be stopped."""

import threading
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import lru_cache, partial, wraps
from queue import Empty, LifoQueue
from typing import Any, ParamSpec, TypeVar

import numpy as np
from cachetools import TTLCache

from osmt.blackbox.asking import blaming
from osmt.blackbox.base import Star, Wrapped, label_of
from osmt.blackbox.boxes import BOXES
from osmt.blackbox.loading import find_box
from osmt.evaluation import catalogue, enumeration
from osmt.evaluation.catalogue import POLICIES, Policy
from osmt.model import lp
from osmt.model.instance import Instance
from osmt.support import progress
from osmt.support.wording import listed
from osmt.workers import worker_loop
from osmt.workers.worker import Stopped, Worker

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
    """Make a function run in a worker whenever served code is among its arguments, or in a tuple there."""

    @wraps(function)
    def wherever_safe(*arguments: P.args, **options: P.kwargs) -> T:
        given = (*arguments, *options.values())
        names = _served_code_among(given)
        if worker_loop.is_worker or not names:
            return function(*arguments, **options)
        solution, words = _solution_among(given), (each for each in given if isinstance(each, str))
        key = names, solution.instance.digest if solution else (function, *words)
        return _call_in_worker(partial(wherever_safe, *arguments, **options), names, solution, key)

    return wherever_safe


class ServedBox(Wrapped):
    """A user's black box whose every call goes to a worker.

    A function that calls it many times should be `stoppable` itself.
    """

    def __init__(self, name: str) -> None:
        box = find_box(name)
        is_taken = label_of(box) in map(label_of, BOXES.values())
        super().__init__(box, name if is_taken else label_of(box))
        self.name = name

    def __reduce__(self) -> tuple[Any, ...]:
        return add_box_to_menus, (self.name,)

    def R(self, x: float) -> float:
        return _R(self.name, x)

    def order(self, star: Star, rng: np.random.Generator) -> Sequence[int]:
        # Another process would draw from a copy, and this generator would never move on.
        return _ask_box(self.name, "order", star, rng if worker_loop.is_worker else rng.spawn(1)[0])

    def reach(self, star: Star) -> np.ndarray | None:
        return _ask_box(self.name, "reach", star)

    def competition(self, star: Star) -> np.ndarray:
        return _ask_box(self.name, "competition", star)


def add_box_to_menus(name: str) -> Any:
    """Load the black box `module:object`, put it in the app's menus, and return it."""
    if name not in BOXES:
        BOXES[name] = ServedBox(name)
    return BOXES[name]


@stoppable
def _ask_box(name: str, method: str, *arguments: Any) -> Any:
    with blaming(box := add_box_to_menus(name), method):
        return getattr(box.box, method)(*arguments)


@lru_cache(50_000)
def _R(name: str, x: float) -> float:
    return _ask_box(name, "R", x)


def _served_names() -> tuple[list[str], list[str]]:
    """Return the names of the served policies, and those of the served boxes."""
    boxes = [name for name, box in BOXES.items() if isinstance(box, ServedBox)]
    return [name for name, policy in POLICIES.items() if not policy.built_in], boxes


def _served_code_among(values: Iterable[Any]) -> tuple[str, ...]:
    """Name, in words, the served code that these arguments would run."""
    names = set()
    for value in values:
        for each in value if isinstance(value, tuple) else [value]:
            if isinstance(each, Policy | ServedBox):
                names.add(each.name)
            elif isinstance(each, str):
                names.add(each)
    policies, boxes = _served_names()
    found = [f"the policy {name}" for name in policies if name in names]
    named_policies = [POLICIES[name] for name in names & POLICIES.keys()]
    # A box does not count beside policies that never ask it.
    if not named_policies or any(policy.uses_box for policy in named_policies):
        found += [f"the black box {label_of(BOXES[name])}" for name in boxes if name in names]
    return tuple(found)


def _solution_among(values: Iterable[Any]) -> lp.Solution | None:
    """Return the LP's solution for the first instance among these arguments, if there is one."""
    found = next((value for value in values if isinstance(value, Instance | lp.Solution)), None)
    return lp.solve(found) if isinstance(found, Instance) else found


def _call_in_worker(
    work: Callable[[], T], names: tuple[str, ...], solution: lp.Solution | None, key: Hashable
) -> T:
    """Do the work in a worker. If work under this key was stopped a moment ago, fail at once."""
    with _borrow_worker() as worker:
        with _stopped_lock:
            stopped = _stopped.get(key)
        if not stopped:
            try:
                work = partial(
                    _work_as_the_server, *_served_names(), solution, enumeration.most_calls(), work
                )
                return worker.call(work, _MOST_SECONDS, STALL_SECONDS)
            except Stopped as error:
                who = listed(names, joiner=" or ")
                with _stopped_lock:
                    stopped = _stopped[key] = type(error)(f"{who[0].upper()}{who[1:]} {error}")
    raise type(stopped)(str(stopped))


@contextmanager
def _borrow_worker() -> Iterator[Worker]:
    """Wait for an idle worker, and give it back afterwards."""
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


def _work_as_the_server(
    policies: list[str], boxes: list[str], solution: lp.Solution | None, calls: int, work: Callable[[], T]
) -> T:
    """Tell a worker what the server knows, then do the work, so that both would give one answer."""
    for name in boxes:
        add_box_to_menus(name)
    for name in policies:
        if name not in POLICIES:
            catalogue.add_policy_to_menus(name)
    if solution:
        lp.adopt(solution)
    with enumeration.at_most(calls):
        return work()
