"""Results as CSV, one table for each chart."""

from collections.abc import Sequence

from osmt.blackbox.base import BlackBox
from osmt.formats import table_csv
from osmt.simulation import verdicts
from osmt.simulation.result import Breakdown, Result
from osmt.simulation.studies import Point


def rounds_csv(results: Sequence[Result], box: BlackBox) -> bytes:
    header = ["policy", "values", "round", "reward", "ratio", "ratio_stderr", "guarantee"]
    rows = []
    for result in results:
        n, earned, safe = len(result.safe), result.measurement.earned, result.measurement.safe
        curve, target = (
            verdicts.guarantee_curve(result, box, limit=False),
            result.about.safe_target,
        )
        columns = (
            range(1, n + 1),
            earned.mean.tolist(),
            *((values / result.lp_value).tolist() for values in earned),
            [None] * n if curve is None else curve[1:].tolist(),
            *(values.tolist() for values in safe),
            target(box, n)[:-1].tolist() if target else [None] * n,
        )
        rows += [(*_source(result), *row) for row in zip(*columns, strict=True)]
    return table_csv([*header, "safe", "safe_stderr", "safe_target"], rows)


def edges_csv(results: Sequence[Result]) -> bytes:
    rows = (
        (*_source(result), edge.offline, edge.online, *map(float, numbers))
        for result in results
        for edge, *numbers in zip(
            result.solution.instance.edges, result.solution.f, *result.measurement.probes, strict=True
        )
    )
    return table_csv(("policy", "values", "offline", "online", "f", "probes", "probes_stderr"), rows)


def breakdown_csv(results: Sequence[Result]) -> bytes:
    rows = ((*_source(result), *result.breakdown) for result in results if result.breakdown)
    return table_csv(("policy", "values", *Breakdown._fields), rows)


def runs_csv(results: Sequence[Result]) -> bytes:
    rows = zip(range(results[0].runs), *(result.rewards.tolist() for result in results), strict=True)
    return table_csv(("run", *(result.policy for result in results)), rows)


def sweep_csv(name: str, points: dict[str, list[Point]]) -> bytes:
    rows = (
        (policy, "exact" if point.exact else "simulated", *point[:-1])
        for policy, own in points.items()
        for point in own
    )
    return table_csv(("policy", "values", name, *Point._fields[1:-1]), rows)


def _source(result: Result) -> tuple[str, str]:
    return result.policy, "exact" if result.exact else f"mean of {result.runs} runs"
