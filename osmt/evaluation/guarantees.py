"""Which theorem speaks for a policy on an instance.

Each function gives a curve over time, as in model/theory.py, or None where there is no theorem. With periods,
only a curve's end is promised. What holds for copies and periods is not from the paper.
"""

from collections.abc import Callable

import numpy as np

from osmt.blackbox.base import BlackBox
from osmt.model import theory
from osmt.model.instance import Instance
from osmt.planning import thresholds

# The last argument is the rounds, or None for the limit.
Guarantee = Callable[[BlackBox, Instance, int | None], np.ndarray | None]


def none(box: BlackBox, instance: Instance, rounds: int | None) -> None:
    return None


def attn1(box: BlackBox, instance: Instance, rounds: int | None) -> np.ndarray | None:
    """Return ATTN1's guarantee: the tight one with item timeouts, and a weaker one with periods."""
    if instance.two_sided:
        timeouts = [item.timeout for item in instance.offline if item.timeout is not None]
        return theory.two_sided_tight_curve(box.alpha, timeouts, rounds) if instance.is_classic else None
    if instance.has_periods:  # by Markov's inequality, an item is sold out with chance α at most
        return box.alpha * (1 - box.alpha) * theory.times(rounds)
    return theory.stock_curve(box.alpha, instance.arrays.copies.tolist(), rounds)


def attn2(box: BlackBox, instance: Instance, rounds: int | None) -> np.ndarray | None:
    return theory.attn2_curve(box.R, rounds) if _is_steady(instance) else None


def attn3(box: BlackBox, instance: Instance, rounds: int | None) -> np.ndarray | None:
    return theory.attn3_curve(box.R, rounds) if _is_steady(instance) else None


def attn3_repaired(box: BlackBox, instance: Instance, rounds: int | None) -> np.ndarray | None:
    return theory.attn3_repaired_curve(box.alpha, box.R, rounds) if _is_steady(instance) else None


def sequence_lp(box: BlackBox, instance: Instance, rounds: int | None) -> np.ndarray | None:
    return theory.stock_curve(1, instance.arrays.copies.tolist(), rounds) if _is_steady(instance) else None


def magician(box: BlackBox, instance: Instance, rounds: int | None) -> np.ndarray | None:
    if thresholds.obstacle(instance):
        return None
    return thresholds.shares_of_plan(instance).min() * theory.times(rounds)


def priced(box: BlackBox, instance: Instance, rounds: int | None) -> np.ndarray | None:
    """Return the guarantee that `priced` inherits: the sequence LP's, or with stock the magician's."""
    return (sequence_lp if instance.is_classic else magician)(box, instance, rounds)


def _is_steady(instance: Instance) -> bool:
    """Say whether an instance has neither item timeouts nor periods."""
    return not (instance.two_sided or instance.has_periods)
