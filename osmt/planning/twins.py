"""Each built-in policy as tables for the round loop. The definitions that they follow are in policies/."""

from dataclasses import replace
from functools import partial

import numpy as np

from osmt.engine import states, transitions
from osmt.engine.tables import BEST_SEQUENCE, BLACK_BOX, DRAWN_SEQUENCE, PolicyTables, lay_out, one_knot
from osmt.model import theory
from osmt.model.arrival import Left, Shelf
from osmt.model.instance import Instance
from osmt.planning.calibration import calibrate
from osmt.planning.prepared import Prepared, Setup
from osmt.planning.price_tables import best_prices, ranked
from osmt.planning.sequence_program import solve_program
from osmt.planning.thresholds import find_thresholds
from osmt.support import progress


def plain(setup: Setup) -> Prepared:
    return Prepared(lay_out(setup.solution.instance, setup.solution.g, setup.box), PolicyTables(BLACK_BOX))


def attn1(setup: Setup) -> Prepared:
    return replace(plain(setup), tables=PolicyTables(BLACK_BOX, alpha=float(setup.box.alpha)))


def attn2(setup: Setup) -> Prepared:
    return calibrate(setup, theory.decay(1, setup.solution.instance.rounds), attenuate_edges=False)


def attn3(setup: Setup) -> Prepared:
    return calibrate(
        setup, theory.attn3_safe(setup.box.R, setup.solution.instance.rounds), attenuate_edges=True
    )


def greedy(setup: Setup) -> Prepared:
    market = lay_out(setup.solution.instance)
    return Prepared(market, ranked(market, PolicyTables(BEST_SEQUENCE, knot=one_knot(market.stars.rounds))))


def priced(setup: Setup) -> Prepared:
    instance = setup.solution.instance
    market, place = lay_out(instance), {item.id: u for u, item in enumerate(instance.offline)}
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
    market, every, n = lay_out(instance), states.all_states(instance), instance.rounds
    tables = PolicyTables(BEST_SEQUENCE, future=np.zeros((n + 1, len(every.left))), stride=every.stride)
    fill_future = transitions.fill_future.for_work(transitions.induction_work(market.stars, every))
    with market.workspace() as (scratch, table, _):
        for t in reversed(range(n)):
            progress.report("Finding the optimal policy", 1 - t / n)
            fill_future(market.stars, tables, every, t, scratch, table)
    return Prepared(market, tables, {"value": partial(_value, _digits(instance), tables.future)})


def _digits(instance: Instance) -> dict[str, tuple[int, int]]:
    """For each item, its stride in a state's number and its L, as in states.py."""
    places = zip(instance.offline, states.strides(instance).tolist(), states.levels(instance), strict=True)
    return {item.id: (stride, most) for item, stride, most in places}


def _value(digits: dict[str, tuple[int, int]], future: np.ndarray, round: int, shelf: Shelf) -> float:
    state = 0
    for item, (copies, probes) in shelf.items():
        stride, most = digits[item]
        state += copies and stride * ((copies - 1) * most + min(probes or 1, most))
    return float(future[round - 1, state])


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
    table, place = find_thresholds(instance).table, {item.id: u for u, item in enumerate(instance.offline)}
    numbers = drawn.numbers | {"threshold": lambda round, item: float(table[round - 1, place[item]])}
    return replace(drawn, tables=drawn.tables._replace(threshold=table), numbers=numbers)
