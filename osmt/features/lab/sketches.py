"""A small instance in the form that the search changes, and the changes that it tries.

Numbers have two digits, and some changes copy one number or one item onto another. So ties and
identical items come up often, which changes by a random factor alone would never bring.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import pairwise
from random import Random
from typing import Any, NamedTuple

from osmt.model.instance import BuyerType, Edge, Instance, Item
from osmt.model.stock import Period

LEAST_P, MOST_W, LEAST_RATE = 0.01, 10_000.0, 0.001
MOST_TIMEOUT = 3
_LEAST_SHARE = 0.0001


class Shape(NamedTuple):
    """The largest instance that a search may try."""

    items: int
    types: int
    rounds: int
    item_timeouts: bool
    copies: int = 1  # of an item, at most
    periods: int = 1

    def options(self) -> dict[str, Any]:
        """Return the shape as `worst_case` takes it, naming copies and periods only where they are in use."""
        return {
            name: value for name, value in self._asdict().items() if value != self._field_defaults.get(name)
        }

    @property
    def most_states(self) -> int:
        """The number of states that the exact values of such an instance can need."""
        return (self.copies * (MOST_TIMEOUT if self.item_timeouts else 1) + 1) ** self.items


@dataclass
class Offer:
    """The edge between an item and a buyer type. It keeps its numbers while it is not `present`."""

    p: float
    w: float
    present: bool = True


@dataclass
class Good:
    """One item. A sketch that lists the same object twice has identical items, which change together."""

    offers: list[Offer]  # one for each type
    timeout: int | None
    copies: int = 1

    def copy(self) -> "Good":
        return Good(
            [Offer(offer.p, offer.w, offer.present) for offer in self.offers], self.timeout, self.copies
        )


@dataclass
class Buyer:
    """One buyer type."""

    rate: float  # the commonest type's is ignored: it takes the rounds that the others leave
    patience: int | None
    shares: list[float] = field(default_factory=list)  # its weight in each period, in place of the rate


@dataclass
class Sketch:
    """An instance that can be changed in place, and need not be valid."""

    goods: list[Good]
    buyers: list[Buyer]
    rounds: int
    starts: list[int] = field(
        default_factory=list
    )  # the rounds, from 0, that open the periods after the first

    def copy(self) -> "Sketch":
        """Return a deep copy, in which identical items are still one object."""
        copies = {id(good): good.copy() for good in self.goods}
        buyers = [Buyer(buyer.rate, buyer.patience, list(buyer.shares)) for buyer in self.buyers]
        return Sketch([copies[id(good)] for good in self.goods], buyers, self.rounds, list(self.starts))

    def rates(self) -> list[float]:
        """Return the types' rates, with the commonest taking the rounds that the others leave."""
        rates = [buyer.rate for buyer in self.buyers]
        commonest = rates.index(max(rates))
        rates[commonest] = round(self.rounds - (sum(rates) - rates[commonest]), 9)
        return rates

    def settle_rates(self) -> None:
        """Write the commonest type's real rate into the sketch."""
        for buyer, rate in zip(self.buyers, self.rates(), strict=True):
            buyer.rate = rate

    def instance(self) -> Instance | None:
        """Build the instance.

        Returns None if the rarer types alone fill the rounds, nobody comes in a period, or there is no edge.
        """
        rates = self.rates()
        items = [Item(f"item {u + 1}", good.timeout) for u, good in enumerate(self.goods)]
        types = [BuyerType(f"buyer {v + 1}", rates[v], buyer.patience) for v, buyer in enumerate(self.buyers)]
        edges = [
            Edge(item.id, buyer.id, good.offers[v].p, good.offers[v].w)
            for v, buyer in enumerate(types)
            for item, good in zip(items, self.goods, strict=True)
            if good.offers[v].present
        ]
        periods = self._periods([buyer.id for buyer in types])
        if not edges or not (all(period.rates for period in periods) if periods else min(rates) > 0):
            return None
        if periods and not any(edge.online in period.rates for edge in edges for period in periods):
            return None
        copies = {item.id: good.copies for item, good in zip(items, self.goods, strict=True)}
        types = [buyer._replace(rate=1.0) for buyer in types] if periods else types
        return Instance(items, types, edges, self.rounds, copies=copies, periods=periods)

    def _periods(self, names: list[str]) -> list[Period]:
        """Build the periods, with rates that add up to each one's rounds."""
        periods = []
        for j, (start, stop) in enumerate(
            pairwise([0, *sorted(self.starts), self.rounds]) if self.starts else ()
        ):
            shares = {
                name: buyer.shares[j]
                for name, buyer in zip(names, self.buyers, strict=True)
                if buyer.shares[j]
            }
            rates = {name: rounded(x / sum(shares.values()) * (stop - start)) for name, x in shares.items()}
            if rates:  # the commonest takes the rounds that the others leave
                commonest = max(rates, key=rates.__getitem__)
                rates[commonest] = round(stop - start - (sum(rates.values()) - rates[commonest]), 9)
            periods.append(Period(f"period {j + 1}", stop - start, rates))
        return periods


