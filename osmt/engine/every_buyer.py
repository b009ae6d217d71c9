"""Pausing runs between rounds, to ask what a buyer of each type would be offered on their shelves.

A run shows only the buyers who happen to come, and only the sales that happen. Asking every type, and
counting each probe by its chance, waits for neither a rare buyer nor a rare success.
"""

from collections.abc import Iterable, Iterator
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

MET, REACHED, PROBED = range(3)  # an edge's stages. It is met when its buyer finds its item safe.
_PLAYING, _ASKING = 0, 1  # each has random streams of its own
_PRIME = 1_000_003  # spreads the types' questions over the runs


class Prospects(NamedTuple):
    """What one round holds in store."""

    counts: np.ndarray  # [stage, edge]: the chance of getting so far, summed over the runs asked
    earnings: np.ndarray  # per run: their mean estimates the round's reward
    # [batch, stage, edge]: each batch of runs' part of how often a mean run has got so far, up to this round.
    so_far: np.ndarray


def prospects_by_round(
    market: Market, tables: PolicyTables, runs: int, seed: int, asked: Iterable[np.ndarray], batches: int = 1
) -> Iterator[Prospects]:
    """Play some runs side by side, and yield their prospects at the start of each round.

    `asked` has a row for each round, with the number of runs on which each type is asked.
    """
    stars = market.stars
    items, counters = records.new_items(stars, runs), records.new_counters(stars)
    unused_tally = records.new_tally(stars.rounds, len(stars.copies), len(stars.p))
    # A run draws all its discards as it starts, so it must not draw them again when it goes on.
    going_on = tables._replace(survival=np.zeros((0, 0)))
    loop = play.for_work(runs * work_per_run(market, tables))
    ask_every_type = _ask_every_type.for_work(runs * stars.rounds * (len(stars.p) + len(stars.patience)))
    so_far = np.zeros((batches, 3, len(stars.p)))
    playing, asking = (stream_key(seed, EVALUATION, purpose) for purpose in (_PLAYING, _ASKING))
    for t, asked_now in enumerate(asked):
        span = (max(t - 1, 0), t)
        span_tables = going_on if t else tables
        first_run = t * runs  # which picks the streams, so that each round has its own
        play_span(
            loop, market, span_tables, playing, np.zeros(runs), first_run=first_run, rounds=span, items=items
        )
        found = Prospects(np.zeros((3, len(stars.p))), np.zeros(runs), so_far)
        with market.workspace() as (scratch, table, ask):
            ask_every_type(
                stars,
                market.box,
                market.small,
                tables,
                asking,
                t,
                items,
                asked_now,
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
    start_streams(scratch.streams, key, t)
    for v in range(len(asked)):
        for turn in range(asked[v]):
            run = (turn + t * asked[v] + _PRIME * v) % runs  # each run takes its turn
            weight = stars.arrival[stars.period[t], v] / asked[v]
            so_far = found.so_far[run % len(found.so_far)]
            gone_at, probes_left = items.gone_at[run], items.probes_left[run]
            unsold = items.unsold[run] if stars.stocked else stars.copies
            if stars.by_copy:
                stock.show_copies(stars, v, gone_at, items.copy_gone_at[run], shown, scratch.streams)
            for e in range(stars.start[v], stars.start[v + 1]):
                is_safe = gone_at[stars.item[e]] > t
                found.counts[MET, e] += is_safe
                so_far[MET, e] += weight * is_safe
            planned = plan(stars, box, small, tables, v, t, gone_at, probes_left, unsold, scratch, table, ask)
            reach, earned = 1.0, 0.0
            for place in range(min(planned, stars.patience[v])):
                edge = scratch.order[place]
                real = reach * real_chance(stars, tables, edge, t, gone_at, unsold, scratch, tally)
                reached = reach * (gone_at[stars.item[edge]] > t)
                found.counts[REACHED, edge] += reached
                found.counts[PROBED, edge] += real
                so_far[REACHED, edge] += weight * reached
                so_far[PROBED, edge] += weight * real
                earned += real * stars.p[edge] * stars.w[edge]
                reach *= 1 - stars.p[edge]
            found.earnings[run] += earned * weight * runs
