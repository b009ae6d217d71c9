"""Whether the mean of some runs can be believed.

Its standard error cannot be trusted where something too rare to be seen often would move the mean. The mean
itself cannot be trusted where it is above the LP by more than luck explains.
"""

import numpy as np

from osmt.evaluation.notes import RareLeftover, RareSale
from osmt.evaluation.result import Z_95, Measurement
from osmt.model.instance import Instance
from osmt.model.lp import Solution

WIDEST_MARGIN = 0.2  # as a share of the LP: a wider 95% interval says nothing
_MISSED = 3  # the times that bad luck can hide an event
_VISIBLE = 5e-4  # as a share of the mean
_FALSE_ALARMS = 1e-5
_STAKES = 0.9 / 2 ** np.arange(14)
_SOLVER_ERROR = 1e-6  # as a share of the ceiling


def are_too_few(solution: Solution, found: Measurement) -> bool:
    """Say whether these runs may have missed a rare event, or give an interval too wide to be of use."""
    is_vague = Z_95 * found.earned.stderr[-1] > WIDEST_MARGIN * solution.value
    return bool(is_vague or missed_event(solution.instance, found))


def is_above(found: Measurement, ceiling: float) -> bool:
    """Say whether the true mean is above a ceiling, beyond doubt.

    A standard error would accuse a policy that was lucky with a rare sale. So bet a fixed share of one's
    wealth on each run's beating the ceiling. If the mean does not, the bet is at best fair, and by Markov's
    inequality wealth grows k-fold with chance at most 1/k, for any rewards and any number of runs.
    """
    ceiling *= 1 + _SOLVER_ERROR
    if ceiling <= 0 or not found.mean > ceiling:
        return False
    if found.method == "exact":
        return True
    gains = found.rewards / ceiling - 1
    growth = max(np.log1p(stake * gains).sum() for stake in _STAKES)
    return bool(growth > np.log(len(_STAKES) / _FALSE_ALARMS))


def _chance_unsold(chance: np.ndarray, copies: np.ndarray, tries: np.ndarray | int) -> np.ndarray:
    """Return, for each item, the chance that so many tries make fewer sales than it has copies."""
    if (copies == 1).all():
        return (1 - chance) ** tries
    from scipy.special import bdtr  # slow to import

    return bdtr(np.minimum(copies - 1, tries), tries, chance)


def missed_event(instance: Instance, found: Measurement) -> RareSale | RareLeftover | None:
    """Find the event that these runs are too few to measure, if there is one.

    An event may be missed about three times by bad luck. So ask what three more of the weightiest events
    would do to the mean, as far as they are possible, and compare that with its standard error.
    """
    assert found.folds is not None
    runs, mean, stderr = len(found.rewards), found.mean, found.earned.stderr[-1]
    a, edges, items = instance.arrays, found.folds.edges, len(instance.offline)
    item, p, w, probes = a.item[edges], a.p[edges], a.w[edges], found.probes.mean[edges]
    sold = np.bincount(item, p * probes, items)
    income = np.bincount(item, w * p * probes, items) / np.maximum(sold, a.copies)

    # A sale takes the place of what a copy usually earns. No policy sells more than its buyers would buy,
    # nor leaves an item unsold less often than they would.
    sales = p * np.minimum(runs * a.rate[a.type[edges]], runs * probes + _MISSED)
    wanted = np.bincount(item, p * a.rate[a.type[edges]] / instance.rounds, items)
    likeliest, most_probes = np.zeros(items), np.minimum(a.item_timeout, instance.rounds).astype(int)
    np.maximum.at(likeliest, item, p)
    unsold = runs * np.maximum(
        _chance_unsold(np.minimum(wanted, 1), a.copies, instance.rounds),
        _chance_unsold(likeliest, a.copies, most_probes),  # it times out
    )
    jump, count = np.append(np.abs(w - income[item]), income), np.append(sales, unsold)
    order = np.argsort(-jump, kind="stable")
    at_stake = jump[order] * np.diff(np.minimum(np.cumsum(count[order]), _MISSED), prepend=0) / runs
    if at_stake.sum() <= max(stderr, _VISIBLE * mean):
        return None

    weightiest = order[at_stake.argmax()]
    if weightiest < len(edges):
        return RareSale(instance.edges[edges[weightiest]])
    name = instance.offline[weightiest - len(edges)].id
    return RareLeftover(name, name in instance.copies)
