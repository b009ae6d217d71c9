"""The values that policies/optimal.py is handed, found by backward induction over every shelf."""

import numpy as np

from osmt.engine.boxes import Scratch
from osmt.engine.jit import kernel
from osmt.engine.sequences import plan_sequence
from osmt.engine.states import States, all_states
from osmt.engine.tables import BEST_SEQUENCE, Market, PolicyTables, Stars
from osmt.engine.transitions import induction_work
from osmt.support import progress


def optimal_tables(market: Market) -> PolicyTables:
    """Find the best expected reward from every round and state on, as the tables' `future`."""
    states, n = all_states(market.instance), market.stars.rounds
    tables = PolicyTables(BEST_SEQUENCE, future=np.zeros((n + 1, len(states.left))), stride=states.stride)
    fill_future = _fill_future.for_work(induction_work(market.stars, states))
    with market.workspace() as (scratch, table, _):
        for t in reversed(range(n)):
            progress.report("Finding the optimal policy", 1 - t / n)
            fill_future(market.stars, tables, states, t, scratch, table)
    return tables


@kernel
def _fill_future(
    stars: Stars, tables: PolicyTables, states: States, t: int, scratch: Scratch, table: np.ndarray
) -> None:
    """Take one step of backward induction: fill `tables.future[t]` from `tables.future[t + 1]`."""
    arrival = stars.arrival[stars.period[t]]
    for state in range(len(states.left)):
        value, left, copies = tables.future[t + 1, state], states.left[state], states.copies[state]
        for v in range(len(stars.patience)):
            if arrival[v] > 0:
                _, gain = plan_sequence(stars, tables, v, t, left, copies, scratch, table)
                value += arrival[v] * gain
        tables.future[t, state] = value
