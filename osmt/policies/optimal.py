"""What no online policy can beat: a dynamic program from the last round back, over every safe set.

Selling u from the safe set S in round t is worth w − (V_{t+1}(S) − V_{t+1}(S − u)).
"""

import numpy as np

from osmt.engine import safe_sets
from osmt.engine.tables import BEST_SEQUENCE, Rules, lay_out
from osmt.policies.base import ARRIVAL_LINE, PROBE_LINES, Policy, Prepared, Setup
from osmt.support import progress


def prepare(setup: Setup) -> Prepared:
    instance = setup.solution.instance
    market, n = lay_out(instance), instance.rounds
    rules = Rules(BEST_SEQUENCE, future=np.zeros((n + 1, 2 ** len(instance.offline))))
    with market.workspace() as (scratch, table, _):
        for t in reversed(range(n)):
            progress.report("Finding the optimal policy", 1 - t / n)
            safe_sets.fill_future(market.stars, rules, t, scratch, table)
    return Prepared(market, rules)


POLICY = Policy(
    name="optimal",
    label="Optimal",
    summary="The best that any online policy can do, found by trying every set of safe items.",
    prepare=prepare,
    pseudocode=ARRIVAL_LINE
    | {"star": "worth = w − what the sale costs the future", "order": "find the order with the most worth"}
    | PROBE_LINES,
    order_sentence="After subtracting exactly what each sale would cost the future, "
    "the best order is: {order}.",
    obstacle=safe_sets.obstacle,
)
