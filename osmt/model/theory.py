"""The guarantees of "Attenuate Locally, Win Globally", for any α and R.

A curve gives the share of the LP that is guaranteed by time x = t/n. With `rounds`, it has one
point for each t = 0..n. With `rounds=None` it is the limit of large n, on LIMIT_GRID.
"""

import math
from bisect import bisect_left
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

RFunction = Callable[[float], float]

LIMIT_GRID = np.linspace(0, 1, 201)
EARLIER_RATIOS = {"Bansal et al. 2012": 0.12, "Adamczyk et al. 2015": 0.24}
# What probing every safe item, the best policy there, earns on the complete instance as n grows.
HARD_INSTANCE_LIMIT = 1 - math.log(2 - 1 / math.e)
# ATTN1's two-sided guarantee is least at an item timeout of 2, or of 3 where α is nearly 1.
WORST_TIMEOUTS = (2, 3, 4)
_TIE = 1e-15  # guarantees that differ by less are equal but for rounding


def times(rounds: int | None) -> np.ndarray:
    """Return the x = t/n at which a curve has its points."""
    return LIMIT_GRID if rounds is None else np.arange(rounds + 1) / rounds


def decay(rate: float, rounds: int | None) -> np.ndarray:
    """Return (1 − rate/n)^t, or e^(−rate x). With rate 1 it is ATTN2's safe share."""
    return np.exp(-rate * LIMIT_GRID) if rounds is None else (1 - rate / rounds) ** np.arange(rounds + 1)


def attn3_safe(R: RFunction, rounds: int | None) -> np.ndarray:
    """Return ATTN3's safe share: γ_{t+1} = γ_t (1 − R(γ_t)/n), or h′ = −h R(h)."""
    if rounds is None:
        return _integrate(lambda _, h: -h * R(h), start=1.0)
    gamma = [1.0]
    for _ in range(rounds):
        gamma.append(gamma[-1] * (1 - R(gamma[-1]) / rounds))
    return np.array(gamma)


def attn1_curve(alpha: float, rounds: int | None) -> np.ndarray:
    """Return ATTN1's guarantee: 1 − (1 − α/n)^t, or 1 − e^(−αx)."""
    return 1 - decay(alpha, rounds)


def stock_curve(alpha: float, copies: Iterable[int], rounds: int | None) -> np.ndarray:
    """Return the guarantee for asking for each item at α times its plan, and selling while a copy is left.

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
    """Return the paper's ratio for ATTN2: Σ γ_t R(γ_t) / n, or ∫ e^−x R(e^−x) dx."""
    if rounds is None:
        return _integrate(lambda x, _: math.exp(-x) * R(math.exp(-x)), start=0.0)
    return np.cumsum([0.0, *(gamma * R(gamma) / rounds for gamma in decay(1, rounds)[:-1].tolist())])


def attn3_curve(R: RFunction, rounds: int | None) -> np.ndarray:
    """Return the paper's ratio for ATTN3: 1 − γ_t, or 1 − h(x)."""
    return 1 - attn3_safe(R, rounds)


def early_rounds(alpha: float, R: RFunction, rounds: int) -> int:
    """Find how many early rounds the repaired ATTN3 has: the fewest that give its best guarantee."""

    def guarantee(early: int) -> float:
        gamma = (1 - alpha / rounds) ** early
        later = (gamma * (1 - 1 / rounds) ** np.arange(rounds - early)).tolist()
        return 1 - gamma + math.fsum(x * R(x) for x in later) / rounds

    def has_stopped_rising(early: int) -> bool:
        return guarantee(early + 1) <= guarantee(early) + _TIE

    # The guarantee rises to one peak and then falls. Trying both ends too allows for an odd R of a user's.
    peak = bisect_left(range(rounds), True, key=has_stopped_rising)
    shares = {early: guarantee(early) for early in (0, peak, rounds)}
    return min(early for early, share in shares.items() if share >= max(shares.values()) - _TIE)


