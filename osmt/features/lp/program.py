"""The LP written out: the words for each family of constraints, and the terms of each row."""

from typing import NamedTuple

from osmt.model.lp import BOUNDS, Constraint, Solution, constraint_rows

Terms = list[tuple[float, int]]  # each a coefficient, and the edge whose f it multiplies


class Rule(NamedTuple):
    """How a family of constraints is told."""

    words: str
    formula: str  # for any instance
    limit: str  # what it holds down, in a word
    one_more: str  # one more unit of it, for the vertex in the braces
    letter: str  # of its variables in the dual
    counts_sales: bool  # whether each f in it is multiplied by p


RULES = {
    "item sales": Rule(
        "An item sells at most its copies", "Σ p f ≤ k", "stock", "one more copy of {}", "a", True
    ),
    "item probes": Rule(
        "An item is probed within its timeout", "Σ f ≤ t", "timeout", "one more probe of {}", "b", False
    ),
    "type sales": Rule(
        "A buyer buys at most once", "Σ p f ≤ r", "purchases", "one more purchase by {} in a run", "c", True
    ),
    "type probes": Rule(
        "A buyer is probed within their patience",
        "Σ f ≤ t r",
        "patience",
        "one more probe in a run for {}",
        "d",
        False,
    ),
    BOUNDS: Rule("A buyer sees each item at most once", "0 ≤ f ≤ r", "visits", "", "z", False),
}


def written_rows(solution: Solution) -> list[tuple[Constraint, Terms]]:
    """List every constraint with the terms of its left side. The bounds come last, one for each edge."""
    matrix, _ = constraint_rows(solution.instance)
    rows = []
    for constraint in solution.constraints():
        if constraint.family == BOUNDS:
            terms = [(1.0, constraint.row - matrix.shape[0])]
        else:
            span = slice(*matrix.indptr[constraint.row : constraint.row + 2])
            terms = list(zip(matrix.data[span].tolist(), matrix.indices[span].tolist(), strict=True))
        rows.append((constraint, terms))
    return rows


def tightest_first(solution: Solution) -> list[Constraint]:
    """List the vertices' constraints by falling dual, and then by how full they are."""
    return sorted(solution.vertex_constraints(), key=lambda c: (-c.dual, -round(c.used / c.capacity, 6)))
