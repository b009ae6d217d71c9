"""An instance: items, buyer types, edges and a number of rounds. Immutable, and validated once."""

import hashlib
import json
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from osmt.model.stock import Copies, Period, Periods, Rates, total_rates, visits_in
from osmt.model.validation import find_problems, number_fault
from osmt.support import limits
from osmt.support.errors import InstanceError, quoted, require_whole
from osmt.support.wording import counted, listed

_PROBLEMS_KEPT = 100
_ROW_BYTES = 250


class Item(NamedTuple):
    """A thing for sale: the paper's offline vertex u.

    Parameters
    ----------
    id : str
        Its name.
    timeout : int, optional
        The most probes that it takes in a whole run. None is no limit.

    Examples
    --------
    >>> import osmt
    >>> osmt.Item("violin", timeout=3)
    Item(id='violin', timeout=3)
    """

    id: str
    timeout: int | None = None


class BuyerType(NamedTuple):
    """A kind of buyer: the paper's online vertex v.

    Parameters
    ----------
    id : str
        Its name.
    rate : float
        How many of its buyers come in a run, on average. The rates are scaled to add up to the rounds.
    timeout : int, optional
        A buyer's patience: the most probes that they take. None is no limit.

    Examples
    --------
    >>> import osmt
    >>> osmt.BuyerType("student", rate=2, timeout=1)
    BuyerType(id='student', rate=2, timeout=1)
    """

    id: str
    rate: float = 1.0
    timeout: int | None = None


class Edge(NamedTuple):
    """An item that can be offered to a type of buyer.

    Parameters
    ----------
    offline, online : str
        The names of the item and of the type.
    p : float
        The chance that a probe succeeds.
    w : float
        What a success earns.

    Examples
    --------
    >>> import osmt
    >>> osmt.Edge("violin", "student", p=0.5)
    Edge(offline='violin', online='student', p=0.5, w=1.0)
    """

    offline: str
    online: str
    p: float = 1.0
    w: float = 1.0


class Arrays(NamedTuple):
    """An instance as read-only vectors, each in the instance's own order."""

    item: np.ndarray  # per edge
    type: np.ndarray  # per edge
    p: np.ndarray  # per edge
    w: np.ndarray  # per edge
    rate: np.ndarray  # per type, scaled to add up to the rounds
    patience: np.ndarray  # per type; inf is no limit
    item_timeout: np.ndarray  # per item; inf is no limit
    copies: np.ndarray  # per item
    # An instance with no periods has one here.
    period: np.ndarray  # per round, from 0
    arrival: np.ndarray  # [period, type]: the chance that it comes in a round


