"""The scripts that remake the theory's numbers."""

from collections.abc import Sequence

from osmt.evaluation.studies import Point
from osmt.features.theory.proof_picture import Own
from osmt.features.theory.proofs import PROOFS
from osmt.shell.as_python import script

_SHOWN = ('figure.write_html("proof.html")',)


def guarantees(alpha: float, R: str, rounds: int | None) -> str:
    finite = [f"print(osmt.bounds({rounds}, black_box=Claim()))"] if rounds else []
    return _with_claim(alpha, R, *finite, "print(osmt.bounds(black_box=Claim()))  # as n grows")


def proof(alpha: float, R: str, name: str) -> str:
    return _with_claim(alpha, R, f'figure = osmt.plot(Claim(), "{name}")', *_SHOWN)


def own_curves(own: Own, name: str, seed: int) -> list[str]:
    edge, policy = own.instance.edges[own.edge][:2], PROOFS[name].policy
    view = "two-sided" if name == "two-sided" else "proof"
    return [
        f'result = osmt.simulate(instance, "{policy}", runs=100, seed={seed}, black_box="{own.box}")',
        f'figure = osmt.plot(result, "{view}", edge={edge!r})',
        *_SHOWN,
    ]


def _with_claim(alpha: float, R: str, *lines: str) -> str:
    """`R` is an expression in x."""
    loader = "from osmt.blackbox.loading import find_box  # not in the public API\n" * R.startswith(
        "find_box"
    )
    return script(
        "class Claim(osmt.BlackBox):",
        f"    alpha = {alpha!r}",
        "",
        "    def R(self, x):",
        f"        return {R}",
        "",
        "    def order(self, star, rng):",
        "        return []  # the guarantees need only alpha and R",
        "",
        "",
        *lines,
        imports="import numpy as np\n\n" * R.startswith(("np.", "-np.")) + f"import osmt\n{loader}",
    )


def hard_instance(points: Sequence[Point], all_runs: int) -> str:
    return script(
        f"for n in {tuple(int(point.x) for point in points)}:",
        '    instance = osmt.generate("complete", items=n)',
        f"    exact = n <= {max(point.x for point in points if point.exact):g}",
        f'    print(n, osmt.simulate(instance, "plain", runs={all_runs:_} // n, exact=exact).ratio)',
    )


def sample_size(populations: Sequence[int]) -> list[str]:
    return [
        f"sizes = {tuple(populations)}",
        "from osmt.evaluation.studies import calibration_errors  # not in the public API",
        "print(dict(zip(sizes, calibration_errors(instance, sizes))))",
    ]
