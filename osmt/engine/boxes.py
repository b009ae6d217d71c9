"""A black box's probing order: the twin of blackbox/boxes.py.

Both built-in boxes give an edge its turn at a time that is uniform on [0, 1 / speed]. The uniform box has
speed 1, and the weighted box 1 − g p. A user's box is reached through a callback.
"""

from typing import Any, NamedTuple

import numpy as np

from osmt.blackbox.pacing import is_ahead_after, pacing_rule
from osmt.engine.jit import inlined
from osmt.engine.rounding import round_star
from osmt.engine.sorting import sort_falling
from osmt.engine.states import MAX_ITEMS
from osmt.engine.streams import CHOICES, new_streams, uniform

UNIFORM, WEIGHTED, CUSTOM = 0, 1, 2
ASK_ORDER, ASK_REACH = 0, 1
_PADDING = 32  # kernels avoid branches by writing a little past the end
MOST_POWERS = 16  # of a polynomial in reach.py, whose k-th term is below 1 / k!

# Pacing's rule is written once, and compiled as it stands.
inlined(pacing_rule)
inlined(is_ahead_after)


class BoxTables(NamedTuple):
    """A black box, as kernels see it."""

    kind: int  # UNIFORM, WEIGHTED or CUSTOM
    speed: np.ndarray  # per edge


class Scratch(NamedTuple):
    """One thread's working space."""

    streams: np.ndarray
    star: np.ndarray  # the buyer's safe edges
    order: np.ndarray  # the edges to probe, first to last
    keys: np.ndarray  # beside `order` or `star`: what they are sorted by
    reach: np.ndarray  # per edge of the whole graph
    terms: np.ndarray  # [place in the star, column]: for `box_reach`
    subsets: np.ndarray  # a number for each subset of a star; only where states are enumerated


def new_scratch(widest: int, edges: int) -> Scratch:
    """Allocate working space for a graph of so many edges, whose largest star has `widest`."""
    places = widest + _PADDING
    return Scratch(
        streams=new_streams(),
        star=np.zeros(places, dtype=np.uint32),
        order=np.zeros(places, dtype=np.uint32),
        keys=np.zeros(places),
        reach=np.zeros(edges + _PADDING),
        terms=np.zeros((places, MOST_POWERS)),
        subsets=np.zeros(2**widest if widest <= MAX_ITEMS else 0),
    )


@inlined
def box_order(
    box: BoxTables, g: np.ndarray, p: np.ndarray, v: int, size: int, scratch: Scratch, ask: Any
) -> int:
    """Write the probing order for type v's `scratch.star[:size]` into `scratch.order`. Return its length."""
    streams, order = scratch.streams, scratch.order
    if box.kind == CUSTOM:
        return ask(ASK_ORDER, v, size, uniform(streams, CHOICES))
    if box.kind == WEIGHTED:
        return _weighted_order(box.speed, g, p, size, scratch)
    count = round_star(g, scratch.star, size, order, streams)
    for i in range(1, count):  # Fisher and Yates's shuffle
        j = int(uniform(streams, CHOICES) * (i + 1))
        order[i], order[j] = order[j], order[i]
    return count


@inlined
def _weighted_order(speed: np.ndarray, g: np.ndarray, p: np.ndarray, size: int, scratch: Scratch) -> int:
    """Line up `scratch.star[:size]` by their turns, and keep in `scratch.order` those that pacing picks."""
    streams, order = scratch.streams, scratch.order
    for i in range(size):
        order[i] = scratch.star[i]
        scratch.keys[i] = -uniform(streams, CHOICES) / speed[order[i]]
    sort_falling(scratch.keys, order, size)
    count, q, is_ahead = 0, 1.0, False
    for i in range(size):
        e = order[i]
        if_behind, if_ahead, next_q = pacing_rule(q, g[e], p[e])
        picked = uniform(streams, CHOICES) < (if_ahead if is_ahead else if_behind)
        order[count] = e
        count += picked
        if p[e] >= 1 and picked:
            break
        q, is_ahead = next_q, is_ahead_after(is_ahead, picked, q, g[e])
    return count
