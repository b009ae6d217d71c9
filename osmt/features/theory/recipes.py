"""The scripts that remake the theory's numbers."""

from collections.abc import Sequence

from osmt.evaluation.studies import Point
from osmt.features.theory.claims import Claim
from osmt.features.theory.proof_picture import Own
from osmt.features.theory.proofs import PROOFS
from osmt.shell.as_python import script

_R_IN_PYTHON = {"uniform": "1 - x / 2", "weighted": "-np.expm1(-x) / x if x else 1.0"}
_SHOWN = ('figure.write_html("proof.html")',)


def guarantees(claim: Claim, rounds: int | None) -> str:
    """Write the script that prints a claim's guarantees."""
    finite = [f"print(osmt.bounds({rounds}, black_box=Claim()))"] if rounds else []
    return _with_claim(claim, *finite, "print(osmt.bounds(black_box=Claim()))  # as n grows")


def proof(claim: Claim, name: str) -> str:
    """Write the script that draws one proof for a claim."""
    return _with_claim(claim, f'figure = osmt.plot(Claim(), "{name}")', *_SHOWN)


def own_curves(own: Own, name: str, claim: Claim, seed: int) -> list[str]:
    """Write the lines that lay an edge over a proof. They follow those that load the instance."""
    edge, policy = own.instance.edges[own.edge][:2], PROOFS[name].policy
    view = "proof" if name == policy else name
    if claim.is_stock:
        choosing = [f"box = {claim.box!r}"]
    else:
        choosing = [
            "from osmt.features.theory.claims import Claim  # not in the public API",
            f"box = {claim!r}.as_box()",
        ]
    return [
        *choosing,
        f'result = osmt.simulate(instance, "{policy}", runs=100, seed={seed}, black_box=box)',
        f'figure = osmt.plot(result, "{view}", edge={edge!r})',
        *_SHOWN,
    ]


def _with_claim(claim: Claim, *lines: str) -> str:
    """Write a script that defines the class Claim, with this α and R, and goes on with `lines`."""
    imports = "import osmt\n"
    if claim.heights:
        R = f"np.interp(x, np.linspace(0, 1, {len(claim.heights)}), {list(claim.heights)})"
    elif claim.box in _R_IN_PYTHON:
        R = _R_IN_PYTHON[claim.box]
    else:
        R = f"find_box({claim.box!r}).R(x)"
        imports += "from osmt.blackbox.loading import find_box  # not in the public API\n"
    if R.startswith(("np.", "-np.")):
        imports = f"import numpy as np\n\n{imports}"
    return script(
        "class Claim(osmt.BlackBox):",
        f"    alpha = {claim.alpha!r}",
        "",
        "    def R(self, x):",
        f"        return {R}",
        "",
        "    def order(self, star, rng):",
        "        return []  # the guarantees need only alpha and R",
        "",
        "",
        *lines,
        imports=imports,
    )


def hard_instance(points: Sequence[Point], all_runs: int) -> str:
    """Write the script that measures the hard instance at each size."""
    return script(
        f"for n in {tuple(int(point.x) for point in points)}:",
        '    instance = osmt.generate("complete", items=n)',
        f"    exact = n <= {max(point.x for point in points if point.exact):g}",
        f'    print(n, osmt.simulate(instance, "plain", runs={all_runs:_} // n, exact=exact).ratio)',
    )


def sample_size(populations: Sequence[int]) -> list[str]:
    """Write the lines that measure the error of calibration."""
    return [
        f"sizes = {tuple(populations)}",
        "from osmt.evaluation.studies import calibration_errors  # not in the public API",
        "print(dict(zip(sizes, calibration_errors(instance, sizes))))",
    ]
