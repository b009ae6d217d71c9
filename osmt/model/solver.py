"""Packing programs, max c·x with A x ≤ b and x ≥ 0, solved by HiGHS.

The benchmark LP is stated in CVXPY. Programs that are solved again and again inside a larger method go
straight to HiGHS, since on a small one CVXPY takes twenty times as long as the solver.
"""

from collections.abc import Callable
from concurrent.futures import Future
from typing import Any, TypeVar

import numpy as np

from osmt.support import progress
from osmt.support.errors import InstanceError

T = TypeVar("T")

# One try at a program: from c, A, b and HiGHS's options to a status, x and the duals.
Attempt = Callable[[np.ndarray, Any, np.ndarray, dict[str, str]], tuple[str, Any, Any]]

_FEW_VARIABLES = 500


def start_solve(solve: Callable[[], T], variables: int) -> Future[T]:
    """Start a solve, and return its future.

    Only a large program gets a thread, to be abandoned in, since HiGHS is slow to start in a new one.
    """
    return progress.in_background(solve) if variables > _FEW_VARIABLES else progress.done(solve())


def solve_packing(
    c: np.ndarray, A: Any, b: np.ndarray, attempt: Attempt, method: str = "choose"
) -> tuple[np.ndarray, np.ndarray]:
    """Return an optimal vertex x, and the duals of the rows. Every c must be positive.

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
        status, x, duals = attempt(c / scale, A, b, how)
        if status == "optimal":
            return np.maximum(x, 0), np.maximum(duals, 0) * scale
    raise InstanceError(
        f"The LP solver failed with the status '{status}'. The edges' values w·p·r run from {c.min():.3g} to "
        f"{c.max():.3g}; bring the extreme weights, rates or probabilities closer to the rest."
    )


def chances_by_cvxpy(c: np.ndarray, A: Any, b: np.ndarray, how: dict[str, str]) -> tuple[str, Any, Any]:
    """Attempt a program through CVXPY, with every x at most 1."""
    import cvxpy as cp  # takes most of a second, and many commands solve nothing

    x = cp.Variable(len(c), bounds=[0, 1.0])
    rows = A @ x <= b
    problem = cp.Problem(cp.Maximize(c @ x), [rows])
    try:
        problem.solve(solver=cp.HIGHS, highs_options=how)
    except (cp.SolverError, ValueError, KeyError):  # CVXPY raises the last two for a status that it lacks
        return "error", None, None
    return problem.status, x.value, rows.dual_value


def by_highs(c: np.ndarray, A: Any, b: np.ndarray, how: dict[str, str]) -> tuple[str, Any, Any]:
    """Attempt a program with HiGHS alone."""
    import highspy

    solver, program, columns = highspy.Highs(), highspy.HighsLp(), A.tocsc()
    program.num_row_, program.num_col_ = A.shape
    program.col_cost_, program.col_lower_, program.col_upper_ = -c, np.zeros(len(c)), np.full(len(c), np.inf)
    program.row_lower_, program.row_upper_ = np.full(len(b), -np.inf), b
    matrix = program.a_matrix_
    matrix.start_, matrix.index_, matrix.value_ = columns.indptr, columns.indices, columns.data
    solver.silent()
    for option, value in how.items():
        solver.setOptionValue(option, value)
    solver.passModel(program)
    solver.run()
    found, status = solver.getSolution(), solver.modelStatusToString(solver.getModelStatus())
    return status.lower(), np.array(found.col_value), -np.array(found.row_dual)
