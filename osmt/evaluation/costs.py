"""What each kind of built-in policy costs, in seconds. budget.py decides by them.

The constants were fitted on one laptop-class core. They need only be right within a factor of about 3.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from osmt.blackbox.asking import REACH_SAMPLES, has_exact_reach
from osmt.blackbox.loading import find_box
from osmt.engine import states
from osmt.engine.population import population_sizes
from osmt.engine.small_stars import WIDTH
from osmt.engine.subsets import NARROW
from osmt.model.instance import Instance
from osmt.model.lp import Solution
from osmt.planning.calibration import PYTHON_BOX_POPULATION, odd_stretches
from osmt.planning.price_tables import pricing_seconds, table_shapes
from osmt.planning.sequence_program import program_seconds
from osmt.planning.thresholds import threshold_work

_COMPILED_BOXES = ("uniform", "weighted")
_PYTHON_CALL = 8e-5  # from the engine to a simple box of a user's


class Cost(NamedTuple):
    """Each is a function of the LP's solution and the black box's name."""

    run: Callable[[Solution, str], float]
    prepare: Callable[[Solution, str], float] = lambda solution, box: 0.0


def python_run_seconds(instance: Instance) -> float:
    """Of a simple policy."""
    star = float(instance.arrays.rate[instance.arrays.type].sum()) / instance.rounds
    return 2e-5 + instance.rounds * (8e-6 + star * 3e-7)


def induction_seconds(instance: Instance) -> float:
    a = instance.arrays
    degree = np.bincount(a.type, minlength=len(a.rate)).astype(float)
    if (a.item_timeout < instance.rounds).any():  # then every subset of a star's safe items is tried
        safe = (
            1 - 1 / np.array(states.numbering_of(instance).radices, float)[a.item]
        )  # in this share of the states
        doublings = np.minimum(np.bincount(a.type, np.log2(1 + safe), len(degree)), states.MAX_ITEMS)
        degree = np.bincount(a.type, safe, len(degree)) * 2.0 ** np.maximum(doublings - 1, 0)
    count = min(states.count_states(instance), states.MAX_STATES)
    return instance.rounds * count * float(degree.sum() + len(degree)) * 2.2e-8


def _repaired_run(solution: Solution, box: str) -> float:
    """The repair looks at every type and item in every round, and at each set that a buyer may be shown."""
    instance, a = solution.instance, solution.instance.arrays
    items, types = len(instance.offline), len(instance.online)
    repair = 2e-5 + items * 2e-6 + types * 3e-6 * (items > 8)
    if instance.copies:
        stocked = np.bincount(a.type[(solution.g > 0) & (a.copies[a.item] > 1)], minlength=types)
        repair += float((2e-5 + 2.0**stocked * 1e-7).sum()) * (states.count_states(instance) > 1_000)
    return python_run_seconds(instance) + instance.rounds * repair + int(a.copies.sum()) * 5e-7


def _compiled_run(solution: Solution, planning: np.ndarray, edges: int) -> float:
    """`planning` is for one arrival of each type."""
    a = solution.instance.arrays
    arrival = 3.5e-8 * (1 + len(a.rate) ** 0.5 / 16)  # larger tables miss the processor's cache
    return float(a.rate @ (arrival + planning) + a.copies.sum() * 1e-8 + edges * 5e-10)


def _box_run(solution: Solution, box: str, with_reach: bool = False) -> float:
    if box not in _COMPILED_BOXES:
        return solution.instance.rounds * _PYTHON_CALL * (1 + with_reach / 2)
    work = _order_seconds(solution, box) + with_reach * _reach_seconds(solution, box)
    is_computed = (_support(solution) > WIDTH) | (box != "uniform")  # small stars are looked up
    return _compiled_run(solution, work * is_computed, _support(solution).sum())


def _drawn_run(solution: Solution, box: str) -> float:
    a = solution.instance.arrays
    return _compiled_run(solution, np.bincount(a.type, solution.g, len(a.rate)) * 1.8e-8, len(a.p))


def _best_sequence_run(solution: Solution, box: str) -> float:
    degree, length, columns = table_shapes(solution.instance)
    return _compiled_run(solution, degree * (1.1e-8 + 1.5e-9 * columns) + length * 2.5e-8, len(solution.g))


def _asking_reach(solution: Solution, box: str) -> float:
    """A user's box is asked once about each safe star that turns up."""
    if box in _COMPILED_BOXES:
        return 0.0
    stars = float((2.0 ** np.minimum(_support(solution), 11) - 1).sum())
    return stars * _PYTHON_CALL * (4 if has_exact_reach(find_box(box)) else REACH_SAMPLES / 4)


def _calibration(solution: Solution, box: str) -> float:
    if box not in _COMPILED_BOXES:
        return PYTHON_BOX_POPULATION * _box_run(solution, box) + _asking_reach(solution, box)
    instance, degree, sizes = solution.instance, _support(solution), population_sizes(solution)
    a, measuring = instance.arrays, degree * 2e-9 + _reach_seconds(solution, box) * (degree > NARROW)
    per_knot = sizes.max() * a.copies.sum() * 1.3e-8 + sizes @ measuring
    knots = min(len(odd_stretches(instance.rounds)) + len(a.arrival) - 2, instance.rounds)
    return float(sizes.max() * _box_run(solution, box) + knots * per_knot)


def _thresholds(solution: Solution, box: str) -> float:
    return program_seconds(solution.instance) + threshold_work(solution.instance) * 4e-9


def _support(solution: Solution) -> np.ndarray:
    """Per type, the edges that the LP uses."""
    return np.bincount(solution.instance.arrays.type[solution.g > 0], minlength=len(solution.instance.online))


def _order_seconds(solution: Solution, box: str) -> np.ndarray:
    """For one arrival of each type."""
    return _support(solution) * (2.3e-8 if box == "uniform" else 4e-8)


def _reach_seconds(solution: Solution, box: str) -> np.ndarray:
    """For one arrival of each type. The weighted box integrates one piece for each distinct g p."""
    a, degree = solution.instance.arrays, _support(solution)
    pieces: np.ndarray | int = 1
    if box == "weighted":
        distinct = np.unique((a.type + 1j * solution.g * a.p)[solution.g > 0])
        pieces = np.bincount(distinct.real.astype(int), minlength=len(degree))
    return degree * np.minimum(degree / 2 + 1, 8) * (5e-9 + pieces * 2e-9)


BOX = Cost(_box_run)
BOX_WITH_REACH = Cost(partial(_box_run, with_reach=True), _asking_reach)
CALIBRATED_BOX = Cost(_box_run, _calibration)
REPAIRED_BOX = Cost(_repaired_run, _asking_reach)
BEST_SEQUENCE = Cost(_best_sequence_run)
PRICES = Cost(_best_sequence_run, lambda solution, box: pricing_seconds(solution.instance))
INDUCTION = Cost(_best_sequence_run, lambda solution, box: induction_seconds(solution.instance))
DRAWN_SEQUENCE = Cost(_drawn_run, lambda solution, box: program_seconds(solution.instance))
THRESHOLDS = Cost(_drawn_run, _thresholds)
