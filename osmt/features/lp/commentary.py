"""The computed sentences of the LP page."""

import numpy as np

from osmt.features.lp.charts import MAX_BARS
from osmt.figures import graph
from osmt.model.lp import Constraint, Solution
from osmt.support.wording import counted, rounded_percent, shortened

_NOTHING_TO_EARN = "No edge can earn anything, so the LP's value is 0."
_ABOUT_G = "Dividing f by the type's rate gives g, the chance to aim for with each buyer who arrives."
_ONE_MORE = {
    "item sales": "one more copy of {}",
    "item probes": "room for one more probe of {}",
    "type sales": "room for one more purchase by {} in a run",
    "type probes": "one more probe in a run for {}",
}


def describe_plan(solution: Solution) -> str:
    """Say how to read the picture of the LP's plan, and how many edges the plan uses."""
    if solution.value == 0:
        return _NOTHING_TO_EARN
    count, used = len(solution.f), np.count_nonzero(solution.f)
    if used < count:
        uses = f"It uses {used:,} of {count:,} edges"
    else:
        uses = "It uses every edge" if count > 1 else "It uses the only edge"
    if not graph.is_small(solution.instance):
        return f"The LP's plan: a thicker edge is probed more often (f). {uses}."
    if used < count:
        uses += "; the grey one is left out" if count - used == 1 else "; the grey ones are left out"
    return f"The LP's plan: a thicker edge is probed more often (f). {uses}."


def count_binding(constraints: list[Constraint]) -> str:
    """Say what it is to bind, and how many of the constraints do."""
    binding = sum(constraint.binds for constraint in constraints)
    how_many = f"{binding:,}" if binding else "none"
    sentences = [
        "A constraint binds when the plan uses all that it allows.",
        f"Here {how_many} of {len(constraints):,} {'do' if binding > 1 else 'does'}.",
    ]
    if len(constraints) > MAX_BARS:
        sentences.append(f"The chart has {MAX_BARS} of them; the download has all.")
    return " ".join(sentences)


def explain_gain(constraint: Constraint, gain: float) -> str:
    """Say how the gain from one more unit of a constraint stands to its dual."""
    more = _ONE_MORE[constraint.family].format(shortened(constraint.vertex))
    if not constraint.binds:
        return f"This constraint has room to spare, so {more} would earn nothing."
    if gain == 0:
        return f"This constraint binds, yet {more} would earn nothing."
    if gain < constraint.dual * (1 - 1e-6):
        return f"With {more}, the LP gains less than the dual: that slope does not last for a whole unit."
    return f"With {more}, the LP gains just what the dual says."


def name_best_edge(solution: Solution) -> str:
    """Name the edge that earns most in the LP, or count those that tie for it."""
    if solution.value == 0:
        return _NOTHING_TO_EARN
    values = solution.edge_values
    best = np.flatnonzero(values >= values.max() * (1 - 1e-9))
    edge, share = solution.instance.edges[best[0]], rounded_percent(values.max() / solution.value, 1)
    name = f"{shortened(edge.online)} – {shortened(edge.offline)}"
    if len(best) > 1:
        sentence = f"The {counted(len(best), 'most valuable edge')} each hold {share} of the LP."
    elif np.count_nonzero(values) == 1:
        sentence = f"All of the LP comes from one edge, {name}."
    else:
        sentence = f"The most valuable edge, {name}, holds {share} of the LP."
    return f"{sentence} {_ABOUT_G}"
