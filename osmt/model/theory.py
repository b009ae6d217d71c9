"""The guarantees of "Attenuate Locally, Win Globally", for any α and R.

A curve gives the share of the LP that is guaranteed by time x = t/n. With `rounds`, it has one
point for each t = 0..n. With `rounds=None` it is the limit of large n, on LIMIT_GRID.
"""

import math
from collections.abc import Callable, Iterable

import numpy as np

RFunction = Callable[[float], float]

LIMIT_GRID = np.linspace(0, 1, 201)
EARLIER_RATIOS = {"Bansal et al. 2012": 0.12, "Adamczyk et al. 2015": 0.24}
# What probing every safe item, the best policy there, earns on the complete instance as n grows.
HARD_INSTANCE_LIMIT = 1 - math.log(2 - 1 / math.e)


def times(rounds: int | None) -> np.ndarray:
    return LIMIT_GRID if rounds is None else np.arange(rounds + 1) / rounds


def decay(rate: float, rounds: int | None) -> np.ndarray:
    """(1 − rate/n)^t, or e^(−rate x). With rate 1 it is ATTN2's safe share."""
    return np.exp(-rate * LIMIT_GRID) if rounds is None else (1 - rate / rounds) ** np.arange(rounds + 1)


def attn3_safe(R: RFunction, rounds: int | None) -> np.ndarray:
    """γ_{t+1} = γ_t (1 − R(γ_t)/n), or h′ = −h R(h)."""
    if rounds is None:
        return _integrate(lambda _, h: -h * R(h), start=1.0)
    gamma = [1.0]
    for _ in range(rounds):
        gamma.append(gamma[-1] * (1 - R(gamma[-1]) / rounds))
    return np.array(gamma)


def attn1_curve(alpha: float, rounds: int | None) -> np.ndarray:
    return 1 - decay(alpha, rounds)


def stock_curve(alpha: float, copies: Iterable[int], rounds: int | None) -> np.ndarray:
    """For a policy that asks for every item at α times its plan, and sells while a copy is left.

    It is the least over items of E[min(Bin(t, αF/n), k)] / F, where F = min(k, n). Not from the paper.
    """

    def for_item(k: int) -> np.ndarray:
        if k == 1:
            return attn1_curve(alpha, rounds)
        from scipy import special  # slow to import

        if rounds is None:
            mean = alpha * k * LIMIT_GRID
            return mean / k * special.pdtr(k - 1, mean) + special.pdtrc(k, mean)
        t = np.arange(rounds)
        in_stock = special.bdtr(np.minimum(k - 1, t), t, alpha * min(k, rounds) / rounds)
        return np.cumsum(np.append(0.0, in_stock)) * alpha / rounds

    return np.min([for_item(k) for k in set(copies)], axis=0)


def attn2_curve(R: RFunction, rounds: int | None) -> np.ndarray:
    """Σ γ_t R(γ_t) / n, or ∫ e^−x R(e^−x) dx."""
    if rounds is None:
        return _integrate(lambda x, _: math.exp(-x) * R(math.exp(-x)), start=0.0)
    return np.cumsum([0.0, *(gamma * R(gamma) / rounds for gamma in decay(1, rounds)[:-1].tolist())])


def attn3_curve(R: RFunction, rounds: int | None) -> np.ndarray:
    return 1 - attn3_safe(R, rounds)


def two_sided_safe(alpha: float, rounds: int | None) -> np.ndarray:
    """The least chance that ATTN1 leaves an item with a timeout safe: (1 − α/n)^(t−1)(1 − α(t−1)/n)."""
    return decay(alpha, rounds) * (1 - alpha * times(rounds))


def two_sided_curve(alpha: float, rounds: int | None) -> np.ndarray:
    """Σ (α/n)(1 − α/n)^(t−1)(1 − α(t−1)/n), or α x e^(−αx)."""
    unsold, x = decay(alpha, rounds), times(rounds)
    if rounds is None:
        return alpha * x * unsold
    return np.cumsum(np.append(0.0, (alpha / rounds * unsold * (1 - alpha * x))[:-1]))


def upper_curve(rounds: int | None) -> np.ndarray:
    """The paper's ceiling for any policy, which it proves on the complete instance."""
    return 1 - decay(1, rounds)


def curves(alpha: float, R: RFunction, rounds: int | None) -> dict[str, np.ndarray]:
    return {
        "attn1": attn1_curve(alpha, rounds),
        "attn2": attn2_curve(R, rounds),
        "attn3": attn3_curve(R, rounds),
        "two-sided": two_sided_curve(alpha, rounds),
        "upper": upper_curve(rounds),
    }


def guarantees(alpha: float, R: RFunction, rounds: int | None) -> dict[str, float]:
    return {name: float(curve[-1]) for name, curve in curves(alpha, R, rounds).items()}


def broken_conditions(R: RFunction) -> list[str]:
    """Which of the theorems' conditions R fails on [0, 1], in words."""
    values = np.array([R(x) for x in LIMIT_GRID.tolist()])
    slack = 1e-9
    checks = (
        ("R leaves [0, 1]", LIMIT_GRID, ~((values >= -slack) & (values <= 1 + slack))),
        ("R rises", LIMIT_GRID[:-1], np.diff(values) > slack),
        ("R is not convex", LIMIT_GRID[1:-1], np.diff(values, 2) < -slack),
    )
    return [f"{fault} at x = {grid[fails][0]:.2f}" for fault, grid, fails in checks if fails.any()]


def piecewise_linear(heights: list[float]) -> RFunction:
    """The R through evenly spaced heights on [0, 1]."""
    knots = np.linspace(0, 1, len(heights))
    return lambda x: float(np.interp(x, knots, heights))


def paper_sample_size(rounds: int, items: int, epsilon: float) -> float:
    """The runs that the paper's proof asks for, to hold ATTN2's safe chances within a factor 1 ± ε."""
    return math.log(2 * rounds * items / epsilon) * 3 * math.e / epsilon**2


def _integrate(slope: Callable[[float, float], float], start: float) -> np.ndarray:
    from scipy.integrate import solve_ivp  # slow to import, and finite n never needs it

    def derivative(x: float, y: np.ndarray) -> list[float]:
        return [slope(x, min(max(float(y[0]), 0.0), 1.0))]

    return solve_ivp(derivative, (0, 1), [start], "DOP853", LIMIT_GRID, rtol=1e-11, atol=1e-13).y[0]
