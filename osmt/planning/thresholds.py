"""The thresholds of policies/magician.py, found item by item."""

from typing import NamedTuple

import numpy as np

from osmt.engine.jit import kernel, subroutine
from osmt.engine.tables import lay_out
from osmt.model.instance import Instance
from osmt.model.lp import solve
from osmt.planning.sequence_program import needs_one_side, solve_program
from osmt.support import cache, progress

_MAX_THRESHOLDS = 20_000_000  # one for each item and round
_HALVINGS = 45
_ROUNDING, _NEGLIGIBLE = 1e-13, 1e-24


class Thresholds(NamedTuple):
    """What the magician is handed."""

    gamma: np.ndarray  # per item: the chance that a probe of it is real
    table: np.ndarray  # [round, item]


def obstacle(instance: Instance) -> str | None:
    """Say why the magician cannot take this instance, if it cannot."""
    if instance.rounds * len(instance.offline) > _MAX_THRESHOLDS:
        return f"takes at most {_MAX_THRESHOLDS // len(instance.offline):,} rounds with so many items"
    return needs_one_side(instance)


def shares_of_plan(instance: Instance) -> np.ndarray:
    """Return each item's γ: the share of its planned sales that the magician makes."""
    return cache.remembered(("gamma", instance.digest), lambda: find_thresholds(instance).gamma)


def find_thresholds(instance: Instance) -> Thresholds:
    """Find each item's largest γ, and the thresholds that keep to it."""
    market = lay_out(instance)
    stars, items = market.stars, len(instance.offline)
    sells = solve_program(market, solve(instance)).reach * stars.p
    # [item, period]: the chance that a buyer would take it in a round, whatever is on the shelf.
    asked = np.array([market.per_item(sells * arrival[market.types]) for arrival in stars.arrival]).T.copy()
    found = Thresholds(np.zeros(items), np.zeros((stars.rounds, items)))
    bisect, thresholds = _find_gamma.for_work(_count_steps(instance)), np.zeros(stars.rounds)
    for u, copies in enumerate(stars.copies.tolist()):
        progress.report("Finding the magician's thresholds", u / items)
        found.gamma[u] = bisect(asked[u], stars.period, np.zeros(copies + 1), thresholds)
        found.table[:, u] = thresholds
    cache.remembered(("gamma", instance.digest), lambda: found.gamma)
    return found


def _count_steps(instance: Instance) -> float:
    """Count the steps of all the bisections. Only the counts of sales near the mean have any chance."""
    copies = np.minimum(instance.arrays.copies, instance.rounds)
    return _HALVINGS * instance.rounds * float(np.minimum(copies, 6 * np.sqrt(copies)).sum())


@kernel
def _find_gamma(asked: np.ndarray, period: np.ndarray, mass: np.ndarray, thresholds: np.ndarray) -> float:
    """Bisect for one item's largest γ that `_can_promise`, and leave its `thresholds` behind."""
    if _can_promise(1.0, asked, period, mass, thresholds):
        return 1.0
    low, high = 0.0, 1.0
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        low, high = (middle, high) if _can_promise(middle, asked, period, mass, thresholds) else (low, middle)
    _can_promise(low, asked, period, mass, thresholds)
    return low


@subroutine
def _can_promise(
    gamma: float, asked: np.ndarray, period: np.ndarray, mass: np.ndarray, thresholds: np.ndarray
) -> bool:
    """Say whether an item's probes can be real with chance `gamma` in every round, and fill `thresholds`.

    `asked[period]` is the chance that a buyer would take it in a round. `mass` carries the distribution of
    the copies sold. Each round opens γ of that to real probes, the fewest sold first.
    """
    copies, fewest = len(mass) - 1, 0
    for sold in range(len(mass)):
        mass[sold] = 1.0 if sold == 0 else 0.0
    for t in range(len(period)):
        sold, wanted, moved = fewest, gamma, 0.0
        while sold < copies and wanted > _ROUNDING:
            opened = min(mass[sold], wanted)
            thresholds[t] = sold + (opened / mass[sold] if mass[sold] > wanted + _ROUNDING else 1.0)
            mass[sold] += moved - asked[period[t]] * opened
            sold, wanted, moved = sold + 1, wanted - opened, asked[period[t]] * opened
        if wanted > _ROUNDING and asked[period[t]] > 0:
            return False
        mass[sold] += moved
        while fewest < copies - 1 and mass[fewest] < _NEGLIGIBLE:
            fewest += 1
    return True
