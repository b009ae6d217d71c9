"""Greedy: the best sequence for the buyer at hand, with no thought for later ones."""

import numpy as np

from osmt.engine.tables import BEST_SEQUENCE, Rules, lay_out
from osmt.model.instance import Instance
from osmt.policies.base import ARRIVAL_LINE, PROBE_LINES, Policy, Prepared, Setup


def prepare(setup: Setup) -> Prepared:
    return Prepared(lay_out(setup.solution.instance), Rules(BEST_SEQUENCE))


def table_shapes(instance: Instance) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """For costs, per type: its edges, the most failures in a sequence, and the columns of its table."""
    a = instance.arrays
    degree, unsure = (np.bincount(types, minlength=len(a.rate)) for types in (a.type, a.type[a.p < 1]))
    return degree, np.minimum(a.patience, unsure), np.where(a.patience < degree, a.patience, 1)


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
