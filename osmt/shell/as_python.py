"""Short scripts that remake a view's numbers. Users' names enter them only as string literals."""

import json
from collections.abc import Sequence

from osmt.evaluation.export import box_names
from osmt.evaluation.result import Result
from osmt.evaluation.studies import Point
from osmt.formats.samples import name_of_sample
from osmt.model.instance import Instance

_MOST_ROWS = 24  # of an instance that is written out in the script

_RESULT_NUMBERS = {
    "reward": "result.ratio, result.stderr / result.lp_value, result.guarantee",
    "safe": "result.safe",
    "edges": "result.probes[f > 0] / f[f > 0]",
    "value": "[part / result.lp_value for part in result.breakdown]",
    "spread": "result.rewards.min(), result.mean, result.rewards.max()",
}
_EDGE_LINES = (
    "for edge, f, g in zip(instance.edges, solution.f, solution.g):",
    "    print(edge.offline, edge.online, f, g, edge.w * edge.p * f)",
    "osmt.plot(solution).show()",
)
_CONSTRAINT_LINES = (
    "for row in solution.constraints():",
    "    print(row.family, row.vertex, row.used, row.capacity, row.dual)",
)


def needs_file(instance: Instance) -> bool:
    rows = len(instance.offline) + len(instance.online) * (1 + len(instance.periods)) + len(instance.edges)
    return rows > _MOST_ROWS and name_of_sample(instance) is None


def on_instance(instance: Instance, file: str, *lines: str) -> str:
    """A script that defines `instance`, reading `file` if it must, and goes on with these lines."""
    if name := name_of_sample(instance):
        return _script(f'instance = osmt.sample("{name}")', *lines)
    if needs_file(instance):
        return _script(f"instance = osmt.load({file!r})", *lines)
    return _script(
        "instance = osmt.Instance(",
        f"    offline={list(map(tuple, instance.offline))},  # name, timeout",
        f"    online={list(map(tuple, instance.online))},  # name, rate, timeout",
        f"    edges={list(map(tuple, instance.edges))},  # item, buyer type, p, w",
        f"    rounds={instance.rounds},",
        f"    name={instance.name!r},",
        *([f"    copies={instance.copies},"] if instance.copies else []),
        *([f"    periods={list(map(tuple, instance.periods))},"] if instance.periods else []),
        ")",
        *lines,
    )


def comparison(results: Sequence[Result], view: str, limit: bool) -> list[str]:
    in_the_limit = ", limit=True" if limit and view in ("reward", "safe", "edges") else ""
    return [
        "results = [",
        *(f"    {_simulation(result)}," for result in results),
        "]",
        *(["f = osmt.solve(instance).f"] if view == "edges" else []),
        "for result in results:",
        f"    print(result.policy, {_RESULT_NUMBERS[view]})",
        f'osmt.plot(results, view="{view}"{in_the_limit}).show()',
    ]


def program(view: str) -> list[str]:
    rest = _CONSTRAINT_LINES if view == "constraints" else _EDGE_LINES
    return ["solution = osmt.solve(instance)", "print(solution.value)", *rest]


def guarantees(alpha: float, R: str, rounds: Sequence[int] = ()) -> str:
    """`R` is an expression in x."""
    return _script(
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
        *(
            [f"for n in {tuple(rounds)}:", "    print(n, osmt.bounds(n, black_box=Claim()))"]
            if rounds
            else []
        ),
        "print(osmt.bounds(black_box=Claim()))  # as n grows",
        imports="import numpy as np\n\n" * ("np." in R) + "import osmt\n",
    )


def ladder() -> str:
    return _script("print(osmt.bounds())", 'print(osmt.bounds(black_box="weighted"))')


def hard_instance(points: Sequence[Point], all_runs: int) -> str:
    return _script(
        f"for n in {tuple(int(point.x) for point in points)}:",
        '    instance = osmt.generate("complete", items=n)',
        f"    exact = n <= {max(point.x for point in points if point.exact):g}",
        f'    print(n, osmt.simulate(instance, "plain", runs={all_runs:_} // n, exact=exact).ratio)',
    )


def sample_size(populations: Sequence[int]) -> list[str]:
    return [
        f"sizes = {tuple(populations)}",
        "from osmt.simulation.studies import calibration_errors  # not in the public API",
        "print(dict(zip(sizes, calibration_errors(instance, sizes))))",
    ]


def _simulation(result: Result) -> str:
    method = "exact=True" if result.exact else f"runs={result.runs:_}"
    box = f', black_box="{box_names([result])[0]}"' if result.about.uses_box else ""
    return f"osmt.simulate(instance, {_literal(result.policy)}, {method}, seed={result.seed}{box})"


def _literal(name: str) -> str:
    """A user's policy may be named by a path, with backslashes."""
    return json.dumps(name, ensure_ascii=False)


def _script(*lines: str, imports: str = "import osmt") -> str:
    return "\n".join((imports, "", *lines, ""))
