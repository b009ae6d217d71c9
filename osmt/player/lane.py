"""One policy's run, cut into the steps that the player shows."""

from typing import Any

import numpy as np

from osmt.engine.tables import BEST_SEQUENCE
from osmt.player import narration
from osmt.player.pseudocode import ANY_POLICY, BOX_ORDER, ORDER_SENTENCES, PSEUDOCODE
from osmt.simulation.job import Job
from osmt.simulation.trace import Event
from osmt.support.wording import number, unbroken

Step = dict[str, Any]
_STAR_SHOWN = 18  # every edge of a graph small enough to draw whole


class Lane:
    """Feed it a trace round by round. `rounds` then holds each round's star, and `steps` its events."""

    def __init__(self, job: Job) -> None:
        self.rounds: list[dict[str, Any]] = []
        self.steps: list[Step] = []
        self._job, self._instance = job, job.solution.instance
        instance, a = self._instance, self._instance.arrays
        self._item = {item.id: u for u, item in enumerate(instance.offline)}
        self._type = {buyer.id: v for v, buyer in enumerate(instance.online)}
        degree = np.bincount(a.type, minlength=len(a.rate))
        self._stars = np.split(np.argsort(a.type, kind="stable"), np.cumsum(degree)[:-1])
        self.code = PSEUDOCODE.get(job.policy.name, ANY_POLICY)
        self._place = {e: i for i, e in enumerate(job.prepared.market.edges.tolist())} if job.prepared else {}
        self._safe = np.ones(len(instance.offline), dtype=bool)
        self._probes_left = [item.timeout for item in instance.offline]
        self._target = (
            job.policy.safe_target(job.box, instance.rounds) if job.policy.safe_target else np.zeros(0)
        )
        self._reward = 0.0
        self._numbers = job.prepared.numbers if job.prepared else {}
        self._charges = "price" in self._numbers or "value" in self._numbers

    def add_round(self, events: list[Event]) -> None:
        policy, v = self._job.policy, self._type[events[0]["online"]]
        buyer, plan = self._instance.online[v], events[1]
        edge_to = {self._instance.edges[e].offline: e for e in self._stars[v].tolist()}
        safe = [item for item in edge_to if self._safe[self._item[item]]]
        probes = [event for event in events if event["kind"] in ("probe", "pretend")]
        self.rounds.append(self._round(v, edge_to, safe, plan, probes))

        self._add("arrive", narration.arrival(buyer), 0)
        sentence = narration.safe_star(
            len(safe), len(edge_to), self._instance.two_sided, policy.uses_box, self._charges
        )
        self._add("star", sentence, 0, question=narration.which_items_question(list(edge_to), safe))
        prepared = self._job.prepared
        if prepared and policy.uses_box and safe:
            total = float(self._job.solution.g[[edge_to[item] for item in safe]].sum())
            self._add(
                "round", narration.rounding(total, sorted(plan["order"], key=self._item.__getitem__)), 0
            )
        by_worth = prepared and prepared.rules.planner == BEST_SEQUENCE and bool(safe)
        if prepared and (plan["order"] or by_worth):
            order = narration.names(plan["order"], ", then ") or "offer nothing"
            question = narration.first_item_question(policy.label, plan["order"], safe) if by_worth else None
            sentence = ORDER_SENTENCES.get(policy.name, BOX_ORDER).format(order=order)
            if policy.uses_box and len(plan["order"]) == 1:
                sentence = f"Only one edge was picked, so the order is just {order}."
            self._add("order", sentence, 0, question=question)

        for done, event in enumerate(probes):
            self._add_probe(event, edge_to[event["offline"]], done)
        success = bool(probes) and probes[-1]["success"]
        if success and probes[-1]["kind"] == "probe":
            edge = self._instance.edges[edge_to[probes[-1]["offline"]]]
            self._reward += edge.w
            self._add("sale", narration.sale(edge), len(probes), changes=[self._retire(edge.offline, "sold")])
        else:
            sentence = narration.departure(buyer, len(probes), success, policy.uses_box, len(safe))
            self._add("leave", sentence, len(probes))

        if discards := [event for event in events if event["kind"] == "discard"]:
            items = [event["offline"] for event in discards]
            sentence = f"{policy.label} discards {narration.names(items)}."
            if len(self._target):
                keep, target = discards[0]["keep_chance"], self._target[len(self.rounds)]
                sentence = narration.discard(items, policy.label, keep, target, self._instance.two_sided)
            self._add(
                "discard", sentence, len(probes), changes=[self._retire(item, "discarded") for item in items]
            )

    def _round(
        self, v: int, edge_to: dict[str, int], safe: list[str], plan: Event, probes: list[Event]
    ) -> Step:
        g = self._job.solution.g
        # On a wide star, show the edges that take part, and then the likeliest of the others.
        ranked = dict.fromkeys([*plan["order"], *sorted(safe, key=lambda item: -g[edge_to[item]])])
        shown = list(ranked)[: max(_STAR_SHOWN, len(probes))]

        def spoke(rank: int, item: str) -> Step:
            details: Step = {
                "item": self._item[item],
                "label": self._label(edge_to[item]),
                "rank": rank if rank < len(plan["order"]) else None,
            }
            # A drawn sequence keeps the items that are gone.
            return details if self._safe[self._item[item]] else details | {"gone": True}

        return {
            "type": v,
            "star": sorted((spoke(*pair) for pair in enumerate(shown)), key=lambda spoke: spoke["item"]),
            "hidden": len(ranked) - len(shown),
            "probes": [{"real": event["kind"] == "probe", "success": event["success"]} for event in probes],
        }

    def _label(self, e: int) -> str:
        edge = self._instance.edges[e]
        if self._job.policy.uses_box:
            return f"g = {number(self._job.solution.g[e], 2)}"
        if not self._charges:
            return f"p {number(edge.p, 2)} · w {number(edge.w)}"
        return f"p {number(edge.p, 2)} · worth {number(edge.w - self._charge(edge.offline, edge.p))}"

    def _charge(self, item: str, p: float) -> float:
        """What the sale, and the refusals that come with it, take from later rounds."""
        later, left = len(self.rounds) + 2, self._probes_left[self._item[item]]
        shelf = {name: self._probes_left[u] for name, u in self._item.items() if self._safe[u]}

        def worth(probes: int | None) -> float:
            if "price" in self._numbers:
                return self._numbers["price"](later, item, probes)
            return self._numbers["value"](later, shelf | {item: probes})

        wear = 0.0 if left is None or p == 0 else (1 - p) / p * (worth(left) - worth(left - 1))
        return worth(left) - worth(0) + wear

    def _add_probe(self, event: Event, e: int, done: int) -> None:
        edge, u, success = self._instance.edges[e], self._item[event["offline"]], event["success"]
        if facts := self._attenuation(e, event["real_chance"]):
            about = (edge.offline, self._job.policy.label, *facts)
            self._add(
                "reach", narration.attenuation(*about), done, question=narration.real_chance_question(*about)
            )
        if event["kind"] == "pretend":
            self._add("pretend", narration.pretend(edge, success, self._safe[u]), done + 1)
            return
        changes, left = [], self._probes_left[u]
        if left is not None and not success:
            self._probes_left[u] = left - 1
            changes = [self._retire(edge.offline, "exhausted") if left == 1 else [u, "safe", left - 1]]
        self._add(
            "probe", narration.probe(edge, success, left == 1 and not success), done + 1, changes=changes
        )

    def _attenuation(self, e: int, chance: float) -> tuple[float, float, float, float, bool] | None:
        """The reach chance, α, g, the chance of a real probe, and whether the first is an average."""
        prepared, g = self._job.prepared, float(self._job.solution.g[e])
        if prepared is None:
            return None
        if prepared.rules.alpha:
            return prepared.rules.alpha * g / chance, prepared.rules.alpha, g, chance, False
        if prepared.calibration and len(prepared.rules.sigma):
            k = prepared.rules.knot[len(self.rounds) - 1]
            beta = float(prepared.calibration.beta[k, self._place[e]])
            return beta, float(prepared.calibration.alpha[k]), g, chance, True
        return None

    def _retire(self, item: str, state: str) -> list[Any]:
        self._safe[self._item[item]] = False
        return [self._item[item], state, None]

    def _add(self, kind: str, text: str, probes_done: int, **extras: Any) -> None:
        lines = (line for line, kinds in enumerate(self.code) if kind in kinds.split())
        step = {
            "kind": kind,
            "round": len(self.rounds),
            "text": unbroken(text),
            "line": next(lines),
            "done": probes_done,
        }
        self.steps.append(
            step | {"reward": self._reward} | {key: value for key, value in extras.items() if value}
        )
