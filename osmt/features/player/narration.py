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

    def as_bars(self) -> dict[str, float]:
        """Return the chances that shell/web/probe_bars.js draws."""
        return {"g": self.g, "reached": self.reach, "probed": self.reach * self.chance, "target": self.target}


def names(ids: list[str], joiner: str = " and ") -> str:
    """List names for a sentence, each shortened."""
    return listed([shortened(name) for name in ids], joiner=joiner)


@dataclass(frozen=True)
class Narrator:
    """The writer of one policy's sentences. Each method returns those for one kind of step."""

    policy: Policy
    words: Words
    two_sided: bool
    box: str = "uniform"  # a built-in box's name, or nothing for a user's own

    @property
    def name(self) -> str:
        return shortened(self.policy.label)

    def arrival(self, buyer: BuyerType) -> str:
        patience = "any number of offers" if buyer.timeout is None else counted(buyer.timeout, "offer")
        start = f"A buyer arrives: {shortened(buyer.id)}, with patience for {patience}."
        return self.words.pick(start, f"{start} An offer of one item is called a probe.")

    def safe_star(self, safe: int, wanted: int, labels: str, left_out: int = 0) -> str:
        """Say how many of the items that the buyer wants are safe, and what their `labels` mean.

        Of the safe ones, `left_out` are not drawn, since the policy never probes them.
        """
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
        if not left_out:
            return f"{which} {state}. {labels}"
        if left_out == safe:
            return f"{which} {state}, but the policy never offers {'it' if safe == 1 else 'them'} here."
        return f"{which} {state}. The policy never offers {left_out:,} of them here. {labels}"

    def rounding(self, total: float, chosen: list[str] | None, not_shown: Sequence[str] = ()) -> str:
        """Say which edges the box picks. `chosen` is None for a policy in Python, which does not tell."""
        if not_shown:
            start = (
                f"One copy of each item is drawn, and for {names(list(not_shown))} it is one that has gone."
            )
            return f"{start} {self.rounding(total, chosen) if total else 'That leaves nothing to pick.'}"
        if total == 0:
            return self.words.pick(
                "The seller's plan has no use for these items.",
                "The LP's plan has no use for these edges: every g is 0.",
                "The LP's plan has no use for these edges: every g is 0, so the black box picks nothing.",
            )
        method = self._how_edges_are_picked(total)
        if chosen is None:
            return f"{method} The picks follow."
        picker = self.words.pick("the draw", box="it")
        return f"{method} This time {picker} picks {names(chosen) or 'nothing'}."

    def _how_edges_are_picked(self, total: float) -> str:
        turning = f"turns the chances g, which add up to {number(total)}, into yes or no."
        if self.box == "uniform":
            method, chances = "Rounding", "Each edge is picked with its own chance g."
        elif self.box == "weighted":
            method, chances = "Pacing", "Given no sale before it, each edge is picked with its own chance g."
        else:
            method, chances = "The black box", "The edges are picked by a rule of your own."
        return self.words.pick(
            "The seller draws lots for the items to offer.", chances, f"{method} {turning} {chances}"
        )

    def order(self, items: list[str]) -> str:
        order, pick = names(items, ", then ") or "offer nothing", self.words.pick
        if self.policy.uses_box:
            if len(items) == 1:
                return f"Only one {pick('item', 'edge')} was picked, so the order is just {order}."
            ways = {
                "uniform": "a random order",
                "weighted": "a random order, where a likely sale tends to wait",
            }
            how = ways.get(self.box, "order")
            return f"{pick('They are put', box='The black box puts them')} in {how}: {order}."
        return f"{pick(*self.policy.ordering(self.two_sided))}: {order}."

    def threshold(self, item: str, sold: int, threshold: float, chance: float) -> str:
        """Explain why the magician's probe is real with this chance."""
        probe, count = self.words.pick("offer", "probe"), counted(sold, "copy", "copies") if sold else "none"
        outcome = {0.0: "only pretended", 1.0: "real"}.get(chance, f"real {percent(chance)} of the time")
        reason = "Enough is left for later buyers, so" if chance == 1 else "To keep enough for later buyers,"
        start = f"Next is {shortened(item)}, with {count} sold."
        return self.words.pick(
            f"{start} {reason} this {probe} is {outcome}.",
            full=f"{start} This round's threshold is {number(threshold)}, so the probe is {outcome}.",
        )

    def attenuation(self, about: Attenuation) -> str:
        """Explain why a framework's probe is real with this chance."""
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
        """Give an edge's reach and its target."""
        start, where = f"Next is {shortened(about.item)}", "on average" if about.averaged else "on this star"
        reached = f"{start}, reached with chance {number(about.reach)}"
        return self.words.pick(
            f"{start}.",
            box=f"{reached}{' on average' if about.averaged else ''}. "
            f"{self.name} wants it probed with chance {number(about.target)}.",
            full=f"{reached} {where}. "
            f"{self.name}'s target is {number(about.alpha)} × g = {number(about.target)}.",
        )

    def probe(self, edge: PlannedEdge, success: bool, exhausted: bool, is_impatient: bool) -> str:
        """Tell of a real probe. A buyer `is_impatient` if they have a limit on probes."""
        item, pick = shortened(edge.offline), self.words.pick
        offer = f"{item} is offered, and sells with chance p = {in_full(edge.p)}."
        start = pick(
            f"The seller offers {item}. The chance of a yes is {percent(edge.p)}.",
            f"A probe: {offer}",
            f"A real probe: {offer}",
        )
        answer = "Yes!" if success else "No."
        if is_impatient and not success:
            answer += " That uses up one unit of patience."
        worn_out = f" It was the item's last {pick('offer', 'probe')}, too." if exhausted else ""
        return f"{start} {answer}{worn_out}"

    def pretend(self, edge: PlannedEdge, success: bool, safe: bool, is_impatient: bool) -> str:
        item, pick = shortened(edge.offline), self.words.pick
        kept = f"is not really offered, so it stays {pick('for sale', 'safe')}"
        what = f"{item} {kept if safe else 'is gone, so it cannot be offered'}"
        odds = pick(percent(edge.p), f"p = {in_full(edge.p)}")
        outcome = "It fails, and uses up one unit of patience." if is_impatient else "It fails."
        if success:
            outcome = "It succeeds, which ends the round."
        return (
            f"A pretend {pick('offer', 'probe')}: {what}. Its coin ({odds}) is tossed all the same. {outcome}"
        )

    def sale(self, edge: PlannedEdge, unsold: int, is_gone: bool) -> str:
        gone = self.words.pick(".", " and is no longer safe.")
        if unsold:
            proviso = f", but that was its last {self.words.pick('offer', 'probe')}" if is_gone else ""
            gone = f". {counted(unsold, 'copy is', 'copies are')} left{proviso}."
        return f"Sold: {shortened(edge.offline)} earns {in_full(edge.w)}{gone} The buyer leaves."

    def pretended_sale(self) -> str:
        start = "The buyer leaves with nothing, as if they had bought."
        reason = " Later edges thus keep the chances they would have had." if self.policy.built_in else ""
        return self.words.pick(start, full=start + reason)

    def departure(self, buyer: BuyerType, offers: int, choices: int) -> str:
        """Say why the buyer leaves with nothing. `choices` counts the safe items that were not offered."""
        seller = self.words.pick("The seller", "The policy")
        if offers == buyer.timeout:
            return "The buyer's patience has run out, and they leave with nothing."
        if offers and self.policy.built_in:
            return "No planned offer is left, so the buyer leaves with nothing."
        if not choices:
            return f"There is nothing {'more ' if offers else ''}to offer, so the buyer leaves."
        return f"{seller} makes no {'further ' if offers else ''}offer, and the buyer leaves."

    def drop(self, item: str, has_copies: bool, chance: float) -> str:
        """Explain why a repaired policy drops one of the buyer's items when none has sold."""
        lost = f"one copy of {shortened(item)}" if has_copies else shortened(item)
        start = f"Nothing sold, so {self.name} drops {lost}, with chance {number(chance, 2)}."
        return self.words.pick(
            f"Nothing sold, so the seller throws away {lost}. Other items stood in its way, and it must go "
            "just as often as if they had not.",
            f"{start} Its rivals took some of its probes, and it must go just as often as if they had not.",
            full=f"{start} That makes up for the probes that its rivals took, so it leaves just as often "
            "whatever else is safe. This closes the gap in the proof.",
        )

    def discard(self, items: list[str], copies: list[int | None], keep: float, target: float | None) -> str:
        """Tell which items are discarded, and why.

        `keep` is the first item's chance of staying, and `target` the safe share that is aimed at. `copies`
        is None for an item that only ever had one.
        """
        lots = (f"{counted(count, 'copy', 'copies')} of " if count else "" for count in copies)
        lost = listed([lot + shortened(item) for lot, item in zip(lots, items, strict=True)], joiner=" and ")
        start = self.words.pick(
            f"The seller throws away {lost}, unsold", f"{self.name} discards {lost}: thrown away unsold"
        )
        first = f"each copy of {shortened(items[0])}" if copies[0] else shortened(items[0])
        risk = f"The risk for {first} was {percent(1 - keep)}"
        facts = f"{start}. {risk}." if keep else f"{start}."
        if target is None or self.words < Words.ALL:
            return facts
        verb, proviso = ("would be", ", if none ran out of probes") if self.two_sided else ("is", "")
        return (
            f"{start}, to ease the competition. {risk}, set so that each {'copy' if copies[0] else 'item'} "
            f"{verb} safe next round with chance {number(target, 2)}{proviso}."
        )
