"""The proofs as one picture: the data that web/proof.js draws, and the same picture as a chart."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from osmt.blackbox.base import BlackBox, label_of
from osmt.blackbox.boxes import BOXES, BuiltInBox
from osmt.blackbox.loading import find_box
from osmt.evaluation import budget
from osmt.evaluation.catalogue import policy_colour
from osmt.evaluation.edge_curves import EdgeCurves, edge_curves, obstacle
from osmt.evaluation.job import prepare_job
from osmt.evaluation.served_code import stoppable
from osmt.evaluation.verdicts import Z_95
from osmt.features.theory.claims import Claim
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

    @property
    def timeout(self) -> int | None:
        """The timeout of the edge's item."""
        return self.instance.offline[self.instance.arrays.item[self.edge]].timeout


class Outline(NamedTuple):
    """The corners of the two curves."""

    x: np.ndarray
    safe: np.ndarray
    probed: np.ndarray


def own_curves(
    instance: Instance, edge: int, names: list[str], black_box: str | BlackBox = "uniform", seed: int = 0
) -> Own:
    """Follow an edge under the policy of each named proof, exactly where that is quick."""
    box = find_box(black_box)

    def follow(policy: str) -> EdgeCurves:
        if reason := obstacle(solve(instance), edge):
            raise InstanceError(reason)
        exact = budget.exact_is_quick(instance, policy, box)
        return edge_curves(prepare_job(instance, policy, box, seed, exact=exact), edge, seed, exact)

    def remembered(policy: str) -> EdgeCurves:
        if box not in BOXES.values():  # a user's object may change between calls
            return follow(policy)
        return cache.remembered(
            ("edge curves", instance.digest, edge, policy, box, seed), lambda: follow(policy)
        )

    label = box.name if isinstance(box, BuiltInBox) else label_of(box)
    return Own(instance, edge, label, {name: remembered(PROOFS[name].policy) for name in names})


@stoppable
def curves_under_claim(instance: Instance, edge: int, name: str, claim: Claim, seed: int) -> Own:
    """Follow an edge under one proof's policy, which is told the same α and R as the proof."""
    return own_curves(instance, edge, [name], claim.as_box(), seed)


def bounds_beside(
    own: Own | None, name: str, alpha: float, R: theory.RFunction, rounds: int | None
) -> Bounds:
    """Return a proof's bounds: for this edge's own rounds and timeout, or with no edge for `rounds`."""
    if own is None:
        return bounds(name, alpha, R, rounds)
    return bounds(name, alpha, R, own.instance.rounds, [own.timeout] if own.timeout else [])


def edge_name(instance: Instance, edge: int) -> str:
    return f"{shortened(instance.edges[edge].online, 20)} – {shortened(instance.edges[edge].offline, 20)}"


def scene(chosen: str, alpha: float, R: theory.RFunction, own: Own | None = None) -> Json:
    """Return every proof, open at the `chosen` one, with an edge over those that `own` has curves for."""
    rounds = own.instance.rounds if own else None
    return {
        "chosen": chosen,
        "colours": COLOURS,
        "rounds": rounds,
        "proofs": {name: _describe_proof(name, alpha, R, own) for name in PROOFS},
    }


def outline_of_bounds(found: Bounds, rounds: int | None) -> Outline:
    """Return the corners of a proof's bounds."""
    if rounds is None:
        return Outline(theory.LIMIT_GRID, found.safe, found.probed)
    return _stairs(theory.times(rounds), found.safe, found.probed)


def outline_of_own(own: EdgeCurves) -> Outline:
    """Return the corners of an edge's own curves."""
    return _stairs(own.breaks, own.safe.mean, own.probed.estimate.mean)


def about_own(own: Own, name: str) -> str:
    """Say which edge is drawn, how its curves were found, and what its area is."""
    curves = own.curves[name]
    how, area = "exact", f"{curves.area:.3f}"
    if curves.runs:
        how, area = f"measured on {counted(curves.runs, 'run')}", f"{area} ± {Z_95 * curves.stderr:.3f}"
    words = f"{edge_name(own.instance, own.edge)}, {how}, with the {own.box} box. Its area is {area}."
    if name == "two-sided-tight":
        words += f" Its item has tᵤ = {own.timeout:,}." if own.timeout else " Its item has no timeout."
    elif own.instance.two_sided and name != "two-sided":
        words += " Items here have timeouts, which only the two-sided proofs allow for."
    return words


def _stairs(breaks: np.ndarray, safe: np.ndarray, probed: np.ndarray) -> Outline:
    """Outline values that hold between `breaks`: as stairs if they are few, and else as smooth lines."""
    if len(safe) <= _MOST_STAIRS:
        return Outline(np.repeat(breaks, 2)[1:-1], np.repeat(safe, 2), np.repeat(probed, 2))
    x, middles = np.linspace(0, 1, _POINTS), (breaks[:-1] + breaks[1:]) / 2
    return Outline(x, np.interp(x, middles, safe), np.interp(x, middles, probed))


def _describe_proof(name: str, alpha: float, R: theory.RFunction, own: Own | None) -> Json:
    """Return one tab of the picture, with the steps that the edge contradicts."""
    proof, rounds = PROOFS[name], own.instance.rounds if own else None
    found, curves = bounds_beside(own, name, alpha, R, rounds), own.curves.get(name) if own else None
    failed = failures(name, curves, found, R) if curves else [None] * len(proof.steps)
    steps = [
        {
            "formula": step.formula,
            "sentence": step.sentence,
            "isGap": step.is_gap,
            "failure": failure and describe_failure(failure),
        }
        for step, failure in zip(proof.steps, failed, strict=True)
    ]
    return {
        "title": proof.title,
        "colour": policy_colour(proof.policy),
        "labels": {"safe": proof.safe, "probed": proof.probed},
        "pinned": proof.pinned,
        "area": found.area,
        "bounds": _as_lists(outline_of_bounds(found, rounds)),
        "steps": steps,
        "remark": "It is drawn for the worst timeout tᵤ." if name == "two-sided-tight" and not own else "",
        "own": {"about": about_own(own, name), **_as_lists(outline_of_own(curves))}
        if own and curves
        else None,
    }


def describe_failure(failure: Failure) -> str:
    """Say where a step fails, with enough digits to tell its two sides apart."""
    digits = next(d for d in range(3, 9) if d == 8 or round(failure.found, d) != round(failure.needed, d))
    where = f"In round {failure.round:,} it" if failure.round else "It"
    return f"{where} is {failure.found:.{digits}f}, against {failure.needed:.{digits}f}."


def _as_lists(outline: Outline) -> Json:
    return {key: np.round(values, 4).tolist() for key, values in outline._asdict().items()}
