"""How one policy serves each edge.

    probes = rate × safe × reached × real,    and so    share of the plan = safe × reached × real ÷ g

`safe` is the chance that the buyer finds the item safe, `reached` that the probes then get as far as the
edge, and `real` that the probe is then not pretended. Each is a mean over the whole run.
"""

from contextlib import suppress
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from osmt.blackbox.base import BlackBox
from osmt.blackbox.boxes import BOXES
from osmt.evaluation import budget, enumeration
from osmt.evaluation.branches import NotEnumerable
from osmt.evaluation.catalogue import POLICIES, Policy
from osmt.evaluation.chances import MOST_DRAWN_ROUNDS, Chances, chances
from osmt.evaluation.result import Result
from osmt.evaluation.studies import Method, seconds_for
from osmt.figures import captions
from osmt.model.instance import Instance
from osmt.model.lp import Solution
from osmt.support import cache

_ASKING_SECONDS = 0.5


class Factors(NamedTuple):
    """For each edge, the three chances whose product is its probes per visit. NaN is what never happens."""

    safe: np.ndarray
    reached: np.ndarray
    real: np.ndarray


@dataclass(frozen=True, eq=False)
class Profile:
    """What is kept of a policy's `Chances`. It is small enough to remember, however many edges go unused."""

    about: Policy
    box: BlackBox
    solution: Solution
    runs: int
    seed: int
    population: int | None
    caption: str
    # For each edge of the instance, in a whole run.
    probes: np.ndarray
    probes_stderr: np.ndarray
    factors: Factors
    # Round by round.
    rounds: np.ndarray
    target: np.ndarray
    safe: np.ndarray  # [round, item]
    edges: np.ndarray  # those that the LP plans or the policy probes
    reached: np.ndarray  # [round, place in `edges`]
    probed: np.ndarray
    stderr: float  # of the whole reward

    @property
    def rewards(self) -> np.ndarray:
        """Each edge's mean reward in a run."""
        return self.probes * self.solution.instance.arrays.p * self.solution.instance.arrays.w

    @property
    def ratio(self) -> float:
        """The whole reward, as a share of the LP."""
        return self.solution.share(float(self.rewards.sum()))

    @property
    def ratio_stderr(self) -> float:
        return self.solution.share(self.stderr)

    @property
    def gamma(self) -> np.ndarray:
        """The chance of being safe that its discards aim at in each round, or NaN if it makes none."""
        if self.about.safe_target is None:
            return np.full(len(self.rounds), np.nan)
        return self.about.safe_target(self.box, self.solution.instance.rounds)[self.rounds - 1]

    def shares(self) -> tuple[np.ndarray, np.ndarray]:
        """Return each edge's real probes ÷ f and their error. They are NaN off the LP's plan."""
        return _divide(self.probes, self.solution.f), _divide(self.probes_stderr, self.solution.f)

    def guarantee(self, limit: bool) -> float | None:
        """Return the share that each edge is promised. Only the frameworks' theorems hold edge by edge."""
        instance = self.solution.instance
        if not self.about.uses_box:
            return None
        curve = self.about.guarantee(self.box, instance, None if limit else instance.rounds)
        return None if curve is None else float(curve[-1])

    def by_round(self, edge: int) -> dict[str, np.ndarray]:
        """Return an edge's chances in each round: its item's of being safe, and its own after that."""
        reached = probed = np.zeros(len(self.rounds))
        place = np.searchsorted(self.edges, edge)
        if place < len(self.edges) and self.edges[place] == edge:
            reached, probed = self.reached[:, place], self.probed[:, place]
        safe = self.safe[:, self.solution.instance.arrays.item[edge]]
        return {"safe": safe, "reached": reached, "probed": probed}


def profile_of(found: Chances) -> Profile:
    """Keep what the inspector needs of a policy's chances."""
    a = found.solution.instance.arrays
    edges = np.flatnonzero((found.solution.f > 0) | (found.probes > 0))
    safe = _divide(found.meetings, a.rate[a.type])
    safe[found.meetings == 0] = np.nan  # not sampled
    reached = np.where(found.reaches > 0, _divide(found.reaches, found.meetings), 0.0)
    return Profile(
        about=found.about,
        box=found.box,
        solution=found.solution,
        runs=found.runs,
        seed=found.seed,
        population=found.population,
        caption=captions.of_chances(found),
        probes=found.probes,
        probes_stderr=found.probes_stderr,
        factors=Factors(safe, reached, _divide(found.probes, found.reaches)),
        rounds=found.rounds,
        target=found.target,
        safe=found.safe,
        edges=edges,
        reached=found.reached[:, edges],
        probed=found.probed[:, edges],
        stderr=found.stderr,
    )


def find_profile(instance: Instance, policy: str, method: Method) -> Profile:
    """Follow a policy of the app's menus, exactly if that is quick and else by runs, and remember it."""
    options: dict[str, Any] = {"black_box": method.box, "population": method.population}
    options["most_rounds"] = MOST_DRAWN_ROUNDS

    def follow() -> Profile:
        if method.exact_if_quick and budget.exact_is_quick(instance, policy, method.box):
            with suppress(NotEnumerable), enumeration.at_most(budget.QUICK_CALLS):
                return profile_of(chances(instance, policy, 1, method.seed, exact=True, **options))
        return profile_of(chances(instance, policy, method.runs, method.seed, **options))

    return cache.remembered(("profile", instance.digest, POLICIES[policy], BOXES[method.box], method), follow)


def profile_behind(result: Result) -> Profile:
    """Follow the policy of a result again, with that result's settings."""
    found = chances(
        result.solution.instance,
        result.about,
        result.runs or 1,
        result.seed,
        black_box=result.box,
        exact=not result.runs,
        population=result.population,
        most_rounds=MOST_DRAWN_ROUNDS,
    )
    return profile_of(found)


def estimate_seconds(solution: Solution, policy: str, method: Method) -> float:
    """Estimate the seconds that `find_profile` takes."""
    seconds = seconds_for(solution, (policy,), method)
    if method.exact_if_quick and budget.exact_is_quick(solution.instance, policy, method.box):
        return seconds
    return seconds + _ASKING_SECONDS + method.runs * budget.run_seconds(solution, policy, method.box)


def _divide(part: np.ndarray, whole: np.ndarray) -> np.ndarray:
    return np.divide(part, whole, out=np.full(len(part), np.nan), where=whole > 0)
