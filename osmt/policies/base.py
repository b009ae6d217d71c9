"""What a policy is: a way to prepare tables for the round loop, its theorem, and its words."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from osmt.blackbox.base import BlackBox
from osmt.engine.tables import Market, Rules
from osmt.model.instance import Instance
from osmt.model.lp import Solution


class Setup(NamedTuple):
    solution: Solution
    box: BlackBox
    seed: int
    population: int | None  # simulated runs to calibrate on; None chooses a number
    exact: bool  # calibrate on the exact distribution instead


class Calibration(NamedTuple):
    """Per knot: the round at which it was measured, α_t there, and β for each edge."""

    rounds: np.ndarray
    alpha: np.ndarray
    beta: np.ndarray


@dataclass(frozen=True, eq=False)
class Prepared:
    market: Market
    rules: Rules
    calibration: Calibration | None = None
    shortfalls: tuple[str, ...] = ()
    yardstick: float = 1.0  # what the policy's theorem is measured against, as a share of the paper's LP


@dataclass(frozen=True)
class Policy:
    name: str
    label: str
    summary: str
    prepare: Callable[[Setup], Prepared]
    # Lines to show, each keyed by the kinds of step (separated by spaces) that light it up in the player.
    pseudocode: dict[str, str]
    # The player's sentence when the order is fixed. {order} lists the items.
    order_sentence: str = "The black box puts them in a random order: {order}."
    uses_box: bool = False
    calibrates: bool = False  # whether `prepare` draws random numbers
    # Curves over time, from (box, whether two-sided, rounds or None for the limit). None: no theorem.
    guarantee: Callable[[BlackBox, bool, int | None], np.ndarray | None] = lambda box, two_sided, rounds: None
    safe_target: Callable[[BlackBox, int | None], np.ndarray] | None = None
    # Why the policy does not apply to an instance, to follow its name in a sentence.
    obstacle: Callable[[Instance], str | None] = lambda instance: None


ARRIVAL_LINE = {"arrive": "a buyer of type v arrives"}
STOP_LINE = {"sale leave": "stop at a success, or when none is left"}
BOX_LINES = {
    **ARRIVAL_LINE,
    "star": "take v's safe edges, with LP values g",
    "round": "round g to a set of edges",
    "order": "put them in a random order",
}
PROBE_LINES = {
    "reach": "for each edge in order:",
    "probe": "    probe it: success with chance p",
    **STOP_LINE,
}
DISCARD_LINE = {"discard": "discard items to hold the safe share on target"}


def attenuated_probe_lines(chance: str) -> dict[str, str]:
    return {
        "reach": f"for each edge, with chance {chance}:",
        "probe": "    really probe it; a success sells",
        "pretend": "    else pretend; nothing can sell",
        **STOP_LINE,
    }
