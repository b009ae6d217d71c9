"""The benchmark LP, which bounds the expected reward of every policy.

Maximise Σ w p f, with Σ p f ≤ k_u and Σ f ≤ t_u for each item, Σ p f ≤ r_v and Σ f ≤ t_v r_v for
each type, and 0 ≤ f ≤ r_v. It needs no periods, since a plan that varies in time can be averaged.
"""

import math
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from osmt.model.instance import Instance, require_instance
from osmt.model.solver import chances_by_cvxpy, solve_packing, start_solve
from osmt.support import cache, progress
from osmt.support.errors import InstanceError, quoted

FAMILIES = ("item sales", "item probes", "type sales", "type probes")
BOUNDS = "edge probes"  # the family of the bounds f ≤ r
_ROUNDING = 1e-9


class Constraint(NamedTuple):
    """One row of the LP, with how much of it the solution uses. An edge's bound names both of its ends."""

    family: str
    offline: str | None
    online: str | None
    capacity: float
    used: float
    dual: float
    row: int  # its place in `constraint_rows`; the bounds follow those, in the edges' order

    @property
    def vertex(self) -> str:
        """The name of its item or its buyer type, or of both."""
        return " – ".join(name for name in (self.offline, self.online) if name is not None)

    @property
    def binds(self) -> bool:
        """Whether the solution uses all of its capacity."""
        return self.used >= self.capacity * (1 - 1e-7)


@dataclass(frozen=True, eq=False)
class Solution:
    """The LP's optimum. Edge e is probed `f[e]` times in a run, and `g[e] = f[e] / r_v` per arrival."""

    instance: Instance
    value: float
    f: np.ndarray
    g: np.ndarray
    duals: np.ndarray  # one per row: the families in order, and the vertices in order within each

    @property
    def edge_values(self) -> np.ndarray:
        """Each edge's part of the LP's value, w p f."""
        return self.instance.arrays.w * self.instance.arrays.p * self.f

    def share(self, reward: Any) -> Any:
        """Return a reward as a share of the LP. Where there is nothing to earn, a policy earns all of it."""
        return reward / self.value if self.value > 0 else reward * 0 + 1.0

    def find_edge(self, ends: object) -> int:
        """Return the place of the edge (item, buyer type), or given None, of the most valuable one."""
        if ends is None:
            return int(self.edge_values.argmax())
        known = [tuple(edge[:2]) for edge in self.instance.edges]
        if not (isinstance(ends, tuple | list) and tuple(ends[:2]) in known):
            raise InstanceError(
                f"The edge must be (item, buyer type), such as {known[0]}, not {quoted(ends)}."
            )
        return known.index(tuple(ends[:2]))

    @property
    def bound_duals(self) -> np.ndarray:
        """Each edge's dual of f ≤ r: what a probe earns beyond the duals of the rows that it uses."""
        a = self.instance.arrays
        surplus = a.w * a.p - constraint_rows(self.instance)[0].T @ self.duals
        at_bound = self.f >= a.rate[a.type] * (1 - 1e-7)  # elsewhere, a surplus is the solver's rounding
        return np.where(at_bound & (surplus > _ROUNDING * a.w * a.p), surplus, 0.0)

    @property
    def dual_value(self) -> float:
        """The dual's objective: capacity × dual, over all constraints. It equals `value`."""
        a = self.instance.arrays
        of_vertices = math.fsum(row.capacity * row.dual for row in self.vertex_constraints())
        return of_vertices + float(a.rate[a.type] @ self.bound_duals)

    def constraints(self) -> list[Constraint]:
        """List the vertices' constraints, and then each edge's bound f ≤ r."""
        a = self.instance.arrays
        figures = zip(a.rate[a.type].tolist(), self.f.tolist(), self.bound_duals.tolist(), strict=True)
        bounds = [
            Constraint(BOUNDS, edge.offline, edge.online, *own, row)
            for row, (edge, own) in enumerate(zip(self.instance.edges, figures, strict=True), len(self.duals))
        ]
        return self.vertex_constraints() + bounds

    def vertex_constraints(self) -> list[Constraint]:
        """List the items' and the buyer types' constraints that have a finite, positive capacity."""
        matrix, capacity = constraint_rows(self.instance)
        used = matrix @ self.f
        items: list[tuple[str | None, str | None]] = [(u.id, None) for u in self.instance.offline]
        types: list[tuple[str | None, str | None]] = [(None, v.id) for v in self.instance.online]
        sides = (items, items, types, types)
        labels = [(family, *ends) for family, side in zip(FAMILIES, sides, strict=True) for ends in side]
        return [
            Constraint(*labels[row], float(capacity[row]), float(used[row]), float(self.duals[row]), row)
            for row in np.flatnonzero(np.isfinite(capacity) & (capacity > 0)).tolist()
        ]


