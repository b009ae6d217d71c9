"""What planning starts from, and what it hands to the engine."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from osmt.blackbox.base import BlackBox
from osmt.engine.tables import Market, PolicyTables
from osmt.model.instance import Edge
from osmt.model.lp import Solution


class Setup(NamedTuple):
    """All that a policy's preparation may depend on."""

    solution: Solution
    box: BlackBox
    seed: int
    population: int | None  # simulated runs to calibrate on; None chooses a number
    exact: bool  # calibrate on the exact distribution instead


class Calibration(NamedTuple):
    """What was measured for each knot: the round, α_t there, and each edge's β with its error."""

    rounds: np.ndarray
    alpha: np.ndarray
    beta: np.ndarray
    noise: np.ndarray


class ReachBelowTarget(NamedTuple):
    """Calibration found some edges reached less often than the proof assumes. The rest is of the worst."""

    edges: int
    edge: Edge
    round: int
    reach: float
    target: float

    def __str__(self) -> str:
        subject = "1 edge is" if self.edges == 1 else f"{self.edges:,} edges are"
        return (
            f"{subject} reached less often than the proof assumes. Worst: {self.edge.offline} – "
            f"{self.edge.online} in round {self.round}, with chance {self.reach:.4g} against a target of "
            f"{self.target:.4g}."
        )


@dataclass(frozen=True, eq=False)
class Prepared:
    """A policy that is ready for the round loop."""

    market: Market
    tables: PolicyTables
    numbers: dict[str, Any] = field(default_factory=dict)  # the arguments that its definition is handed
    calibration: Calibration | None = None
    error: float = 0.0  # the standard error that calibrating on a sample leaves in its mean reward
    shortfalls: tuple[ReachBelowTarget, ...] = ()
    # What its theorem is measured against, as a share of the paper's LP. None: the theorem was not secured.
    yardstick: float | None = 1.0