def rounded(value: float, digits: int = 2) -> float:
    return float(f"{value:.{digits}g}")


def random_sketch(shape: Shape, rng: Random) -> Sketch:
    """Draw a random start for a walk."""

    def good() -> Good:
        offers = [
            Offer(_drawn(LEAST_P, 1, rng), _drawn(1, MOST_W, rng), rng.random() < 0.7)
            for _ in range(shape.types)
        ]
        timeout = _timeout(rng) if shape.item_timeouts else None
        return Good(offers, timeout, rng.randint(1, shape.copies) if shape.copies > 1 else 1)

    goods = [good() for _ in range(shape.items)]
    if rng.random() < 0.3:
        goods = [rng.choice(goods[: rng.randint(1, 2)]) for _ in goods]
    most = shape.rounds / shape.types
    buyers = [Buyer(_drawn(most / 100, most, rng), _patience(shape, rng)) for _ in range(shape.types)]
    for buyer in buyers if shape.periods > 1 else ():
        buyer.shares = [rng.choice((0, 1, _drawn(0.01, 1, rng))) for _ in range(shape.periods)]
    if shape.periods > 1 and shape.types > 1 and rng.random() < 0.5:  # rounds in which nobody comes
        for item in goods:
            item.offers[-1].present = False
    return Sketch(goods, buyers, shape.rounds, rng.sample(range(1, shape.rounds), shape.periods - 1))


def changed(sketch: Sketch, shape: Shape, rng: Random) -> Sketch:
    """Return a copy with one to three random changes."""
    sketch, changes = sketch.copy(), dict(_CHANGES)
    if shape.copies > 1:
        changes[_change_copies] = 2
    if shape.periods > 1:
        changes |= {_change_rate: 0, _change_share: 7, _set_extreme_period: 4, _move_period: 1}
    for change in rng.choices(list(changes), list(changes.values()), k=rng.randint(1, 3)):
        change(sketch, shape, rng)
    return sketch


def _drawn(low: float, high: float, rng: Random) -> float:
    """Draw a number of two digits, evenly on a log scale."""
    return rounded(low * (high / low) ** rng.random())


def _moved(value: float, low: float, high: float, rng: Random) -> float:
    """Move a number to an end of the range, to anywhere in it, or by a large or a small factor."""
    kind = rng.random()
    if kind < 0.25:
        return rng.choice((low, high))
    if kind < 0.4:
        return _drawn(low, high, rng)
    return min(max(rounded(value * math.exp(rng.gauss(0, rng.choice((0.15, 0.5, 1.5))))), low), high)


def _timeout(rng: Random) -> int | None:
    return rng.choice([1, *range(1, MOST_TIMEOUT + 1), None])


def _patience(shape: Shape, rng: Random) -> int | None:
    return rng.choice([None, None, *range(1, shape.items)])


def _offer(sketch: Sketch, rng: Random) -> Offer:
    """Pick a random edge that is present, if any is."""
    offers = [offer for good in sketch.goods for offer in good.offers]
    return rng.choice([offer for offer in offers if offer.present] or offers)


