"""A view of the compare page on the screen: its chart, a sentence, and its numbers a click away."""

from collections.abc import Sequence
from functools import partial
from textwrap import shorten

import streamlit as st

from osmt.evaluation import verdicts
from osmt.evaluation.result import Z_95, Result
from osmt.evaluation.yardsticks import YARDSTICKS
from osmt.features.compare import commentary, losses, recipes
from osmt.features.compare.comparison import doubts_about, missed_targets
from osmt.features.compare.page.job import PageComparison
from osmt.features.compare.views import View
from osmt.figures import captions
from osmt.shell import address, controls, elements, scripts
from osmt.shell.elements import Markup, tag
from osmt.shell.gap_link import link_to_gap
from osmt.support.wording import number, span

_AROUND_CHART = 200  # pixels of header, toolbar, choices and sentence
_NOTE_HEIGHT, _LINE_HEIGHT, _LETTERS_IN_A_LINE = 48, 22, 78
_ALARMING = ("below", "too few runs", "impossible")


def draw(job: PageComparison, view: View) -> None:
    """Evaluate the chosen policies, and draw one view of them with its downloads."""
    results, limit, instance = job.results(view), job.visit.settings.limit, job.visit.instance
    with job.toolbar:
        scripts.show_as_python(instance, view.name, recipes.comparison(results, view, limit))
        file = f"{elements.file_name(instance.name)}-{view.name}.csv"
        elements.download("CSV", partial(view.csv, results, limit), file)
    warnings = doubts_about(results)
    for message in job.left_out:
        elements.note(message)
    for message in warnings:
        elements.note(message, "warning")
    (chart,), sentences, *_ = job.exhibit(view, results)
    reserve = _AROUND_CHART + _NOTE_HEIGHT * len(job.left_out + warnings)
    reserve += _LINE_HEIGHT * (len(sentences) // _LETTERS_IN_A_LINE)
    if view.shows_single_runs:
        picture, side = st.columns([3, 1])
        with picture:
            elements.chart(job.visit, chart, reserve)
        with (
            side,
            st.container(height=elements.chart_height(job.visit, reserve), border=False, gap="xxsmall"),
        ):
            _runs_to_watch(job, results)
    else:
        elements.chart(job.visit, chart, reserve)
    with controls.row("under-chart"):
        elements.caption(sentences)
        if view.has_theory and any(result.guarantee and not result.about.proved for result in results):
            link_to_gap(job.visit)
        with st.popover("Numbers and terms", type="tertiary"), st.container(key="numbers", gap="xsmall"):
            _details(results, view, limit)


def _details(results: Sequence[Result], view: View, limit: bool) -> None:
    """Draw the table of ratios, the settings, any missed targets, and the definitions."""
    elements.table(("Policy", "Share of the LP"), [_row(result, limit) for result in results], "results")
    elements.text(_settings_in_words(results, view))
    causes = [cause for cause in map(commentary.correlated_safety, results) if cause]
    for paragraph in causes[:1] + missed_targets(results) + _definitions(results, limit):
        elements.text(paragraph, kind="soft")


def _row(result: Result, limit: bool) -> list[Markup]:
    """Return a policy's cells: its name over its standing, and its ratio over that ratio's error."""
    standing, promised = verdicts.standing(result, limit), verdicts.guarantee(result, limit)
    words = str(standing)
    if promised is not None:
        words = standing.beside(f"{result.about.theory_name}, {promised:.4f}")
    name = [elements.policy_name(result.policy)]
    name.append(tag("small", words, kind="alert" if standing.kind in _ALARMING else ""))
    if result.against != "lp":
        name.append(tag("small", _share_of_yardstick(result)))
    ratio = [tag("b", f"{result.ratio:.4f}")]
    if not result.exact:
        ratio.append(tag("small", f"± {Z_95 * verdicts.ratio_error(result):.4f}"))
    return [tag("span", *name), tag("span", *ratio)]


def _share_of_yardstick(result: Result) -> str:
    share = span(*result.share, ("{:.4f}" if result.yardstick.is_known else "{:.2f}").format)
    if margin := Z_95 * result.yardstick.share_error(result.mean, result.stderr):
        share += f" ± {margin:.4f}"
    return f"{share} of {YARDSTICKS[result.against]}"


def _runs_to_watch(job: PageComparison, results: Sequence[Result]) -> None:
    """Draw buttons that open each policy's worst, median and best run in the player."""

    def watch(policy: str, run: int) -> None:
        settings = job.visit.settings
        settings.policy, settings.versus, settings.run = policy, "", run
        address.go(job.visit, "step")

    for result in results:
        elements.text("Watch a run of ", elements.policy_name(result.policy))
        with controls.row(f"watch-{result.policy}"):
            for rank, run in verdicts.notable_runs(result).items():
                label = f"{rank} **{number(result.rewards[run])}**"
                action = partial(watch, result.policy, run)
                controls.button(job.visit, label, action, key=f"{rank}-{result.policy}")


def _settings_in_words(results: Sequence[Result], view: View) -> str:
    sentences = [captions.of_results(results)]
    if results[0].against != "lp":
        sentences.append(captions.of_yardstick(results[0]))
    if view.yardsticks:
        sentences.append(losses.methods(results))
    return " ".join(sentences)


def _definitions(results: Sequence[Result], limit: bool) -> list[str]:
    horizon = "as the number of rounds n grows" if limit else "for this number of rounds n"
    return [
        *(f"{result.about.label}: {shorten(result.about.summary, 160)}" for result in results),
        "Share of the LP: the mean reward of a run ÷ the LP's value. The paper calls it the ratio.",
        f"Guarantee: the share that a theorem promises on every instance, {horizon}.",
        "The paper's ratio: what the paper claims for ATTN2 and ATTN3. Its proof has a gap.",
        "Safe: an item is safe while it can still be probed.",
    ]
