"""What the round loop reads: the graph as stars, and a policy as tables.

Inside the engine, rounds count from 0, and an edge's number is its place in `Stars`.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from osmt.blackbox.base import BlackBox
from osmt.blackbox.boxes import BuiltInBox, WeightedBox
from osmt.engine import boxes, small_stars
from osmt.engine.alias import alias_table
from osmt.engine.boxes import BoxTables, Scratch
from osmt.engine.callback import UNUSED, Questioner
from osmt.model.instance import Instance
from osmt.support import progress

# The ways to plan one buyer's probes.
BLACK_BOX, BEST_SEQUENCE, DRAWN_SEQUENCE = 0, 1, 2

_KINDS = {"uniform": boxes.UNIFORM, "weighted": boxes.WEIGHTED}
_NO_TABLE = np.zeros((0, 0))
_NO_INDICES = np.zeros(0, dtype=np.int64)


class Pace(NamedTuple):
    """How the plan's income from each item is spread over the periods, in units of its mean for a round."""

    during: np.ndarray  # [period, item]: in one round
    ahead: np.ndarray  # [period, item]: from round t of that period on, it is ahead − t during


class Stars(NamedTuple):
    """The edges that a policy may probe. Type v's are `start[v]` up to `start[v + 1]`."""

    rounds: int
    start: np.ndarray
    item: np.ndarray
    p: np.ndarray
    w: np.ndarray
    g: np.ndarray
    patience: np.ndarray  # per type
    period: np.ndarray  # per round
    arrival: np.ndarray  # [period, type]: the chance that it comes in a round
    alias: np.ndarray  # per period: to draw a type in constant time
    pace: Pace
    item_timeout: np.ndarray
    copies: np.ndarray  # per item
    # All copies are numbered in one sequence. Item u's are `first_copy[u]` up to `first_copy[u + 1]`.
    first_copy: np.ndarray
    owner: np.ndarray  # per copy: its item
    stocked: bool  # whether any item has several copies
    by_copy: bool  # and a buyer is shown one of them at random, as in policies/guide.py


class Ranking(NamedTuple):
    """Each star's edges in order of the most that a sale can be worth. The tables are [stretch, place]."""

    stretch: np.ndarray = _NO_INDICES  # per round
    edge: np.ndarray = np.zeros((0, 0), dtype=np.uint32)
    item: np.ndarray = np.zeros((0, 0), dtype=np.uint32)  # that edge's, as is p, to be read in order
    p: np.ndarray = _NO_TABLE
    most_worth: np.ndarray = _NO_TABLE
    is_exact: bool = True  # whether a sale is always worth just that


class PolicyTables(NamedTuple):
    """A prepared policy. A table with no rows is not in use."""

    planner: int
    # ATTN1: a reached edge is really probed with chance alpha g / reach. 0 turns this off.
    alpha: float = 0.0
    # Tables that change with time have a row per knot. Knot k covers rounds breaks[k] up to breaks[k + 1].
    knot: np.ndarray = _NO_INDICES
    breaks: np.ndarray = _NO_INDICES
    sigma: np.ndarray = _NO_TABLE  # [knot, edge]: the chance that a reached edge is really probed
    # [k, item]: a copy's chance of no discard before breaks[k]. It falls linearly in between, or with a
    # `schedule` by the same factor in each round.
    survival: np.ndarray = _NO_TABLE
    schedule: np.ndarray = np.zeros(0)  # per round: the c_t of policies/repaired.py
    # [knot, an item's cth copy, probes left]: what c copies are worth after this round, all together.
    # The last column is for any more probes.
    price: np.ndarray = np.zeros((0, 0, 0))
    ranking: Ranking = Ranking()
    future: np.ndarray = _NO_TABLE  # [round, state]: the best expected reward from that round on
    stride: np.ndarray = _NO_INDICES  # per item: its step in a state's number, as in states.py
    # Type v draws among sequences menu[v] up to menu[v + 1], by their cumulative chances.
    menu: np.ndarray = _NO_INDICES
    menu_chance: np.ndarray = np.zeros(0)
    sequence_start: np.ndarray = _NO_INDICES
    sequence_edges: np.ndarray = _NO_INDICES
    threshold: np.ndarray = _NO_TABLE  # [round, item]: as in policies/magician.py


