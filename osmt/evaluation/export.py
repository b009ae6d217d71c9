"""Results as CSV, one table for each chart. Every row ends with the settings that made it."""

from collections.abc import Callable, Iterable, Sequence

import numpy as np

from osmt.blackbox.base import label_of
from osmt.evaluation import verdicts
from osmt.evaluation.chances import drawn_rounds, safe_behind
from osmt.evaluation.result import Breakdown, Result
from osmt.formats import table_csv
from osmt.model import theory

SETTINGS = ("instance", "black_box", "seed", "runs", "lp_value", "population")
_SUMMARY = (
    *("final_ratio", "final_stderr", "final_guarantee", "proved"),
    *("against", "yardstick_low", "yardstick_high", "share_low", "share_high"),
)


def rounds_csv(results: Sequence[Result], limit: bool = False, with_items: bool = False) -> bytes:
    """Tabulate each policy's reward and safe share, round by round, beside their theory.

    `with_items` adds a column for each item's chance of being safe, in the rounds that a chart draws.
    """
    instance = results[0].solution.instance
    items = [f"safe: {item.id}" for item in instance.offline] if with_items else []

    def rows(result: Result) -> Iterable[tuple]:
        n, earned, safe = len(result.safe), result.measurement.earned, result.measurement.safe
        rounds, target = None if limit else n, result.about.safe_target

        def by_round(curve: np.ndarray | None) -> list:
            """Return a curve's values after 0 to n rounds."""
            if curve is None:
                return [None] * (n + 1)
            return np.interp(theory.times(n), theory.times(rounds), curve).tolist()

        promised = by_round(verdicts.guarantee_curve(result, limit))[1:]
        whole_shelf = zip(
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
        by_item = (
            dict(zip(drawn_rounds(instance).tolist(), safe_behind(result).tolist(), strict=True))
            if items
            else {}
        )
        return ((*row, *by_item.get(row[0], [None] * len(items))) for row in whole_shelf)

    reward = ("round", "reward", "ratio", "ratio_stderr", "guarantee")
    safe = ("safe", "safe_stderr", "safe_target", "safe_bound")
    return _with_summary(results, limit, (*reward, *safe, "theory", *items), rows)


def breakdown_csv(results: Sequence[Result]) -> bytes:
    """Tabulate where the LP's value went under each policy."""
    return by_policy(results, Breakdown._fields, lambda result: filter(None, [result.breakdown]))


def runs_csv(results: Sequence[Result]) -> bytes:
    """Tabulate each run's reward under each policy. The results must share their settings."""
    rewards = zip(*(result.rewards.tolist() for result in results), strict=True)
    settings = _settings(results[0], results)
    names, means = [result.policy for result in results], [result.mean for result in results]
    rows = ((run, *earned, *means, *settings) for run, earned in enumerate(rewards))
    return table_csv(("run", *names, *(f"{name}_mean" for name in names), *SETTINGS), rows)


def box_names(results: Sequence[Result]) -> list[str]:
    """Name the black boxes that these results used."""
    boxes = [result.box for result in results if result.about.uses_box]
    return list(dict.fromkeys(getattr(box, "name", label_of(box)) for box in boxes))


def safety_bound(result: Result, rounds: int | None) -> np.ndarray | None:
    """Return the least chance of being safe that the paper proves for ATTN1 with item timeouts, or None."""
    if result.policy == "attn1" and result.solution.instance.two_sided and result.guarantee is not None:
        return theory.two_sided_safe(result.box.alpha, rounds)
    return None


def _with_summary(
    results: Sequence[Result],
    limit: bool,
    header: Sequence[str],
    rows_of: Callable[[Result], Iterable[tuple]],
) -> bytes:
    """Write a table by policy, and repeat in each row what the page says of that policy's whole run."""

    def rows(result: Result) -> Iterable[tuple]:
        promised = verdicts.guarantee(result, limit)
        proved = None if promised is None else result.about.proved
        whole_run = (result.ratio, verdicts.ratio_error(result), promised, proved)
        yardstick = (result.against, *result.yardstick[:2], *result.share)
        return ((*row, *whole_run, *yardstick) for row in rows_of(result))

    return by_policy(results, (*header, *_SUMMARY), rows)


def by_policy(
    results: Sequence[Result], header: Sequence[str], rows_of: Callable[[Result], Iterable[tuple]]
) -> bytes:
    """Write one table from the rows of each result, between its policy's name and its settings."""

    def rows() -> Iterable[tuple]:
        for result in results:
            settings = _settings(result, results)
            yield from ((result.policy, result.method_in_words, *row, *settings) for row in rows_of(result))

    return table_csv(("policy", "values", *header, *SETTINGS), rows())


def _settings(result: Result, among: Sequence[Result]) -> tuple[str, str, int, int, float, int | None]:
    box, *_ = box_names([result] if result.about.uses_box else among) or ["none"]
    return result.solution.instance.name, box, result.seed, result.runs, result.lp_value, result.population
