"""An instance: items, buyer types, edges and a number of rounds. Immutable, and validated once."""

import hashlib
import json
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from osmt.model.validation import find_problems
from osmt.support.display import Displayed
from osmt.support.errors import InstanceError, quoted
from osmt.support.wording import counted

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


@dataclass(frozen=True, repr=False)
class Instance(Displayed):
    """Rates are kept as given, so that saving loses nothing; the mathematics scales them to `rounds`."""

    offline: Sequence[Item]
    online: Sequence[BuyerType]
    edges: Sequence[Edge]
    rounds: int
    name: str = "Untitled"
    description: str = ""
    # What the reader of a file assumed or skipped. It is no part of the instance's identity.
    remarks: tuple[str, ...] = field(default=(), compare=False, kw_only=True)

    def __post_init__(self) -> None:
        offline = _rows(Item, self.offline)
        online = _rows(BuyerType, self.online)
        edges = _rows(Edge, self.edges)
        found = find_problems(offline, online, edges, self.rounds, self.name, self.description)
        if problems := tuple(islice(found, _PROBLEMS_KEPT)):
            raise InstanceError(str(problems[0]), problems)
        plain = {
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
        return ", ".join(map(counted, counts, ("item", "buyer type", "edge", "round")))

    @property
    def nbytes(self) -> int:
        """Roughly the memory that it holds, for caches."""
        return _ROW_BYTES * (len(self.edges) + len(self.offline) + len(self.online))

    @cached_property
    def two_sided(self) -> bool:
        return any(item.timeout is not None for item in self.offline)

    @cached_property
    def notices(self) -> tuple[str, ...]:
        """What a user should know about how this instance was understood."""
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
        arrays = Arrays(
            item=np.array([item_index[edge.offline] for edge in self.edges], dtype=np.int64),
            type=np.array([type_index[edge.online] for edge in self.edges], dtype=np.int64),
            p=np.array([edge.p for edge in self.edges], dtype=float),
            w=np.array([edge.w for edge in self.edges], dtype=float),
            rate=rate if total == self.rounds else rate / total * self.rounds,
            patience=np.array([buyer.timeout or math.inf for buyer in self.online], dtype=float),
            item_timeout=np.array([item.timeout or math.inf for item in self.offline], dtype=float),
        )
        for array in arrays:
            array.flags.writeable = False
        return arrays

    @cached_property
    def digest(self) -> str:
        """A fingerprint of the whole content, for caches."""
        header = [self.name, self.description, self.rounds, self.offline, self.online]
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


def _whole(timeout: float | None) -> int | None:
    return None if timeout is None else int(timeout)
