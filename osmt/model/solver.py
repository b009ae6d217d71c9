"""Packing programs, max c·x with A x ≤ b and 0 ≤ x ≤ upper, through CVXPY and HiGHS."""

from typing import Any

import numpy as np

from osmt.support.errors import InstanceError


def solve_packing(
    c: np.ndarray, A: Any, b: np.ndarray, upper: float | None = None, method: str = "choose"
) -> tuple[np.ndarray, np.ndarray]:
    """An optimal vertex x, and the duals of the rows. Every c must be positive.

    `method` is HiGHS's. With "ipm", the interior-point method, it still ends on a vertex.
    """
    import cvxpy as cp  # takes most of a second, and many commands solve nothing

    # The solver's tolerances are absolute, so centre the costs on 1: small ones then still count.
    scale = max(np.sqrt(c.min()) * np.sqrt(c.max()), c.max() / 1e9)
    x = cp.Variable(len(c), bounds=[0, upper])
    rows = A @ x <= b
    problem = cp.Problem(cp.Maximize((c / scale) @ x), [rows])
    try:
        problem.solve(solver=cp.HIGHS, highs_options={"solver": method})
    except cp.SolverError:
        raise InstanceError(
            "The LP solver failed. Check for extreme weights, rates or probabilities."
        ) from None
    if x.value is None:
        raise InstanceError(f"The LP solver ended with the status '{problem.status}'.")
    return np.maximum(x.value, 0), np.maximum(rows.dual_value, 0) * scale
