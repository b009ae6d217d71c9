"""The fast twin of policies/calibration.py, which finds the β of ATTN2 and ATTN3.

β[e, t] is the mean chance of reaching e in round t, over the runs in which e's item is safe. It is
measured on a population that has been played with the earlier rounds' factors. To save time, a long run
is measured only once for each knot, and follows β's trend in between.
"""

import math
from itertools import pairwise

import numpy as np

from osmt.engine.distribution import Distribution
from osmt.engine.population import MeanReach, Population, population_sizes
from osmt.engine.subsets import GROUPS
from osmt.engine.tables import BLACK_BOX, Market, PolicyTables, knots_of, lay_out, one_knot
from osmt.model.arrival import PlannedEdge
from osmt.planning.prepared import Calibration, Prepared, ReachBelowTarget, Setup
from osmt.support import progress

_MAX_KNOTS = 64
_BUSY_PACE = 3  # a period is busy if an item sells at over so many times the even pace
_SOLD_IN_BUSY_STRETCH = 1 / 128  # the share of an item that one β covers there
_MOST_BUSY_KNOTS = 512
PYTHON_BOX_POPULATION = 2_000


def calibrate(setup: Setup, gamma: np.ndarray, attenuate_edges: bool) -> Prepared:
    """Prepare tables that keep each copy safe in round t with chance `gamma[t]`.

    With `attenuate_edges`, as in ATTN3, they also pretend down to R(γ_t) g.
    """
    market = lay_out(setup.solution.instance, setup.solution.g, setup.box, by_copy=True)
    stars, n = market.stars, market.stars.rounds
    alpha = np.array([setup.box.R(x) for x in gamma[:-1].tolist()], dtype=float)
    new_periods = np.flatnonzero(np.diff(stars.period)) + 1

    def factors(beta: np.ndarray, start: int, stop: int) -> tuple[np.ndarray, np.ndarray]:
        """Return each edge's σ, and a copy's chance of no discard, in these rounds of one period."""
        sigma = np.ones(len(beta))
        if attenuate_edges:
            target = alpha[start:stop].mean() * stars.g
            np.divide(target, beta, out=sigma, where=beta > target)
        sells = market.per_item(market.edge_arrival(start) * stars.p * sigma * beta) / stars.copies
        unsold = np.maximum(1 - sells, 0) ** (stop - start)
        wanted, keep = gamma[stop] / gamma[start], np.ones(len(unsold))
        return sigma, np.divide(wanted, unsold, out=keep, where=(unsold > wanted) & (start < n - 1))

    def tables_for(
        spans: list[tuple[np.ndarray, np.ndarray]], knot: np.ndarray, breaks: np.ndarray
    ) -> PolicyTables:
        """Make a policy's tables from the `factors` of each knot."""
        sigmas, keeps = zip(*spans, strict=True)
        survival = np.cumprod([np.ones(len(keeps[0])), *keeps], axis=0)
        sigma = np.array(sigmas) if attenuate_edges else np.zeros((0, 0))
        return PolicyTables(BLACK_BOX, knot=knot, breaks=breaks, sigma=sigma, survival=survival)

    breaks = np.arange(n + 1)
    if not setup.exact:
        breaks = np.unique(np.concatenate([odd_stretches(n), new_periods, _busy_breaks(market)]))
    middles = (breaks[:-1] + breaks[1:]) // 2
    runs = (
        Distribution(market) if setup.exact else Population(market, _choose_sizes(setup, market), setup.seed)
    )
    beta, noise = np.zeros((2, len(middles), len(stars.p)))
    error = _CalibrationError(market, gamma, alpha, attenuate_edges)
    for k, t in enumerate(middles.tolist()):
        progress.report("Calibrating", k / len(middles))
        measured = runs.mean_reach()
        # An item that is safe in no run tells nothing, so assume that it is on target.
        beta[k] = np.where(np.isnan(measured.beta), alpha[t] * stars.g, measured.beta)
        noise[k] = measured.noise
        error.add(measured._replace(beta=beta[k]), t, breaks[k + 1] - breaks[k])
        if k + 1 < len(middles):
            stop = int(middles[k + 1])
            # Follow β's trend to the middle of the coming rounds, or the population would lag behind.
            trend = (beta[k] - beta[k - 1]) / (t - middles[k - 1]) if k else 0.0
            ahead = np.clip(beta[k] + trend * (stop - 1 - t) / 2, 0, 1)
            for span in pairwise([t, *new_periods[(t < new_periods) & (new_periods < stop)].tolist(), stop]):
                runs.advance(tables_for([factors(ahead, *span)], one_knot(n), np.array(span)), span[1])

    spans = [factors(beta[k], breaks[k], breaks[k + 1]) for k in range(len(middles))]
    calibration = Calibration(middles, alpha[middles], beta, noise)
    tables = tables_for(spans, knots_of(breaks), breaks)
    place = {position: e for e, position in enumerate(market.edges.tolist())}

    def beta_of(round: int, edge: PlannedEdge) -> float:
        return float(beta[tables.knot[round - 1], place[edge.position]])

    shortfalls = _find_shortfalls(market, calibration)
    return Prepared(market, tables, {"beta": beta_of}, calibration, error.total(), shortfalls)