@dataclass(frozen=True, repr=False)
class Instance:
    """A problem: items, buyer types, the edges between them, and a number of rounds.

    It cannot be changed; make another with `dataclasses.replace`. Rates are kept as given, so that saving
    loses nothing, and the mathematics scales them to `rounds`.

    Parameters
    ----------
    offline, online, edges : sequence
        The rows: each an `Item`, `BuyerType` or `Edge`, a tuple of its fields, or for a vertex just a name.
    rounds : int
        The number of buyers in a run.
    name, description : str
        What pages and files call it, and say of it.
    copies : mapping, optional
        The stock of each item that has several copies, by name.
    periods : sequence of Period, optional
        Stretches of rounds with rates of their own. A type's rate is then its total over them.

    Raises
    ------
    InstanceError
        If a row breaks a rule. The message names the first.

    Examples
    --------
    >>> import osmt
    >>> osmt.Instance(["cake"], ["guest"], [("cake", "guest", 0.5, 4)], 3, "Bakery", copies={"cake": 2})
    <Instance 'Bakery': 1 item in 2 copies, 1 buyer type, 1 edge, 3 rounds>
    """

    offline: Sequence[Item]
    online: Sequence[BuyerType]
    edges: Sequence[Edge]
    rounds: int
    name: str = "Untitled"
    description: str = ""
    copies: Mapping[str, int] = field(default=Copies(), kw_only=True)
    periods: Sequence[Period] = field(default=(), kw_only=True)
    # What the reader of a file assumed or skipped. It is no part of the instance's identity.
    remarks: tuple[str, ...] = field(default=(), compare=False, kw_only=True)

    def __post_init__(self) -> None:
        offline = _as_rows(Item, self.offline)
        online = _as_rows(BuyerType, self.online)
        edges = _as_rows(Edge, self.edges)
        periods, copies = _as_rows(Period, self.periods or ()), {} if self.copies is None else self.copies
        if periods and isinstance(self.periods, Periods) and not number_fault("period_rounds", self.rounds):
            periods = self.periods.stretched(int(self.rounds))
        if not isinstance(copies, Mapping):
            raise InstanceError(f"The copies must give a number for each item's name, not {quoted(copies)}.")
        found = find_problems(
            offline, online, edges, self.rounds, self.name, self.description, copies, periods
        )
        if problems := tuple(islice(found, _PROBLEMS_KEPT)):
            raise InstanceError(str(problems[0]), problems)
        periods = [_tidy_period(period, online) for period in periods]
        if totals := total_rates(periods):
            online = [buyer._replace(rate=totals[buyer.id]) for buyer in online]
        plain = {
            "copies": Copies({str(u): int(copies[u]) for u, _ in offline if copies.get(u, 1) > 1}),
            "periods": Periods(periods),
            "offline": tuple(Item(str(u), _whole(timeout)) for u, timeout in offline),
            "online": tuple(BuyerType(str(v), float(rate), _whole(timeout)) for v, rate, timeout in online),
            "edges": tuple(Edge(str(u), str(v), float(p), float(w)) for u, v, p, w in edges),
            "rounds": int(self.rounds),
        }
        for name, value in plain.items():
            object.__setattr__(self, name, value)

    def __repr__(self) -> str:
        return f"<Instance {self.name!r}: {self.size_in_words}>"

    @property
    def size_in_words(self) -> str:
        counts = (len(self.offline), len(self.online), len(self.edges), self.rounds)
        items, types, edges, rounds = map(counted, counts, ("item", "buyer type", "edge", "round"))
        if self.copies:
            items += f" in {self.arrays.copies.sum():,} copies"
        if self.periods:
            rounds += f" in {counted(len(self.periods), 'period')}"
        return ", ".join((items, types, edges, rounds))

    @property
    def version(self) -> int:
        """The oldest version of the file and the link that holds it."""
        return 2 if self.copies or self.periods else 1

    @property
    def has_periods(self) -> bool:
        """Whether its rounds fall into several periods."""
        return len(self.periods) > 1

    @property
    def is_classic(self) -> bool:
        """Whether it is in the paper's model: one copy of everything, and the same rates throughout."""
        return not (self.copies or self.has_periods)

    def rows(self, table: str) -> Sequence[tuple[Any, ...]]:
        """Return the rows of one of `fields.TABLES`, each with all of that table's fields."""
        if table == "offline":
            return [(*item, self.copies[item.id]) for item in self.offline]
        return getattr(self, table)

    def period_of(self, round: int) -> Period | None:
        """Return the period of a round, which counts from 1, or None where there are no periods."""
        return self.periods[self.arrays.period[round - 1]] if self.periods else None

    def scaled(self, factor: int) -> "Instance":
        """Return the instance with so many times the copies, rounds and items' timeouts, and so the LP."""
        factor = require_whole("The scale", factor, 1, limits.MAX_ROUNDS)
        return replace(
            self,
            offline=[Item(u, most and min(most * factor, limits.MAX_TIMEOUT)) for u, most in self.offline],
            online=[buyer._replace(rate=buyer.rate * factor) for buyer in self.online],
            rounds=self.rounds * factor,
            copies={item.id: self.copies[item.id] * factor for item in self.offline},
        )

    @property
    def nbytes(self) -> int:
        """Roughly the memory that it holds, for caches."""
        rates = sum(len(period.rates) for period in self.periods)
        rows = len(self.edges) + len(self.offline) + len(self.online) + rates
        return _ROW_BYTES * rows + 8 * len(self.periods) * len(self.online)

    @cached_property
    def two_sided(self) -> bool:
        """Whether any item has a timeout."""
        return any(item.timeout is not None for item in self.offline)

    @cached_property
    def notices(self) -> tuple[str, ...]:
        """What a user should know about how this instance was understood."""
        uneven = [p for p in self.periods if not math.isclose(math.fsum(p.rates.values()), p.rounds)]
        if uneven:
            names = listed([quoted(period.name) for period in uneven])
            return (*self.remarks, f"The rates of {names} are scaled to add up to the period's rounds.")
        total = math.fsum(buyer.rate for buyer in self.online)
        if math.isclose(total, self.rounds, rel_tol=1e-9):
            return self.remarks
        rounds = counted(self.rounds, "round")
        scaled = f"The rates add up to {total:.10g}, so they are scaled to add up to the {rounds}."
        return (*self.remarks, scaled)

    @cached_property
    def arrays(self) -> Arrays:
        """The instance as vectors, for the mathematics."""
        item_index = {item.id: u for u, item in enumerate(self.offline)}
        type_index = {buyer.id: v for v, buyer in enumerate(self.online)}
        rate = np.array([buyer.rate for buyer in self.online])
        total = math.fsum(rate)
        rate = rate if total == self.rounds else rate / total * self.rounds
        lengths = [period.rounds for period in self.periods] or [self.rounds]
        visits = np.zeros((len(lengths), len(rate))) if self.periods else rate[None]
        for row, period in enumerate(self.periods):
            visits[row, [type_index[v] for v in period.rates]] = list(visits_in(period).values())
        arrays = Arrays(
            item=np.array([item_index[edge.offline] for edge in self.edges], dtype=np.int64),
            type=np.array([type_index[edge.online] for edge in self.edges], dtype=np.int64),
            p=np.array([edge.p for edge in self.edges], dtype=float),
            w=np.array([edge.w for edge in self.edges], dtype=float),
            rate=rate,
            patience=np.array([buyer.timeout or math.inf for buyer in self.online], dtype=float),
            item_timeout=np.array([item.timeout or math.inf for item in self.offline], dtype=float),
            copies=np.array([self.copies[item.id] for item in self.offline], dtype=np.int64),
            period=np.repeat(np.arange(len(lengths)), lengths),
            arrival=visits / np.array(lengths)[:, None],
        )
        for array in arrays:
            array.flags.writeable = False
        return arrays

    @cached_property
    def digest(self) -> str:
        """A fingerprint of the whole content, for caches."""
        header = [self.name, self.description, self.rounds, self.offline, self.online]
        if self.version > 1:
            header += [self.copies, self.periods]
        fingerprint = hashlib.sha256(json.dumps(header).encode())
        for array in (self.arrays.item, self.arrays.type, self.arrays.p, self.arrays.w):
            fingerprint.update(array.tobytes())
        return fingerprint.hexdigest()[:32]


def require_instance(value: object) -> Instance:
    """Return a user's argument if it is an instance, and otherwise say how to get one."""
    if not isinstance(value, Instance):
        raise InstanceError(
            f"{quoted(value)} is not an osmt.Instance. Use osmt.load or osmt.sample to get one."
        )
    return value


def _as_rows(kind: Any, rows: Iterable[Any]) -> list[Any]:
    """Turn names and tuples into rows of the given kind."""

    def convert(row: Any) -> Any:
        if type(row) is kind:
            return row
        return kind(row) if isinstance(row, str) else kind(*row)

    try:
        return [convert(row) for row in rows]
    except TypeError:
        raise InstanceError(f"Each {kind.__name__} must be ({', '.join(kind._fields)}).") from None


def _tidy_period(period: Period, online: Sequence[BuyerType]) -> Period:
    """Put a period's rates in the types' order, with no zeros, so that equal periods are written alike."""
    rates = Rates({str(v): float(period.rates[v]) for v, _, _ in online if period.rates.get(v)})
    return Period(str(period.name), int(period.rounds), rates)


def _whole(timeout: float | None) -> int | None:
    return None if timeout is None else int(timeout)
