"""The policies by name: each one's definition, its fast twin, its theorem and its words."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from osmt.blackbox.base import BlackBox
from osmt.engine import states, thresholds, twins
from osmt.engine.sequence_program import needs_one_side
from osmt.engine.tables import Prepared, Setup
from osmt.evaluation import guarantees
from osmt.model import theory
from osmt.model.instance import Instance
from osmt.policies.attn1 import Attn1
from osmt.policies.attn2 import Attn2
from osmt.policies.attn2_repaired import Attn2Repaired, too_many_showings
from osmt.policies.attn3 import Attn3
from osmt.policies.greedy import greedy
from osmt.policies.magician import Magician
from osmt.policies.optimal import Optimal
from osmt.policies.plain import Plain
from osmt.policies.priced import Priced
from osmt.policies.sequence_lp import SequenceLp
from osmt.support.errors import InstanceError, quoted
from osmt.support.user_code import imported


@dataclass(frozen=True, eq=False)
class Policy:
    name: str
    label: str
    summary: str
    definition: Callable[..., Any]  # a function of an arrival, or a class that is built with the instance
    twin: Callable[[Setup], Prepared] | None = None  # with none, it runs in Python
    uses_box: bool = False
    calibrates: bool = False  # whether preparing it draws random numbers
    guarantee: guarantees.Guarantee = guarantees.none
    holds_throughout: bool = True  # or only at the curve's end
    safe_target: Callable[[BlackBox, int | None], np.ndarray] | None = None
    # Why the policy does not apply to an instance, to follow its name in a sentence.
    obstacle: Callable[[Instance], str | None] = lambda instance: None

    @property
    def built_in(self) -> bool:
        return _BUILT_IN.get(self.name) is self

    @property
    def by_copy(self) -> bool:
        """Whether it shows a buyer one copy of each item, as those that steer the safe share do."""
        return self.safe_target is not None

    def __reduce__(self) -> tuple[Any, ...]:
        """Another process finds a policy again by its name, or by its code where it has no other name."""
        return find_policy, (self.name if self.built_in or ":" in self.name else self.definition,)


_POLICIES = (
    Policy(
        "attn1",
        "ATTN1",
        "Turns some probes into pretend ones, so that every safe edge gets the same share of its plan.",
        Attn1,
        twins.attn1,
        uses_box=True,
        guarantee=guarantees.attn1,
    ),
    Policy(
        "attn2",
        "ATTN2",
        "Discards items at random, so that those that remain face less and less competition.",
        Attn2,
        twins.attn2,
        uses_box=True,
        calibrates=True,
        guarantee=guarantees.attn2,
        safe_target=lambda box, n: theory.decay(1, n),
    ),
    Policy(
        "attn3",
        "ATTN3",
        "Uses both pretend probes and discards, and has the paper's best guarantee.",
        Attn3,
        twins.attn3,
        uses_box=True,
        calibrates=True,
        guarantee=guarantees.attn3,
        safe_target=lambda box, n: theory.attn3_safe(box.R, n),
    ),
    Policy(
        "attn2-repaired",
        "Repaired ATTN2",
        "ATTN2 with discards that look at what is safe, which closes the gap in its proof.",
        Attn2Repaired,
        obstacle=too_many_showings,
        uses_box=True,
        guarantee=guarantees.attn2,
        safe_target=lambda box, n: theory.decay(1, n),
    ),
    Policy(
        "plain",
        "No attenuation",
        "Follows the LP through the black box and holds nothing back.",
        Plain,
        twins.plain,
        uses_box=True,
    ),
    Policy(
        "greedy",
        "Greedy",
        "Earns the most from the buyer at hand and ignores those still to come.",
        greedy,
        twins.greedy,
    ),
    Policy(
        "priced",
        "Priced",
        "Greedy, after charging each item what it is still worth to later buyers.",
        Priced,
        twins.priced,
        calibrates=True,
        guarantee=guarantees.priced,
        holds_throughout=False,  # it may wait, and earn late
    ),
    Policy(
        "sequence-lp",
        "Sequence LP",
        "Draws a whole probing order from a tighter LP, and pretends on items that are gone.",
        SequenceLp,
        twins.sequence_lp,
        guarantee=guarantees.sequence_lp,
        obstacle=needs_one_side,
    ),
    Policy(
        "magician",
        "Magician",
        "Follows the sequence LP, and pretends so that early and late buyers get the same chance.",
        Magician,
        twins.magician,
        guarantee=guarantees.magician,
        obstacle=thresholds.obstacle,
    ),
    Policy(
        "optimal",
        "Optimal",
        "The best that any online policy can do, found by trying every state of the shelf.",
        Optimal,
        twins.optimal,
        obstacle=states.obstacle,
    ),
)
_BUILT_IN = {policy.name: policy for policy in _POLICIES}
POLICIES = dict(_BUILT_IN)  # and those that `offer` adds
FRAMEWORKS = ("attn1", "attn2", "attn3")
Choice = str | Policy | Callable[..., Any]


def find_policy(choice: Choice) -> Policy:
    """This imports the module of a `module:object`, so the app passes only names from POLICIES."""
    if isinstance(choice, Policy):
        return choice
    if not isinstance(choice, str):
        return _own(choice, None)
    if choice in POLICIES:
        return POLICIES[choice]
    if ":" in choice:
        return _own(imported(choice, "policy"), choice)
    raise InstanceError(
        f"There is no policy named {quoted(choice)}. The policies are {', '.join(POLICIES)}, "
        "and module:object for one of your own."
    )


def offer(choice: str) -> None:
    """Put a policy in the app's menus."""
    if "," in choice:
        raise InstanceError(f"Give --policy once for each policy, with no comma, not {quoted(choice)}.")
    policy = find_policy(choice)
    if choice not in POLICIES and policy.label in (other.label for other in POLICIES.values()):
        policy = Policy(policy.name, policy.name, policy.summary, policy.definition)
    POLICIES[policy.name] = policy


def _own(definition: Any, name: str | None) -> Policy:
    if not callable(definition):
        raise InstanceError(
            f"{quoted(name or definition)} is not a policy. A policy is a name such as 'attn3', a function "
            "of one arrival, or a class that is built with the instance."
        )
    code = definition.func if isinstance(definition, partial) else definition
    label = name.rpartition(":")[2] if name else getattr(code, "__name__", type(code).__name__).strip("<>")
    if any(is_lazy(definition) for is_lazy in (inspect.isgeneratorfunction, inspect.iscoroutinefunction)):
        raise InstanceError(f"The policy {label} must make its probes when called, with no yield or async.")
    if label.lower() in _BUILT_IN:
        label = f"your {label}"
    summary = (inspect.getdoc(code) or "A policy of your own.").split("\n\n")[0].replace("\n", " ")
    return Policy(name or label, label, summary, definition)