class _CalibrationError:
    """How far the noise in β moves the policy's mean reward, to first order.

    If β is measured too high, discards expect sales that do not come, and the item lasts longer. ATTN3
    also makes too few of its probes real. The same runs serve every edge and round, so their errors are
    added up by group of runs before they are squared.
    """

    def __init__(self, market: Market, gamma: np.ndarray, alpha: np.ndarray, attenuates: bool) -> None:
        self._market, self._gamma, self._alpha, self._attenuates = market, gamma, alpha, attenuates
        self._later = np.append(np.cumsum((gamma[:-1] * alpha)[::-1])[::-1], 0.0)
        self._by_group, self._bias = np.zeros(GROUPS), 0.0

    def add(self, measured: MeanReach, t: int, rounds: int) -> None:
        """Count the noise of a β that was measured in round t, and serves so many rounds."""
        market, stars, gamma = self._market, self._market.stars, self._gamma
        per_copy = (market.item_value / stars.copies)[stars.item]
        future = per_copy * self._later[t + 1] / max(gamma[t + 1], 1e-300)
        target, beta = self._alpha[t] * stars.g, np.maximum(measured.beta, 1e-100)
        held_back = self._attenuates & (beta > target)
        slope = np.where(held_back, (future - stars.w) * target / beta, future)
        slope *= rounds * gamma[t] * market.edge_arrival(t) * stars.p
        self._by_group += slope @ measured.pull
        # Dividing by a noisy β errs upwards, and that does not average out over the edges.
        self._bias -= float((slope * held_back / beta) @ (measured.pull**2).sum(axis=1))

    def total(self) -> float:
        """Return the standard error of the mean reward, with its bias folded in."""
        return math.hypot(*(self._by_group * math.sqrt(GROUPS / (GROUPS - 1))), self._bias)


def _choose_sizes(setup: Setup, market: Market) -> np.ndarray:
    """Choose the number of runs on which each type is measured."""
    if setup.population:
        return np.full(len(market.stars.patience), setup.population)
    sizes = population_sizes(setup.solution)
    return np.minimum(sizes, PYTHON_BOX_POPULATION) if market.questioner else sizes


def odd_stretches(rounds: int) -> np.ndarray:
    """Return the breaks between knots. β is measured in the middle of each stretch, so its drift cancels."""
    length = math.ceil(rounds / _MAX_KNOTS) | 1  # the next odd number, so that a stretch has a middle
    breaks = [0, *range(1, rounds, length)]
    if (rounds - breaks[-1]) % 2 == 0:
        breaks.append(rounds - 1)
    return np.array([*breaks, rounds])


def _busy_breaks(market: Market) -> np.ndarray:
    """Return more breaks for periods in which an item sells far faster than evenly, since β follows sales."""
    stars, n = market.stars, market.stars.rounds
    first_rounds = np.unique(stars.period[:n], return_index=True)[1].tolist()
    sales = [market.per_item(market.edge_arrival(t) * stars.p * stars.g) / stars.copies for t in first_rounds]
    fastest = np.max(sales, axis=1)[stars.period[:n]]  # in each round, the share of an item that is planned
    sold = np.cumsum(np.where(fastest > _BUSY_PACE / n, fastest, 0))
    step = max(_SOLD_IN_BUSY_STRETCH, sold[-1] / _MOST_BUSY_KNOTS)
    return np.flatnonzero(np.diff(sold // step, prepend=0)) + 1


def _find_shortfalls(market: Market, calibration: Calibration) -> tuple[ReachBelowTarget, ...]:
    """Report where β ≥ R(γ_t) g, which the proofs assume, fails by more than noise."""
    target = calibration.alpha[:, None] * market.stars.g
    standard_errors = 2 + math.sqrt(2 * math.log(target.size + 1))  # grows with the number of tests
    gap = np.nan_to_num((target - calibration.beta - standard_errors * calibration.noise) / market.stars.g)
    short = gap > 1e-9
    if not short.any():
        return ()
    k, e = np.unravel_index(gap.argmax(), gap.shape)
    edge, count = market.instance.edges[market.edges[e]], short.any(axis=0).sum()
    worst = (edge, int(calibration.rounds[k]) + 1, float(calibration.beta[k, e]), float(target[k, e]))
    return (ReachBelowTarget(int(count), *worst),)
