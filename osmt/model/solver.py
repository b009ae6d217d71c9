"""Packing programs, max c·x with A x ≤ b and 0 ≤ x ≤ upper, through CVXPY and HiGHS."""

from collections.abc import Callable
from concurrent.futures import Future
from typing import Any, TypeVar

import numpy as np

from osmt.support import progress
from osmt.support.errors import InstanceError

T = TypeVar("T")

_FEW_VARIABLES = 500


def begun(solve: Callable[[], T], variables: int) -> Future[T]:
    """Only a large program gets a thread, to be abandoned in, since HiGHS is slow to start in a new one."""
    return progress.in_background(solve) if variables > _FEW_VARIABLES else progress.done(solve())


def solve_packing(
    c: np.ndarray, A: Any, b: np.ndarray, upper: float | None = None, method: str = "choose"
) -> tuple[np.ndarray, np.ndarray]:
    """An optimal vertex x, and the duals of the rows. Every c must be positive.

    `method` is HiGHS's. With "ipm", the interior-point method, it still ends on a vertex.
    """
    # The solver's tolerances are absolute, so centre the costs on 1: small ones then still count. Where they
    # span so much that it gives up, try again with the largest at 10⁶, and then by the other method.
    centred, capped = max(np.sqrt(c.min()) * np.sqrt(c.max()), c.max() / 1e9), c.max() / 1e6
    other = "simplex" if method == "ipm" else "ipm"
    ways: list[tuple[float, dict[str, str]]] = [
        (scale, {"solver": how})
        for scale, how in ((centred, method), (capped, method), (capped, other), (c.max(), other))
    ]
    # Its presolve can call a program infeasible where a coefficient is within 10⁻⁹ of another.
    for scale, how in (*ways, (capped, {"presolve": "off"})):
        status, x, duals = _attempt(c / scale, A, b, upper, how)
        if status == "optimal":
            return np.maximum(x, 0), np.maximum(duals, 0) * scale
    raise InstanceError(
        f"The LP solver failed with the status '{status}'. The edges' values w·p·r run from {c.min():.3g} to "
        f"{c.max():.3g}; bring the extreme weights, rates or probabilities closer to the rest."
    )


def _attempt(
    c: np.ndarray, A: Any, b: np.ndarray, upper: float | None, how: dict[str, str]
) -> tuple[str, Any, Any]:
    import cvxpy as cp  # takes most of a second, and many commands solve nothing

    x = cp.Variable(len(c), bounds=[0, upper])
    rows = A @ x <= b
    problem = cp.Problem(cp.Maximize(c @ x), [rows])
    try:
        problem.solve(solver=cp.HIGHS, highs_options=how)
    except (cp.SolverError, ValueError, KeyError):  # CVXPY raises the last two for a status that it lacks
        return "error", None, None
    return problem.status, x.value, rows.dual_value
