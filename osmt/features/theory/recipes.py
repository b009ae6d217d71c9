"""The scripts that remake the theory's numbers."""

from collections.abc import Sequence

from osmt.evaluation.studies import Point
from osmt.shell.as_python import script


def guarantees(alpha: float, R: str, rounds: int | None) -> str:
    """`R` is an expression in x."""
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
        *([f"print(osmt.bounds({rounds}, black_box=Claim()))"] if rounds else []),
        "print(osmt.bounds(black_box=Claim()))  # as n grows",
        imports="import numpy as np\n\n" * ("np." in R) + "import osmt\n",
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
