"""Two policies, edge by edge: who earns more on each, beyond noise, and why."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

from osmt.blackbox.base import label_of
from osmt.evaluation.catalogue import policy_colour
from osmt.evaluation.edge_counts import BATCHES
from osmt.features.edges.profile import Profile

UNDECIDED = -1
_FALSE_WIN = 0.05  # the chance that any edge at all is given to the wrong side
_ROUNDING = 1e-9
_SECOND_BOX_COLOUR = "#C04BD0"


class Look(NamedTuple):
    """How a policy is named and coloured."""

    label: str
    colour: str


class Duel(NamedTuple):
    """The edges that the LP plans or either policy probes, from the first's best to the second's."""

    edges: np.ndarray
    gain: np.ndarray  # the first's reward less the second's
    noise: np.ndarray  # a smaller gain may be luck
    winner: np.ndarray  # 0, 1 or UNDECIDED
    reason: np.ndarray  # the place in `Factors` of the one that most favours the winner


def compare_edges(first: Profile, second: Profile) -> Duel:
    """Rank the edges by the difference in reward, and judge each."""
    a, edges = first.solution.instance.arrays, np.union1d(first.edges, second.edges)
    worth = (a.p * a.w)[edges]
    gain = (first.rewards - second.rewards)[edges]
    stderr = np.hypot(first.probes_stderr, second.probes_stderr)[edges]
    rounding = _ROUNDING * np.maximum(first.probes, second.probes)[edges]
    noise = worth * (count_errors_needed(len(edges), first, second) * stderr + rounding)
    gain[np.abs(gain) <= worth * rounding] = 0
    winner = np.select([gain > noise, gain < -noise], [0, 1], UNDECIDED)

    with np.errstate(divide="ignore", invalid="ignore"):
        advantage = np.log(np.array(first.factors)[:, edges] / np.array(second.factors)[:, edges])
    reason = np.nan_to_num(advantage * np.where(gain < 0, -1, 1)).argmax(axis=0)
    # Edges that differ only by rounding keep the instance's order.
    order = np.argsort(-np.round(gain / (np.abs(gain).max(initial=0) or 1), 9), kind="stable")
    return Duel(edges[order], gain[order], noise[order], winner[order], reason[order])


def count_errors_needed(verdicts: int, *profiles: Profile) -> float:
    """Return the standard errors that a difference must exceed, for all of so many verdicts to be safe."""
    batches = min([BATCHES, *(profile.runs for profile in profiles if profile.runs)])
    return float(stdtrit(max(batches - 1, 1), 1 - _FALSE_WIN / (2 * max(verdicts, 1))))


def choose_looks(profiles: Sequence[Profile]) -> list[Look]:
    """Name and colour each policy. One that comes with two boxes is told apart by them."""
    looks = []
    for profile in profiles:
        label, colour = profile.about.label, policy_colour(profile.about.name)
        boxes = [box_name(other) for other in profiles if other.about.name == profile.about.name]
        if len(set(boxes)) > 1:
            label += f" ({box_name(profile)})"
        looks.append(Look(label, colour if box_name(profile) == boxes[0] else _SECOND_BOX_COLOUR))
    return looks


def box_name(profile: Profile) -> str:
    """Return the name by which a script or a table knows a policy's black box."""
    return getattr(profile.box, "name", label_of(profile.box))
