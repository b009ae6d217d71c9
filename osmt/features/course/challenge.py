"""A challenge: sliders that change an instance, with exact ratios for every setting of them."""

from dataclasses import replace
from itertools import product
from typing import Any
from urllib.parse import urlencode

from osmt.evaluation import budget
from osmt.evaluation.catalogue import POLICIES, policy_colour
from osmt.features.course.addresses import address_in_app
from osmt.features.course.facts import Facts, known_policy
from osmt.features.course.pictures import graph
from osmt.model.instance import Instance
from osmt.support import cache, progress
from osmt.support.errors import InstanceError, require_whole

_MOST_VALUES = 21

Json = dict[str, Any]


def challenge(
    facts: Facts, policy: str, under: float, beside: str, sliders: list[Json] | None = None
) -> Json:
    """Return the scene, with a cell for each setting of the sliders. The last slider varies fastest."""
    instance, policies = facts.instance, [known_policy(policy), known_policy(beside)]
    if not budget.exact_is_quick(instance):  # a simulation that missed a rare sale would hand out the prize
        raise InstanceError("A challenge is judged exactly, and this instance is too large for that.")
    if not 0 < under <= 1 or len(sliders or ()) > 2:
        raise InstanceError("A challenge takes a ratio from 0 to 1 to stay 'under', and one or two sliders.")
    shown = [_slider(instance, **slider) for slider in sliders or _usual_sliders(facts)]
    settings = list(product(*(slider["values"] for slider in shown)))
    cells: list[Json] = []
    for values in settings:
        progress.report("Trying every setting of the sliders", len(cells) / len(settings))
        edges = list(instance.edges)
        for slider, value in zip(shown, values, strict=True):
            edges[slider["edge"]] = edges[slider["edge"]]._replace(**{slider["field"]: value})
        with cache.set_aside():
            changed = Facts(replace(instance, edges=edges))
            if changed.lp.value == 0:
                raise InstanceError(
                    f"Nothing can be earned with the sliders at {values}, so there is no ratio."
                )
            ratios = [changed.result[name].ratio for name in policies]
            address = address_in_app(changed.instance, "instance", {"policies": ",".join(policies)})
            cells.append({"ratios": ratios, "edges": graph(changed)["edges"], "inApp": address})
    meters = [{"label": POLICIES[name].label, "colour": policy_colour(name)} for name in policies]
    search = f"lab?{urlencode({'view': 'worst', 'target': policy})}"
    return graph(facts) | {
        "under": under,
        "sliders": shown,
        "meters": meters,
        "cells": cells,
        "search": search,
    }


def _slider(instance: Instance, label: str, edge: int, **ranges: list[float]) -> Json:
    """Check a slider over one edge's p or w, and start it at the instance's own value."""
    if len(ranges) != 1 or len(*ranges.values()) > _MOST_VALUES:
        raise InstanceError(f"A slider takes either 'p' or 'w', with up to {_MOST_VALUES} values.")
    [(field, given)] = ranges.items()
    start = getattr(instance.edges[require_whole("A slider's edge", edge, 0, len(instance.edges) - 1)], field)
    values = sorted({start, *given})
    return {"label": label, "edge": edge, "field": field, "values": values, "start": values.index(start)}


def _usual_sliders(facts: Facts) -> list[Json]:
    """Make sliders for the chance and the price of the edge that holds most of the LP's value."""
    if facts.lp.value == 0:
        raise InstanceError("Nothing can be earned on this instance, so there is no ratio.")
    number = int(facts.share.argmax())
    edge = facts.instance.edges[number]
    name, prices = f"{edge.online} – {edge.offline}", [edge.w * scale for scale in (0.01, 0.1, 10, 100)]
    return [
        {"label": f"{name}: chance", "edge": number, "p": [0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 0.8, 1.0]},
        {"label": f"{name}: price", "edge": number, "w": prices},
    ]
