"""The computed sentences of the LP page."""

import numpy as np

from osmt.features.lp.program import RULES
from osmt.figures import graph
from osmt.model.lp import Constraint, Solution
from osmt.support.wording import counted, number, rounded_percent, shortened

_NOTHING_TO_EARN = "No edge can earn anything, so the LP's value is 0."
_ABOUT_G = "Dividing f by the type's rate gives g, the chance to aim for with each buyer who arrives."
WHY_IT_IS_A_BOUND = (
    "Any policy keeps every row on average, so none earns more. A dual is the rate at which the value "
    "grows with a row's limit. It is stated in CVXPY."
)
ABOUT_THE_DUAL = (
    "If the prices of what a probe uses up cover what it earns, no plan earns more than all the capacity "
    "costs. The least such cost is the LP's value."
)


def describe_plan(solution: Solution, sent: int) -> str:
    """Say how to read the graph, and how many edges the plan uses. The page has `sent` of the edges."""
    if solution.value == 0:
        return _NOTHING_TO_EARN
    count, used = len(solution.f), np.count_nonzero(solution.f)
    if used < count:
        uses = f"The plan uses {used:,} of {count:,} edges"
    else:
        uses = "The plan uses every edge" if count > 1 else "The plan uses the only edge"
    if sent < count or used > graph.MOST_WIRES:
        drawn = min(used, graph.MOST_WIRES)
        return f"{uses}, and {drawn:,} are drawn. The rows here have {sent:,} edges; the downloads have all."
    if not graph.is_small(solution.instance):
        return f"{uses}; a thicker one is probed more often (f). Click a vertex for all its edges and rows."
    if used < count:
        uses += ", and not the dashed one" if count - used == 1 else ", and not the dashed ones"
    return f"A thicker edge is probed more often in a run (f). {uses}. Point at an edge or a row."


def explain_gain(constraint: Constraint, gain: float) -> str:
    """Say how the gain from one more unit of a constraint stands to its dual."""
    more = RULES[constraint.family].one_more.format(shortened(constraint.vertex))
    if not constraint.binds:
        return f"This row has slack, so allowing {more} would earn nothing."
    if gain == 0 and constraint.dual == 0:
        return f"This row binds, yet allowing {more} would earn nothing."
    solved = f"Solved again with {more}, the LP gains {number(gain, 4)}"
    if gain < constraint.dual * (1 - 1e-6):
        return (
            f"{solved}. The dual, {number(constraint.dual, 4)}, is a slope that does not last a whole unit."
        )
    return f"{solved}, just as the dual says."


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
