"""What a copy of one item is worth, by round and by copies left, against what each buyer pays."""

from itertools import groupby
from typing import NamedTuple

import numpy as np

from osmt.evaluation.catalogue import policy_colour
from osmt.evaluation.prices import prices_of
from osmt.figures.exhibit import Exhibit
from osmt.figures.theme import Chart, EndLabel, Spec, as_label, faded, spread_apart
from osmt.model.instance import Instance
from osmt.model.lp import solve
from osmt.support.errors import InstanceError, quoted
from osmt.support.palette import ACCENT, NEUTRAL
from osmt.support.wording import counted, in_full, listed, shortened

_MOST_CURVES, _MOST_BUYERS, _MOST_ROUNDS, _MOST_NAMED_PERIODS = 12, 6, 400, 6
_TIE = 1e-9


class _Offer(NamedTuple):
    """A reward that some buyer types pay for the item."""

    w: float
    buyers: list[str]  # the types that pay this
    comes: np.ndarray  # per period: the chance that one of them arrives in a round


class _Kept(NamedTuple):
    """How many copies are worth more than the lowest offer, in the round that shows it best."""

    offer: _Offer
    round: int
    copies: int


def chart(instance: Instance, item: str | None = None, seed: int = 0) -> Chart:
    """Draw what a copy of an item is worth in each round, with a curve for each number of copies left."""
    u, n = _place_of(instance, item), instance.rounds
    offers, name = _offers(instance, u), instance.offline[u].id
    kept = _kept(instance, u, offers, seed)
    rounds, counts = _grid(instance, name, kept)
    price = prices_of(instance, u, rounds, counts, seed)
    top = 1.08 * max(float(price.max()), *(offer.w for offer in offers), 0.0) or 1.0
    room_for_labels = 0.17 * n if len(counts) > 1 else 0
    x: Spec = {"title": "Round", "range": [0.5 - room_for_labels, n + 0.5], "showgrid": False}
    x["tickvals"] = sorted({1, *_round_numbers(n)})
    y = {"title": f"What a copy of {as_label(name)} is worth", "range": [-0.03 * top, top]}
    drawn = Chart("Prices", x, y, caption=_caption(instance, u, seed))
    _add_periods(drawn, instance)
    for offer in offers:
        _add_offer(drawn, instance, offer)
    _add_curves(drawn, rounds, counts, price, kept)
    if kept and kept.copies:
        height = float(price[rounds == kept.round, counts == kept.copies][0])
        _mark_kept(drawn, instance.copies[name] > 1, kept, height)
    return drawn


def drawn_prices(instance: Instance, item: str, seed: int = 0) -> list[tuple[str, int, int, float]]:
    """List the points of the chart, each as its item, round, copies left and price."""
    u = _place_of(instance, item)
    rounds, counts = _grid(instance, item, _kept(instance, u, _offers(instance, u), seed))
    price = prices_of(instance, u, rounds, counts, seed)
    return [(item, int(rounds[t]), int(counts[k]), float(value)) for (t, k), value in np.ndenumerate(price)]


def sentence(instance: Instance, item: str | None = None, seed: int = 0) -> str:
    """Say how many copies of an item Priced keeps from its lowest bidder."""
    u = _place_of(instance, item)
    name, kept = instance.offline[u].id, _kept(instance, u, _offers(instance, u), seed)
    if kept is None:
        return f"Nobody pays for {shortened(name)}, so it is worth nothing."
    pays = f"the {in_full(kept.offer.w)} that {_names(kept.offer)} would pay"
    one = shortened(name) if name not in instance.copies else f"the last copy of {shortened(name)}"
    if not kept.copies:
        return f"In round {kept.round:,}, {one} is worth no more than {pays}, so Priced holds nothing back."
    if kept.copies == 1:
        return (
            f"In round {kept.round:,}, {one} is worth more than {pays}, so Priced keeps it for later buyers."
        )
    return (
        f"In round {kept.round:,}, the last {kept.copies:,} copies of {shortened(name)} are each worth "
        f"more than {pays}, so Priced keeps them for later buyers."
    )


def exhibit(instance: Instance, item: str) -> Exhibit:
    """Return the chart of an item's prices, with what to see in it."""
    rule = "A sale is a gain only if it pays more than the copy is worth."
    return Exhibit([chart(instance, item)], f"{rule} {sentence(instance, item)}")


