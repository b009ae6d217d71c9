"""The frameworks' theory in the limit, as formulas to label a curve with.

A formula is plain text, except that `^{...}` is a superscript. x = t / n is the time.
"""

from typing import NamedTuple

from osmt.model.instance import Instance


class Formulas(NamedTuple):
    """The limits of a policy's ratio, and of an item's chance of being safe. Either may be empty."""

    ratio: str = ""
    safe: str = ""


_ATTN2 = Formulas("∫ e^{−x} R(e^{−x}) dx", "e^{−x}")
FORMULAS = {
    "attn1": Formulas("1 − e^{−α}", "e^{−αx}"),
    "attn2": _ATTN2,
    "attn2-repaired": _ATTN2,
    "attn3": Formulas("1 − h(1)", "h(x)"),
}


def formulas_of(policy: str, instance: Instance) -> Formulas:
    """Return the formulas that hold for a policy on an instance. Beyond the paper's model, few do."""
    is_steady = not (instance.two_sided or instance.has_periods)
    if not is_steady or (policy == "attn1" and instance.copies):
        return Formulas()
    return FORMULAS.get(policy, Formulas())
