"""The views of the compare page."""

from collections.abc import Callable, Sequence
from functools import partial
from textwrap import shorten

import streamlit as st

from osmt.evaluation import export, verdicts
from osmt.evaluation.result import Result
from osmt.evaluation.yardsticks import YARDSTICKS
from osmt.features.compare import charts, commentary, losses, recipes
from osmt.features.compare.page.job import Comparison
from osmt.figures import captions
from osmt.figures.theme import Chart
from osmt.shell import address, controls, elements, scripts
from osmt.shell.elements import tag
from osmt.support.wording import counted, listed, number, span

_ROOMY_ROWS = 6
_OPEN_NOTES = 2  # more are folded away
_PROMISES = {
    False: "Guarantee: what the theorem promises for this number of rounds (n).",
    True: "Limit: what the theorem promises as the number of rounds (n) grows.",
}
_WORST_EDGE = (
    "Worst edge: the least share of its planned probes that any edge gets, or “≈ ratio” if none is "
    "measurably lower."
)
_SHARES = {"sequence-lp": "Of sequence LP", "offline": "Of offline", "optimal": "Of optimal"}


def _reward(job: Comparison) -> None:
    limit = job.visit.settings.limit
    results = _results(job, "reward", "rounds", partial(export.rounds_csv, limit=limit))
    _beside_table(job, results, charts.reward_over_time(results, limit), commentary.rewards(results, limit))


def _safe(job: Comparison) -> None:
    limit = job.visit.settings.limit
    results = _results(job, "safe", "rounds", partial(export.rounds_csv, limit=limit))
    _beside_table(job, results, charts.safe_over_time(results, limit), commentary.safe_shares(results, limit))


def _edges(job: Comparison) -> None:
    results = _results(job, "edges", "edges", export.edges_csv)
    chart = charts.edge_levels(results, job.visit.settings.limit)
    _beside_table(job, results, chart, commentary.edge_levels(results))


def _value(job: Comparison) -> None:
    results = _results(job, "value", "value", export.breakdown_csv)
    elements.chart(job.visit, charts.value_breakdown(results), reserve=290 + 50 * len(job.remarks))
    elements.caption(commentary.breakdown(results))
    elements.text(captions.of_results(results, intervals=False), kind="soft")
    _notes(job, results)


def _losses(job: Comparison) -> None:
    job.find_yardsticks("offline", "optimal")
    results = _results(job, "losses", "losses", losses.as_csv)
    elements.chart(job.visit, losses.chart(results), reserve=290 + 50 * len(job.remarks))
    elements.caption(losses.sentences(results))
    elements.text(f"{captions.of_results(results, intervals=False)} {losses.methods(results)}", kind="soft")
    _notes(job, results)


def _spread(job: Comparison) -> None:
    results = _results(job, "spread", "runs", export.runs_csv)
    picture, side = st.columns([3, 2], gap="medium")
    with picture:
        elements.chart(job.visit, charts.reward_spread(results), reserve=280)
        elements.caption(commentary.spread(results))
        elements.text(captions.of_results(results, intervals=False), kind="soft")
    with side, st.container(key="crowded" if len(results) > _ROOMY_ROWS else "roomy", gap="xsmall"):
        elements.text("Watch one of these runs", kind="heading")
        for result in results:
            with controls.row(f"watch-{result.policy}"):
                elements.text(elements.policy_name(result.policy))
                for rank, run in verdicts.notable_runs(result).items():
                    label, watch = (
                        f"{rank} **{number(result.rewards[run])}**",
                        partial(_watch, job, result.policy, run),
                    )
                    controls.button(job.visit, label, watch, key=f"{rank}-{result.policy}")
        _notes(job, results)


def _results(job: Comparison, view: str, table: str, as_csv: Callable[[list[Result]], bytes]) -> list[Result]:
    """What a view shows, once it has been offered as a script and as a table."""
    results = job.results(view)
    settings, instance = job.visit.settings, job.visit.instance
    with job.toolbar:
        scripts.show_as_python(
            instance, view, recipes.comparison(results, view, settings.limit, settings.population)
        )
        elements.download("CSV", lambda: as_csv(results), f"{elements.file_name(instance.name)}-{table}.csv")
    return results


def _watch(job: Comparison, policy: str, run: int) -> None:
    settings = job.visit.settings
    settings.policy, settings.versus, settings.run = policy, "", run
    address.go(job.visit, "step")


