"""The views of the compare page."""

from collections.abc import Sequence

import streamlit as st

from osmt.figures import comparison
from osmt.figures.theme import Chart
from osmt.simulation import export, studies, verdicts
from osmt.simulation.result import Result
from osmt.support.errors import InstanceError
from osmt.support.wording import number
from osmt.teaching import commentary
from osmt.ui import address, controls, elements, header
from osmt.ui.elements import tag
from osmt.ui.views.comparison_job import Comparison

_SWEEP_TITLES = {
    "rounds": "Rounds",
    "patience": "Patience",
    "item-timeout": "Item timeouts",
    "probability": "Probability scale",
    "calibration": "Calibration size",
}


def _reward(job: Comparison) -> None:
    results = job.results()
    job.offer_numbers("rounds", lambda: export.rounds_csv(results, job.box))
    chart = comparison.reward_over_time(results, job.box, job.visit.settings.limit)
    _beside_table(job, results, chart, commentary.rewards(results))


def _safe(job: Comparison) -> None:
    results = job.results()
    job.offer_numbers("rounds", lambda: export.rounds_csv(results, job.box))
    chart = comparison.safe_over_time(results, job.box, job.visit.settings.limit)
    _beside_table(job, results, chart, commentary.safe_shares(results, job.box))


def _edges(job: Comparison) -> None:
    results = job.results()
    job.offer_numbers("edges", lambda: export.edges_csv(results))
    if verdicts.worst_edge(results[0]) is None:
        raise InstanceError("No edge comes up often enough to measure. Choose more runs under Settings.")
    _beside_table(job, results, comparison.edge_levels(results), commentary.edge_levels(results))


def _value(job: Comparison) -> None:
    results = [result for result in job.results() if result.breakdown]
    if not results:
        raise InstanceError("This view follows the LP's plan, so it needs an ATTN policy or No attenuation.")
    job.offer_numbers("value", lambda: export.breakdown_csv(results))
    elements.chart(job.visit, comparison.value_breakdown(results), reserve=290)
    elements.caption(commentary.breakdown(results))
    others = " Policies that do not follow the LP's plan are left out." * (len(results) < len(job.policies))
    elements.text(commentary.method(results[0]).replace(", with 95% intervals", "") + others, kind="soft")
    _notes(job, results)


def _spread(job: Comparison) -> None:
    results = job.results(simulated=True)
    job.offer_numbers("runs", lambda: export.runs_csv(results))
    picture, side = st.columns([3, 2], gap="medium")
    with picture:
        elements.chart(job.visit, comparison.reward_spread(results))
        elements.caption(commentary.spread(results))
    with side:
        elements.text(f"Watch one of these {results[0].runs:,} simulated runs", kind="heading")
        for result in results:
            with controls.row(f"watch-{result.policy}"):
                elements.text(elements.policy_name(result.policy))
                for rank, run in verdicts.notable_runs(result).items():
                    if st.button(f"{rank} **{number(result.rewards[run])}**", key=f"{rank}-{result.policy}"):
                        _watch(job, result.policy, run)
        _notes(job, results)


def _watch(job: Comparison, policy: str, run: int) -> None:
    settings = job.visit.settings
    settings.policy, settings.versus, settings.run = policy, "", run
    st.switch_page(header.script_of("step"), query_params=address.query_of(job.visit))


def _sweeps(job: Comparison) -> None:
    visit, name = job.visit, job.visit.settings.sweep
    side, picture = st.columns([1, 5], gap="medium")
    with side:
        st.radio(
            "Vary", _SWEEP_TITLES, format_func=_SWEEP_TITLES.__getitem__, **controls.bound(visit, "sweep")
        )
    with job.afforded(
        lambda method: studies.sweep_seconds(job.solution, name, job.policies, method), job.method
    ):
        points, skipped = studies.sweep(visit.instance, name, job.policies, job.method)
    if points:
        job.offer_numbers(f"sweep-{name}", lambda: export.sweep_csv(name, points))
        with picture:
            sweep = studies.SWEEPS[name]
            elements.chart(visit, comparison.sweep_lines(points, sweep.label, sweep.logarithmic))
            elements.caption(commentary.sweep(points))
    with picture:
        for message in job.left_out + skipped:
            elements.note(message)


def _beside_table(job: Comparison, results: Sequence[Result], chart: Chart, sentences: str) -> None:
    picture, side = st.columns([6, 5] if job.visit.settings.lesson else [3, 2], gap="medium")
    with picture:
        elements.chart(job.visit, chart, reserve=260)
        elements.caption(sentences)
    with side:
        headings = ("Policy", "Ratio", "Guarantee", "Worst edge", "Verdict")
        elements.table(headings, map(_row, results), kind="results")
        elements.text(commentary.method(results[0]), kind="soft")
        if not _notes(job, results) and len(results) <= (4 if results[0].exact else 3):
            for result in results:
                summary = result.about.summary
                elements.text(elements.policy_name(result.policy), f": {summary[0].lower()}{summary[1:]}")
            elements.text(
                "Ratio: mean reward ÷ the LP's value. Guarantee: what the theorem promises for this number "
                "of rounds (n). Worst edge: the least share of its planned probes that any edge gets.",
                kind="soft",
            )


def _row(result: Result) -> list[str]:
    def estimate(mean: float, margin: float) -> str:
        return tag("span", f"{mean:.4f}", *([] if result.exact else [tag("small", f"± {margin:.4f}")]))

    worst, verdict = verdicts.worst_edge(result), verdicts.verdict(result)
    return [
        elements.policy_name(result.policy),
        tag("b", estimate(result.ratio, verdicts.Z_95 * verdicts.ratio_error(result))),
        "–" if result.guarantee is None else f"{result.guarantee:.4f}",
        estimate(worst.share, worst.margin) if worst else "–",
        tag("span", verdict, kind="alert" if verdict in ("below it", "too few runs") else ""),
    ]


def _notes(job: Comparison, results: Sequence[Result]) -> bool:
    """Show what the visitor must know about these results, and return whether there was anything."""
    warnings = list(dict.fromkeys(warning for result in results for warning in result.warnings))
    shortfalls = [f"{r.about.label}: {shortfall}" for r in results for shortfall in r.shortfalls]
    cause = next(filter(None, map(commentary.correlated_safety, results)), None)
    for message in warnings + ([cause] if cause else []):
        elements.note(message, "warning")
    for message in job.left_out:
        elements.note(message)
    for message in shortfalls:
        elements.text(message, kind="soft")
    return bool(warnings or shortfalls or job.left_out)


VIEWS = {
    "reward": ("Reward over time", _reward),
    "safe": ("Safe items", _safe),
    "edges": ("Every edge", _edges),
    "value": ("Where value went", _value),
    "spread": ("Spread", _spread),
    "sweeps": ("Sweeps", _sweeps),
}
