"""The script that remakes a comparison. Its lines follow a definition of `instance`."""

from collections.abc import Sequence

from osmt.evaluation.export import box_names
from osmt.evaluation.result import Result
from osmt.features.compare.views import View
from osmt.shell.as_python import literal, run_options


def comparison(results: Sequence[Result], view: View, limit: bool) -> list[str]:
    """Write the lines that print a view's numbers and draw its chart."""
    printed = view.printed.format(theory="limit" if limit else "guarantee")
    plot_options = f'view="{view.name}"'
    if limit and view.has_theory:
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
    box = box_names([result])[0] if result.about.uses_box else None
    options = run_options(result.runs, result.seed, box, result.population)
    if result.against != "lp":
        options.append(f'against="{result.against}"')
    return f"osmt.simulate(instance, {literal(result.policy)}, {', '.join(options)})"
