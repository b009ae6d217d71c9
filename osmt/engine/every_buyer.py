"""Pausing runs between rounds, to ask what a buyer of each type would be offered on their shelves.

A run shows only the buyers who happen to come, and only the sales that happen. Asking every type, and
counting each probe by its chance, waits for neither a rare buyer nor a rare success.
"""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from osmt.engine import records, stock
from osmt.engine.boxes import BoxTables, Scratch
from osmt.engine.jit import kernel
from osmt.engine.loop import plan, play, real_chance
from osmt.engine.records import Items, Tally
from osmt.engine.runner import play_span, work_per_run
from osmt.engine.small_stars import SmallStars
from osmt.engine.streams import EVALUATION, start_streams, stream_key
from osmt.engine.tables import Market, PolicyTables, Stars

_PLAYING, _ASKING = 0, 1  # each has random streams of its own
_PRIME = 1_000_003  # spreads the types' questions over the runs


class Prospects(NamedTuple):
    """What one round holds in store. The first three have a sum for each edge, over the runs asked."""

    safe: np.ndarray  # the runs in which its item is safe
    reached: np.ndarray  # the chance of reaching it while the item is safe
    probed: np.ndarray  # the chance of a real probe
    earnings: np.ndarray  # per run: their mean estimates the round's reward


def prospects_by_round(
    market: Market, tables: PolicyTables, runs: int, seed: int, rounds: Sequence[int], asked: np.ndarray
) -> Iterator[Prospects]:
    """Play some runs side by side, and yield their prospects at the start of each of `rounds`.

    `rounds` rise, and count from 0. `asked[period, v]` is the number of runs on which type v is asked.
    """
    stars = market.stars
    items, counters = records.new_items(stars, runs), records.new_counters(stars)
    unused_tally = records.new_tally(stars.rounds, len(stars.copies), len(stars.p))
    # A run draws all its discards as it starts, so it must not draw them again when it goes on.
    going_on = tables._replace(survival=np.zeros((0, 0)))
    loop = play.for_work(runs * work_per_run(market, tables))
    edges_asked = float((asked @ (np.diff(stars.start) + 4)).max())
    ask_every_type = _ask_every_type.for_work(len(rounds) * edges_asked)
    paused_at = 0
    for t in rounds:
        key = stream_key(seed, EVALUATION, _PLAYING, t)
        span_tables = tables if t == rounds[0] else going_on
        play_span(loop, market, span_tables, key, np.zeros(runs), rounds=(paused_at, t), items=items)
        paused_at = t
        safe, reached, probed = np.zeros((3, len(stars.p)))
        found = Prospects(safe, reached, probed, np.zeros(runs))
        with market.workspace() as (scratch, table, ask):
            ask_every_type(
                stars,
                market.box,
                market.small,
                tables,
                stream_key(seed, EVALUATION, _ASKING, t),
                t,
                items,
                asked[stars.period[t]],
                found,
                counters.shown,
                unused_tally,
                scratch,
                table,
                ask,
            )
        yield found


@kernel
def _ask_every_type(
    stars: Stars,
    box: BoxTables,
    small: SmallStars,
    tables: PolicyTables,
    key: np.uint64,
    t: int,
    items: Items,
    asked: np.ndarray,
    found: Prospects,
    shown: np.ndarray,
    tally: Tally,
    scratch: Scratch,
    table: np.ndarray,
    ask: Any,
) -> None:
    """Plan round t for each type v on `asked[v]` of the paused `items`, and add the chances to `found`.

    Nothing is sold, so the runs can go on. The other parameters are those of the round loop.
    """
    runs = len(items.gone_at)
    start_streams(scratch.streams, key, 0)
    for v in range(len(asked)):
        for turn in range(asked[v]):
            run = (turn + _PRIME * (v + t * len(asked))) % runs
            gone_at, probes_left = items.gone_at[run], items.probes_left[run]
            unsold = items.unsold[run] if stars.stocked else stars.copies
            if stars.by_copy:
                stock.show_copies(stars, v, gone_at, items.copy_gone_at[run], shown, scratch.streams)
            for e in range(stars.start[v], stars.start[v + 1]):
                found.safe[e] += gone_at[stars.item[e]] > t
            planned = plan(stars, box, small, tables, v, t, gone_at, probes_left, unsold, scratch, table, ask)
            reach, earned = 1.0, 0.0
            for place in range(min(planned, stars.patience[v])):
                edge = scratch.order[place]
                real = reach * real_chance(stars, tables, edge, t, gone_at, unsold, scratch, tally)
                found.reached[edge] += reach * (gone_at[stars.item[edge]] > t)
                found.probed[edge] += real
                earned += real * stars.p[edge] * stars.w[edge]
                reach *= 1 - stars.p[edge]
            found.earnings[run] += earned * stars.arrival[stars.period[t], v] * runs / asked[v]
