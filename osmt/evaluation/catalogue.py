"""The policies by name. A built-in is its definition in policies/, and one entry here."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np

from osmt.blackbox.base import BlackBox
from osmt.engine import states
from osmt.evaluation import guarantees
from osmt.evaluation import pseudocode as code
from osmt.evaluation.pseudocode import Lines, Phrase
from osmt.model import theory
from osmt.model.instance import Instance
from osmt.planning import thresholds, twins
from osmt.planning.prepared import Prepared, Setup
from osmt.planning.sequence_program import needs_one_side
from osmt.policies.attn1 import Attn1
from osmt.policies.attn2 import Attn2
from osmt.policies.attn3 import Attn3
from osmt.policies.greedy import greedy
from osmt.policies.magician import Magician
from osmt.policies.optimal import Optimal
from osmt.policies.plain import Plain
from osmt.policies.priced import Priced
from osmt.policies.repaired import Attn2Repaired, Attn3Repaired
from osmt.policies.sequence_lp import SequenceLp
from osmt.support.errors import InstanceError, quoted
from osmt.support.palette import spare_colour
from osmt.workers.user_code import imported


@dataclass(frozen=True, eq=False)
class Policy:
    """All that osmt knows of one policy: its definition, its twin, its theorem, and how it is shown."""

    name: str
    label: str
    summary: str
    definition: Callable[..., Any]  # a function of an arrival, or a class that is built with the instance
    twin: Callable[[Setup], Prepared] | None = None  # with none, it runs in Python
    uses_box: bool = False  # whether its class is built with the black box too
    calibrates: bool = False  # whether preparing it draws random numbers
    guarantee: guarantees.Guarantee = guarantees.none
    proved: bool = True  # or its guarantee is only the paper's claim, whose proof has a gap
    holds_throughout: bool = True  # or only at the curve's end
    # The share of copies that its discards aim to keep safe in each round.
    safe_target: Callable[[BlackBox, int | None], np.ndarray] | None = None
    # Why the policy does not apply to an instance, to follow its name in a sentence.
    obstacle: Callable[[Instance], str | None] = lambda instance: None
    colour: str | None = None  # with none, it takes a spare one
    visits_every_state: bool = False  # whether preparing it is as much work as exact values
    pseudocode: Lines = field(default_factory=dict)  # with none, the player shows its Python
    # How a twin with no black box comes by its order, given whether items have timeouts.
    ordering: Callable[[bool], Phrase] = lambda two_sided: Phrase("The order is")

    @property
    def built_in(self) -> bool:
        return _BUILT_IN.get(self.name) is self

    @property
    def theory_name(self) -> str:
        """What to call its `guarantee` in a sentence."""
        return "its guarantee" if self.proved else "the paper's ratio"

    @property
    def by_copy(self) -> bool:
        """Whether it shows a buyer one copy of each item, as those that steer the safe share do."""
        return self.safe_target is not None

    def __reduce__(self) -> tuple[Any, ...]:
        """Pickle a policy as its name, or as its code where it has no other name."""
        return find_policy, (self.name if self.built_in or ":" in self.name else self.definition,)


_ON_TARGET = code.discards("discard items to hold the safe share on target")
_DROPS = code.discards("if no sale, perhaps drop one; discard to the target")
_LOOKING_AHEAD = "Counting what each item could still earn from later buyers, the best order is"
_DRAWN = Phrase(
    "A whole order is drawn by lot, without looking at what is left",
    full="A whole order is drawn from the sequence LP, without looking at what is safe",
)
# The colours follow Okabe and Ito, and read on light and dark backgrounds.
_POLICIES = (
    Policy(
        "attn1",
        "ATTN1",
        "Turns some probes into pretend ones, so that every safe edge gets the same share of its plan.",
        Attn1,
        twins.attn1,
        uses_box=True,
        guarantee=guarantees.attn1,
        colour="#2B83CB",
        pseudocode=code.BOX | code.attenuated("α·g / reach"),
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
        proved=False,
        safe_target=lambda box, n: theory.decay(1, n),
        colour="#DB9000",
        pseudocode=code.BOX | code.OFFERS | _ON_TARGET,
    ),
    Policy(
        "attn3",
        "ATTN3",
        "Uses both pretend probes and discards, and has the paper's best ratio.",
        Attn3,
        twins.attn3,
        uses_box=True,
        calibrates=True,
        guarantee=guarantees.attn3,
        proved=False,
        safe_target=lambda box, n: theory.attn3_safe(box.R, n),
        colour="#009E73",
        pseudocode=code.BOX | code.attenuated("target / reach") | _ON_TARGET,
    ),
    Policy(
        "attn2-repaired",
        "Repaired ATTN2",
        "ATTN2 with discards that answer to each buyer's star, which closes the gap in its proof.",
        Attn2Repaired,
        twins.attn2_repaired,
        uses_box=True,
        guarantee=guarantees.attn2,
        safe_target=lambda box, n: theory.decay(1, n),
        colour="#9C7A2E",
        pseudocode=code.BOX | code.OFFERS | _DROPS,
    ),
    Policy(
        "attn3-repaired",
        "Repaired ATTN3",
        "Pretends early on as ATTN1 does, and discards as the repaired ATTN2 does.",
        Attn3Repaired,
        twins.attn3_repaired,
        uses_box=True,
        guarantee=guarantees.attn3_repaired,
        safe_target=lambda box, n: theory.attn3_repaired_safe(box.alpha, box.R, n),
        colour="#D42F45",
        pseudocode=code.BOX | code.attenuated("c·g / reach, or 1") | _DROPS,
    ),
    Policy(
        "plain",
        "No attenuation",
        "Follows the LP through the black box and holds nothing back.",
        Plain,
        twins.plain,
        uses_box=True,
        colour="#858B98",
        pseudocode=code.BOX | code.OFFERS,
    ),
    Policy(
        "greedy",
        "Greedy",
        "Earns the most from the buyer at hand and ignores those still to come.",
        greedy,
        twins.greedy,
        colour="#D55E00",
        pseudocode={
            "star": Phrase("see what they want that is left", full="take v's safe edges, each worth w"),
            "order": Phrase("find the order that earns most right now"),
            **code.OFFERS,
        },
        ordering=lambda two_sided: Phrase(
            "The seller picks the order that earns the most from this one buyer",
            "Greedy picks the order that earns the most from this one buyer",
        ),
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
        colour="#CC79A7",
        pseudocode=code.by_worth("worth = w − the item's price"),
        ordering=lambda two_sided: Phrase(
            _LOOKING_AHEAD,
            full="After subtracting each item's price, "
            + ("and what a refusal takes off it" if two_sided else "which is its worth to later buyers")
            + ", the best order is",
        ),
    ),
    Policy(
        "sequence-lp",
        "Sequence LP",
        "Draws a whole probing order from a tighter LP, and pretends on items that are gone.",
        SequenceLp,
        twins.sequence_lp,
        guarantee=guarantees.sequence_lp,
        obstacle=needs_one_side,
        colour="#3FB4DE",
        pseudocode={
            **code.DRAWN,
            **code.OFFERS,
            "probe": Phrase("    if it is for sale, offer it", "    if the item is safe, probe it"),
            **code.PRETEND,
        },
        ordering=lambda two_sided: _DRAWN,
    ),
    Policy(
        "magician",
        "Magician",
        "Follows the sequence LP, and pretends so that early and late buyers get the same chance.",
        Magician,
        twins.magician,
        guarantee=guarantees.magician,
        obstacle=thresholds.obstacle,
        colour="#7A9A01",
        pseudocode={
            **code.DRAWN,
            "reach": Phrase(
                "for each item, count the copies sold:", full="for each edge, with chance threshold − sold:"
            ),
            "probe": Phrase(
                "    if they are few, really offer it", full="    really probe it; a success sells"
            ),
            **code.PRETEND,
        },
        ordering=lambda two_sided: _DRAWN,
    ),
    Policy(
        "optimal",
        "Optimal",
        "The best that any online policy can do, found by trying every state of the shelf.",
        Optimal,
        twins.optimal,
        obstacle=states.obstacle,
        colour="#8F6BD9",
        visits_every_state=True,
        pseudocode=code.by_worth("worth = w − what the offer costs the future"),
        ordering=lambda two_sided: Phrase(
            _LOOKING_AHEAD,
            full=f"After subtracting exactly what each sale {'and each refusal ' if two_sided else ''}"
            "would cost the future, the best order is",
        ),
    ),
)
_BUILT_IN = {policy.name: policy for policy in _POLICIES}
POLICIES = dict(_BUILT_IN)  # and those that a server adds
FRAMEWORKS = ("attn1", "attn2", "attn3")
Choice = str | Policy | Callable[..., Any]


def find_policy(choice: Choice) -> Policy:
    """Return the policy for a name, a `module:object`, a function or a class.

    This imports the module of a `module:object`, so the app passes only names from POLICIES.
    """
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


def policy_colour(name: str) -> str:
    """Return a policy's colour, which is the same in every figure."""
    return (name in POLICIES and POLICIES[name].colour) or spare_colour(name)


