"""Ways to make a sketch simpler, so that a person can see why it is bad."""

import math
from collections.abc import Callable, Iterator
from functools import partial

from osmt.features.lab.sketches import Good, Offer, Sketch, rounded


def simplifications(sketch: Sketch) -> Iterator[Callable[[Sketch], None]]:
    """Yield edits that simplify a sketch, boldest first.

    Each still applies after any of those before it was kept or left out.
    """
    pairs = [(u, v) for u in range(len(sketch.goods)) for v in range(len(sketch.buyers))]
    for v in range(len(sketch.buyers)):
        yield partial(_unlink, [pair for pair in pairs if pair[1] == v])
    for u in range(len(sketch.goods)):
        yield partial(_unlink, [pair for pair in pairs if pair[0] == u])
    yield from (partial(_unlink, [pair]) for pair in pairs)
    shares = [(v, j) for v, buyer in enumerate(sketch.buyers) for j in range(len(buyer.shares))]
    yield from (partial(_round_share, lambda _: 0.0, *pair) for pair in shares)
    yield from (
        partial(_fewer_copies, u, k) for u, good in enumerate(sketch.goods) for k in range(1, good.copies)
    )
    yield _rescale
    for level in (_power_of_ten, _one_digit, _one):
        for v in range(len(sketch.buyers)):
            yield partial(_round_rate, level, v)
        yield from (partial(_round_share, level, *pair) for pair in shares)
        for name in "pw":
            yield from (partial(_round_offer, level, name, *pair) for pair in pairs)
    yield from (partial(_lift_patience, v) for v in range(len(sketch.buyers)))
    yield from (partial(_lift_timeout, u) for u in range(len(sketch.goods)))
    yield from (partial(_drop_type, v) for v in reversed(range(len(sketch.buyers))))
    yield _merge_unlinked_types
    yield _drop_unlinked_items


def _power_of_ten(value: float) -> float:
    return rounded(10.0 ** round(math.log10(value)))


def _one_digit(value: float) -> float:
    return rounded(value, 1)


def _one(_: float) -> float:
    return 1.0


def _unlink(pairs: list[tuple[int, int]], sketch: Sketch) -> None:
    """Remove the edges between these items and types."""
    for u, v in pairs:
        sketch.goods[u] = sketch.goods[u].copy() if sketch.goods[u].offers[v].present else sketch.goods[u]
        sketch.goods[u].offers[v].present = False


def _rescale(sketch: Sketch) -> None:
    """Scale the rewards so that the least is 1, since only their ratios matter."""
    offers: dict[int, Offer] = {id(o): o for good in sketch.goods for o in good.offers if o.present}
    least = min(offer.w for offer in offers.values())
    for offer in offers.values():
        offer.w = rounded(offer.w / least)


def _round_offer(level: Callable[[float], float], name: str, u: int, v: int, sketch: Sketch) -> None:
    offer = sketch.goods[u].offers[v]
    setattr(offer, name, level(getattr(offer, name)))


def _round_rate(level: Callable[[float], float], v: int, sketch: Sketch) -> None:
    sketch.buyers[v].rate = level(sketch.buyers[v].rate)


def _round_share(level: Callable[[float], float], v: int, j: int, sketch: Sketch) -> None:
    shares = sketch.buyers[v].shares
    shares[j] = shares[j] and level(shares[j])


def _fewer_copies(u: int, copies: int, sketch: Sketch) -> None:
    sketch.goods[u].copies = min(sketch.goods[u].copies, copies)


def _lift_patience(v: int, sketch: Sketch) -> None:
    sketch.buyers[v].patience = None


def _lift_timeout(u: int, sketch: Sketch) -> None:
    sketch.goods[u].timeout = None


def _drop_unlinked_items(sketch: Sketch) -> None:
    sketch.goods = [good for good in sketch.goods if any(offer.present for offer in good.offers)]


def _merge_unlinked_types(sketch: Sketch) -> None:
    """Merge the types that have no edges, since one is enough to use up their rounds."""
    types = range(len(sketch.buyers))
    unlinked = [v for v in types if not any(good.offers[v].present for good in sketch.goods)]
    sketch.settle_rates()
    for v in reversed(unlinked[1:]):
        sketch.buyers[unlinked[0]].rate = round(sketch.buyers[unlinked[0]].rate + sketch.buyers[v].rate, 9)
        shares = zip(sketch.buyers[unlinked[0]].shares, sketch.buyers[v].shares, strict=True)
        sketch.buyers[unlinked[0]].shares = [*map(sum, shares)]
        _drop_type(v, sketch)


def _drop_type(v: int, sketch: Sketch) -> None:
    """Remove a buyer type, whose rounds go to the commonest."""
    if len(sketch.buyers) > 1:
        del sketch.buyers[v]
        sketch.goods = [
            Good(good.offers[:v] + good.offers[v + 1 :], good.timeout, good.copies) for good in sketch.goods
        ]