def _beside_table(job: Comparison, results: Sequence[Result], chart: Chart, sentences: str) -> None:
    limit = job.visit.settings.limit
    picture, side = st.columns([3, 2], gap="medium")
    with picture:
        # The sentences on many policies take a line more.
        elements.chart(job.visit, chart, reserve=260 if len(results) <= _ROOMY_ROWS else 270)
        elements.caption(sentences)
    with side:
        # There is room for five columns, so the share of another yardstick puts the worst edge out.
        share = _SHARES.get(results[0].against)
        ending = ("Verdict", share) if share else ("Worst edge", "Verdict")
        headings = ("Policy", "Ratio", "Limit" if limit else "Guarantee", *ending)
        elements.table(
            headings,
            [_row(result, limit) for result in results],
            kind="results" + " crowded" * (len(results) > _ROOMY_ROWS),
        )
        against = f" {captions.of_yardstick(results[0])}" if share else ""
        elements.text(captions.of_results(results) + against, kind="soft")
        if not _notes(job, results) and len(results) <= (4 if all(r.exact for r in results) else 3):
            for result in results:
                if summary := result.about.summary:
                    elements.text(elements.policy_name(result.policy), f". {shorten(summary, 160)}")
            last = f"{share}: mean reward ÷ {YARDSTICKS[results[0].against]}." if share else _WORST_EDGE
            elements.text(f"Ratio: mean reward ÷ the LP's value. {_PROMISES[limit]} {last}", kind="soft")


def _row(result: Result, limit: bool) -> list[str]:
    def estimate(mean: float, margin: float) -> str:
        return tag("span", f"{mean:.4f}", *([] if result.exact else [tag("small", f"± {margin:.4f}")]))

    def worst_edge() -> str:
        if worst := verdicts.edge_below_ratio(result):
            return estimate(worst.share, worst.margin)
        return "≈ ratio" if verdicts.worst_edge(result) else "–"

    def share() -> str:
        margin = verdicts.Z_95 * result.yardstick.share_error(result.mean, result.stderr)
        written = "{:.4f}" if result.yardstick.is_known else "{:.2f}"
        error = [tag("small", f"± {margin:.4f}")] if margin else []
        return tag("b", tag("span", span(*result.share, written.format).replace(" ", "\u00a0"), *error))

    verdict, promised = verdicts.verdict(result, limit), verdicts.guarantee(result, limit)
    judged = tag("span", verdict, kind="alert" * (verdict in ("below it", "too few runs", "impossible")))
    return [
        elements.policy_name(result.policy),
        tag("b", estimate(result.ratio, verdicts.Z_95 * verdicts.ratio_error(result))),
        "–" if promised is None else f"{promised:.4f}",
        *((worst_edge(), judged) if result.against == "lp" else (judged, share())),
    ]


def _notes(job: Comparison, results: Sequence[Result]) -> bool:
    """Show what the visitor must know about these results, and return whether there was anything."""
    warnings = _by_policy(results, lambda result: result.warnings)
    shortfalls = _by_policy(results, lambda result: result.shortfalls)
    cause = next(filter(None, map(commentary.correlated_safety, results)), None)
    for message in job.remarks:
        elements.note(message)
    for message in warnings[:1] + ([cause] if cause else []):
        elements.note(message, "warning")
    details = warnings[1:] + shortfalls
    if len(details) > (0 if cause or len(results) > _ROOMY_ROWS else _OPEN_NOTES):
        elements.folded(f"{counted(len(details), 'more note')} on these results", details)
    else:
        for message in details:
            elements.text(message, kind="soft")
    return bool(warnings or shortfalls or job.remarks)


def _by_policy(results: Sequence[Result], messages_of: Callable[[Result], Sequence[str]]) -> list[str]:
    """Each message once, with the policies that it concerns."""
    concerned: dict[tuple[str, str], list[str]] = {}
    for result in results:
        for message in messages_of(result):
            before, named, after = message.partition(f" for {result.about.label}: ")
            parts = (f"{before} for ", after) if named else ("", message)
            concerned.setdefault(parts, []).append(result.about.label)
    return [
        f"{before}{listed(labels, len(labels))}: {after}" for (before, after), labels in concerned.items()
    ]


VIEWS = {
    "reward": ("Reward", _reward),
    "safe": ("Safe items", _safe),
    "edges": ("Every edge", _edges),
    "value": ("Where value went", _value),
    "losses": ("Three losses", _losses),
    "spread": ("Spread", _spread),
}
