"""The proofs of the guarantees, as bounds on two curves and the steps that give them.

An edge's share of its plan is the area under safe × probed. In a formula, [term|text] has the colour of
that part of the picture, and ^(…) is raised.
"""

from collections.abc import Callable
from typing import Literal, NamedTuple

import numpy as np

from osmt.evaluation.edge_curves import EdgeCurves
from osmt.evaluation.result import Estimate
from osmt.model import theory

COLOURS = {"safe": "#1B9AAA", "probed": "#E0457B", "area": "#6C72E0"}
_ROUNDING = 1e-6
_Z = 4.0  # standard errors, since a step is tested in every stretch
_CALIBRATION = 0.02  # a policy that was calibrated on runs misses its targets a little


class Bounds(NamedTuple):
    """With `rounds`, the curves have a value for each round, and else for each point of LIMIT_GRID."""

    safe: np.ndarray
    probed: np.ndarray
    area: float


class Evidence(NamedTuple):
    """An edge's own curves, and the bounds in the same rounds."""

    own: EdgeCurves
    bounds: Bounds
    R: Callable[[np.ndarray], np.ndarray]


Sides = tuple[Estimate, np.ndarray]


class Step(NamedTuple):
    formula: str
    sentence: str
    relation: Literal["≥", "=", "≤"]
    sides: Callable[[Evidence], Sides]


class Proof(NamedTuple):
    title: str
    policy: str
    safe: str  # each curve's label
    probed: str
    steps: tuple[Step, ...]

    @property
    def pinned(self) -> list[str]:
        return [curve for curve in ("safe", "probed") if " = " in getattr(self, curve)]


class Failure(NamedTuple):
    """Where a step is furthest from true."""

    round: int | None  # from 1, unless the step is about the whole run
    found: float
    needed: float


def _safe(e: Evidence) -> Sides:
    return e.own.safe, e.bounds.safe


def _probed(e: Evidence) -> Sides:
    return e.own.probed.estimate, e.bounds.probed


def _area(e: Evidence) -> Sides:
    return Estimate(np.array([e.own.area]), np.array([e.own.stderr])), np.array([e.bounds.area])


def _mean_R(e: Evidence) -> Estimate:
    return e.own.competition._replace(values=e.R(e.own.competition.values)).estimate


def _under_competition(share: str) -> tuple[Step, ...]:
    """The three steps from the box's promise to R of the safe share."""
    return (
        Step(
            "[probed|reached] ≥ mean of R(λ)",
            "The box gives R(λ) when the safe rivals weigh λ.",
            "≥",
            lambda e: (e.own.reached.estimate, _mean_R(e).mean),
        ),
        Step(
            "mean of R(λ) ≥ R(mean of λ)",
            "R is convex, so this is Jensen's inequality.",
            "≥",
            lambda e: (_mean_R(e), e.R(e.own.competition.estimate.mean)),
        ),
        Step(
            f"mean of λ ≤ [safe|{share}]",
            "Rivals are no likelier to be safe when this item is.",
            "≤",
            lambda e: (e.own.competition.estimate, e.bounds.safe),
        ),
    )


def _end(safe: str, probed: str, result: str, sentence: str, relation: Literal["≥", "="] = "≥") -> Step:
    formula = f"[area|area] {relation} ∫ [safe|{safe}] [probed|{probed}] dx" + f" = {result}" * bool(result)
    return Step(formula, sentence, "≥", _area)


