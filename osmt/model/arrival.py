"""One buyer's visit, as a policy sees it. It refuses whatever the rules of the model do not allow."""

import math
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import Any, NamedTuple, TypeVar

import numpy as np

from osmt.model.dice import Dice
from osmt.model.instance import Instance
from osmt.model.lp import Solution
from osmt.model.validation import is_between
from osmt.support.errors import InstanceError, quoted

T = TypeVar("T")


class Left(NamedTuple):
    """What remains of an item. Its timeout counts the probes of all its copies."""

    copies: int
    probes: int | None  # None where it has no timeout

    def after(self, sold: bool) -> "Left":
        """Return what remains once the item has been probed. One that is out of probes loses every copy."""
        probes = None if self.probes is None else max(self.probes - 1, 0)
        return GONE if probes == 0 or self.copies <= sold else Left(self.copies - sold, probes)


GONE = Left(0, 0)
Shelf = dict[str, Left]  # the safe items, in the instance's order


def full_shelf(instance: Instance) -> Shelf:
    """Return the shelf with which a run starts."""
    return {item: Left(instance.copies[item], timeout) for item, timeout in instance.offline}


def take(shelf: Shelf, item: str, copies: int) -> None:
    """Remove some copies of a safe item, unsold."""
    if copies < shelf[item].copies:
        shelf[item] = Left(shelf[item].copies - copies, shelf[item].probes)
    else:
        del shelf[item]


class BrokenRule(InstanceError):
    """A policy did what the model does not allow. The message is the rule."""


class PlannedEdge(NamedTuple):
    """An edge with the LP's plan for it: f probes in a run, or g for each buyer of its type."""

    offline: str
    online: str
    p: float
    w: float
    f: float
    g: float
    position: int  # among the instance's edges


class Move(NamedTuple):
    """One thing that a policy did in a round, or that followed from it."""

    kind: str  # "probe", "pretend", "exhausted" or "discard"
    item: str
    edge: PlannedEdge | None = None
    success: bool = False
    chance: float = 1.0  # that a discard had of happening
    line: int | None = None  # of the policy's source
    lost: int = 0  # the copies that it took off the shelf
    left: int = 0  # and those that it left there


# Makes a move from all its fields, in half the time of `Move(...)`. A simulation makes one for each probe.
_new_move = partial(tuple.__new__, Move)


class Names(frozenset[str]):
    """A set that keeps the instance's order. Python's own order changes from one start to the next."""

    def __init__(self, names: Iterable[str]) -> None:
        self._order = tuple(names)

    def __iter__(self) -> Iterator[str]:
        return iter(self._order)


def planned_stars(solution: Solution) -> dict[str, dict[str, PlannedEdge]]:
    """Return each type's edges with their plan, by item."""
    stars: dict[str, dict[str, PlannedEdge]] = {buyer.id: {} for buyer in solution.instance.online}
    plans = zip(solution.instance.edges, solution.f.tolist(), solution.g.tolist(), strict=True)
    for position, (edge, f, g) in enumerate(plans):
        stars[edge.online][edge.offline] = PlannedEdge(*edge, f, g, position)
    return stars


class Stall:
    """What lasts from one buyer to the next. `restock` starts a run."""

    def __init__(self, solution: Solution, find_line: Callable[[], int | None] = lambda: None) -> None:
        self.instance, self.stars, self.find_line = solution.instance, planned_stars(solution), find_line
        self.full_shelf = full_shelf(self.instance)
        self.restock(Dice(0))

    def restock(self, dice: Dice, shelf: Shelf | None = None) -> None:
        """Start a run with these dice and a full shelf, or take up the given shelf."""
        self.dice, self.shelf = dice, dict(self.full_shelf) if shelf is None else shelf
        self.memory: dict[Any, Any] | None = None  # made on first use, so that its use can be seen

    def toss_discards(self, pending: list[Move]) -> list[Move]:
        """Settle the discards that were left to chance, and return those that happen."""
        lost = []
        for move in pending:
            copies = self.shelf.get(move.item, GONE).copies
            if copies and (count := self.dice.heads(copies, move.chance)):
                take(self.shelf, move.item, count)
                lost.append(move._replace(lost=count, left=copies - count))
        return lost


