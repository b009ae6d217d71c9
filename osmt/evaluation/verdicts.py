"""What a result says about a theorem, with sampling error taken into account."""

from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from osmt.evaluation.rare_events import is_above
from osmt.evaluation.result import Estimate, Result

Z_95 = 1.96
# Wider than the interval shown, since a policy that sits on its guarantee is judged again and again.
_Z_VERDICT = 3.0
# A smaller difference in a ratio is none to a reader. An exact shortfall counts once four digits show it.
_UNSEEN, _UNSEEN_SHORTFALL = 5e-4, 5e-5
_FEWEST_PROBES = 25
_WIDEST_MARGIN = 0.2  # of a ratio


class WorstEdge(NamedTuple):
    edge: int
    share: float  # real probes / f
    stderr: float
    margin: float  # of a 95% interval


def ratio_error(result: Result) -> float:
    return result.stderr / result.lp_value if result.lp_value else 0.0


def is_doubtful(result: Result) -> bool:
    """Its interval may miss the truth, or is too wide to say anything."""
    return bool(result.warnings) or Z_95 * ratio_error(result) > _WIDEST_MARGIN


def is_impossible(result: Result) -> bool:
    return is_above(result.measurement, result.lp_value)


def guarantee_curve(result: Result, limit: bool) -> np.ndarray | None:
    """The guarantee over time as a share of the paper's LP, for this n or in the limit.

    Unless the policy's theorem `holds_throughout`, only the curve's end is promised.
    """
    if result.guarantee is None:
        return None
    instance = result.solution.instance
    curve = result.about.guarantee(result.box, instance, None if limit else instance.rounds)
    return None if curve is None else curve * result.basis


def guarantee(result: Result, limit: bool) -> float | None:
    curve = guarantee_curve(result, limit) if limit else None
    return result.guarantee if curve is None else float(curve[-1])


def verdict(result: Result, limit: bool = False) -> str:
    if is_impossible(result):
        return "impossible"
    if (promised := guarantee(result, limit)) is None:
        return "no theorem"
    if result.lp_value == 0:
        return "nothing to earn"
    if is_doubtful(result):
        return "too few runs"
    gap = result.ratio - promised
    unseen = _UNSEEN_SHORTFALL if result.exact and gap < 0 else _UNSEEN
    alike = gap > 0 and f"{result.ratio:.3f}" == f"{promised:.3f}"  # as a chart labels them
    if alike or abs(gap) <= max(Z_95 * ratio_error(result), unseen):
        return "on it" if result.exact else "on it, within error"
    if abs(gap) <= _Z_VERDICT * ratio_error(result):
        return "too close to call"
    return "above it" if gap > 0 else "below it"


def edge_shares(result: Result) -> tuple[np.ndarray, Estimate]:
    """The edges that the LP uses and that were planned often enough to measure, and their probes / f."""
    f = result.solution.f
    edges = np.flatnonzero(f > 0 if result.exact else f * result.runs >= 2 * _FEWEST_PROBES)
    probes = result.measurement.probes
    return edges, Estimate(probes.mean[edges] / f[edges], probes.stderr[edges] / f[edges])


def worst_edge(result: Result) -> WorstEdge | None:
    """The edge that gets the least of its plan.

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


def edge_below_ratio(result: Result) -> WorstEdge | None:
    """The worst edge, unless the runs cannot tell it from the ratio.

    The ratio is at least a weighted mean of the edges' shares, so only noise puts the worst one above it.
    """
    worst = worst_edge(result)
    is_below = worst and (result.exact or worst.share + _Z_VERDICT * worst.stderr < result.ratio)
    return worst if is_below else None


def notable_runs(result: Result) -> dict[str, int]:
    ranked = np.argsort(result.rewards, kind="stable")
    return {"worst": int(ranked[0]), "median": int(ranked[len(ranked) // 2]), "best": int(ranked[-1])}


def strongest_covariance(result: Result) -> tuple[int, int, float] | None:
    """The two items that most tend to be safe together in the last round, if any two do."""
    if result.measurement.covariance is None:
        return None
    pairs = np.triu(result.measurement.covariance, 1)
    first, second = np.unravel_index(pairs.argmax(), pairs.shape)
    return (int(first), int(second), float(pairs.max())) if pairs.max() > 1e-9 else None
