"""Greedy with prices: a sale is worth w, less the income that it takes from the rounds to come.

P_u(t) = P_u(t+1) + Σ_v (r_v/n) E[star_v(S + u) − star_v(S − u)], with S drawn from runs of the
policy itself. Simulating and pricing alternate a few times. There is no proven ratio.
"""

import math

import numpy as np

from osmt.engine import records
from osmt.engine.pricing import add_marginal_values
from osmt.engine.runner import play_span, work_per_run
from osmt.engine.streams import PREPARATION, stream_key
from osmt.engine.subsets import census_of
from osmt.engine.tables import BEST_SEQUENCE, Market, Rules, knots_of, lay_out
from osmt.model.instance import Instance
from osmt.policies.base import ARRIVAL_LINE, PROBE_LINES, Policy, Prepared, Setup
from osmt.policies.greedy import table_shapes
from osmt.support import progress

_PASSES = 4
_EDGE_VISITS = 40_000_000  # in one pass
_MAX_PRICES = 4_000_000
_MAX_RUNS = 1_000


def prepare(setup: Setup) -> Prepared:
    market = lay_out(setup.solution.instance)
    n, items, visits = market.stars.rounds, len(market.stars.item_timeout), _visits(market.instance)
    stride = math.ceil(n * max(2 * visits / _EDGE_VISITS, items / _MAX_PRICES))
    breaks = np.append(np.arange(0, n, stride), n)
    rules = Rules(
        BEST_SEQUENCE, knot=knots_of(breaks), breaks=breaks, price=np.zeros((len(breaks) - 1, items))
    )
    runs = int(np.clip(_EDGE_VISITS / 4 / work_per_run(market, rules), 16, _MAX_RUNS))
    samples = int(np.clip(_EDGE_VISITS / (visits * len(rules.price)), 1, runs))
    for done in range(_PASSES):
        state = records.new_items(market.stars, runs)
        play_span(market, rules, stream_key(setup.seed, PREPARATION, done), np.zeros(runs), items=state)
        price = _prices(market, breaks, state.gone_at, samples, done)
        rules = rules._replace(price=(price + rules.price) / 2 if done else price)
    return Prepared(market, rules)


def total_visits(instance: Instance) -> float:
    """Roughly the work of `prepare`, in edges looked at."""
    return _PASSES * min(_visits(instance) * instance.rounds * _MAX_RUNS, _EDGE_VISITS)


def _visits(instance: Instance) -> float:
    """The work of pricing one safe set. Taking out an item of a long sequence redoes much of its table."""
    degree, length, columns = table_shapes(instance)
    return 1 + float(degree @ np.maximum(length * columns / 12, 1))


def _prices(market: Market, breaks: np.ndarray, gone_at: np.ndarray, samples: int, done: int) -> np.ndarray:
    """Row k is what each item is worth to the buyers after knot k."""
    stars = market.stars
    price = np.zeros((len(breaks) - 1, gone_at.shape[1]))
    ranking = np.arange(len(stars.p), dtype=np.uint32)
    ceiling = np.zeros(gone_at.shape[1])  # a step of many rounds could overshoot the best offer
    np.maximum.at(ceiling, stars.item, stars.w)
    with market.workspace() as (scratch, table, _):
        for k in range(len(price) - 1, 0, -1):
            progress.report("Pricing the items", (done + 1 - k / len(price)) / _PASSES)
            # Each knot looks at other runs, so a few samples a knot add up to many.
            rows = gone_at.take(range(k * samples, (k + 1) * samples), axis=0, mode="wrap")
            gains, safe = np.zeros(len(ceiling)), np.zeros(len(ceiling), dtype=bool)
            add_marginal_values(
                stars, price[k], census_of(rows, breaks[k]), safe, ranking, gains, scratch, table
            )
            price[k - 1] = np.minimum(price[k] + gains / samples * (breaks[k + 1] - breaks[k]), ceiling)
    return price


POLICY = Policy(
    name="priced",
    label="Priced",
    summary="Greedy, after charging each item what it is still worth to later buyers.",
    prepare=prepare,
    pseudocode=ARRIVAL_LINE
    | {"star": "worth = w − the item's price", "order": "find the order with the most worth"}
    | PROBE_LINES,
    order_sentence="After subtracting each item's price, which is its worth to later buyers, "
    "the best order is: {order}.",
    calibrates=True,
)
