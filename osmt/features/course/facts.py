"""The numbers that a lesson's text can name, such as {result[attn3].ratio:.3f}. All are computed."""

from collections.abc import Callable
from typing import Any

import numpy as np

from osmt.evaluation import studies, verdicts
from osmt.evaluation.bounds import bounds
from osmt.evaluation.result import Result
from osmt.features.course.holding_back import reach_chances
from osmt.features.course.lessons import Part
from osmt.formats.samples import sample
from osmt.model import theory
from osmt.model.generators import hard_instance
from osmt.model.instance import Instance
from osmt.model.lp import Constraint, Solution, gain_from_one_more, solve
from osmt.support.wording import unbroken

METHOD = studies.Method(runs=20_000)


class _Lookup:
    """Computes only what the text asks for."""

    def __init__(self, find: Callable[[Any], Any]) -> None:
        self._find = find

    def __getitem__(self, key: Any) -> Any:
        return self._find(key)


class Facts:
    """Each attribute is a field of a lesson's text."""

    hard_limit = theory.HARD_INSTANCE_LIMIT

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.result = _Lookup(lambda policy: studies.evaluate(instance, policy, METHOD))
        self.worst = _Lookup(lambda policy: verdicts.worst_edge(self.result[policy]))
        self.covariance = _Lookup(lambda policy: verdicts.strongest_covariance(self.result[policy]))
        self.unsold = _Lookup(lambda policy: _unsold_share(self.result[policy]))
        self.together = _Lookup(lambda policy: _safe_given_the_other(self.result[policy]))
        self.limit = _Lookup(lambda name: bounds()[name])
        self.hard = _Lookup(lambda size: studies.evaluate(hard_instance(size), "plain", METHOD))

    @property
    def lp(self) -> Solution:
        return solve(self.instance)

    @property
    def share(self) -> np.ndarray:
        return self.lp.share(self.lp.edge_values)

    @property
    def reach(self) -> np.ndarray:
        return reach_chances(self.lp, frozenset(range(len(self.instance.offline))))

    @property
    def dearest(self) -> Constraint:
        return max(self.lp.constraints(), key=lambda constraint: constraint.dual)

    @property
    def gain(self) -> float:
        return gain_from_one_more(self.instance, self.dearest.row)

    def fill(self, text: str) -> str:
        return unbroken(" ".join(text.split()).format_map(_Lookup(lambda name: getattr(self, name))))


def filled_in(text: str, part: Part) -> str:
    return Facts(sample(part.sample)).fill(text)


def _unsold_share(result: Result) -> float:
    instance = result.solution.instance
    return 1 - float(instance.arrays.p @ result.probes) / len(instance.offline)


def _safe_given_the_other(result: Result) -> float:
    """For a policy that keeps all items equally safe: P(A | B) = P(A) + Cov(A, B) / P(B)."""
    strongest, safe = verdicts.strongest_covariance(result), float(result.safe[-1])
    return safe + (strongest[2] if strongest else 0) / safe
