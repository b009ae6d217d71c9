"""The rules of the model, checked on a trace without trusting any of the engine's own counters."""

from itertools import groupby

import pytest


def check_trace(instance, trace):
    edges = {(edge.offline, edge.online): edge for edge in instance.edges}
    types = {buyer.id: buyer for buyer in instance.online}
    safe = {item.id: item.timeout or float("inf") for item in instance.offline}  # with their probes left
    copies = {item: instance.copies[item] for item in safe}
    rounds = [(t, list(events)) for t, events in groupby(trace.events, key=lambda event: event["round"])]
    assert [t for t, _ in rounds] == list(range(1, instance.rounds + 1))
    earned = 0.0
    for t, (arrival, plan, *rest) in rounds:
        assert (arrival["kind"], plan["kind"]) == ("arrive", "plan")
        buyer, order = types[arrival["online"]], plan["order"]
        period = instance.period_of(t)
        assert (period.rates[buyer.id] if period else buyer.rate) > 0
        assert arrival.get("period") == (period and period.name)
        assert len(set(order)) == len(order) <= (buyer.timeout or len(order))
        assert trace.policy in ("sequence-lp", "magician") or set(order) <= set(safe)
        assert set(plan.get("not_shown", ())) <= set(safe) - set(order)

        probes = [event for event in rest if event["kind"] in ("probe", "pretend")]
        assert [probe["offline"] for probe in probes] == order[: len(probes)]
        assert not any(probe["success"] for probe in probes[:-1])
        assert len(probes) == len(order) or probes[-1]["success"]
        exhausted = []
        for probe in probes:
            item = probe["offline"]
            edge = edges[item, buyer.id]
            assert edge.p > 0 if probe["success"] else edge.p < 1
            sold = probe["kind"] == "probe" and probe["success"]
            assert probe["reward"] == edge.w * sold
            earned += probe["reward"]
            if probe["kind"] == "pretend":
                assert trace.policy in ("attn1", "attn3", "attn3-repaired", "magician") or item not in safe
                continue
            assert item in safe
            safe[item] -= 1
            copies[item] -= sold
            assert probe.get("copies_left") == (copies[item] if instance.copies else None)
            if not (copies[item] and safe[item]):
                del safe[item]
                exhausted += [item] if copies[item] else []
        assert [event["offline"] for event in rest if event["kind"] == "exhausted"] == exhausted

        for discard in (event for event in rest if event["kind"] == "discard"):
            assert trace.policy in ("attn2", "attn3", "attn2-repaired", "attn3-repaired")
            assert t < instance.rounds
            item = discard["offline"]
            if discard.get("cause") == "no sale":
                assert trace.policy.endswith("repaired") and (item, buyer.id) in edges
                assert not any(probe["kind"] == "probe" and probe["success"] for probe in probes)
                assert [event for event in rest if "cause" in event] == [discard]
                assert 0 <= discard["keep_chance"] < 1 and discard.get("copies", 1) == 1
            else:
                assert 0 < discard["keep_chance"] < 1
            copies[item] -= discard.get("copies", 1)
            assert item in safe and copies[item] == discard.get("copies_left", 0) >= 0
            if not copies[item]:
                del safe[item]
    assert trace.reward == pytest.approx(earned)
