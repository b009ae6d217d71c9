"""One policy's run, cut into the steps that the player shows."""

from itertools import groupby
from typing import Any

from osmt.blackbox.boxes import BuiltInBox
from osmt.engine.tables import BEST_SEQUENCE
from osmt.evaluation.job import Job
from osmt.evaluation.trace import Event
from osmt.features.player import questions
from osmt.features.player.labels import Labels
from osmt.features.player.listing import Listing
from osmt.features.player.narration import Attenuation, Narrator
from osmt.features.player.words import Words, terms
from osmt.model.arrival import GONE, Left, PlannedEdge, full_shelf, planned_stars
from osmt.support.wording import unbroken

Step = dict[str, Any]
Star = dict[str, PlannedEdge]
_STAR_SHOWN = 18  # more labels than this do not fit one above another


class Lane:
    """One policy's run, built round by round. `rounds` holds each round's star, and `steps` its events.

    The engine logs a plan before the offers. A policy that runs in Python declares none, so its lane has only
    its moves, in the order in which it made them.
    """

    def __init__(self, job: Job, words: Words) -> None:
        instance, policy = job.solution.instance, job.policy
        self.rounds: list[dict[str, Any]] = []
        self.steps: list[Step] = []
        self.listing, self.planned = Listing(policy, words), job.prepared is not None
        self._job, self._instance, self._words = job, instance, words
        box = job.box.name if isinstance(job.box, BuiltInBox) else ""
        self._say, self._labels = Narrator(policy, words, instance.two_sided, box), Labels(job, words)
        self._item = {item.id: u for u, item in enumerate(instance.offline)}
        self._type = {buyer.id: v for v, buyer in enumerate(instance.online)}
        self._stars = planned_stars(job.solution)
        self._place = {e: i for i, e in enumerate(job.prepared.market.edges.tolist())} if job.prepared else {}
        self._target = policy.safe_target(job.box, instance.rounds) if policy.safe_target else None
        if instance.has_periods and job.prepared and len(job.prepared.tables.schedule):
            self._target = None  # a busy period can take a repaired policy below it
        self._shelf = full_shelf(instance)
        self._fates: dict[str, str] = {}
        self._reward, self._offers = 0.0, 0

    def can_probe(self, edge: int) -> bool:
        """Whether the policy could ever probe the edge at this place. One in Python may probe any."""
        return not self.planned or edge in self._place

    def add_round(self, events: list[Event]) -> None:
        """Turn one round's events into steps, from the buyer's arrival to the last discard."""
        v, order = self._type[events[0]["online"]], events[1]["order"]
        buyer, star = self._instance.online[v], self._stars[events[0]["online"]]
        moves = [event for event in events[2:] if event["kind"] != "exhausted"]
        offers = [move for move in moves if move["kind"] != "discard"]
        safe = [item for item in star if item in self._shelf]
        drawn = [item for item in safe if self.can_probe(star[item].position)]
        self.rounds.append({"type": v} | self._spokes(star, drawn, order, offers))
        self._offers = 0

        self._add("arrive", self._say.arrival(buyer))
        fates = {item: self._fates[item] for item in star if item in self._fates}
        sentence = self._say.safe_star(len(safe), len(star), self._labels.meaning, len(safe) - len(drawn))
        self._add("star", sentence, question=questions.which_items(list(star), fates, self._words))
        first_move = len(self.steps)
        if self.planned:
            self._add_plan(star, safe, order, events[1].get("not_shown", []))
        elif self._job.policy.uses_box and safe:
            self._add("round", self._say.rounding(sum(star[item].g for item in safe), None))

        # The buyer leaves at a success or out of patience, or else when the policy is done with them.
        success = bool(offers) and offers[-1]["success"]
        stays = not (success or self.planned or len(offers) == buyer.timeout)
        attended = (
            i for i, move in enumerate(moves) if "success" in move or (stays and not move["keep_chance"])
        )
        leaves_at = max(attended, default=-1) + 1
        self._add_moves(moves[:leaves_at], star, attended=True)
        if success and offers[-1]["kind"] == "probe":
            edge = star[offers[-1]["offline"]]
            self._reward += edge.w
            before = self._shelf[edge.offline]
            left = before.after(sold=True)
            change = self._change(edge.offline, left, "sold" if before.copies == 1 else "exhausted")
            self._add(
                "sale", self._say.sale(edge, before.copies - 1, left is GONE), offers[-1], changes=[change]
            )
        elif success:
            self._add("leave", self._say.pretended_sale(), {"success": True})
        else:
            choices = sum(item in self._shelf for item in star.keys() - order)
            self._add("leave", self._say.departure(buyer, len(offers), choices))
        if not self._job.policy.built_in and self.steps[first_move]["kind"] in ("probe", "leave"):
            self.steps[first_move]["question"] = questions.first_offer(self._say, order, safe, None)
        self._add_moves(moves[leaves_at:], star, attended=False)

    def _spokes(self, star: Star, safe: list[str], order: list[str], offers: list[Event]) -> dict[str, Any]:
        """Describe the star to draw: its edges with their labels and places in the order, and the offers."""
        # On a wide star, show the edges that take part, and then the likeliest of the others.
        ranked = dict.fromkeys([*order, *sorted(safe, key=lambda item: -star[item].g)])
        shown = list(ranked)[: max(_STAR_SHOWN, len(offers))]

        def spoke(rank: int, item: str) -> Step:
            details: Step = {
                "item": self._item[item],
                "label": self._labels.label(star[item], len(self.rounds) + 1, self._shelf),
                "rank": rank if rank < len(order) else None,
            }
            # An item that is gone can still be pretended.
            return details if item in self._shelf else details | {"gone": True}

        return {
            "star": sorted((spoke(*pair) for pair in enumerate(shown)), key=lambda spoke: spoke["item"]),
            "hidden": len(ranked) - len(shown),
            "probes": [{"real": offer["kind"] == "probe", "success": offer["success"]} for offer in offers],
        }

    def _add_plan(self, star: Star, safe: list[str], order: list[str], not_shown: list[str]) -> None:
        """Add the steps in which a built-in policy picks its edges and orders them."""
        if self._job.policy.uses_box and safe:
            total = sum(star[item].g for item in safe if item not in not_shown)
            chosen = sorted(order, key=self._item.__getitem__)
            self._add("round", self._say.rounding(total, chosen, not_shown))
        if safe and self._job.prepared and self._job.prepared.tables.planner == BEST_SEQUENCE:
            asked = [*order[:1], *safe[:3]]
            worth = {item: self._labels.worth(star[item], len(self.rounds), self._shelf) for item in asked}
            question = questions.first_offer(self._say, order, safe, worth)
            self._add("order", self._say.order(order), question=question)
        elif order:
            self._add("order", self._say.order(order))

    def _add_moves(self, moves: list[Event], star: Star, attended: bool) -> None:
        """Add a step for each offer, and one for discards in a row with the same cause and line."""
        steps = groupby(moves, lambda move: (move["kind"], move.get("cause"), move.get("line")))
        for (kind, _, _), group in steps:
            if kind == "discard":
                self._add_discards(list(group), attended)
            else:
                for offer in group:
                    self._add_offer(offer, star[offer["offline"]])

    def _add_discards(self, discards: list[Event], attended: bool) -> None:
        """Add one step for these discards. `attended` says whether the buyer is still there."""
        items = [discard["offline"] for discard in discards]
        target = None if self._target is None else self._target[len(self.rounds)]
        lost = [
            discard.get("copies", 1) if discard["offline"] in self._instance.copies else None
            for discard in discards
        ]
        if "cause" in discards[0]:
            sentence = self._say.drop(items[0], lost[0] is not None, 1 - discards[0]["keep_chance"])
        else:
            sentence = self._say.discard(items, lost, discards[0]["keep_chance"], target)
        changes = [
            self._change(item, Left(discard.get("copies_left", 0), self._shelf[item].probes), "discarded")
            for item, discard in zip(items, discards, strict=True)
        ]
        self._add("discard", sentence, discards[0], changes=changes, attended=attended)

    def _add_offer(self, offer: Event, edge: PlannedEdge) -> None:
        """Add a real or pretend probe, after a step on its chance of being real if the policy has one."""
        item, success = edge.offline, offer["success"]
        bars = None
        if about := self._attenuation(edge, offer["real_chance"]):
            if self._words >= Words.BOX:
                bars = about.as_bars()
            question = questions.real_chance(self._say, about)
            self._add("reach", self._say.attenuation(about), question=question, bars=bars)
        elif self._job.prepared and len(table := self._job.prepared.tables.threshold) and item in self._shelf:
            sold = self._instance.copies[item] - self._shelf[item].copies
            threshold = float(table[len(self.rounds) - 1, self._item[item]])
            self._add("reach", self._say.threshold(item, sold, threshold, offer["real_chance"]))
        self._offers += 1
        is_impatient = self._instance.online[self._type[edge.online]].timeout is not None
        if offer["kind"] == "pretend":
            sentence = self._say.pretend(edge, success, item in self._shelf, is_impatient)
            self._add("pretend", sentence, offer, bars=bars)
            return
        changes, left = [], self._shelf[item]
        if left.probes and not success:
            changes = [self._change(item, left.after(sold=False), "exhausted")]
        self._add(
            "probe",
            self._say.probe(edge, success, left.probes == 1 and not success, is_impatient),
            offer,
            changes=changes,
            bars=bars,
        )

    def _attenuation(self, edge: PlannedEdge, chance: float) -> Attenuation | None:
        """Return the numbers behind a probe's chance of being real, if the policy attenuates it."""
        prepared = self._job.prepared
        if prepared and prepared.tables.alpha:
            alpha = prepared.tables.alpha
            return Attenuation(edge.offline, alpha * edge.g / chance, alpha, edge.g, chance, averaged=False)
        if prepared and len(prepared.tables.schedule) and chance < 1 - 1e-9:  # a repaired policy holds back
            c = float(prepared.tables.schedule[len(self.rounds) - 1])
            return Attenuation(edge.offline, c * edge.g / chance, c, edge.g, chance, averaged=False)
        if prepared and prepared.calibration and len(prepared.tables.sigma):
            k = prepared.tables.knot[len(self.rounds) - 1]
            beta = float(prepared.calibration.beta[k, self._place[edge.position]])
            alpha = float(prepared.calibration.alpha[k])
            return Attenuation(edge.offline, beta, alpha, edge.g, chance, averaged=True)
        return None

    def _change(self, item: str, left: Left, fate: str) -> list[Any]:
        """Update the shelf, and return [item, state, probes left, copies left]. If gone, it is `fate`."""
        if left.copies:
            self._shelf[item], change = left, [self._item[item], "safe", left.probes]
        else:
            del self._shelf[item]
            self._fates[item], change = terms(self._words)[fate], [self._item[item], fate, None]
        return [*change, left.copies]

    def _add(self, kind: str, text: str, move: Event | None = None, **extras: Any) -> None:
        """Append a step, with the lines of code that it lights."""
        move = move or {}
        lit = self.listing.lit(kind, move.get("line"), bool(move.get("success")), is_drop="cause" in move)
        step = {"kind": kind, "round": len(self.rounds), "text": unbroken(text), "done": self._offers}
        self.steps.append(
            step | lit | {"reward": self._reward} | {key: value for key, value in extras.items() if value}
        )