def solve(instance: Instance) -> Solution:
    """Solve the benchmark LP, whose value no policy can pass.

    Parameters
    ----------
    instance : Instance

    Returns
    -------
    Solution
        It has the `value`, and for each edge its probes in a run, `f`, and for one buyer of its type, `g`.

    Examples
    --------
    >>> import osmt
    >>> solution = osmt.solve(osmt.Instance(["cake"], ["guest"], [("cake", "guest", 0.5, 4)], rounds=4))
    >>> solution.value, solution.f.tolist(), solution.g.tolist()
    (4.0, [2.0], [0.5])
    """
    return _solve_once(require_instance(instance), raised_row=None)


def adopt(solution: Solution) -> None:
    """Take a solution from another process, so that this one need not load the solver."""
    future = progress.done(solution)
    cache.remembered(("lp", solution.instance.digest, None), lambda: (solution.instance, future))


def gain_from_one_more(instance: Instance, row: int) -> float:
    """Find what one more unit of a constraint earns. The dual is only the slope, often at a kink."""
    value = solve(instance).value
    gain = _solve_once(instance, row).value - value
    return gain if gain > _ROUNDING * value else 0.0


def _solve_once(instance: Instance, raised_row: int | None) -> Solution:
    """Solve the LP, with one more unit of a row if asked, unless an equal instance has been solved."""

    # The cache holds the future, so a solve that one caller abandons is not started again by the next.
    def start() -> tuple[Instance, Any]:
        return instance, start_solve(lambda: _solve(instance, raised_row), len(instance.edges))

    # The instance is stored beside it only so that the cache can tell its size.
    _, future = cache.remembered(("lp", instance.digest, raised_row), start)
    solution = progress.wait_for(future, "Solving the LP")
    # An equal instance may have been read from another visitor's file, and carry its remarks.
    return solution if solution.instance is instance else replace(solution, instance=instance)


def constraint_rows(instance: Instance) -> tuple[Any, np.ndarray]:
    """Return the constraints on f, as a sparse matrix and its right-hand side."""
    from scipy import sparse

    a = instance.arrays
    items, types, edges = len(instance.offline), len(instance.online), len(instance.edges)
    rows = np.concatenate([a.item, items + a.item, 2 * items + a.type, 2 * items + types + a.type])
    entries = np.tile(np.append(a.p, np.ones(edges)), 2)
    matrix = sparse.csr_array((entries, (rows, np.tile(np.arange(edges), 4))), (2 * (items + types), edges))
    type_probes = np.where(a.rate > 0, a.patience, 0) * a.rate
    return matrix, np.concatenate([a.copies, a.item_timeout, a.rate, type_probes])


def _solve(instance: Instance, raised_row: int | None) -> Solution:
    from scipy import sparse

    a = instance.arrays
    matrix, capacity = constraint_rows(instance)
    if raised_row is not None:
        capacity[raised_row] += 1
    rate = a.rate[a.type]
    worth = a.w * a.p * rate
    useful = worth > 0
    g, duals = np.zeros(len(rate)), np.zeros(len(capacity))

    # Solve for g with every row scaled to ≤ 1, so that a rare type is as accurate as a common one.
    # A row that holds even with every g at 1 is left out.
    needed = matrix @ (rate * useful) > capacity
    if needed.any():
        entries = matrix.tocoo()
        kept = needed[entries.row] & useful[entries.col]
        row, edge = entries.row[kept], entries.col[kept]
        cells = np.cumsum(needed)[row] - 1, np.cumsum(useful)[edge] - 1
        shares = 1 / capacity[row] * entries.data[kept] * rate[edge]
        scaled = sparse.csc_array((shares, cells), (needed.sum(), useful.sum()))
        x, scaled_duals = solve_packing(worth[useful], scaled, np.ones(needed.sum()), chances_by_cvxpy)
        g[useful] = _remove_rounding(x, scaled)
        duals[needed] = scaled_duals / capacity[needed]
    else:
        g[useful] = 1.0
    f = g * rate
    for array in (f, g, duals):
        array.flags.writeable = False
    return Solution(instance, float(worth @ g), f, g, duals)


def _remove_rounding(x: np.ndarray, rows: Any) -> np.ndarray:
    """Remove the solver's rounding, so that `rows @ x ≤ 1` holds and no edge is nearly 0 or nearly 1."""
    x = np.where(x < _ROUNDING**1.5, 0.0, np.where(x > 1 - _ROUNDING, 1.0, x))
    load = rows @ x
    entries = rows.tocoo()
    excess = np.ones(len(x))
    np.maximum.at(excess, entries.col, np.where(load > 1 + 1e-13, load, 1.0)[entries.row])
    return x / excess
