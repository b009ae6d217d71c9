"""What a result says about a theorem, with sampling error taken into account."""

from statistics import NormalDist
from typing import Literal, NamedTuple

import numpy as np

from osmt.evaluation.rare_events import WIDEST_MARGIN, is_above
from osmt.evaluation.result import Z_95, Estimate, Result

# Wider than the interval shown, since a policy that sits on its guarantee is judged again and again.
_Z_VERDICT = 3.0
_UNSEEN = 5e-5  # four digits do not show a smaller difference in a ratio
_FEWEST_PROBES = 25


class Standing(NamedTuple):
    """Where a ratio stands beside its theory, or why that cannot be said. `str` puts it into words."""

    kind: Literal[
        "above",
        "below",
        "equal",
        "within noise",
        "no theorem",
        "nothing to earn",
        "too few runs",
        "impossible",
    ]
    gap: float = 0.0  # the ratio less its theory

    def __str__(self) -> str:
        if self.kind == "within noise":
            return f"{self._amount}, within noise"
        return self._amount if self.kind in ("above", "below") else self.kind

    def beside(self, theory: str) -> str:
        """Word it with the theory's name, as in "0.0712 above its guarantee"."""
        if self.kind in ("above", "below"):
            return f"{self._amount} {theory}"
        if self.kind == "within noise":
            return f"{self._amount} {theory}, within noise"
        return f"equal to {theory}" if self.kind == "equal" else f"{self.kind}; {theory}"

    @property
    def _amount(self) -> str:
        return f"{abs(self.gap):.4f} {'below' if self.gap < 0 else 'above'}"


class WorstEdge(NamedTuple):
    """The edge that gets the least of its plan, with that share."""

    edge: int
    share: float  # real probes / f
    stderr: float
    margin: float  # of a 95% interval


def ratio_error(result: Result) -> float:
    """Return the standard error of a result's ratio."""
    return result.stderr / result.lp_value if result.lp_value else 0.0


def is_doubtful(result: Result) -> bool:
    """Say whether a result's interval may miss the truth, or is too wide to say anything."""
    return bool(result.warnings) or Z_95 * ratio_error(result) > WIDEST_MARGIN


def is_impossible(result: Result) -> bool:
    """Say whether a result is above the LP, beyond doubt."""
    return is_above(result.measurement, result.lp_value)


def guarantee_curve(result: Result, limit: bool) -> np.ndarray | None:
    """Return the guarantee over time as a share of the paper's LP, for this n or in the limit.

    Unless the policy's theorem `holds_throughout`, only the curve's end is promised.
    """
    if result.guarantee is None:
        return None
    instance = result.solution.instance
    curve = result.about.guarantee(result.box, instance, None if limit else instance.rounds)
    return None if curve is None else curve * result.basis


def guarantee(result: Result, limit: bool) -> float | None:
    """Return the guarantee for the whole run, for this n or in the limit."""
    return result.limit if limit else result.guarantee


def standing(result: Result, limit: bool = False) -> Standing:
    """Say where a result stands beside its theory, for this n or in the limit."""
    if is_impossible(result):
        return Standing("impossible")
    if result.method == "none":
        return Standing("too few runs")
    if (promised := guarantee(result, limit)) is None:
        return Standing("no theorem")
    if result.lp_value == 0:
        return Standing("nothing to earn")
    if is_doubtful(result):
        return Standing("too few runs")
    gap = result.ratio - promised
    if abs(gap) < _UNSEEN and result.exact:
        return Standing("equal")
    if abs(gap) <= max(_Z_VERDICT * ratio_error(result), _UNSEEN):
        return Standing("within noise", gap)
    return Standing("above" if gap > 0 else "below", gap)


def edge_shares(result: Result) -> tuple[np.ndarray, Estimate]:
    """Return the LP's edges that were planned often enough to measure, and their real probes ÷ f."""
    f = result.solution.f
    edges = np.flatnonzero(f > 0 if result.exact else f * result.runs >= 2 * _FEWEST_PROBES)
    probes = result.measurement.probes
    return edges, Estimate(probes.mean[edges] / f[edges], probes.stderr[edges] / f[edges])


def worst_edge(result: Result) -> WorstEdge | None:
    """Find the edge that gets the least of its plan.

    The lowest of many noisy counts would mostly show the noise. So each fold of the runs measures the edge
    that the other folds find lowest, and no run both picks an edge and vouches for it.
    """
    edges, shares = edge_shares(result)
    folds, f = result.measurement.folds, result.solution.f[edges]
    if not len(edges):
        return None
    if folds is None or len(folds.runs) < 2:
        i = int(shares.mean.argmin())
        return WorstEdge(int(edges[i]), float(shares.mean[i]), 0.0, 0.0)
    counts = np.zeros((len(folds.runs), len(result.solution.f)))
    counts[:, folds.edges] = folds.probes
    counts, z = counts[:, edges], NormalDist().inv_cdf(1 - 0.025 / len(edges))

    def most_surely_low(probes: np.ndarray, runs: float) -> int:
        return int(np.argmin((probes + z * np.sqrt(probes + z**2 / 4) + z**2 / 2) / (f * runs)))

    total = counts.sum(axis=0)
    picks = [
        most_surely_low(total - own, result.runs - runs) for own, runs in zip(counts, folds.runs, strict=True)
    ]
    share = float((counts[np.arange(len(picks)), picks] / f[picks]).sum()) / result.runs
    stderr = float(np.sqrt(np.mean(shares.stderr[picks] ** 2)))
    return WorstEdge(int(edges[most_surely_low(total, result.runs)]), share, stderr, Z_95 * stderr)


def notable_runs(result: Result) -> dict[str, int]:
    """Return the numbers of the worst, the median and the best run."""
    ranked = np.argsort(result.rewards, kind="stable")
    return {"worst": int(ranked[0]), "median": int(ranked[len(ranked) // 2]), "best": int(ranked[-1])}


def strongest_covariance(result: Result) -> tuple[int, int, float] | None:
    """Find the two items that most tend to be safe together in the last round, if any two do."""
    if result.measurement.covariance is None:
        return None
    pairs = np.triu(result.measurement.covariance, 1)
    first, second = np.unravel_index(pairs.argmax(), pairs.shape)
    return (int(first), int(second), float(pairs.max())) if pairs.max() > 1e-9 else None
