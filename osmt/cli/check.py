"""`osmt check`."""

import json
from argparse import Namespace
from typing import Any

from osmt.blackbox.base import Star, has_own_competition
from osmt.blackbox.loading import find_box
from osmt.blackbox.properties import Violation, examine
from osmt.blackbox.worst_star import Worst
from osmt.cli.terminal import GAP_IN_THE_PROOF, notify, table
from osmt.evaluation.verdicts import Z_95
from osmt.model import theory
from osmt.support.wording import counted, listed


def check(options: Namespace) -> str:
    """Search for a black box's worst star, and say which of its properties hold."""
    box = find_box(options.black_box)
    found, _ = examine(box, box.R, options.stars, options.seed)
    violations, follow, least = found.violations(box.alpha), found.guarantees(box.R), found.least
    measure = ", in this box's own measure of competition" if has_own_competition(box) else ""
    if faults := theory.broken_conditions(box.R):
        notify([f"{listed(faults)}. The theorems for ATTN2 and ATTN3 do not apply."])
    if options.json:
        if measure:
            notify([f"Properties B and C are tested{measure[1:]}, and not in the paper's λ."])
        verdicts = {name: v and v._asdict() | {"star": _plain(v.star)} for name, v in violations.items()}
        worst = {"star": _plain(least.measured.star), "edge": least.edge, "guarantees": follow}
        return json.dumps(verdicts | {"alpha": least.share, "alpha_stderr": least.stderr} | worst)
    held = f"held on {counted(options.stars, 'star')} drawn at random, and in a search for the worst"
    passes = {"A": f"{held}.", "B": f"{held}{measure}.", "C": f"{held}{measure}."}
    lines = [f"Property {name} {_failure(v) if v else passes[name]}" for name, v in violations.items()]
    claimed = theory.guarantees(box.alpha, box.R, None)
    rows = [[name, f"{claimed[name]:.4f}", "-" if x is None else f"{x:.4f}"] for name, x in follow.items()]
    caveat = "What was found holds only if no star is worse."
    if violations["B"]:
        caveat += f" For ATTN2 and ATTN3, R is scaled by {found.least_of_R.share:.3f}."
    return "\n\n".join(
        [
            "\n".join(lines),
            _worst_star(least, box.alpha),
            table(["ratio in the limit", "as claimed", "as found"], rows),
            caveat,
            GAP_IN_THE_PROOF,
        ]
    )


def _failure(violation: Violation) -> str:
    star, edge, reach, bound = violation
    return (
        f"fails: edge {edge} is reached with chance {reach:.4f} against a bound of {bound:.4f}, "
        f"on the star {json.dumps(_plain(star))}"
    )


def _worst_star(least: Worst, claimed: float) -> str:
    star, reach = least.measured.star, least.measured.reach
    rows = [
        [str(e), f"{g:g}", f"{p:g}", f"{reach[e] / g:.4f}", "least" if e == least.edge else ""]
        for e, (g, p) in enumerate(zip(star.g, star.p, strict=True))
    ]
    error = f" ± {Z_95 * least.stderr:.4f}" if least.stderr else ""
    return (
        f"The least α found is {least.share:.4f}{error}, and the box claims {claimed:.4g}. "
        f"Its star has patience {star.patience}:\n\n{table(['edge', 'g', 'p', 'reach / g', ''], rows, (4,))}"
    )


def _plain(star: Star) -> dict[str, Any]:
    return {"g": star.g.tolist(), "p": star.p.tolist(), "patience": star.patience}