def item_at(instance: Instance, place: int | None) -> str:
    """Return the item at this place, from 1, or the usual one if no place is given."""
    return instance.offline[:place][-1].id if place else usual_item(instance)


def usual_item(instance: Instance) -> str:
    """Return the item that earns most in the LP; of those with several copies, if there are any."""
    a = instance.arrays
    value = np.bincount(a.item, solve(instance).edge_values, len(a.copies))
    return instance.offline[np.lexsort((-value, a.copies == 1, value == 0))[0]].id


def _place_of(instance: Instance, item: str | None) -> int:
    """Return an item's index, or the usual item's if none is named."""
    names = [each.id for each in instance.offline]
    if item is not None and item not in names:
        raise InstanceError(
            f"There is no item named {quoted(item)}. The items are {listed([*map(quoted, names)], 8)}."
        )
    return names.index(usual_item(instance) if item is None else item)


def _offers(instance: Instance, u: int) -> list[_Offer]:
    """List the rewards to draw, rising: the lowest, the highest, and the commonest of the rest."""
    a = instance.arrays
    edges = np.flatnonzero((a.item == u) & (a.p * a.w * a.rate[a.type] > 0))
    offers = []
    for w, same in groupby(sorted(edges, key=a.w.__getitem__), a.w.__getitem__):
        types = a.type[list(same)]
        offers.append(
            _Offer(float(w), [instance.online[v].id for v in types], a.arrival[:, types].sum(axis=1))
        )
    between = sorted(offers[1:-1], key=lambda offer: -offer.comes.sum())[: _MOST_BUYERS - 2]
    return sorted([*offers[:1], *between, *offers[1:][-1:]], key=lambda offer: offer.w)


def _kept(instance: Instance, u: int, offers: list[_Offer], seed: int) -> _Kept | None:
    """Count the copies that are kept from the lowest bidder, as that bidder's first period ends.

    If that period ends the run, when nothing is kept, they are counted as it starts.
    """
    if not offers:
        return None
    a = instance.arrays
    rounds = np.flatnonzero(a.period == np.flatnonzero(offers[0].comes)[0]) + 1
    round = int(rounds[-1] if rounds[-1] < instance.rounds else rounds[0])
    price = prices_of(instance, u, np.array([round]), np.arange(a.copies[u]) + 1, seed)[0]
    return _Kept(offers[0], round, int(np.cumprod(price > offers[0].w * (1 + _TIE)).sum()))


def _grid(instance: Instance, item: str, kept: _Kept | None) -> tuple[np.ndarray, np.ndarray]:
    """Choose the rounds, and the numbers of copies left, at which prices are drawn."""
    rounds = _spaced(instance.rounds, _MOST_ROUNDS, kept.round if kept else 0)
    return rounds, _spaced(instance.copies[item], _MOST_CURVES, kept.copies if kept else 0)


def _spaced(last: int, most: int, wanted: int) -> np.ndarray:
    """Spread up to `most` whole numbers from 1 to `last`. `wanted`, unless it is 0, replaces the nearest."""
    numbers = np.linspace(1, last, min(last, most)).round().astype(int)
    if wanted:
        numbers[np.abs(numbers - wanted).argmin()] = wanted
    return numbers


def _round_numbers(last: int) -> range:
    """List up to twelve round numbers for the ticks of an axis that ends at `last`."""
    step = next(lead * 10**power for power in range(5) for lead in (1, 2, 5) if lead * 10**power * 12 >= last)
    return range(step, last + 1, step)


def _names(offer: _Offer) -> str:
    return listed([shortened(name) for name in offer.buyers], 2, " or ")


def _spans(instance: Instance) -> list[tuple[float, float]]:
    """Return where each period starts and ends on the axis of rounds."""
    ends = np.cumsum(np.bincount(instance.arrays.period)) + 0.5
    return list(zip([0.5, *ends[:-1].tolist()], ends.tolist(), strict=True))


