"""The app's figures, for scripts and notebooks."""

from collections.abc import Callable, Sequence
from importlib import import_module
from typing import Any

import pandas as pd
import plotly.graph_objects as go

from osmt.blackbox.base import BlackBox
from osmt.blackbox.boxes import BOXES
from osmt.blackbox.loading import find_box
from osmt.evaluation.result import Result
from osmt.features.compare import charts as comparison
from osmt.features.compare import losses
from osmt.features.lp import charts as program
from osmt.features.lp import price_chart
from osmt.features.theory import slides
from osmt.figures import paper
from osmt.figures.theme import Chart
from osmt.model.instance import Instance
from osmt.model.lp import Solution, solve
from osmt.support.errors import InstanceError, quoted
from osmt.support.wording import listed


def plot(
    subject: Any,
    view: str | None = None,
    *,
    limit: bool = False,
    rounds: int | None = None,
    edge: tuple[str, str] | None = None,
    item: str | None = None,
) -> go.Figure:
    """A figure of results on one instance, of an instance, its LP's solution, a sweep's table or a black box.

    For results, `view` is "reward", "safe", "edges", "value", "losses" or "spread", and `limit` draws the
    theory for large n. For an instance it is "graph", "plan" or the "prices" of an `item`, and for a
    solution "plan" or "constraints".
    For a black box it is "guarantees" or the name of a proof, for so many `rounds`. The view "proof" of one
    result lays an `edge`, given as (item, buyer type), over its policy's proof.
    """
    if isinstance(subject, BlackBox) or (isinstance(subject, str) and subject in BOXES):
        views = slides.of_box(find_box(subject), rounds)
    else:
        views = _views_of(subject, limit, edge, item)
    if view is not None and not (isinstance(view, str) and view in views):
        names = listed(list(map(quoted, views)), len(views), " or ")
        raise InstanceError(f"The view of this must be {names}, not {quoted(view)}.")
    return go.Figure(paper.spec(views[view or next(iter(views))]()))


def _views_of(subject: Any, limit: bool, edge: Any, item: str | None) -> dict[str, Callable[[], Chart]]:
    if isinstance(subject, Instance):
        return {
            "graph": lambda: program.edges(subject),
            "plan": lambda: program.plan(solve(subject)),
            "prices": lambda: price_chart.chart(subject, item),
        }
    if isinstance(subject, Solution):
        return {
            "plan": lambda: program.plan(subject),
            "constraints": lambda: program.constraint_bars(subject),
        }
    if isinstance(subject, pd.DataFrame):
        return {"sweep": lambda: import_module("osmt.features.lab.charts").chart_of(subject)}
    results = _comparable(subject)
    return {
        "reward": lambda: comparison.reward_over_time(results, limit),
        "safe": lambda: comparison.safe_over_time(results, limit),
        "edges": lambda: comparison.edge_levels(_shown_in("edges", results), limit),
        "value": lambda: comparison.value_breakdown(_shown_in("value", results)),
        "losses": lambda: losses.chart(results),
        "spread": lambda: comparison.reward_spread(_shown_in("spread", results)),
        "proof": lambda: slides.of_edge(results, edge),
        "two-sided": lambda: slides.of_edge(results, edge, two_sided=True),
    }


def _comparable(subject: Any) -> list[Result]:
    results = list(subject) if isinstance(subject, Sequence) else [subject]
    if not results or not all(isinstance(result, Result) for result in results):
        raise InstanceError(
            f"osmt.plot takes a result or a list of them, an instance, a solution, a sweep's table "
            f"or a black box, not {quoted(subject)}."
        )
    if len({result.solution.instance.digest for result in results}) > 1:
        raise InstanceError("These results are of different instances. Use osmt.sweep to compare over those.")
    if results[0].lp_value == 0:
        raise InstanceError("Nothing can be earned on this instance, so there is nothing to draw.")
    return results


def _shown_in(view: str, results: list[Result]) -> list[Result]:
    for result in results:
        if reason := comparison.obstacle(view, result):
            raise InstanceError(f"The view '{view}' cannot show {result.about.label}: it {reason}.")
    return results
