"""The player's sentences. The reasons that a lesson asks its students for come only with all the words."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from osmt.evaluation.catalogue import Policy
from osmt.features.player.words import Words
from osmt.model.arrival import PlannedEdge
from osmt.model.instance import BuyerType
from osmt.support.wording import counted, in_full, listed, number, percent, shortened


class Attenuation(NamedTuple):
    """Why a probe is real only with some chance."""

    item: str
    reach: float
    alpha: float
    g: float
    chance: float
    averaged: bool  # whether `reach` is a mean over safe sets

    @property
    def target(self) -> float:
        return self.alpha * self.g


def names(ids: list[str], joiner: str = " and ") -> str:
    return listed([shortened(name) for name in ids], joiner=joiner)


@dataclass(frozen=True)
class Narrator:
    policy: Policy
    words: Words
    two_sided: bool

    @property
    def name(self) -> str:
        return shortened(self.policy.label)

    def arrival(self, buyer: BuyerType) -> str:
        patience = "any number of offers" if buyer.timeout is None else counted(buyer.timeout, "offer")
        start = f"A buyer arrives: {shortened(buyer.id)}, with patience for {patience}."
        return self.words.pick(start, f"{start} An offer of one item is called a probe.")

    def safe_star(self, safe: int, wanted: int, labels: str) -> str:
        if wanted == 0:
            return "No item interests this type of buyer."
        meaning = "not sold, discarded or out of probes" if self.two_sided else "not yet sold or discarded"
        state = self.words.pick("still for sale", "still safe", f"safe: {meaning}")
        if safe == 0:
            gone = "sold, discarded or out of probes" if self.two_sided else "sold or discarded"
            start = "Every item that interests this buyer is"
            return self.words.pick(
                f"{start} gone.", f"{start} gone: none is safe.", f"{start} {gone}: none is safe."
            )
        if safe < wanted:
            which = f"{safe:,} of this buyer's {wanted:,} items {'is' if safe == 1 else 'are'}"
        else:
            which = {1: "This buyer's one item is", 2: "Both of this buyer's items are"}.get(
                safe, f"All {safe:,} of this buyer's items are"
            )
        return f"{which} {state}. {labels}"

    def rounding(self, total: float, chosen: list[str] | None, not_shown: Sequence[str] = ()) -> str:
        """`chosen` is None where the policy runs in Python, which reports only the offers that it makes."""
        if not_shown:
            start = (
                f"One copy of each item is drawn, and for {names(list(not_shown))} it is one that has gone."
            )
            return f"{start} {self.rounding(total, chosen) if total else 'That leaves nothing to pick.'}"
        if total == 0:
            return self.words.pick(
                "The seller's plan has no use for these items.",
                "The LP's plan has no use for these edges: every g is 0.",
                "The LP's plan has no use for these edges: every g is 0, so rounding picks nothing.",
            )
        method = self.words.pick(
            "The seller draws lots for the items to offer.",
            "Each edge is picked with its own chance g.",
            f"Rounding turns the chances g, which add up to {number(total)}, into yes or no. "
            "Each edge is picked with its own chance g.",
        )
        if chosen is None:
            return f"{method} The picks follow in a random order."
        picker = self.words.pick("the draw", box="it")
        return f"{method} This time {picker} picks {names(chosen) or 'nothing'}."

    def order(self, items: list[str]) -> str:
        order, pick = names(items, ", then ") or "offer nothing", self.words.pick
        if self.policy.uses_box:
            if len(items) == 1:
                return f"Only one {pick('item', 'edge')} was picked, so the order is just {order}."
            return f"{pick('They are put', box='The black box puts them')} in a random order: {order}."
        return f"{pick(*self.policy.ordering(self.two_sided))}: {order}."

    def threshold(self, item: str, sold: int, threshold: float, chance: float) -> str:
        """Why the magician's probe is real with this chance."""
        probe, count = self.words.pick("offer", "probe"), counted(sold, "copy", "copies") if sold else "none"
        outcome = {0.0: "only pretended", 1.0: "real"}.get(chance, f"real {percent(chance)} of the time")
        reason = "Enough is left for later buyers, so" if chance == 1 else "To keep enough for later buyers,"
        start = f"Next is {shortened(item)}, with {count} sold."
        return self.words.pick(
            f"{start} {reason} this {probe} is {outcome}.",
            full=f"{start} This round's threshold is {number(threshold)}, so the probe is {outcome}.",
        )

    def attenuation(self, about: Attenuation) -> str:
        chance, probe = number(about.chance, 2), self.words.pick("offer", "probe")
        if about.chance >= 1 - 1e-9:
            return f"{self.reach(about)} There is nothing to spare, so this {probe} is certainly real."
        outcome = self.words.pick(
            f"To hold back, the seller makes this offer for real only {percent(about.chance)} of the time.",
            f"To hold back, the seller makes this probe for real only with chance {chance}.",
            f"So the probe is real with chance {chance}.",
            f"So the probe is real with chance {number(about.target)} / {number(about.reach)} = {chance}.",
        )
        return f"{self.reach(about)} {outcome}"

    def reach(self, about: Attenuation) -> str:
        start, where = f"Next is {shortened(about.item)}", "on average" if about.averaged else "on this star"
        reached = f"{start}, reached with chance {number(about.reach)}"
        return self.words.pick(
            f"{start}.",
            box=f"{reached}{' on average' * about.averaged}. "
            f"{self.name} wants it probed with chance {number(about.target)}.",
            full=f"{reached} {where}. "
            f"{self.name}'s target is {number(about.alpha)} × g = {number(about.target)}.",
        )

    def probe(self, edge: PlannedEdge, success: bool, exhausted: bool) -> str:
        item, pick = shortened(edge.offline), self.words.pick
        offer = f"{item} is offered, and sells with chance p = {in_full(edge.p)}."
        start = pick(
            f"The seller offers {item}. The chance of a yes is {percent(edge.p)}.",
            f"A probe: {offer}",
            f"A real probe: {offer}",
        )
        answer = "Yes!" if success else "No. That uses up one unit of patience."
        worn_out = f" It was the item's last {pick('offer', 'probe')}, too." if exhausted else ""
        return f"{start} {answer}{worn_out}"

    def pretend(self, edge: PlannedEdge, success: bool, safe: bool) -> str:
        item, pick = shortened(edge.offline), self.words.pick
        kept = f"is not really offered, so it stays {pick('for sale', 'safe')}"
        what = f"{item} {kept if safe else 'is gone, so it cannot be offered'}"
        odds = pick(percent(edge.p), f"p = {in_full(edge.p)}")
        outcome = (
            "It succeeds, which ends the round." if success else "It fails, and uses up one unit of patience."
        )
        return (
            f"A pretend {pick('offer', 'probe')}: {what}. Its coin ({odds}) is tossed all the same. {outcome}"
        )

    def sale(self, edge: PlannedEdge, unsold: int, is_gone: bool) -> str:
        gone = self.words.pick(".", " and is no longer safe.")
        if unsold:
            proviso = f", but that was its last {self.words.pick('offer', 'probe')}" * is_gone
            gone = f". {counted(unsold, 'copy is', 'copies are')} left{proviso}."
        return f"Sold: {shortened(edge.offline)} earns {in_full(edge.w)}{gone} The buyer leaves."

    def pretended_sale(self) -> str:
        start = "The buyer leaves with nothing, as if they had bought."
        reason = " Later edges thus keep the chances they would have had." if self.policy.built_in else ""
        return self.words.pick(start, full=start + reason)

    def departure(self, buyer: BuyerType, offers: int, choices: int) -> str:
        """`choices` counts the safe items that were not offered."""
        seller = self.words.pick("The seller", "The policy")
        if offers == buyer.timeout:
            return "The buyer's patience has run out, and they leave with nothing."
        if offers and self.policy.built_in:
            return "No planned offer is left, so the buyer leaves with nothing."
        if not choices:
            return f"There is nothing {'more ' * bool(offers)}to offer, so the buyer leaves."
        return f"{seller} makes no {'further ' * bool(offers)}offer, and the buyer leaves."

    def discard(self, items: list[str], copies: list[int | None], keep: float, target: float | None) -> str:
        """`keep` is the first item's chance of staying, and `target` the safe share that is aimed at.

        `copies` is None for an item that only ever had one.
        """
        lots = (f"{counted(count, 'copy', 'copies')} of " if count else "" for count in copies)
        lost = listed([lot + shortened(item) for lot, item in zip(lots, items, strict=True)], joiner=" and ")
        start = self.words.pick(
            f"The seller throws away {lost}, unsold", f"{self.name} discards {lost}: thrown away unsold"
        )
        risk = (
            f"The risk for {'each copy of ' * bool(copies[0])}{shortened(items[0])} was {percent(1 - keep)}"
        )
        facts = f"{start}. {risk}." if keep else f"{start}."
        if target is None or self.words < Words.ALL:
            return facts
        verb, proviso = ("would be", ", if none ran out of probes") if self.two_sided else ("is", "")
        return (
            f"{start}, to ease the competition. {risk}, set so that each {'copy' if copies[0] else 'item'} "
            f"{verb} safe next round with chance {number(target, 2)}{proviso}."
        )
