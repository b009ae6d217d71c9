"""An instance as the offline seller sees it: only the number of buyers of each type matters."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from osmt.model.instance import Instance

_NEGLIGIBLE = 1e-14  # the chance of more buyers of a type than are allowed for


@dataclass(frozen=True, eq=False)
class Problem:
    """An instance without the edges that cannot earn, or vertices with none. Identical types are one."""

    stars: list[range]  # per type: its edges
    item: np.ndarray  # per edge
    p: np.ndarray
    w: np.ndarray
    patience: np.ndarray  # per type: the most probes that a buyer can take
    copies: np.ndarray  # per item: the most that can sell
    timeout: np.ndarray  # per item; 0 where it cannot run out of probes before it runs out of copies
    lengths: np.ndarray  # per period
    arrival: np.ndarray  # [period, type]
    source: np.ndarray  # per edge of the instance: its edge here, or −1

    @cached_property
    def type(self) -> np.ndarray:
        """Each edge's buyer type."""
        return np.repeat(np.arange(len(self.stars)), [*map(len, self.stars)])

    @cached_property
    def rate(self) -> np.ndarray:
        """Each type's expected number of buyers."""
        return self.lengths @ self.arrival

    @cached_property
    def rounds(self) -> int:
        """The number of rounds in which a buyer can come."""
        return int(self.lengths @ self.arrival.any(axis=1))

    @cached_property
    def most(self) -> np.ndarray:
        """Each type's most buyers worth allowing for. More than c come with chance below rᶜ⁺¹ / (c+1)!."""
        most, rate = self.lengths @ (self.arrival > 0), self.rate
        tail = np.maximum(np.log(rate), 0)  # its logarithm, as a share of the chance that any come
        for count in range(1, self.rounds):
            tail = tail + np.log(rate) - np.log(count + 1)
            most = np.where(tail < np.log(_NEGLIGIBLE), np.minimum(most, count), most)
            if most.max() <= count:
                break
        return most


def problem_of(instance: Instance) -> Problem:
    """Reduce an instance to what matters to the offline seller."""
    a = instance.arrays
    useful = np.flatnonzero((a.p > 0) & (a.w > 0) & (a.rate[a.type] > 0))
    useful = useful[np.lexsort((a.item[useful], a.type[useful]))]
    items, item = np.unique(a.item[useful], return_inverse=True)
    types, starts = np.unique(a.type[useful], return_index=True)
    alike: dict[tuple[int, bytes], list[tuple[int, np.ndarray]]] = {}
    for v, own in zip(types, np.split(np.arange(len(useful)), starts[1:]), strict=False):
        p = a.p[useful[own]]
        probes = int(min(a.patience[v], len(own), np.count_nonzero(p < 1) + 1))
        offers = np.concatenate([item[own], p, a.w[useful[own]]]).tobytes()
        alike.setdefault((probes, offers), []).append((v, own))
    stars, kept, source = [], list[int](), np.full(len(a.p), -1)
    arrival = np.zeros((len(a.arrival), len(alike)))
    for place, members in enumerate(alike.values()):
        stars.append(range(len(kept), len(kept) + len(members[0][1])))
        kept += members[0][1].tolist()
        for v, own in members:
            source[useful[own]] = stars[-1]
            arrival[:, place] += a.arrival[:, v]
    timeout = np.minimum(a.item_timeout[items], instance.rounds).astype(int)
    can_refuse = np.bincount(item, a.p[useful] < 1, len(items)) > 0
    return Problem(
        stars,
        item[kept],
        a.p[useful[kept]],
        a.w[useful[kept]],
        patience=np.array([probes for probes, _ in alike], dtype=int),
        copies=np.minimum(a.copies[items], timeout),
        timeout=timeout * (can_refuse & (timeout < instance.rounds)),
        lengths=np.bincount(a.period),
        arrival=arrival,
        source=source,
    )
