"""Results as CSV, one table for each chart. Every row ends with the settings that made it."""

from collections.abc import Callable, Iterable, Sequence

import numpy as np

from osmt.blackbox.base import label_of
from osmt.evaluation import verdicts
from osmt.evaluation.result import Breakdown, Result
from osmt.formats import table_csv
from osmt.model import theory

SETTINGS = ("instance", "black_box", "seed", "runs", "lp_value")


def rounds_csv(results: Sequence[Result], limit: bool = False) -> bytes:
    def rows(result: Result) -> Iterable[tuple]:
        n, earned, safe = len(result.safe), result.measurement.earned, result.measurement.safe
        rounds, target = None if limit else n, result.about.safe_target

        def by_round(curve: np.ndarray | None) -> list:
            """After 0 to n rounds."""
            if curve is None:
                return [None] * (n + 1)
            return np.interp(theory.times(n), theory.times(rounds), curve).tolist()

        promised = by_round(verdicts.guarantee_curve(result, limit))[1:]
        return zip(
            range(1, n + 1),
            earned.mean.tolist(),
            *((values / result.lp_value).tolist() for values in earned),
            promised if result.holds_throughout else [*[None] * (n - 1), promised[-1]],
            *(values.tolist() for values in safe),
            by_round(target(result.box, rounds) if target else None)[:-1],
            by_round(safety_bound(result, rounds))[:-1],
            ["in the limit" if limit else f"for n = {n}"] * n,
            strict=True,
        )

    reward = ("round", "reward", "ratio", "ratio_stderr", "guarantee")
    return by_policy(results, (*reward, "safe", "safe_stderr", "safe_target", "safe_bound", "theory"), rows)


def edges_csv(results: Sequence[Result]) -> bytes:
    def rows(result: Result) -> Iterable[tuple]:
        columns = (result.solution.instance.edges, result.solution.f, *result.measurement.probes)
        for edge, *numbers in zip(*columns, strict=True):
            yield edge.offline, edge.online, *map(float, numbers)

    return by_policy(results, ("offline", "online", "f", "probes", "probes_stderr"), rows)


def breakdown_csv(results: Sequence[Result]) -> bytes:
    return by_policy(results, Breakdown._fields, lambda result: filter(None, [result.breakdown]))


def runs_csv(results: Sequence[Result]) -> bytes:
    """These results share their settings, since run k of each must meet the same buyers."""
    rewards = zip(*(result.rewards.tolist() for result in results), strict=True)
    settings = _settings(results[0], results)
    rows = ((run, *earned, *settings) for run, earned in enumerate(rewards))
    return table_csv(("run", *(result.policy for result in results), *SETTINGS), rows)


def box_names(results: Sequence[Result]) -> list[str]:
    """Of the boxes in use. A policy that uses none holds the default one, whichever was chosen."""
    boxes = [result.box for result in results if result.about.uses_box]
    return list(dict.fromkeys(getattr(box, "name", label_of(box)) for box in boxes))


def safety_bound(result: Result, rounds: int | None) -> np.ndarray | None:
    """The least chance of being safe that the paper proves, which it does for ATTN1 with item timeouts."""
    if result.policy == "attn1" and result.solution.instance.two_sided and result.guarantee is not None:
        return theory.two_sided_safe(result.box.alpha, rounds)
    return None


def by_policy(
    results: Sequence[Result], header: Sequence[str], rows_of: Callable[[Result], Iterable[tuple]]
) -> bytes:
    def rows() -> Iterable[tuple]:
        for result in results:
            values = "exact" if result.exact else f"mean of {result.runs} runs"
            settings = _settings(result, results)
            yield from ((result.policy, values, *row, *settings) for row in rows_of(result))

    return table_csv(("policy", "values", *header, *SETTINGS), rows())


def _settings(result: Result, among: Sequence[Result]) -> tuple[str, str, int, int, float]:
    box, *_ = box_names([result] if result.about.uses_box else among) or ["none"]
    return result.solution.instance.name, box, result.seed, result.runs, result.lp_value
