"""The proofs as one picture: the data that web/proof.js draws, and the same picture as a chart."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from osmt.blackbox.base import BlackBox
from osmt.blackbox.boxes import BuiltInBox
from osmt.blackbox.loading import find_box
from osmt.evaluation import budget
from osmt.evaluation.catalogue import policy_colour
from osmt.evaluation.edge_curves import EdgeCurves, edge_curves, obstacle
from osmt.evaluation.job import prepare_job
from osmt.evaluation.verdicts import Z_95
from osmt.features.theory.proofs import COLOURS, PROOFS, Bounds, Failure, bounds, failures
from osmt.model import theory
from osmt.model.instance import Instance
from osmt.model.lp import solve
from osmt.support import cache
from osmt.support.errors import InstanceError
from osmt.support.wording import counted, shortened

Json = dict[str, Any]
_MOST_STAIRS = 16  # with more rounds than this, the curves are drawn smooth
_POINTS = 51


class Own(NamedTuple):
    """An edge of an instance, and its curves under the policies of some of the proofs."""

    instance: Instance
    edge: int
    box: str  # its name
    curves: Mapping[str, EdgeCurves]


class Outline(NamedTuple):
    """The corners of the two curves."""

    x: np.ndarray
    safe: np.ndarray
    probed: np.ndarray


def own_curves(
    instance: Instance, edge: int, names: list[str], black_box: str | BlackBox = "uniform", seed: int = 0
) -> Own:
    box = find_box(black_box)
    is_built_in = isinstance(box, BuiltInBox)

    def follow(policy: str) -> EdgeCurves:
        if reason := obstacle(solve(instance), edge):
            raise InstanceError(reason)
        exact = budget.exact_is_quick(instance, policy, box)
        return edge_curves(prepare_job(instance, policy, box, seed, exact=exact), edge, seed, exact)

    def remembered(policy: str) -> EdgeCurves:
        key = ("edge curves", instance.digest, edge, policy, box, seed)
        return cache.remembered(key, lambda: follow(policy)) if is_built_in else follow(policy)

    label = box.name if isinstance(box, BuiltInBox) else type(box).__name__
    return Own(instance, edge, label, {name: remembered(PROOFS[name].policy) for name in names})


def edge_name(instance: Instance, edge: int) -> str:
    return f"{shortened(instance.edges[edge].online, 20)} – {shortened(instance.edges[edge].offline, 20)}"


def scene(chosen: str, alpha: float, R: theory.RFunction, own: Own | None = None) -> Json:
    rounds = own.instance.rounds if own else None
    return {
        "chosen": chosen,
        "colours": COLOURS,
        "rounds": rounds,
        "proofs": {name: _proof(name, alpha, R, own) for name in PROOFS},
    }


def outline_of_bounds(found: Bounds, rounds: int | None) -> Outline:
    if rounds is None:
        return Outline(theory.LIMIT_GRID[::4], found.safe[::4], found.probed[::4])
    return _stairs(theory.times(rounds), found.safe, found.probed)


def outline_of_own(own: EdgeCurves) -> Outline:
    return _stairs(own.breaks, own.safe.mean, own.probed.estimate.mean)


def about_own(own: Own, name: str) -> str:
    curves = own.curves[name]
    area = f"{curves.area:.3f}" + f" ± {Z_95 * curves.stderr:.3f}" * bool(curves.runs)
    how = f"measured on {counted(curves.runs, 'run')}" if curves.runs else "exact"
    words = f"{edge_name(own.instance, own.edge)}, {how}, with the {own.box} box. Its area is {area}."
    if own.instance.two_sided and name != "two-sided":
        words += " Items here have timeouts, which only the two-sided proof allows for."
    return words


def _stairs(breaks: np.ndarray, safe: np.ndarray, probed: np.ndarray) -> Outline:
    if len(safe) <= _MOST_STAIRS:
        return Outline(np.repeat(breaks, 2)[1:-1], np.repeat(safe, 2), np.repeat(probed, 2))
    x, middles = np.linspace(0, 1, _POINTS), (breaks[:-1] + breaks[1:]) / 2
    return Outline(x, np.interp(x, middles, safe), np.interp(x, middles, probed))


def _proof(name: str, alpha: float, R: theory.RFunction, own: Own | None) -> Json:
    proof, rounds = PROOFS[name], own.instance.rounds if own else None
    found, curves = bounds(name, alpha, R, rounds), own.curves.get(name) if own else None
    failed = failures(name, curves, found, R) if curves else [None] * len(proof.steps)
    return {
        "title": proof.title,
        "colour": policy_colour(proof.policy),
        "labels": {"safe": proof.safe, "probed": proof.probed},
        "pinned": proof.pinned,
        "area": found.area,
        "bounds": _listed(outline_of_bounds(found, rounds)),
        "steps": [
            {"formula": step.formula, "sentence": step.sentence, "failure": failure and said(failure)}
            for step, failure in zip(proof.steps, failed, strict=True)
        ],
        "own": {"about": about_own(own, name), **_listed(outline_of_own(curves))} if own and curves else None,
    }


def said(failure: Failure) -> str:
    digits = next(d for d in range(3, 9) if d == 8 or round(failure.found, d) != round(failure.needed, d))
    where = f"In round {failure.round:,} it" if failure.round else "It"
    return f"{where} is {failure.found:.{digits}f}, against {failure.needed:.{digits}f}."


def _listed(outline: Outline) -> Json:
    return {key: np.round(values, 4).tolist() for key, values in outline._asdict().items()}
