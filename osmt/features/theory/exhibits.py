"""What the theory page shows for some settings: the guarantees, the hard instance and calibration's error."""

from collections.abc import Sequence
from dataclasses import replace

from osmt.blackbox.boxes import BOXES
from osmt.evaluation import budget, edge_curves, studies
from osmt.evaluation.catalogue import FRAMEWORKS
from osmt.features.theory import charts, proof_picture
from osmt.features.theory.claims import Claim
from osmt.features.theory.proofs import PROOFS
from osmt.figures import captions
from osmt.figures.exhibit import Exhibit
from osmt.formats.samples import DEFAULT, sample
from osmt.model import theory
from osmt.model.instance import Instance
from osmt.shell import workload
from osmt.shell.settings import Settings, about_R
from osmt.support.wording import counted, listed, number, shortened

_CEILING = theory.HARD_INSTANCE_LIMIT
HARD_RUNS = 128_000  # as studies.hard_instance_points shares them out
POPULATIONS = (10, 30, 100, 300, 1_000, 3_000, 10_000)


def claim_of(settings: Settings) -> Claim:
    """Return the α and R that the settings claim."""
    name = settings.shape if settings.shape in BOXES else "uniform"
    alpha = BOXES[name].alpha if settings.alpha is None else settings.alpha
    return Claim(name, alpha, settings.heights if settings.shape == "own" else ())


def describe(claim: Claim) -> str:
    """Put a claim in words, for a figure's caption."""
    formula = about_R(claim.box)
    if claim.heights:
        formula = f"R runs straight through {', '.join(map(number, claim.heights))} at even steps of x"
    return f"α = {claim.alpha:.4g}, and {formula}. {doubts_about(claim)}".strip()


def doubts_about(claim: Claim) -> str:
    """Say why the theorems do not apply to a claim, or why no box could keep it, if either is so."""
    faults, shares = theory.broken_conditions(claim.R), theory.guarantees(claim.alpha, claim.R, None)
    sentences = [f"{listed(faults)}. The theorems for ATTN2 and ATTN3 do not apply."] if faults else []
    best = max(("attn1",) if faults else FRAMEWORKS, key=shares.__getitem__)
    if round(shares[best], 4) > round(theory.HARD_INSTANCE_LIMIT, 4):
        sentences.append(
            f"No black box can keep this promise. It gives {best.upper()} {shares[best]:.4f} of the LP, but "
            f"on the hard instance no policy earns more than {theory.HARD_INSTANCE_LIMIT:.4f} as n → ∞."
        )
    return " ".join(sentences)


def guarantees(claim: Claim, rounds: int | None, with_ceilings: bool) -> Exhibit:
    """Return the frameworks' curves under a claim, for so many rounds or in the limit."""
    draw = charts.ladder if with_ceilings else charts.framework_curves
    about = _about_ladder if with_ceilings else _about_frameworks
    chart = replace(draw(claim.alpha, claim.R, rounds), caption=f"{describe(claim)} {charts.WHAT_IS_PROVED}")
    doubts = doubts_about(claim)
    return Exhibit([chart], f"{charts.WHAT_IS_PROVED} {about(claim, rounds)}", [doubts] if doubts else [])


def _about_frameworks(claim: Claim, rounds: int | None) -> str:
    if rounds:
        limit = theory.guarantees(claim.alpha, claim.R, None)["attn3"]
        return (
            "γ is the share of the items that each policy keeps safe. As n → ∞, the paper's ratio for ATTN3 "
            f"tends to {limit:.4f}."
        )
    return "ATTN2 keeps a share e⁻ˣ of the items safe, and ATTN3 a share h(x), where h′ = −h·R(h)."


def _about_ladder(claim: Claim, rounds: int | None) -> str:
    if rounds:
        ceiling = "The true ceiling and the earlier ratios are limits, so a short run may promise more."
    else:
        ceiling = "No guarantee can pass the true ceiling."
    return f"“Two-sided” is ATTN1 when items have timeouts too, where the paper proves α·e⁻ᵅ. {ceiling}"


def hard_instance(points: Sequence[studies.Point]) -> Exhibit:
    """Return the best policy's ratio on the hard instance, at each size that was measured."""
    method = f"Values are exact up to n = {max(p.x for p in points if p.exact):g}, and simulated beyond"
    settings = f"The LP is n. {method}: {HARD_RUNS:,} ÷ n runs, seed 0, uniform black box, 95% intervals."
    sentences = (
        "There are n items, n buyer types and n rounds, and every offer succeeds with chance 1/n. The LP "
        f"promises n. Nothing beats offering all that is safe, yet at n = {points[-1].x:g} it earns "
        f"{charts.with_margin(points[-1])} of that: well under the paper's ceiling, 1 − (1 − 1/n)ⁿ. It "
        f"tends to 1 − ln(2 − 1/e) = {_CEILING:.4f}, the true ceiling on any guarantee against this LP. "
        f"{method}."
    )
    return Exhibit([replace(charts.hard_instance(points), caption=settings)], sentences)


def sample_size(chosen: Instance) -> tuple[Instance, Exhibit]:
    """Return calibration's error against its runs, and the instance that it was measured on."""
    usable = budget.exact_is_quick(chosen) and budget.exact_seconds(chosen) < 0.1
    instance = chosen if usable else sample(DEFAULT)
    errors = studies.calibration_errors(instance, POPULATIONS)
    if min(errors) < 1e-9:
        usable, instance = False, sample(DEFAULT)
        errors = studies.calibration_errors(instance, POPULATIONS)
    n, m = instance.rounds, len(instance.offline)
    chart = charts.sample_sizes(n, m, POPULATIONS, errors)
    chart.caption = f"{captions.of_instance(instance)} ATTN2, uniform black box, the median of seeds 0 to 4."
    stand_in = (
        "" if usable else " It stands in for your instance, whose error is zero or slow to find exactly."
    )
    sentences = (
        "ATTN2 sets its discards from simulated runs; ε is the largest relative error in any item's chance "
        f"of being safe. On {shortened(instance.name)} (n = {counted(n, 'round')}, m = "
        f"{counted(m, 'item')}), {POPULATIONS[2]} runs give ε = {number(errors[2], 2)}, the median of five "
        f"seeds. For that ε, the paper's proof asks for {number(theory.paper_sample_size(n, m, errors[2]))} "
        f"runs.{stand_in}"
    )
    return instance, Exhibit([chart], sentences)


def own_curves(instance: Instance, edge: int, proof: str, claim: Claim, seed: int) -> proof_picture.Own:
    """Follow an edge under one proof's policy, if a shared server can afford that."""
    seconds = edge_curves.seconds(workload.solved(instance), PROOFS[proof].policy, claim.box, edge)
    with workload.admitted(seconds, "Download the instance and use osmt.plot."):
        return proof_picture.curves_under_claim(instance, edge, proof, claim, seed)
