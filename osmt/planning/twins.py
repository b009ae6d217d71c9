"""Each built-in policy as tables for the round loop. The definitions that they follow are in policies/."""

from dataclasses import replace
from functools import partial
from itertools import pairwise

import numpy as np

from osmt.engine.states import Numbering, numbering_of
from osmt.engine.tables import (
    BEST_SEQUENCE,
    BLACK_BOX,
    DRAWN_SEQUENCE,
    PolicyTables,
    knots_of,
    lay_out,
    one_knot,
)
from osmt.model import theory
from osmt.model.arrival import Left, Shelf
from osmt.model.instance import Instance
from osmt.planning.calibration import calibrate
from osmt.planning.optimum import optimal_tables
from osmt.planning.prepared import Prepared, Setup
from osmt.planning.price_tables import best_prices
from osmt.planning.ranking import rank_edges
from osmt.planning.sequence_program import solve_program
from osmt.planning.thresholds import find_thresholds

_ROUNDING = 1e-14


def plain(setup: Setup) -> Prepared:
    return Prepared(lay_out(setup.solution.instance, setup.solution.g, setup.box), PolicyTables(BLACK_BOX))


def attn1(setup: Setup) -> Prepared:
    return replace(plain(setup), tables=PolicyTables(BLACK_BOX, alpha=float(setup.box.alpha)))


def attn2(setup: Setup) -> Prepared:
    return calibrate(setup, theory.decay(1, setup.solution.instance.rounds), attenuate_edges=False)


def attn3(setup: Setup) -> Prepared:
    gamma = theory.attn3_safe(setup.box.R, setup.solution.instance.rounds)
    return calibrate(setup, gamma, attenuate_edges=True)


def attn2_repaired(setup: Setup) -> Prepared:
    return _repaired(setup, np.ones(setup.solution.instance.rounds))


def attn3_repaired(setup: Setup) -> Prepared:
    box, n = setup.box, setup.solution.instance.rounds
    return _repaired(setup, theory.attn3_repaired_schedule(box.alpha, box.R, n))


def _repaired(setup: Setup, schedule: np.ndarray) -> Prepared:
    """Make the tables of policies/repaired.py, for a schedule that has c_t for each round."""
    market = lay_out(setup.solution.instance, setup.solution.g, setup.box, by_copy=True)
    stars, n = market.stars, market.stars.rounds
    # An item's chance of being kept changes only with c_t and the period. The last round has no discards.
    changes = np.flatnonzero((np.diff(schedule) != 0) | (np.diff(stars.period) != 0)) + 1
    breaks = np.union1d(changes, [0, n - 1, n])
    survival = np.ones((len(breaks), len(stars.copies)))
    for k, (start, stop) in enumerate(pairwise(breaks[:-1])):
        c = schedule[start]
        removed = c * market.per_item(market.edge_arrival(start) * stars.g * stars.p) / stars.copies
        keep = (1 - c / n) / np.maximum(1 - removed, 1 - c / n)
        keep[keep > 1 - _ROUNDING] = 1.0
        survival[k + 1] = survival[k] * keep ** (stop - start)
    survival[-1] = survival[-2]
    tables = PolicyTables(
        BLACK_BOX, knot=knots_of(breaks), breaks=breaks, survival=survival, schedule=schedule
    )
    return Prepared(market, tables)


def greedy(setup: Setup) -> Prepared:
    market = lay_out(setup.solution.instance)
    return Prepared(
        market, rank_edges(market, PolicyTables(BEST_SEQUENCE, knot=one_knot(market.stars.rounds)))
    )


def priced(setup: Setup) -> Prepared:
    instance = setup.solution.instance
    market, place = lay_out(instance), _places_of_items(instance)
    tables, program_value = best_prices(market, setup.solution, setup.seed)
    most = tables.price.shape[2] - 1

    def income(round: int, item: str, left: Left) -> float:
        u = place[item]
        level = most if left.probes is None or not market.wears[u] else min(left.probes, most)
        row = int(market.stars.first_copy[u]) + left.copies - 1
        return float(tables.price[tables.knot[round - 2], row, level]) if left.copies else 0.0

    yardstick = None if program_value is None else setup.solution.share(program_value)
    return Prepared(market, tables, {"income": income}, yardstick=yardstick)


def optimal(setup: Setup) -> Prepared:
    instance = setup.solution.instance
    market = lay_out(instance)
    tables = optimal_tables(market)
    value = partial(_value_of_shelf, tables.future, numbering_of(instance), _places_of_items(instance))
    return Prepared(market, tables, {"value": value})


def _value_of_shelf(
    future: np.ndarray, numbering: Numbering, place: dict[str, int], round: int, shelf: Shelf
) -> float:
    return float(future[round - 1, numbering.number_of(shelf, place)])


def _places_of_items(instance: Instance) -> dict[str, int]:
    return {item.id: u for u, item in enumerate(instance.offline)}


def sequence_lp(setup: Setup) -> Prepared:
    instance = setup.solution.instance
    everything = lay_out(instance)
    program = solve_program(everything, setup.solution)
    reach = np.zeros(len(instance.edges))
    reach[everything.edges] = program.reach
    market = lay_out(instance, reach)
    place = np.zeros(len(reach), dtype=np.int64)
    place[market.edges] = np.arange(len(market.edges))
    orders = [everything.edges[column.edges].tolist() for column in program.columns]
    menu = np.searchsorted([column.type for column in program.columns], np.arange(len(instance.online) + 1))
    tables = PolicyTables(
        DRAWN_SEQUENCE,
        menu=menu,
        menu_chance=np.concatenate([np.cumsum(own) for own in np.split(program.chances, menu[1:-1])]),
        sequence_start=np.cumsum([0, *map(len, orders)]),
        sequence_edges=place[[e for order in orders for e in order]],
    )
    menus: dict[str, dict[tuple[str, ...], float]] = {buyer.id: {} for buyer in instance.online}
    for order, chance in zip(orders, program.chances.tolist(), strict=True):
        menus[instance.edges[order[0]].online][tuple(instance.edges[e].offline for e in order)] = chance
    return Prepared(market, tables, {"menus": menus}, yardstick=setup.solution.share(program.value))


def magician(setup: Setup) -> Prepared:
    instance, drawn = setup.solution.instance, sequence_lp(setup)
    table, place = find_thresholds(instance).table, _places_of_items(instance)
    numbers = drawn.numbers | {"threshold": lambda round, item: float(table[round - 1, place[item]])}
    return replace(drawn, tables=drawn.tables._replace(threshold=table), numbers=numbers)
