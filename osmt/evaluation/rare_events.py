"""Whether a result can be believed.

Its standard error cannot where something too rare to be seen often would move the mean. An event may be
missed about three times by bad luck, so ask what three more of the weightiest events would do, as far as
they are possible. Its mean cannot where it is above the LP by more than luck explains.
"""

import numpy as np

from osmt.evaluation.result import Measurement
from osmt.model.instance import Instance
from osmt.model.lp import Solution
from osmt.support.wording import number, shortened

_MISSED = 3
_VISIBLE = 5e-4  # as a share of the mean
_FALSE_ALARMS = 1e-5
_STAKES = 0.9 / 2 ** np.arange(14)
_SOLVER_ERROR = 1e-6  # as a share of the ceiling


def warnings_for(solution: Solution, found: Measurement, label: str) -> tuple[str, ...]:
    if is_above(found, solution.value):
        return (
            f"Impossible for {label}: it earns {solution.share(found.earned.mean[-1]):.3f} of the LP, beyond "
            "what luck explains. No policy can, unless it uses something that a seller cannot know.",
        )
    return _too_few_runs(solution.instance, found, label)


def is_above(found: Measurement, ceiling: float) -> bool:
    """Whether the true mean is above a ceiling, beyond doubt.

    A standard error would accuse a policy that was lucky with a rare sale. So bet a fixed share of one's
    wealth on each run's beating the ceiling. If the mean does not, the bet is at best fair, and by Markov's
    inequality wealth grows k-fold with chance at most 1/k, for any rewards and any number of runs.
    """
    ceiling *= 1 + _SOLVER_ERROR
    if ceiling <= 0 or found.earned.mean[-1] <= ceiling:
        return False
    if not len(found.rewards):
        return True
    gains = found.rewards / ceiling - 1
    growth = max(np.log1p(stake * gains).sum() for stake in _STAKES)
    return bool(growth > np.log(len(_STAKES) / _FALSE_ALARMS))


def _chance_unsold(wanted: np.ndarray, copies: np.ndarray, rounds: int) -> np.ndarray:
    """That fewer buyers want an item than it has copies."""
    if (copies == 1).all():
        return (1 - wanted) ** rounds
    from scipy.special import bdtr  # slow to import

    return bdtr(np.minimum(copies - 1, rounds), rounds, wanted)


def _too_few_runs(instance: Instance, found: Measurement, label: str) -> tuple[str, ...]:
    runs, mean, stderr = len(found.rewards), found.earned.mean[-1], found.earned.stderr[-1]
    if found.folds is None:
        return ()
    if runs == 1:
        return ("One run has no standard error, so 0 is shown. Use more runs.",)
    a, edges, items = instance.arrays, found.folds.edges, len(instance.offline)
    item, p, w, probes = a.item[edges], a.p[edges], a.w[edges], found.probes.mean[edges]
    sold = np.bincount(item, p * probes, items)
    income = np.bincount(item, w * p * probes, items) / np.maximum(sold, a.copies)

    # A sale takes the place of what a copy usually earns. No policy sells more than its buyers would buy,
    # nor leaves an item unsold less often than they would.
    sales = p * np.minimum(runs * a.rate[a.type[edges]], runs * probes + _MISSED)
    wanted = np.bincount(item, p * a.rate[a.type[edges]] / instance.rounds, items)
    unsold = runs * _chance_unsold(np.minimum(wanted, 1), a.copies, instance.rounds)
    jump, count = np.append(np.abs(w - income[item]), income), np.append(sales, unsold)
    order = np.argsort(-jump, kind="stable")
    at_stake = jump[order] * np.diff(np.minimum(np.cumsum(count[order]), _MISSED), prepend=0) / runs
    if at_stake.sum() <= max(stderr, _VISIBLE * mean):
        return ()

    i = order[at_stake.argmax()]
    if i < len(edges):
        edge = instance.edges[edges[i]]
        event = f"a sale of {shortened(edge.offline)} to {shortened(edge.online)}, worth {number(edge.w)},"
    else:
        name = instance.offline[i - len(edges)].id
        event = f"a run in which {'a copy of ' * (name in instance.copies)}{shortened(name)} stays unsold"
    return (
        f"Too few runs for {label}: {event} is too rare to be measured in {runs:,} runs, so the mean may be "
        "off by more than its error. Use more runs, or exact values where offered.",
    )
