"""Two pictures of one item with several copies. All values are exact."""

from functools import partial
from typing import Any, NamedTuple

import numpy as np

from osmt.engine.distribution import Distribution
from osmt.engine.states import all_states
from osmt.evaluation.catalogue import policy_colour
from osmt.evaluation.job import prepare_job
from osmt.evaluation.result import Result
from osmt.evaluation.simulate import simulate
from osmt.model.arrival import Arrival
from osmt.model.instance import Instance
from osmt.support import cache
from osmt.support.errors import InstanceError
from osmt.support.wording import number

_MOST_COPIES, _MOST_ROUNDS = 20, 200

Scene = dict[str, Any]


class Protection(NamedTuple):
    """What the rule earns that keeps some copies for the buyers who pay most."""

    best: int
    means: list[float]  # by the copies kept
    cheap: list[float]  # the mean sales to other buyers
    dear: list[float]


def protection(instance: Instance) -> Protection:
    """Evaluate that rule for every number of copies kept."""
    a, copies = instance.arrays, _copies_of(instance)
    dearest = a.w == a.w.max()

    def keeping(kept: int, arrival: Arrival) -> None:
        for edge in arrival.edges:
            if edge.w == a.w.max() or arrival.copies_left(edge.offline) > kept:
                arrival.probe(edge)

    def result(kept: int) -> Result:
        return simulate(instance, partial(keeping, kept), exact=True)

    def find() -> Protection:
        results = [result(kept) for kept in range(copies + 1)]
        means = [each.mean for each in results]
        cheap, dear = (
            [float((a.p * side) @ each.probes) for each in results] for side in (~dearest, dearest)
        )
        return Protection(int(np.argmax(means)), means, cheap, dear)

    return cache.remembered(("protection", instance.digest), find)


def protect(instance: Instance, label: str) -> Scene:
    """Return the scene in which a slider sets how many copies are kept."""
    found, copies = protection(instance), _copies_of(instance)
    dearest = max(instance.edges, key=lambda edge: edge.w)
    others = {edge.online for edge in instance.edges if edge.w < dearest.w}
    cells = [
        {"mean": mean, "fromDear": dear * dearest.w, "sold": [cheap, dear, max(copies - cheap - dear, 0)]}
        for mean, cheap, dear in zip(found.means, found.cheap, found.dear, strict=True)
    ]
    return {
        "sliders": [{"label": label, "values": list(range(copies + 1)), "start": 0}],
        "cells": cells,
        "best": found.best,
        "buyers": [others.pop() if len(others) == 1 else "others", dearest.online],
    }


def magician(instance: Instance) -> Scene:
    """Return, by round, how the runs spread over the copies sold, and in which an offer is real."""
    copies, item = _copies_of(instance), instance.offline[0].id
    prepared = prepare_job(instance, "magician", "uniform", seed=0).prepared
    assert prepared is not None
    shelves, sold, cells = Distribution(prepared.market), copies - all_states(instance).copies[:, 0], []
    for round in range(1, instance.rounds + 1):
        runs = np.bincount(sold, shelves.mass, copies + 1)
        real = runs * np.clip(prepared.numbers["threshold"](round, item) - np.arange(copies + 1), 0, 1)
        period = instance.period_of(round)
        cells.append(
            {"runs": runs.round(5).tolist(), "real": real.round(5).tolist(), "period": period and period.name}
            | {"share": f"{number(100 * real.sum())}%"}
        )
        shelves.play_round(prepared.tables)
    rounds = list(range(1, instance.rounds + 1))
    sliders = [{"label": "Round", "values": rounds, "start": len(rounds) // 2}]
    return {"sliders": sliders, "cells": cells, "colour": policy_colour("magician")}


def _copies_of(instance: Instance) -> int:
    """Return the copies of the one item, and refuse an instance that these pictures cannot show."""
    copies = int(instance.arrays.copies.sum())
    is_small = copies <= _MOST_COPIES and instance.rounds <= _MOST_ROUNDS
    if len(instance.offline) > 1 or instance.two_sided or not (is_small and instance.edges):
        raise InstanceError(
            f"This needs one item with an edge, no timeout and up to {_MOST_COPIES} copies, and up to "
            f"{_MOST_ROUNDS} rounds."
        )
    return copies
