"""The script that remakes a comparison. Its lines follow a definition of `instance`."""

import json
from collections.abc import Sequence

from osmt.evaluation.export import box_names
from osmt.evaluation.result import Result
from osmt.features.compare.views import View


def comparison(results: Sequence[Result], view: View, limit: bool) -> list[str]:
    """Write the lines that print a view's numbers and draw its chart."""
    printed, plot_options = view.printed, f'view="{view.name}"'
    if limit and view.has_theory:
        printed = printed.replace("result.guarantee", "result.limit")
        plot_options += ", limit=True"
    if results[0].against != "lp":
        printed += ", result.share"
    lines = [
        "results = [",
        *(f"    {_simulation(result)}," for result in results),
        "]",
        "for result in results:",
        f"    print(result.policy, {printed})",
    ]
    if view.yardsticks:
        lines.append(f"print(osmt.yardsticks(instance, seed={results[0].seed}))")
    return [*lines, f"osmt.plot(results, {plot_options}).show()"]


def _simulation(result: Result) -> str:
    """Write the call of `osmt.simulate` that gives this result."""
    options = [f"runs={result.runs:_}" if result.runs else "exact=True", f"seed={result.seed}"]
    if result.about.uses_box:
        options.append(f"black_box={_literal(box_names([result])[0])}")
    if result.population:
        options.append(f"population={result.population:_}")
    if result.against != "lp":
        options.append(f'against="{result.against}"')
    return f"osmt.simulate(instance, {_literal(result.policy)}, {', '.join(options)})"


def _literal(name: str) -> str:
    """Write a name as a Python string. A user's policy or box may be named by a path, with backslashes."""
    return json.dumps(name, ensure_ascii=False)
