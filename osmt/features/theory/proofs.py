"""The proofs of the guarantees, as bounds on two curves and the steps that give them.

An edge's share of its plan is the area under safe × probed. In a formula, [term|text] has the colour of
that part of the picture, and ^(…) is raised.
"""

from collections.abc import Callable, Sequence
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
    """A proof's two curves and their area. They have a value for each round, or each point of LIMIT_GRID."""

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
    """One line of a proof, and how to test it on an edge."""

    formula: str
    sentence: str
    relation: Literal["≥", "=", "≤"]
    sides: Callable[[Evidence], Sides]  # what the edge has, and what the step needs
    is_gap: bool = False  # whether the paper takes it as true, though it can fail


class Proof(NamedTuple):
    """The proof of one policy's ratio."""

    title: str
    policy: str
    safe: str  # each curve's label
    probed: str
    steps: tuple[Step, ...]

    @property
    def pinned(self) -> list[str]:
        """The curves that the policy holds exactly on their bounds."""
        return [curve for curve in ("safe", "probed") if " = " in getattr(self, curve)]


class Failure(NamedTuple):
    """Where a step is furthest from true."""

    round: int | None  # from 1, unless the step is about the whole run
    found: float
    needed: float


def _safe(evidence: Evidence) -> Sides:
    return evidence.own.safe, evidence.bounds.safe


def _probed(evidence: Evidence) -> Sides:
    return evidence.own.probed.estimate, evidence.bounds.probed


def _area(evidence: Evidence) -> Sides:
    own = evidence.own
    return Estimate(np.array([own.area]), np.array([own.stderr])), np.array([evidence.bounds.area])


def _mean_R(evidence: Evidence) -> Estimate:
    competition = evidence.own.competition
    return competition._replace(values=evidence.R(competition.values)).estimate


def _under_competition(share: str, is_repaired: bool = False) -> tuple[Step, ...]:
    """Return the three steps from the box's promise to R of the safe share."""
    rivals = "Rivals are no likelier to be safe when this item is."
    if is_repaired:
        rivals = "No buyer takes two items away, which closes the gap."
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
            rivals,
            "≤",
            lambda e: (e.own.competition.estimate, e.bounds.safe),
            is_gap=not is_repaired,
        ),
    )


def _last_step(safe: str, probed: str, result: str, sentence: str, relation: Literal["≥", "="] = "≥") -> Step:
    """Return the step that multiplies the two bounds and integrates."""
    formula = f"[area|area] {relation} ∫ [safe|{safe}] [probed|{probed}] dx"
    if result:
        formula += f" = {result}"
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
            _last_step(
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
            _last_step(
                "e^(−αx)", "α", "1 − e^(−α)", "The worst edge is probed no less, and finds its item more."
            ),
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
            _last_step("e^(−x)", "R(e^(−x))", "", "As the rivals fade, what is left is probed more."),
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
            _last_step("h", "R(h)", "1 − h(1)", "The product is −h′, so the area is all that h falls.", "="),
        ),
    ),
    "attn3-repaired": Proof(
        "Repaired ATTN3",
        "attn3-repaired",
        "safe = γ(x)",
        "probed ≥ α, then R(γ(x))",
        (
            Step(
                "[safe|safe = γ(x)], where γ′ = −c γ",
                "Safe items leave at a pace c: first α, then 1.",
                "=",
                _safe,
            ),
            *_under_competition("γ(x)", is_repaired=True),
            Step("[probed|probed ≥ α, then R(γ(x))]", "It pretends only while c = α.", "≥", _probed),
            _last_step("γ", "probed", "", "This is proved, on every one-sided instance."),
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
            _last_step(
                "e^(−αx) (1 − αx)", "α", "α e^(−α)", "This is the paper's bound for ATTN1 with item timeouts."
            ),
        ),
    ),
    "two-sided-tight": Proof(
        "Two-sided, tight",
        "attn1",
        "safe ≥ e^(−αx) P(under tᵤ refusals)",
        "probed = α",
        (
            _LEVELLED,
            Step(
                "[safe|safe ≥ e^(−αx) P(under tᵤ refusals)]",
                "At worst, an item with timeout tᵤ sells at pace α and is refused at pace α (tᵤ − 1). "
                "So count its refusals exactly: they are Poisson, with mean α (tᵤ − 1) x.",
                "≥",
                _safe,
            ),
            _last_step("safe", "α", "", "The same ATTN1 thus guarantees more than the paper shows."),
        ),
    ),
}


def bounds(
    name: str,
    alpha: float,
    R: theory.RFunction,
    rounds: int | None = None,
    timeouts: Sequence[int] = theory.WORST_TIMEOUTS,
) -> Bounds:
    """Return a proof's bounds. The tight two-sided ones are for the worst of `timeouts`, if there are any."""
    if name == "two-sided-tight":
        return _tight_bounds(alpha, rounds, timeouts)
    safe = {
        "plain": lambda: theory.decay(1, rounds),
        "attn1": lambda: theory.decay(alpha, rounds),
        "attn2": lambda: theory.decay(1, rounds),
        "attn3": lambda: theory.attn3_safe(R, rounds),
        "attn3-repaired": lambda: theory.attn3_repaired_safe(alpha, R, rounds),
        "two-sided": lambda: theory.two_sided_safe(alpha, rounds),
    }[name]()[:rounds]
    probed = np.full(len(safe), alpha)
    if name in ("attn2", "attn3"):
        probed = _on_arrays(R)(safe)
    elif name == "attn3-repaired":
        probed = np.where(_is_early(alpha, R, rounds), alpha, _on_arrays(R)(safe))
    shares = theory.guarantees(alpha, R, rounds)
    return Bounds(safe, probed, alpha * shares["upper"] if name == "plain" else shares[name])


def _is_early(alpha: float, R: theory.RFunction, rounds: int | None) -> np.ndarray:
    """Say of each round, or each point of LIMIT_GRID, whether the repaired ATTN3 has c = α there."""
    if rounds is None:
        return np.less(theory.LIMIT_GRID, theory.early_share(alpha, R))
    return np.arange(rounds) < theory.early_rounds(alpha, R, rounds)


def _tight_bounds(alpha: float, rounds: int | None, timeouts: Sequence[int]) -> Bounds:
    areas = {t: float(theory.two_sided_tight_curve(alpha, [t], rounds)[-1]) for t in timeouts or [1]}
    worst = min(areas, key=areas.__getitem__)  # the LP plans no refusal at t = 1, so that is as none
    safe = theory.two_sided_tight_safe(alpha, worst, rounds)[:rounds]
    return Bounds(safe, np.full(len(safe), alpha), areas[worst])


def failures(name: str, own: EdgeCurves, found: Bounds, R: theory.RFunction) -> list[Failure | None]:
    """Find, for each step, where this edge contradicts it. `found` is for the instance's own rounds."""
    evidence = Evidence(
        own, Bounds(found.safe[own.rounds], found.probed[own.rounds], found.area), _on_arrays(R)
    )
    return [_find_failure(step, evidence) for step in PROOFS[name].steps]


def _find_failure(step: Step, evidence: Evidence) -> Failure | None:
    """Return the round in which a step is furthest from true, if that is beyond noise."""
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


def _on_arrays(R: theory.RFunction) -> Callable[[np.ndarray], np.ndarray]:
    """Make R take an array."""
    return lambda xs: np.array([R(min(x, 1.0)) for x in xs.tolist()])