def early_share(alpha: float, R: RFunction) -> float:
    """Find the share of the rounds that are early for the repaired ATTN3, in the limit."""
    x = np.linspace(0, 1, 20_001)
    return float(x[_repaired_limit(alpha, R, switch=x, x=1.0).argmax()])


def attn3_repaired_schedule(alpha: float, R: RFunction, rounds: int) -> np.ndarray:
    """Return the repaired ATTN3's c_t for each round: α in the early rounds, and then 1."""
    return np.where(np.arange(rounds) < early_rounds(alpha, R, rounds), float(alpha), 1.0)


def attn3_repaired_safe(alpha: float, R: RFunction, rounds: int | None) -> np.ndarray:
    """Return the repaired ATTN3's safe share, γ_t = Π (1 − c_s/n)."""
    if rounds is None:
        early = np.minimum(LIMIT_GRID, early_share(alpha, R))
        return np.exp(-alpha * early - (LIMIT_GRID - early))
    return np.cumprod(np.append(1.0, 1 - attn3_repaired_schedule(alpha, R, rounds) / rounds))


def attn3_repaired_curve(alpha: float, R: RFunction, rounds: int | None) -> np.ndarray:
    """Return the repaired ATTN3's guarantee: Σ γ_t α / n in the early rounds, and then Σ γ_t R(γ_t) / n."""
    if rounds is None:
        return _repaired_limit(alpha, R, switch=early_share(alpha, R), x=LIMIT_GRID)
    early = early_rounds(alpha, R, rounds)
    safe_early = (1 - alpha / rounds) ** np.arange(early)
    safe_later = (1 - alpha / rounds) ** early * (1 - 1 / rounds) ** np.arange(rounds - early)
    shares = [0.0, *(safe_early * alpha), *(gamma * R(gamma) for gamma in safe_later.tolist())]
    return np.cumsum(shares) / rounds


def _repaired_limit(alpha: float, R: RFunction, switch: Any, x: Any) -> np.ndarray:
    """Return the repaired guarantee by time x, if the early rounds end at `switch`. One is an array.

    After the switch, it follows ATTN2's curve from the time at which that has the same safe share.
    """
    attn2_by = _solve_ode(lambda s, _: math.exp(-s) * R(math.exp(-s)), start=0.0)
    early = np.minimum(x, switch)
    return 1 - np.exp(-alpha * early) + attn2_by(alpha * early + (x - early)) - attn2_by(alpha * early)


def two_sided_safe(alpha: float, rounds: int | None) -> np.ndarray:
    """Return the paper's least chance that ATTN1 leaves an item with a timeout safe.

    It is (1 − α/n)^(t−1) (1 − α(t−1)/n).
    """
    return decay(alpha, rounds) * (1 - alpha * times(rounds))


def two_sided_curve(alpha: float, rounds: int | None) -> np.ndarray:
    """Return the paper's two-sided guarantee: Σ (α/n) × `two_sided_safe`, or α x e^(−αx)."""
    unsold, x = decay(alpha, rounds), times(rounds)
    if rounds is None:
        return alpha * x * unsold
    return np.cumsum(np.append(0.0, (alpha / rounds * unsold * (1 - alpha * x))[:-1]))


def two_sided_tight_safe(alpha: float, timeout: int, rounds: int | None) -> np.ndarray:
    """Return the least chance that ATTN1 leaves an item with this timeout t safe. Not from the paper.

    In each round a safe item sells with chance α F/n, and is refused with chance α (t − F)/n at most. The
    worst case is F = 1. It is safe while it is unsold and has been refused t − 1 times at most.
    """
    from scipy import special  # slow to import

    unsold = decay(alpha, rounds)
    if rounds is None:
        return unsold * special.pdtr(timeout - 1, (timeout - 1) * alpha * LIMIT_GRID)
    refusals, played = min(timeout, rounds) - 1, np.arange(rounds + 1)
    if refusals == 0:
        return unsold
    refused = min(alpha * refusals / (rounds - alpha), 1.0)  # in a round, given no sale
    return unsold * special.bdtr(np.minimum(refusals, played), played, refused)