def _change_p(sketch: Sketch, _: Shape, rng: Random) -> None:
    offer = _offer(sketch, rng)
    offer.p = _moved(offer.p, LEAST_P, 1, rng)


def _change_w(sketch: Sketch, _: Shape, rng: Random) -> None:
    offer = _offer(sketch, rng)
    offer.w = _moved(offer.w, 1, MOST_W, rng)


def _change_rate(sketch: Sketch, shape: Shape, rng: Random) -> None:
    sketch.settle_rates()
    buyer = rng.choice(sketch.buyers)
    buyer.rate = _moved(abs(buyer.rate), LEAST_RATE, shape.rounds, rng)


def _change_copies(sketch: Sketch, shape: Shape, rng: Random) -> None:
    rng.choice(sketch.goods).copies = rng.randint(1, shape.copies)


def _change_share(sketch: Sketch, shape: Shape, rng: Random) -> None:
    shares, j = rng.choice(sketch.buyers).shares, rng.randrange(shape.periods)
    shares[j] = 0 if shares[j] and rng.random() < 0.3 else _moved(shares[j] or 0.1, _LEAST_SHARE, 1, rng)


def _set_extreme_period(sketch: Sketch, shape: Shape, rng: Random) -> None:
    """Make one type come surely in a period, or nearly so, with a small chance of another."""
    j, usual, rare = rng.randrange(shape.periods), rng.choice(sketch.buyers), rng.choice(sketch.buyers)
    for buyer in sketch.buyers:
        buyer.shares[j] = 0
    rare.shares[j], usual.shares[j] = rng.choice((0, _LEAST_SHARE, _drawn(_LEAST_SHARE, 0.1, rng))), 1


def _move_period(sketch: Sketch, shape: Shape, rng: Random) -> None:
    start = rng.choice((1, shape.rounds - 1, rng.randrange(1, shape.rounds)))
    if start not in sketch.starts:
        sketch.starts[rng.randrange(len(sketch.starts))] = start


def _toggle_edge(sketch: Sketch, _: Shape, rng: Random) -> None:
    offer = rng.choice(rng.choice(sketch.goods).offers)
    offer.present = not offer.present
    if offer.present:
        offer.p, offer.w = _moved(offer.p, LEAST_P, 1, rng), _moved(offer.w, 1, MOST_W, rng)


def _set_extreme_edge(sketch: Sketch, _: Shape, rng: Random) -> None:
    """Make an edge a sure trifle, a sure prize or a long shot at a prize, as bad instances have."""
    p, w = rng.choice([(1.0, 1.0), (1.0, 1.0), (1.0, MOST_W), (_drawn(LEAST_P, 0.3, rng), MOST_W)])
    rng.choice(sketch.goods).offers[rng.randrange(len(sketch.buyers))] = Offer(p, w)


def _change_timeout(sketch: Sketch, shape: Shape, rng: Random) -> None:
    if shape.item_timeouts and rng.random() < 0.6:
        rng.choice(sketch.goods).timeout = _timeout(rng)
    else:
        rng.choice(sketch.buyers).patience = _patience(shape, rng)


def _tie(sketch: Sketch, _: Shape, rng: Random) -> None:
    """Copy one edge's p or w onto another."""
    name = rng.choice("pw")
    setattr(_offer(sketch, rng), name, getattr(_offer(sketch, rng), name))


def _twin_or_part(sketch: Sketch, shape: Shape, rng: Random) -> None:
    """Replace an item by another: as one that changes with it from now on, or as a separate copy."""
    model = rng.choice(sketch.goods)
    sketch.goods[rng.randrange(shape.items)] = model if rng.random() < 0.5 else model.copy()


_CHANGES: dict[Callable[[Sketch, Shape, Random], None], float] = {
    _change_p: 6,
    _change_w: 5,
    _change_rate: 4,
    _toggle_edge: 3,
    _set_extreme_edge: 7,
    _change_timeout: 1.5,
    _tie: 1,
    _twin_or_part: 1,
}
