"""The views of a comparison. Each is listed once, with all that the page, `osmt.plot` and a lecture need."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from osmt.evaluation import export
from osmt.evaluation.result import Result
from osmt.features.compare import charts, commentary, losses
from osmt.figures.theme import Chart

Results = Sequence[Result]


class View(NamedTuple):
    """One way to look at several policies' results on one instance.

    `chart`, `sentences` and `csv` each take the results, and whether to show the theory in the limit.
    """

    name: str  # in an address, and in `osmt.plot`
    title: str
    chart: Callable[[Results, bool], Chart]
    sentences: Callable[[Results, bool], str]
    csv: Callable[[Results, bool], bytes]
    printed: str  # what its script prints of each `result`, where {theory} is `guarantee` or `limit`
    # Why it cannot show a result, to follow "it" in a sentence.
    obstacle: Callable[[Result], str | None] = lambda result: None
    has_theory: bool = False  # whether it follows the choices of theory and of yardstick
    shows_single_runs: bool = False  # then it is simulated even where exact values are quick
    yardsticks: tuple[str, ...] = ()  # those that it draws


def _needs_breakdown(result: Result) -> str | None:
    return None if result.breakdown else "uses no black box, so its losses cannot be traced to the LP's plan"


def _needs_runs(result: Result) -> str | None:
    return None if result.runs else "has exact values, and so no runs"


_VIEWS = (
    View(
        "reward",
        "Reward",
        charts.reward_over_time,
        commentary.rewards,
        export.rounds_csv,
        printed="result.ratio, result.stderr / result.lp_value, result.{theory}",
        has_theory=True,
    ),
    View(
        "safe",
        "Safe items",
        charts.safe_over_time,
        commentary.safe_shares,
        partial(export.rounds_csv, with_items=True),
        printed="result.safe",
        has_theory=True,
    ),
    View(
        "value",
        "Where value went",
        lambda results, limit: charts.value_breakdown(results),
        lambda results, limit: commentary.breakdown(results),
        lambda results, limit: export.breakdown_csv(results),
        printed="[part / result.lp_value for part in result.breakdown]",
        obstacle=_needs_breakdown,
    ),
    View(
        "losses",
        "Three losses",
        lambda results, limit: losses.chart(results),
        lambda results, limit: losses.sentences(results),
        lambda results, limit: losses.as_csv(results),
        printed="result.ratio",
        yardsticks=("offline", "optimal"),
    ),
    View(
        "spread",
        "Spread",
        lambda results, limit: charts.reward_spread(results),
        lambda results, limit: commentary.spread(results),
        lambda results, limit: export.runs_csv(results),
        printed="result.rewards.min(), result.mean, result.rewards.max()",
        obstacle=_needs_runs,
        shows_single_runs=True,
    ),
)
VIEWS = {view.name: view for view in _VIEWS}