def _add_periods(drawn: Chart, instance: Instance) -> None:
    """Shade every other period, and name those that are wide enough."""
    if not 1 < len(instance.periods) <= _MOST_NAMED_PERIODS:
        return
    band = {"type": "rect", "yref": "paper", "y0": 0, "y1": 1, "layer": "below", "line": {"width": 0}}
    spans = _spans(instance)
    drawn.layout["shapes"] = [
        band | {"x0": x0, "x1": x1, "fillcolor": faded(NEUTRAL, 0.1)} for x0, x1 in spans[1::2]
    ]
    drawn.notes += [
        {"x": (x0 + x1) / 2, "y": 1, "yref": "paper", "yanchor": "top", "text": as_label(period.name, 14)}
        for period, (x0, x1) in zip(instance.periods, spans, strict=True)
        if x1 - x0 >= instance.rounds / 10
    ]


def _add_offer(drawn: Chart, instance: Instance, offer: _Offer) -> None:
    """Draw a reward as a level line: dashed while such buyers come, and a faint thread otherwise."""
    label = f"{as_label(_names(offer))} pays {in_full(offer.w)}"
    x: list[float | None] = []
    for (start, stop), comes in zip(_spans(instance), offer.comes, strict=True):
        if comes:
            x = [*x[:-2], stop, None] if x[-2:-1] == [start] else [*x, start, stop, None]
    line = {"mode": "lines", "name": label, "hoverinfo": "name"}
    thread = {"color": faded(ACCENT, 0.5), "width": 1, "dash": "dot"}
    drawn.traces += [
        line | {"x": [0.5, instance.rounds + 0.5], "y": [offer.w] * 2, "line": thread},
        line | {"x": x, "y": [offer.w] * len(x), "line": {"color": ACCENT, "width": 3, "dash": "dash"}},
    ]
    drawn.end_labels.append(EndLabel(offer.w, label, ACCENT, bold=False))


def _add_curves(
    drawn: Chart, rounds: np.ndarray, counts: np.ndarray, price: np.ndarray, kept: _Kept | None
) -> None:
    """Draw a curve for each number of copies left, named where it starts. Kept copies are in colour."""
    (low, high), held = drawn.y["range"], kept.copies if kept else 0
    rising = np.lexsort((-counts, price[0].round(9)))
    places = spread_apart(((price[0, rising] - low) / (high - low)).tolist(), 0.052)
    for k, place in zip(rising.tolist(), places, strict=True):
        count = int(counts[k])
        colour = policy_colour("priced") if count <= held or not held else NEUTRAL
        name, width = (
            counted(count, "copy", "copies") + " left",
            6 if count == held or len(counts) == 1 else 3,
        )
        drawn.traces.append(
            {
                "x": rounds.tolist(),
                "y": price[:, k].tolist(),
                "name": name,
                "line": {"color": colour, "width": width},
            }
            | {"mode": "lines+markers" if len(rounds) <= 15 else "lines", "marker": {"size": 2 * width + 2}}
            | {"hovertemplate": "%{y:.4~g} in round %{x}"}
        )
        if len(counts) > 1:
            x, y = 1 - 0.03 * rounds[-1], low + place * (high - low)
            text = f"<b>{count:,} left</b>" if count == held else f"{count:,} left"
            drawn.notes.append({"x": x, "y": y, "text": text, "xanchor": "right", "yanchor": "middle"})
            leader = {"x": [x, 1], "y": [y, float(price[0, k])], "line": {"color": colour, "width": 1}}
            drawn.traces.append(leader | {"mode": "lines", "hoverinfo": "skip"})


def _mark_kept(drawn: Chart, has_copies: bool, kept: _Kept, price: float) -> None:
    """Ring the last copy that is kept, and explain it in the legend, where no curve can cross the words."""
    if kept.copies > 1:
        what = f"the last {kept.copies:,} are"
    else:
        what = "the last one is" if has_copies else "it is"
    ring = {"symbol": "circle-open", "size": 20, "color": policy_colour("priced"), "line": {"width": 3}}
    name = f"<b>In round {kept.round:,}, {what} kept from {as_label(_names(kept.offer))}</b>"
    drawn.traces.append(
        {"x": [kept.round], "y": [price], "mode": "markers", "marker": ring, "name": name}
        | {"showlegend": True, "hoverinfo": "skip"}
    )


def _caption(instance: Instance, u: int, seed: int) -> str:
    probes = ", with all the item's probes left" if instance.arrays.item_timeout[u] < instance.rounds else ""
    return f"{shortened(instance.name, 60)}: the prices of Priced{probes}; seed {seed}."
