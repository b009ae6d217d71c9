"""What the black-box page's charts show for one star."""

from osmt.blackbox.asking import has_exact_reach
from osmt.blackbox.base import Star, has_own_competition
from osmt.blackbox.boxes import BOXES
from osmt.blackbox.properties import Findings
from osmt.blackbox.worst_star import Worst
from osmt.evaluation import one_star
from osmt.evaluation.verdicts import Z_95
from osmt.features.theory import star_charts as figures
from osmt.features.theory.star_charts import EDGE_NAMES
from osmt.figures import captions
from osmt.figures.exhibit import Exhibit
from osmt.model import theory
from osmt.shell import workload
from osmt.shell.settings import Settings, about_R, box_title
from osmt.support.errors import InstanceError
from osmt.support.wording import listed

FAILS = "✗ fails"
_STAR_SECONDS, _SEARCH_SECONDS = 1, 10  # the second is for a box whose reach must be sampled
_OWN_MEASURE = " This box divides competition, Σg·p over the other edges, by the edge's 1 − g·p."
_PROPERTIES = {
    "A": ("at least α·g", "ATTN1"),
    "B": ("at least g·R(λ), where λ is its competition", "ATTN3"),
    "C": ("as in B, and at most g", "ATTN2"),
}
_HEADER = ("Property", "An edge is probed with chance", "Needed by", "Result")


def chances(star: Star, seed: int) -> Exhibit:
    """Return each edge's chance of being probed under each box."""
    reaches, remarks = dict[str, one_star.Reach | None](), []
    for name in BOXES:
        reaches[box_title(name)] = None
        try:
            with workload.admitted(_STAR_SECONDS, ""):
                reaches[box_title(name)] = one_star.reach_chances(name, star, seed)
        except InstanceError as error:
            remarks.append(str(error))
    shown = {title: reach for title, reach in reaches.items() if reach}
    buyers = listed([*dict.fromkeys(f"{reach.buyers:,}" for reach in shown.values())], joiner=" or ")
    chart = figures.reach_ranges(star.g, reaches)
    method = f"Bars run from a box's bound to g. Measured on {buyers} buyers, seed {seed}."
    chart.caption = f"{captions.of_star(star)} {method}"
    worst = [
        f"{((reach.measured.mean if reach.exact is None else reach.exact) / star.g).min():.3f} ({title})"
        for title, reach in shown.items()
    ]
    sentences = (
        "Each bar runs from a box's bound up to g, since an earlier offer may end the round. The least "
        f"share of g that any edge gets is {listed(worst, len(worst))}. Measured on {buyers} simulated "
        "buyers. The weighted box's bound holds only in its own measure of competition."
    )
    return Exhibit([chart], sentences, [" ".join(remarks)] if remarks else [])


def claimed(settings: Settings) -> tuple[str, float]:
    """Return what is claimed of the chosen box: the name of the box whose R it has, and its α."""
    alpha = settings["claimed-alpha"]
    return settings["claimed-shape"] or settings.box, BOXES[settings.box].alpha if alpha is None else alpha


def properties(star: Star, settings: Settings) -> Exhibit:
    """Return whether a box keeps a claim, with the edges that a search tried and its worst star."""
    name, box = settings.box, BOXES[settings.box]
    shape, alpha = claimed(settings)
    with workload.admitted(_STAR_SECONDS if has_exact_reach(box) else _SEARCH_SECONDS, ""):
        trial = one_star.trial(name, shape, star)
    violations, rescales = trial.findings.violations(alpha), has_own_competition(box)

    def result(name: str) -> str:
        if violations[name]:
            return FAILS
        if rescales and name != "A":
            return "✓ held, but only in this box's own measure of competition"
        return "✓ held"

    rows = ([name, *_PROPERTIES[name], result(name)] for name in violations)
    # The star that breaks the first property to fail, or else the one with the least share.
    failed, worst = next(
        ((letter, worst) for letter, worst in zip("ABC", trial.findings, strict=True) if violations[letter]),
        ("", trial.findings.least),
    )
    claim = f"{box_title(name)}, claiming α = {alpha:.4g} and {about_R(shape)}."
    promised = float(worst.scale[worst.edge] / worst.measured.star.g[worst.edge]) if failed > "A" else alpha
    tried = figures.claim_against_edges(trial, alpha, BOXES[shape].R, rescales)
    tried.caption = f"{claim} The edges that a search for its worst star tried."
    offender = figures.worst_star(worst.measured, worst.edge, promised, bool(failed))
    offender.caption = f"{claim} {captions.of_star(worst.measured.star)}"
    sentences = _about_search(trial.findings, failed, worst, promised, name == "weighted")
    return Exhibit([tried, offender], sentences, table=[_HEADER, *rows])


def _about_search(found: Findings, failed: str, worst: Worst, promised: float, is_weighted: bool) -> str:
    """Say what the search found. `failed` is the letter of the first property to fail, if any."""
    star, edge = worst.measured.star, worst.edge
    share, error = (x[edge] / star.g[edge] for x in (worst.measured.reach, Z_95 * worst.measured.stderr))
    gets = f"{share:.4f} ± {error:.4f}" if error else f"{share:.4f}"
    there = (
        f"with patience {star.patience}, edge {EDGE_NAMES[edge]} gets {gets} of its g, against a claim of "
        f"{promised:.4f}"
    )
    verdict = (
        f"Property {failed} fails on the star at the right: {there}."
        if failed
        else f"Its worst star is at the right: {there}. That is evidence, not a proof."
    )
    attn1 = theory.attn1_curve(found.least.share, None)[-1]
    return (
        f"Each dot is an edge that a search tried. {verdict} With α = {found.least.share:.3f}, the least "
        f"found, ATTN1 would guarantee {attn1:.3f}.{_OWN_MEASURE if is_weighted else ''}"
    )