def add_policy_to_menus(choice: str) -> None:
    """Put a policy in the app's menus."""
    if "," in choice:
        raise InstanceError(f"Give --policy once for each policy, with no comma, not {quoted(choice)}.")
    policy = find_policy(choice)
    if choice not in POLICIES and policy.label in (other.label for other in POLICIES.values()):
        policy = Policy(policy.name, policy.name, policy.summary, policy.definition)
    POLICIES[policy.name] = policy


def _own(definition: Any, name: str | None) -> Policy:
    """Make an entry for a user's function or class, or say why it is no policy."""
    if not callable(definition):
        raise InstanceError(
            f"{quoted(name or definition)} is not a policy. A policy is a name such as 'attn3', a function "
            "of one arrival, or a class that is built with the instance."
        )
    source = definition.func if isinstance(definition, partial) else definition
    label = (
        name.rpartition(":")[2] if name else getattr(source, "__name__", type(source).__name__).strip("<>")
    )
    if any(is_lazy(definition) for is_lazy in (inspect.isgeneratorfunction, inspect.iscoroutinefunction)):
        raise InstanceError(f"The policy {label} must make its probes when called, with no yield or async.")
    if label.lower() in _BUILT_IN:
        label = f"your {label}"
    summary = (inspect.getdoc(source) or "A policy of your own.").split("\n\n")[0].replace("\n", " ")
    return Policy(name or label, label, summary, definition)
