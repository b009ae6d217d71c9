"""Greedy: the best sequence for the buyer at hand, with no thought for later ones."""

from osmt.engine.tables import BEST_SEQUENCE, Rules, lay_out
from osmt.policies.base import ARRIVAL_LINE, PROBE_LINES, Policy, Prepared, Setup


def prepare(setup: Setup) -> Prepared:
    return Prepared(lay_out(setup.solution.instance), Rules(BEST_SEQUENCE))


POLICY = Policy(
    name="greedy",
    label="Greedy",
    summary="Earns the most from the buyer at hand and ignores those still to come.",
    prepare=prepare,
    pseudocode=ARRIVAL_LINE
    | {"star": "take v's safe edges, each worth w", "order": "find the order that earns most right now"}
    | PROBE_LINES,
    order_sentence="Greedy picks the order that earns the most from this one buyer: {order}.",
)
