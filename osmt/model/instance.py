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
    """An offline vertex u. It takes at most `timeout` probes in a whole run; None is no limit."""

    id: str
    timeout: int | None = None


class BuyerType(NamedTuple):
    """An online vertex v. It arrives `rate` times on average, and each buyer takes `timeout` probes."""

    id: str
    rate: float = 1.0
    timeout: int | None = None


class Edge(NamedTuple):
    """A probe of this edge succeeds with probability `p`, and then earns `w`."""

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
    """Rates are kept as given, so that saving loses nothing; the mathematics scales them to `rounds`.

    `copies` lists only the items that have several. With `periods`, a type's rate is its total over them.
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
        offline = _rows(Item, self.offline)
        online = _rows(BuyerType, self.online)
        edges = _rows(Edge, self.edges)
        periods, copies = _rows(Period, self.periods or ()), {} if self.copies is None else self.copies
        if periods and isinstance(self.periods, Periods) and not number_fault("period_rounds", self.rounds):
            periods = self.periods.stretched(int(self.rounds))
        if not isinstance(copies, Mapping):
            raise InstanceError(f"The copies must give a number for each item's name, not {quoted(copies)}.")
        found = find_problems(
            offline, online, edges, self.rounds, self.name, self.description, copies, periods
        )
        if problems := tuple(islice(found, _PROBLEMS_KEPT)):
            raise InstanceError(str(problems[0]), problems)
        periods = [_plain(period, online) for period in periods]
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
        items += f" in {self.arrays.copies.sum():,} copies" if self.copies else ""
        rounds += f" in {counted(len(self.periods), 'period')}" if self.periods else ""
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
        """The rows of one of `fields.TABLES`, each with all of that table's fields."""
        if table == "offline":
            return [(*item, self.copies[item.id]) for item in self.offline]
        return getattr(self, table)

    def period_of(self, round: int) -> Period | None:
        """The round counts from 1. None where there are no periods."""
        return self.periods[self.arrays.period[round - 1]] if self.periods else None

    def scaled(self, factor: int) -> "Instance":
        """So many times the copies, the rounds and the items' timeouts, and therefore the LP."""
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
        header += [self.copies, self.periods] if self.version > 1 else []
        fingerprint = hashlib.sha256(json.dumps(header).encode())
        for array in (self.arrays.item, self.arrays.type, self.arrays.p, self.arrays.w):
            fingerprint.update(array.tobytes())
        return fingerprint.hexdigest()[:32]


def require_instance(value: object) -> Instance:
    if not isinstance(value, Instance):
        raise InstanceError(
            f"{quoted(value)} is not an osmt.Instance. Use osmt.load or osmt.sample to get one."
        )
    return value


def _rows(kind: Any, rows: Iterable[Any]) -> list[Any]:
    try:
        return [
            row if type(row) is kind else kind(row) if isinstance(row, str) else kind(*row) for row in rows
        ]
    except TypeError:
        raise InstanceError(f"Each {kind.__name__} must be ({', '.join(kind._fields)}).") from None


def _plain(period: Period, online: Sequence[BuyerType]) -> Period:
    """Its rates are put in the types' order, with no zeros, so that equal periods are written alike."""
    rates = Rates({str(v): float(period.rates[v]) for v, _, _ in online if period.rates.get(v)})
    return Period(str(period.name), int(period.rounds), rates)


def _whole(timeout: float | None) -> int | None:
    return None if timeout is None else int(timeout)