@dataclass(frozen=True, eq=False)
class Market:
    """An instance laid out for kernels, with the black box that will probe it."""

    instance: Instance
    edges: np.ndarray  # for each edge of the stars, its place in the instance
    stars: Stars
    box: BoxTables
    small: small_stars.SmallStars
    questioner: Questioner | None

    @property
    def mean_arrival(self) -> np.ndarray:
        """Each type's chance of arriving in a round, r_v / n, averaged over the periods."""
        return self.instance.arrays.rate / self.stars.rounds

    @cached_property
    def types(self) -> np.ndarray:
        """Each edge's buyer type."""
        return self.instance.arrays.type[self.edges]

    def edge_arrival(self, t: int) -> np.ndarray:
        """Return each edge's chance that its type arrives in round t."""
        return self.stars.arrival[self.stars.period[t], self.types]

    @property
    def plans_each_edge_with_chance_g(self) -> bool:
        """Whether a safe edge is in the box's order with chance g. Pacing promises only its reach."""
        return self.box.kind == boxes.UNIFORM

    @property
    def wears(self) -> np.ndarray:
        """For each item, whether it can run out of probes before the last round."""
        return self.stars.item_timeout < self.stars.rounds

    @property
    def item_value(self) -> np.ndarray:
        """The LP's income from each item in one round: Σ w p g r_v / n."""
        return self.per_item(self.stars.w * self.stars.p * self.stars.g * self.mean_arrival[self.types])

    def per_item(self, per_edge: np.ndarray) -> np.ndarray:
        """Add up a number for each edge into one for each item."""
        return np.bincount(self.stars.item, per_edge, len(self.stars.item_timeout)).astype(float)

    @cached_property
    def _largest_star(self) -> tuple[int, int]:
        """The most edges in any star, and the most patience that can run out."""
        degree, patience = np.diff(self.stars.start), self.stars.patience
        return int(degree.max()), int(patience[patience < degree].max(initial=1))

    @contextmanager
    def workspace(self) -> Iterator[tuple[Scratch, np.ndarray, Any]]:
        """Yield one thread's scratch space, its table for best sequences, and its way to the black box."""
        widest, longest = self._largest_star
        scratch, table = boxes.new_scratch(widest, len(self.edges)), np.zeros((widest + 2, longest + 1))
        if self.questioner is None:
            yield scratch, table, UNUSED
        else:
            with self.questioner.answering(scratch, lambda: progress.report("Asking the black box")) as ask:
                yield scratch, table, ask


def lay_out(
    instance: Instance, g: np.ndarray | None = None, box: BlackBox | None = None, by_copy: bool = False
) -> Market:
    """Lay an instance out for kernels.

    Parameters
    ----------
    g
        A plan. The edges with g > 0 are laid out, in the instance's order, which fixes how GKPS pairs them;
        for the weighted box, by rising speed. With no plan, every edge that can earn something is,
        heaviest first.
    box
        The black box, if the policy uses one.
    by_copy
        Whether a buyer is shown one copy of each item, drawn at random.
    """
    a = instance.arrays
    if g is None:
        g = (a.w * a.p * a.rate[a.type] > 0).astype(float)
        edges = np.lexsort((-a.w, a.type))
    elif isinstance(box, WeightedBox):
        edges = np.lexsort((box.speed(g, a.p), a.type))
    else:
        edges = np.argsort(a.type, kind="stable")
    edges = edges[g[edges] > 0]
    degree = np.bincount(a.type[edges], minlength=len(a.rate))
    stars = Stars(
        rounds=instance.rounds,
        start=np.append(0, np.cumsum(degree)),
        item=a.item[edges].astype(np.uint32),
        p=a.p[edges],
        w=a.w[edges],
        g=g[edges],
        patience=np.minimum(a.patience, degree).astype(np.int64),
        period=a.period.astype(np.uint32),
        arrival=a.arrival.copy(),
        alias=alias_table(a.arrival),
        pace=pace_of(instance, g),
        item_timeout=np.minimum(a.item_timeout, instance.rounds + 1).astype(np.int32),
        copies=a.copies.astype(np.int32),
        first_copy=np.append(0, np.cumsum(a.copies)).astype(np.uint32),
        owner=np.repeat(np.arange(len(a.copies), dtype=np.uint32), a.copies),
        stocked=bool(instance.copies),
        by_copy=bool(instance.copies) and by_copy,
    )
    speed = box.speed(stars.g, stars.p) if isinstance(box, WeightedBox) else np.ones(len(edges))
    kind = _KINDS[box.name] if isinstance(box, BuiltInBox) else boxes.CUSTOM
    questioner = None
    if box and kind == boxes.CUSTOM:
        questioner = Questioner(box, stars.g, stars.p, stars.patience)
    small = small_stars.allocate_tables(stars.start, stars.item, wanted=kind == boxes.UNIFORM)
    market = Market(instance, edges, stars, BoxTables(kind, speed), small, questioner)
    with market.workspace() as (scratch, _, ask):
        tabulate = small_stars.tabulate.for_work(10 * len(small.alias) + len(degree))
        tabulate(small, market.box, stars.g, stars.p, np.zeros(2**small_stars.WIDTH), scratch, ask)
    return market


def pace_of(instance: Instance, g: np.ndarray) -> Pace:
    """Work out how the income of the plan g from each item is spread over the periods."""
    a, items = instance.arrays, len(instance.offline)
    lengths, during = np.bincount(a.period)[:, None], np.ones((len(a.arrival), items))
    if instance.has_periods:
        income = np.array([np.bincount(a.item, a.w * a.p * g * q[a.type], items) for q in a.arrival])
        mean = (income * lengths).sum(axis=0) / instance.rounds
        np.divide(income, mean, out=during, where=mean > 0)
    later = instance.rounds - np.cumsum(during * lengths, axis=0)
    return Pace(during, later + during * np.cumsum(lengths, axis=0))


def middles_of(length: int, parts: int) -> np.ndarray:
    """Cut `range(length)` into so many equal parts, and return the number in the middle of each."""
    return (2 * np.arange(parts) + 1) * length // (2 * parts)


def knots_of(breaks: np.ndarray) -> np.ndarray:
    """Return, for each round, the knot that covers it."""
    return np.repeat(np.arange(len(breaks) - 1), np.diff(breaks))


def one_knot(rounds: int) -> np.ndarray:
    """Return the knots of a table that never changes."""
    return np.zeros(rounds, dtype=np.int64)
