"""The policies that the inspector follows: the chosen pair, and the four behind its two switches."""

from typing import NamedTuple

import numpy as np

from osmt.blackbox.boxes import BOXES
from osmt.evaluation import budget
from osmt.evaluation.catalogue import FRAMEWORKS, POLICIES
from osmt.evaluation.studies import Method
from osmt.features.edges.duel import Duel, Look, choose_looks, compare_edges
from osmt.features.edges.profile import Profile, estimate_seconds, find_profile
from osmt.model.lp import Solution
from osmt.shell.settings import OTHER_BOX, Settings
from osmt.support.errors import InstanceError

LADDER = ("plain", *FRAMEWORKS)  # no switch on, edge attenuation, vertex attenuation, and both
_STAND_INS = ("attn2", "attn3")


class Plan(NamedTuple):
    """What to follow. A key is a name in LADDER, or else "one" or "rival"."""

    pair: tuple[str, str]
    policies: dict[str, tuple[str, Method]]  # by key


class Inspection(NamedTuple):
    """What was found for a `Plan`, under the same keys."""

    pair: tuple[str, str]
    profiles: dict[str, Profile]
    looks: dict[str, Look]
    duel: Duel

    @property
    def solution(self) -> Solution:
        return self.profiles[self.pair[0]].solution

    def choose_edge(self, number: int | None) -> int:
        """Return the edge of this number, which counts from 1, or else the one where most is at stake."""
        if number and number - 1 in self.duel.edges:
            return number - 1
        stakes = (
            np.abs(self.duel.gain) if self.duel.gain.any() else self.solution.edge_values[self.duel.edges]
        )
        return int(self.duel.edges[np.isclose(stakes, stakes.max(), atol=0)][0])

    def choose_star(self, key: str | None) -> str:
        """Return the key of the policy whose star is drawn: this one if it is here, or the pair's first."""
        key = dict(zip(("one", "rival"), self.pair, strict=True)).get(key or "one", key)
        return key if key in self.profiles else self.pair[0]


def choose_pair(settings: Settings) -> tuple[str, str]:
    """Return the values of the settings `one` and `rival`. By default, they are the last two `policies`."""
    wanted = [*settings.policies[-2:], *_STAND_INS]
    one = settings.one or wanted[0]
    rivals = list_rivals(one, settings.box)
    return one, next(name for name in [settings.rival, *wanted] if name in rivals)


def list_rivals(one: str, box: str) -> list[str]:
    """List what a policy can be set against: itself with another box, and every other policy."""
    boxes = [name + OTHER_BOX for name in BOXES if name != box and POLICIES[one].uses_box]
    return [*(name for name in POLICIES if name != one), *boxes]


def make_plan(solution: Solution, settings: Settings) -> Plan:
    """Decide which policies to follow and how, or say why the chosen ones cannot be shown."""
    if solution.value == 0:
        raise InstanceError(
            "Nothing can be earned on this instance, so there is nothing to compare. Under Build, "
            "add an edge whose chance, reward and rate are all above 0."
        )
    one, rival = choose_pair(settings)
    sides = {"one": (one, settings.box), "rival": (rival, settings.box)}
    if rival not in POLICIES:
        sides["rival"] = (one, rival.removesuffix(OTHER_BOX))
    chosen, pair = {name: (name, settings.box) for name in LADDER}, []
    for side, (name, box) in sides.items():
        if reason := POLICIES[name].obstacle(solution.instance):
            raise InstanceError(f"{POLICIES[name].label} cannot be shown: it {reason}.")
        pair.append(name if chosen.get(name) == (name, box) else side)
        chosen[pair[-1]] = name, box

    def method(name: str, box: str) -> Method:
        runs = settings.runs or budget.usual_runs(solution, (name, *LADDER), box)
        return settings.method(runs)._replace(box=box, population=settings.population)

    return Plan((pair[0], pair[1]), {key: (name, method(name, box)) for key, (name, box) in chosen.items()})


def estimate_plan(solution: Solution, plan: Plan) -> float:
    """Estimate the seconds that `inspect` takes."""
    return sum(estimate_seconds(solution, name, method) for name, method in plan.policies.values())


def inspect(solution: Solution, plan: Plan) -> Inspection:
    """Follow every policy of a plan, and compare its pair edge by edge."""
    profiles = {key: find_profile(solution.instance, *how) for key, how in plan.policies.items()}
    looks = dict(zip(profiles, choose_looks(list(profiles.values())), strict=True))
    return Inspection(plan.pair, profiles, looks, compare_edges(*(profiles[key] for key in plan.pair)))
