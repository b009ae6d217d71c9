"""A part's question as JSON-ready data: a choice, a number to guess, or a challenge to meet."""

from typing import Any

from osmt.evaluation import budget
from osmt.evaluation.catalogue import POLICIES
from osmt.features.course.facts import Facts
from osmt.features.course.lessons import Part
from osmt.formats.samples import sample
from osmt.model.instance import Instance
from osmt.support.errors import InstanceError
from osmt.support.palette import policy_colour


def question_of(part: Part, edited: Instance | None) -> dict[str, Any]:
    """A challenge is judged on `edited`, which is None after a mistake. Other numbers are the sample's."""
    fill = Facts(sample(part.sample)).fill
    choices = [
        {"text": fill(choice["text"]), "reply": fill(choice.get("reply", "")), "right": "right" in choice}
        for choice in part.choices
    ]
    return {
        "question": fill(part.question),
        "answer": fill(part.answer),
        "choices": choices,
        "guess": _guess(fill(part.guess["value"]), part.guess["range"]) if part.guess else None,
        "challenge": judged(edited, **part.challenge) if part.challenge else None,
    }


def _guess(value: str, span: list[float]) -> dict[str, Any]:
    """The value's own format, such as "10.9" or "55%", sets the unit and the digits of the guess."""
    digits = value.removesuffix("%")
    return {
        "value": float(digits),
        "digits": len(digits.partition(".")[2]),
        "unit": value[len(digits) :],
        "range": span,
    }


def judged(
    instance: Instance | None, policy: str, under: float, beside: str, hints: list[str]
) -> dict[str, Any]:
    """Only exact values count: a simulation that misses a rare sale would hand out the prize for nothing."""
    verdict = {"under": under, "hints": hints, "met": False, "rows": []}
    try:
        ratios = _exact_ratios(instance, (policy, beside))
    except InstanceError as error:  # the editor must stay on the page, or the edit could not be undone
        return verdict | {"text": str(error)}
    rows = [
        {"label": POLICIES[name].label, "colour": policy_colour(name), "value": ratio}
        for name, ratio in ratios.items()
    ]
    gap = ratios[policy] - under
    text = f"You did it: under {under:g}." if gap < 0 else f"Not yet: {gap:.2g} to go."
    return verdict | {"met": gap < 0, "rows": rows, "text": text}


def _exact_ratios(instance: Instance | None, policies: tuple[str, ...]) -> dict[str, float]:
    if instance is None:
        raise InstanceError("Mend the mistake in your edit, and it will be checked.")
    if not budget.exact_is_quick(instance):
        raise InstanceError("This instance is too large to check exactly. Use fewer items or rounds.")
    facts = Facts(instance)
    if facts.lp.value == 0:
        raise InstanceError("Nothing can be earned here, so there is no ratio. Add an edge that pays.")
    return {name: facts.result[name].ratio for name in policies}
