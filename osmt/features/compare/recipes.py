"""The script that remakes a comparison. Its lines follow a definition of `instance`."""

import json
from collections.abc import Sequence

from osmt.evaluation.export import box_names
from osmt.evaluation.result import Result

_RESULT_NUMBERS = {
    "reward": "result.ratio, result.stderr / result.lp_value, result.guarantee",
    "safe": "result.safe",
    "edges": "result.probes[f > 0] / f[f > 0]",
    "value": "[part / result.lp_value for part in result.breakdown]",
    "losses": "result.ratio",
    "spread": "result.rewards.min(), result.mean, result.rewards.max()",
}
WITH_TABLE = ("reward", "safe", "edges")  # these views follow the choices of theory and of yardstick


def comparison(results: Sequence[Result], view: str, limit: bool, population: int | None) -> list[str]:
    in_the_limit = ", limit=True" if limit and view in WITH_TABLE else ""
    share = ", result.share" * (results[0].against != "lp")
    return [
        "results = [",
        *(f"    {_simulation(result, population)}," for result in results),
        "]",
        *(["f = osmt.solve(instance).f"] if view == "edges" else []),
        "for result in results:",
        f"    print(result.policy, {_RESULT_NUMBERS[view]}{share})",
        *([f"print(osmt.yardsticks(instance, seed={results[0].seed}))"] if view == "losses" else []),
        f'osmt.plot(results, view="{view}"{in_the_limit}).show()',
    ]


def _simulation(result: Result, population: int | None) -> str:
    method = "exact=True" if result.exact else f"runs={result.runs:_}"
    box = f", black_box={_literal(box_names([result])[0])}" if result.about.uses_box else ""
    calibration = f", population={population:_}" if population else ""
    against = f', against="{result.against}"' * (result.against != "lp")
    options = f"{method}, seed={result.seed}{box}{calibration}{against}"
    return f"osmt.simulate(instance, {_literal(result.policy)}, {options})"


def _literal(name: str) -> str:
    """A user's policy or box may be named by a path, with backslashes."""
    return json.dumps(name, ensure_ascii=False)