def two_sided_tight_curve(alpha: float, timeouts: Iterable[int], rounds: int | None) -> np.ndarray:
    """Return ATTN1's guarantee where items have these timeouts: the least of Σ (α/n) × safe, over them."""

    def for_timeout(timeout: int) -> np.ndarray:
        if rounds is None:
            from scipy.special import pdtr  # slow to import

            return _integrate(
                lambda x, _: alpha * math.exp(-alpha * x) * pdtr(timeout - 1, (timeout - 1) * alpha * x), 0.0
            )
        safe = two_sided_tight_safe(alpha, timeout, rounds)
        return np.cumsum(np.append(0.0, safe[:-1])) * alpha / rounds

    least = attn1_curve(alpha, rounds)
    for timeout in set(timeouts):
        # By Chernoff's bound, a timeout t runs out with chance exp(−t (α − 1 − ln α)) at most.
        if math.exp(-timeout * (alpha - 1 - math.log(max(alpha, 1e-300)))) > _TIE:
            least = np.minimum(least, for_timeout(timeout))
    return least


def upper_curve(rounds: int | None) -> np.ndarray:
    """Return the paper's ceiling for any policy, which it proves on the complete instance."""
    return 1 - decay(1, rounds)


def curves(alpha: float, R: RFunction, rounds: int | None) -> dict[str, np.ndarray]:
    """Return every curve, by the names of `osmt.bounds`."""
    return {
        "attn1": attn1_curve(alpha, rounds),
        "attn2": attn2_curve(R, rounds),
        "attn3": attn3_curve(R, rounds),
        "attn3-repaired": attn3_repaired_curve(alpha, R, rounds),
        "two-sided": two_sided_curve(alpha, rounds),
        "two-sided-tight": two_sided_tight_curve(alpha, WORST_TIMEOUTS, rounds),
        "upper": upper_curve(rounds),
    }


def guarantees(alpha: float, R: RFunction, rounds: int | None) -> dict[str, float]:
    """Return the end of every curve."""
    return {name: float(curve[-1]) for name, curve in curves(alpha, R, rounds).items()}


def broken_conditions(R: RFunction) -> list[str]:
    """List in words the theorems' conditions that R fails on [0, 1]."""
    values = np.array([R(x) for x in LIMIT_GRID.tolist()])
    slack = 1e-9
    checks = (
        ("R leaves [0, 1]", LIMIT_GRID, ~((values >= -slack) & (values <= 1 + slack))),
        ("R rises", LIMIT_GRID[:-1], np.diff(values) > slack),
        ("R is not convex", LIMIT_GRID[1:-1], np.diff(values, 2) < -slack),
    )
    return [f"{fault} at x = {grid[fails][0]:.2f}" for fault, grid, fails in checks if fails.any()]


def piecewise_linear(heights: list[float]) -> RFunction:
    """Make the R that passes through evenly spaced heights on [0, 1]."""
    knots = np.linspace(0, 1, len(heights))
    return lambda x: float(np.interp(x, knots, heights))


def paper_sample_size(rounds: int, items: int, epsilon: float) -> float:
    """Return the runs that the paper asks for, to hold ATTN2's safe chances within a factor 1 ± ε."""
    return math.log(2 * rounds * items / epsilon) * 3 * math.e / epsilon**2


def _integrate(slope: Callable[[float, float], float], start: float) -> np.ndarray:
    """Return the y with y(0) = start and y′ = slope(x, y), on LIMIT_GRID."""
    return _solve_ode(slope, start)(LIMIT_GRID)


def _solve_ode(slope: Callable[[float, float], float], start: float) -> Callable[[np.ndarray], np.ndarray]:
    """Return the function y on [0, 1] with y(0) = start and y′ = slope(x, y)."""
    from scipy.integrate import solve_ivp  # slow to import, and finite n never needs it

    def derivative(x: float, y: np.ndarray) -> list[float]:
        return [slope(x, min(max(float(y[0]), 0.0), 1.0))]

    solved = solve_ivp(derivative, (0, 1), [start], "DOP853", dense_output=True, rtol=1e-11, atol=1e-13)
    return lambda x: solved.sol(x)[0]
