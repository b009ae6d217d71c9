"""The numbers that a lesson's text can name, such as {result[attn3].ratio:.3f}. All are computed."""

import math
from contextlib import suppress

import numpy as np

from osmt.evaluation import studies, verdicts
from osmt.evaluation.bounds import bounds
from osmt.evaluation.catalogue import POLICIES
from osmt.evaluation.result import Result
from osmt.evaluation.yardsticks import yardstick
from osmt.features.course import stock
from osmt.features.course.fields import Lookup, filled_in
from osmt.features.course.holding_back import reach_chances
from osmt.features.course.mathematics import outside_formulas
from osmt.model import theory
from osmt.model.generators import hard_instance
from osmt.model.instance import Instance
from osmt.model.lp import Constraint, Solution, gain_from_one_more, solve
from osmt.support.errors import InstanceError, quoted, require_whole
from osmt.support.wording import unbroken

METHOD = studies.Method(runs=20_000)
FIELDS = (
    *("instance", "lp", "result", "share", "dearest", "gain", "worst", "covariance", "together"),
    *("limit", "weighted_limit", "hard_limit", "hard", "reach", "unsold", "yardstick", "protection"),
)
_LARGEST_HARD = 100


class Facts:
    """What a lesson's text can name about one instance: the attributes that are in FIELDS."""

    hard_limit = theory.HARD_INSTANCE_LIMIT

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.result = Lookup(lambda policy: studies.evaluate(instance, known_policy(policy), METHOD))
        self.worst = Lookup(lambda policy: verdicts.worst_edge(self.result[policy]))
        self.covariance = Lookup(lambda policy: verdicts.strongest_covariance(self.result[policy]))
        self.unsold = Lookup(lambda policy: _unsold_share(self.result[policy]))
        self.together = Lookup(lambda policy: _safe_given_the_other(self.result[policy]))
        self.limit = Lookup(lambda name: bounds()[name])
        self.weighted_limit = Lookup(lambda name: bounds(black_box="weighted")[name])
        self.yardstick = Lookup(lambda name: yardstick(instance, name))
        self.hard = Lookup(_on_hard_instance)

    @property
    def lp(self) -> Solution:
        return solve(self.instance)

    @property
    def share(self) -> np.ndarray:
        """Each edge's share of the LP's value."""
        return self.lp.share(self.lp.edge_values)

    @property
    def reach(self) -> np.ndarray:
        """Each edge's chance of being reached while every item is safe."""
        return reach_chances(self.lp, frozenset(range(len(self.instance.offline))))

    @property
    def dearest(self) -> Constraint:
        """The constraint of a vertex with the largest dual."""
        return max(self.lp.vertex_constraints(), key=lambda constraint: constraint.dual)

    @property
    def gain(self) -> float:
        """What one more unit of the dearest constraint adds to the LP's value."""
        return gain_from_one_more(self.instance, self.dearest.row)

    @property
    def protection(self) -> stock.Protection:
        return stock.protection(self.instance)

    def fill(self, text: str) -> str:
        """Fill in a text's fields, and tidy its spaces. Braces in a formula are TeX's, and stay."""
        return outside_formulas(
            " ".join(text.split()), lambda words: unbroken(filled_in(words, self, FIELDS))
        )

    def number(self, text: str) -> float:
        """Fill in a text that must give one plain number, and return that."""
        filled = self.fill(text)
        with suppress(ValueError):
            if math.isfinite(float(filled)):
                return float(filled)
        raise InstanceError(f"{quoted(text)} must give a plain number, not {quoted(filled)}.")


def known_policy(name: object) -> str:
    """Return the name of a policy in the catalogue. It refuses module:object, which would run code."""
    if not isinstance(name, str) or name not in POLICIES:
        raise InstanceError(
            f"There is no policy named {quoted(name)}. The policies are {', '.join(POLICIES)}."
        )
    return name


def _on_hard_instance(size: int) -> Result:
    instance = hard_instance(require_whole("The hard instance's size", size, 1, _LARGEST_HARD))
    return studies.evaluate(instance, "plain", METHOD)


def _unsold_share(result: Result) -> float:
    """Return the mean share of the items that a policy never sells."""
    instance = result.solution.instance
    return 1 - float(instance.arrays.p @ result.probes) / len(instance.offline)


def _safe_given_the_other(result: Result) -> float:
    """Return the chance that one of the two most correlated items is safe, given that the other is.

    For a policy that keeps all items equally safe, P(A|B) = P(A) + Cov(A, B) / P(B).
    """
    strongest, safe = verdicts.strongest_covariance(result), float(result.safe[-1])
    return safe + (strongest[2] if strongest else 0) / safe
