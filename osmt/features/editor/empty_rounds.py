"""The rounds of a period in which nobody comes.

In the editor, a period's visits can add up to less than its rounds. In an instance, somebody comes in every
round, so the rest goes to one more buyer type, which has no edges. The editor has no row for that type.
"""

from collections.abc import Collection, Sequence
from itertools import chain, count

from osmt.model.instance import BuyerType, Instance
from osmt.model.stock import Period

_ROUNDING = 1e-9  # of a period's rounds


def fill(online: Sequence[BuyerType], periods: Sequence[Period]) -> tuple[list[BuyerType], list[Period]]:
    """Return the buyer types and the periods, with a type added for any rounds that are left empty."""
    nobody = _nobody({buyer.id for buyer in online})
    filled = []
    for period in periods:
        empty = period.rounds - sum(period.rates.values())
        if empty > _ROUNDING * period.rounds and min(period.rates.values(), default=-1) >= 0:
            period = period._replace(rates={**period.rates, nobody.id: float(f"{empty:.12g}")})
        filled.append(period)
    return [*online, nobody] if filled != list(periods) else list(online), filled


def real_buyers(instance: Instance) -> Sequence[BuyerType]:
    """Return an instance's buyer types, without the last if `fill` would add just that one."""
    *others, last = instance.online
    is_nobody = last._replace(rate=1.0) == _nobody({buyer.id for buyer in others})
    has_edges = any(edge.online == last.id for edge in instance.edges)
    if instance.periods and others and is_nobody and last.rate > 0 and not has_edges:
        return others
    return instance.online


def _nobody(taken: Collection[str]) -> BuyerType:
    """Return the type that stands for empty rounds, under a name that is free."""
    names = chain(["nobody"], (f"nobody {number}" for number in count(2)))
    return BuyerType(next(name for name in names if name not in taken), 1.0, 1)
