"""The player's sentences, and the questions that predict mode asks."""

import random
from typing import Any

from osmt.model.instance import BuyerType, Edge
from osmt.support.wording import counted, listed, number, shortened, unbroken

Question = dict[str, Any]


def names(ids: list[str], joiner: str = " and ") -> str:
    return listed([shortened(name) for name in ids], joiner=joiner)


def arrival(buyer: BuyerType) -> str:
    patience = (
        "no limit on offers" if buyer.timeout is None else f"patience for {counted(buyer.timeout, 'offer')}"
    )
    return f"A buyer arrives: {shortened(buyer.id)}, with {patience}. An offer of one item is called a probe."


def safe_star(safe: int, wanted: int, two_sided: bool, by_g: bool, charges: bool) -> str:
    meaning = "not sold, discarded or out of probes" if two_sided else "not yet sold or discarded"
    if wanted == 0:
        return "This type of buyer has no edges: no item interests them."
    if safe == 0:
        return f"Nothing that interests this buyer is still safe, which means {meaning}."
    labels = (
        "The LP's plan is to offer each with chance g." if by_g else "Each sells with chance p and earns w."
    )
    if charges:
        labels = "A sale has chance p, and is worth w less what keeping the item would earn."
    if safe < wanted:
        which = f"{safe:,} of this buyer's {wanted:,} items {'is' if safe == 1 else 'are'}"
    else:
        which = {1: "This buyer's one item is", 2: "Both of this buyer's items are"}.get(
            safe, f"All {safe:,} of this buyer's items are"
        )
    return f"{which} safe: {meaning}. {labels}"


def rounding(total: float, chosen: list[str]) -> str:
    if total == 0:
        return "The LP's plan has no use for these edges: every g is 0, so rounding picks nothing."
    picks = names(chosen) if chosen else "nothing"
    return (
        f"Rounding turns the chances g, which add up to {number(total)}, into yes or no. "
        f"Each edge is picked with its own chance g. This time it picks {picks}."
    )


def attenuation(
    item: str, label: str, reach: float, alpha: float, g: float, chance: float, averaged: bool
) -> str:
    start = _attenuation_facts(item, label, reach, alpha, g, averaged)
    if chance >= 1 - 1e-9:
        return f"{start} There is nothing to spare, so this probe is certainly real."
    return (
        f"{start} So the probe is real with chance {number(alpha * g)} / {number(reach)} = "
        f"{number(chance, 2)}."
    )


def _attenuation_facts(item: str, label: str, reach: float, alpha: float, g: float, averaged: bool) -> str:
    where = "on average" if averaged else "on this star"
    return (
        f"Next is {shortened(item)}, reached with chance {number(reach)} {where}. "
        f"{label}'s target is {number(alpha)} × g = {number(alpha * g)}."
    )


def probe(edge: Edge, success: bool, exhausted: bool) -> str:
    answer = "Yes!" if success else "No. That uses up one unit of patience."
    worn_out = " It was the item's last probe, too." if exhausted else ""
    return (
        f"A real probe: {shortened(edge.offline)} is offered, and sells with chance p = {number(edge.p)}. "
        f"{answer}{worn_out}"
    )


def pretend(edge: Edge, success: bool, safe: bool) -> str:
    item = shortened(edge.offline)
    what = (
        f"{item} is not really offered, so it stays safe"
        if safe
        else f"{item} is gone, so it cannot be offered"
    )
    outcome = (
        "It succeeds, which ends the round." if success else "It fails, and uses up one unit of patience."
    )
    return f"A pretend probe: {what}. Its coin (p = {number(edge.p)}) is tossed all the same. {outcome}"


def sale(edge: Edge) -> str:
    return f"Sold: {shortened(edge.offline)} earns {number(edge.w)} and is no longer safe. The buyer leaves."


def departure(buyer: BuyerType, probes: int, pretend_success: bool, uses_box: bool, safe: int) -> str:
    if pretend_success:
        return (
            "The buyer leaves with nothing, as if they had bought. Later edges thus keep the chances they "
            "would have had."
        )
    if probes == buyer.timeout:
        return "The buyer's patience has run out, and they leave with nothing."
    if probes:
        return "No planned offer is left, so the buyer leaves with nothing."
    if safe and not uses_box:
        return "The policy chooses to offer nothing, and the buyer leaves."
    return "There is nothing to offer, so the buyer leaves."


def discard(items: list[str], label: str, keep: float, target: float, two_sided: bool) -> str:
    proviso = ", if none ran out of probes" if two_sided else ""
    return (
        f"{label} discards {names(items)}: thrown away unsold, to ease the competition. The risk for "
        f"{shortened(items[0])} was {number(100 * (1 - keep), 2)}%, set so that each item "
        f"{'would be' if two_sided else 'is'} safe next round with chance {number(target, 2)}{proviso}."
    )


def which_items_question(wanted: list[str], safe: list[str]) -> Question | None:
    if not 2 <= len(wanted) <= 4 or _look_alike(wanted):
        return None
    gone = [item for item in wanted if item not in safe]
    answers = [names(ids) or "none" for ids in (safe, wanted, gone, safe[1:], safe[:-1], wanted[:1])]
    return _question(f"This buyer likes {names(wanted)}. Which of them can still be probed?", answers)


def real_chance_question(
    item: str, label: str, reach: float, alpha: float, g: float, chance: float, averaged: bool
) -> Question | None:
    answers = [number(value, 2) for value in (chance, alpha * g, 1.0, 1 - chance, reach * alpha, 0.5)]
    facts = _attenuation_facts(item, label, reach, alpha, g, averaged)
    return _question(f"{facts} How likely is this probe to be real?", answers)


def first_item_question(label: str, order: list[str], safe: list[str]) -> Question | None:
    if _look_alike([*safe, "nothing"]):
        return None
    answers = [shortened(item) for item in [*(order[:1] or ["nothing"]), *safe[:3], "nothing"]]
    return _question(f"What will {label} offer first?", answers)


def _look_alike(ids: list[str]) -> bool:
    return len({shortened(name) for name in ids}) < len(ids)


def _question(text: str, answers: list[str]) -> Question | None:
    """The first answer is the right one. The question seeds the shuffle, so a replay looks the same."""
    options = list(dict.fromkeys(answers))[:4]
    random.Random(text + answers[0]).shuffle(options)
    return (
        {"text": unbroken(text), "options": options, "answer": options.index(answers[0])}
        if len(options) > 1
        else None
    )