_LEVELLED = Step("[probed|probed = α]", "Pretend probes remove all that the box gives above α.", "=", _probed)
PROOFS = {
    "plain": Proof(
        "No attenuation",
        "plain",
        "safe ≥ e^(−x)",
        "probed ≥ α",
        (
            Step(
                "[safe|safe ≥ e^(−x)]",
                "The plan sells an item once at most, so it goes with chance 1/n a round at most.",
                "≥",
                _safe,
            ),
            Step(
                "[probed|probed ≥ α]",
                "The box reaches a safe edge with α of its plan at least, whatever competes with it.",
                "≥",
                _probed,
            ),
            _end(
                "e^(−x)",
                "α",
                "α (1 − 1/e)",
                "Both can happen to one edge: others sell its item fast, while rivals crowd it out.",
            ),
        ),
    ),
    "attn1": Proof(
        "ATTN1",
        "attn1",
        "safe ≥ e^(−αx)",
        "probed = α",
        (
            _LEVELLED,
            Step(
                "[safe|safe ≥ e^(−αx)]",
                "That slows every sale to α of its planned pace, so each item lasts longer.",
                "≥",
                _safe,
            ),
            _end("e^(−αx)", "α", "1 − e^(−α)", "The worst edge is probed no less, and finds its item more."),
        ),
    ),
    "attn2": Proof(
        "ATTN2",
        "attn2",
        "safe = e^(−x)",
        "probed ≥ R(e^(−x))",
        (
            Step("[safe|safe = e^(−x)]", "Discards make every item fade at the fastest pace.", "=", _safe),
            *_under_competition("e^(−x)"),
            _end("e^(−x)", "R(e^(−x))", "", "As the rivals fade, what is left is probed more."),
        ),
    ),
    "attn3": Proof(
        "ATTN3",
        "attn3",
        "safe = h(x)",
        "probed = R(h(x))",
        (
            Step(
                "[safe|safe = h(x)], where h′ = −h R(h)", "Discards hold every item to one curve.", "=", _safe
            ),
            *_under_competition("h(x)"),
            Step(
                "[probed|probed = R(h(x))]",
                "So R(h) is there, and pretending removes the rest.",
                "=",
                _probed,
            ),
            _end("h", "R(h)", "1 − h(1)", "The product is −h′, so the area is all that h falls.", "="),
        ),
    ),
    "two-sided": Proof(
        "Two-sided",
        "attn1",
        "safe ≥ e^(−αx) (1 − αx)",
        "probed = α",
        (
            _LEVELLED,
            Step(
                "[safe|safe ≥ e^(−αx) (1 − αx)]",
                "Items now run out of probes too, which Markov's inequality bounds by αx.",
                "≥",
                _safe,
            ),
            _end("e^(−αx) (1 − αx)", "α", "α e^(−α)", "This is ATTN1's guarantee when items have timeouts."),
        ),
    ),
}


def bounds(name: str, alpha: float, R: theory.RFunction, rounds: int | None = None) -> Bounds:
    safe = {
        "plain": lambda: theory.decay(1, rounds),
        "attn1": lambda: theory.decay(alpha, rounds),
        "attn2": lambda: theory.decay(1, rounds),
        "attn3": lambda: theory.attn3_safe(R, rounds),
        "two-sided": lambda: theory.two_sided_safe(alpha, rounds),
    }[name]()[:rounds]
    probed = _each(R)(safe) if name in ("attn2", "attn3") else np.full(len(safe), alpha)
    shares = theory.guarantees(alpha, R, rounds)
    return Bounds(safe, probed, alpha * shares["upper"] if name == "plain" else shares[name])


def failures(name: str, own: EdgeCurves, found: Bounds, R: theory.RFunction) -> list[Failure | None]:
    """For each step, whether this edge contradicts it. `found` is for the instance's own rounds."""
    evidence = Evidence(own, Bounds(found.safe[own.rounds], found.probed[own.rounds], found.area), _each(R))
    return [_failure(step, evidence) for step in PROOFS[name].steps]


def _failure(step: Step, evidence: Evidence) -> Failure | None:
    own, ((mean, stderr), needed) = evidence.own, step.sides(evidence)
    miss = {"≥": needed - mean, "≤": mean - needed, "=": np.abs(mean - needed)}[step.relation]
    excess = miss - (_Z * stderr + _CALIBRATION if own.runs else _ROUNDING)
    if step.sides not in (_area, _safe):
        excess[own.safe.mean == 0] = 0  # nothing is given once the item is gone
    worst = int(excess.argmax())
    if excess[worst] <= 0:
        return None
    round = None if step.sides is _area else int(own.rounds[worst]) + 1
    return Failure(round, float(mean[worst]), float(needed[worst]))


def _each(R: theory.RFunction) -> Callable[[np.ndarray], np.ndarray]:
    return lambda xs: np.array([R(min(x, 1.0)) for x in xs.tolist()])