class Arrival:
    """One buyer's visit. A policy is a function that is called with one for each round.

    Attributes
    ----------
    round, rounds : int
        This round, from 1, and how many there are.
    online : str
        The name of the buyer's type.
    edges : list
        The buyer's edges that were safe on arrival. Each has `offline`, `online`, `p`, `w`, `f` and `g`.
    instance : Instance
        The instance that is being played.

    Examples
    --------
    >>> import osmt
    >>> def first_come(arrival):
    ...     if arrival.edges:
    ...         arrival.probe(arrival.edges[0])
    >>> instance = osmt.Instance(["cake"], ["guest"], [("cake", "guest", 0.5, 4)], rounds=2)
    >>> osmt.simulate(instance, first_come, exact=True).mean
    3.0
    """

    __slots__ = (
        *("edges", "instance", "online", "round", "rounds"),
        *("_closed", "_ended", "_moves", "_offered", "_patience", "_pending", "_safe", "_stall", "_star"),
    )

    def __init__(self, stall: Stall, round: int, type_index: int) -> None:
        self.instance, self.round, self.rounds = stall.instance, round, stall.instance.rounds
        self.online, _, timeout = stall.instance.online[type_index]
        self._stall, self._star, shelf = stall, stall.stars[self.online], stall.shelf
        self.edges = [edge for item, edge in self._star.items() if item in shelf]
        self._patience = len(self._star) if timeout is None else timeout
        self._offered: set[str] = set()
        self._moves: list[Move] = []
        self._pending: list[Move] = []
        self._safe: Names | None = None
        self._ended = self._closed = False

    @property
    def star(self) -> list[PlannedEdge]:
        """All of this buyer's edges, safe or not."""
        return list(self._star.values())

    @property
    def patience(self) -> int:
        """The probes that this buyer still accepts."""
        return 0 if self._ended else self._patience

    @property
    def safe(self) -> Names:
        """The items that are safe at this moment."""
        shelf = self._stall.shelf
        if self._safe is None or len(self._safe) != len(shelf):
            self._safe = Names(shelf)
        return self._safe

    @property
    def memory(self) -> dict[Any, Any]:
        """A dictionary that lasts one run."""
        if self._stall.memory is None:
            self._stall.memory = {}
        return self._stall.memory

    def probes_left(self, item: str) -> int | None:
        """Return an item's probes left: None if it has no timeout, and otherwise 0 once it is gone."""
        timeout = self._stall.full_shelf[self._require_item(item)].probes
        return None if timeout is None else self._stall.shelf.get(item, GONE).probes

    def copies_left(self, item: str) -> int:
        """Return an item's copies left, which is 0 once it is gone."""
        return self._stall.shelf.get(self._require_item(item), GONE).copies

    def probe(self, edge: PlannedEdge) -> bool:
        """Offer the edge's item, and say whether it sold. A success sells one copy, and ends the probes."""
        edge = self._admit("probe", edge)
        stall, item = self._stall, edge.offline
        before = stall.shelf[item]
        self._ended = success = stall.dice.answer(self.round, item, edge.p)
        sold = 1 if success else 0
        self._moves.append(
            _new_move(("probe", item, edge, success, 1.0, stall.find_line(), sold, before.copies - sold))
        )
        if success or before.probes:
            after = before.after(success)
            if after is not GONE:
                stall.shelf[item] = after
            else:
                del stall.shelf[item]
                if before.copies > sold:
                    self._moves.append(Move("exhausted", item, lost=before.copies - sold))
        return success

    def pretend(self, edge: PlannedEdge) -> bool:
        """Toss the edge's coin, and leave its item alone. A success sells nothing, and ends the offers."""
        edge = self._admit("pretend", edge)
        stall, item = self._stall, edge.offline
        self._ended = success = stall.dice.answer(self.round, item, edge.p)
        left = stall.shelf.get(item, GONE).copies
        self._moves.append(Move("pretend", item, edge, success, line=stall.find_line(), left=left))
        return success

    def discard(self, item: str, chance: float = 1.0) -> None:
        """Drop a safe item. With a `chance` below 1, each copy gets a coin when the round is over."""
        self._require_discardable(item)
        move = Move("discard", item, None, False, _as_chance(chance), self._stall.find_line())
        if move.chance == 1:
            self._moves.append(move._replace(lost=self._stall.shelf.pop(item).copies))
        elif move.chance > 0:
            self._pending.append(move)

    def discard_copy(self, item: str) -> None:
        """Drop one copy of a safe item."""
        self._require_discardable(item)
        left = self._stall.shelf[item].copies - 1
        take(self._stall.shelf, item, 1)
        self._moves.append(Move("discard", item, line=self._stall.find_line(), lost=1, left=left))

    def coin(self, p: float) -> bool:
        """Toss a coin that is True with chance p."""
        return self._stall.dice.coin(_as_chance(p))

    def choose(self, options: Iterable[T], weights: Iterable[float] | None = None) -> T:
        """Draw one of the options: each alike, or in proportion to its weight."""
        listed = _in_order(options, weighted=weights is not None)
        if not listed:
            raise BrokenRule("choose() needs at least one option")
        if weights is None:
            return listed[self._stall.dice.below(len(listed))]
        shares = [float(weight) for weight in weights]
        if len(shares) != len(listed) or not (min(shares) >= 0 and 0 < sum(shares) < math.inf):
            raise BrokenRule(
                f"choose() needs a weight for each option, none negative and not all 0, not {quoted(shares)}"
            )
        return listed[self._stall.dice.pick(shares)]

    def shuffled(self, options: Iterable[T]) -> list[T]:
        """Return the options in a random order, as a new list."""
        order = _in_order(options)
        for last in range(len(order) - 1, 0, -1):
            other = self._stall.dice.below(last + 1)
            order[last], order[other] = order[other], order[last]
        return order

    def _admit(self, kind: str, asked: PlannedEdge) -> PlannedEdge:
        """Check a real or pretend probe against the rules, charge it to the patience, and return its edge."""
        self._require_open()
        # The numbers are taken from the instance, whatever a policy may have written into its copy.
        edge = self._star.get(asked.offline) if getattr(asked, "online", None) == self.online else None
        if edge is None:
            raise BrokenRule(f"{kind}() takes one of this buyer's edges, not {quoted(asked)}")
        item = edge.offline
        if self._ended:
            raise BrokenRule(f"nothing is offered after a success, but {quoted(item)} was")
        if item in self._offered:
            raise BrokenRule(f"a buyer is offered an item only once, but {quoted(item)} came twice")
        if self._patience == 0:
            raise BrokenRule(f"the buyer's patience of {len(self._offered)} ran out before {quoted(item)}")
        if kind == "probe" and item not in self._stall.shelf:
            raise BrokenRule(
                f"only a safe item can be probed, and {quoted(item)} is sold, discarded or past its timeout"
            )
        self._patience -= 1
        self._offered.add(item)
        return edge

    def _require_item(self, item: str) -> str:
        if not (isinstance(item, str) and item in self._stall.full_shelf):
            raise BrokenRule(f"an item goes by its name, such as edge.offline, and {quoted(item)} is none")
        return item

    def _require_discardable(self, item: str) -> None:
        self._require_open()
        if self._require_item(item) not in self._stall.shelf:
            raise BrokenRule(f"only a safe item can be discarded, and {quoted(item)} is gone")

    def _require_open(self) -> None:
        if self._closed:
            raise BrokenRule(f"the buyer of round {self.round} has left")


def send_off(arrival: Arrival) -> tuple[list[Move], list[Move]]:
    """End the visit. Returns what was done, and the discards that still wait for their coins."""
    arrival._closed = True
    return arrival._moves, arrival._pending


def real_numbers(arrival: Arrival) -> np.random.Generator:
    """Return a generator for black boxes. Its draws cannot be enumerated, so policies do not get it."""
    return arrival._stall.dice.generator()


def _as_chance(p: Any) -> float:
    if not is_between(p, -1e-9, 1 + 1e-9):  # rounding may carry a computed chance just past an end
        raise BrokenRule(f"a chance is a number from 0 to 1, not {quoted(p)}")
    return min(max(float(p), 0.0), 1.0)


def _in_order(options: Iterable[Any], weighted: bool = False) -> list[Any]:
    """List the options in a fixed order. A plain set's changes at each start, so a seed would not repeat."""
    return sorted(options, key=repr) if type(options) in (set, frozenset) and not weighted else list(options)
