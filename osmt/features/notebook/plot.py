"""The app's figures, for scripts and notebooks."""

from collections.abc import Callable, Sequence
from functools import partial
from importlib import import_module
from typing import Any

import pandas as pd
import plotly.graph_objects as go

from osmt.blackbox.base import BlackBox
from osmt.blackbox.boxes import BOXES
from osmt.blackbox.loading import find_box
from osmt.evaluation.chances import Chances
from osmt.evaluation.result import Result
from osmt.features.compare.views import VIEWS, View
from osmt.features.edges import charts as edge_charts
from osmt.features.edges.profile import profile_behind, profile_of
from osmt.features.lp import charts as program
from osmt.features.lp import price_chart
from osmt.features.runs.charts import safe_items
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
    """Draw one of the app's figures with Plotly.

    Parameters
    ----------
    subject
        A result or chances, a list of either on one instance, an instance, its LP's solution, a sweep's
        table, or a black box.
    view : str, optional
        For results, "reward", "safe", "edges", "value", "losses", "spread" or "proof". For chances,
        "safe", "edges" or "star", and for a list of them "edges". For an instance,
        "graph", "plan" or "prices". For a solution, "plan" or "constraints". For a black box, "guarantees"
        or the name of a proof. The first of each is the default.
    limit : bool
        For results: draw the theory as the rounds grow, and not for this instance's.
    rounds : int, optional
        For a black box: the number of rounds, by default the limit.
    edge : tuple of str, optional
        An edge, as (item, buyer type). With chances, its star is drawn. With "proof", it is laid over the
        policy's proof.
    item : str, optional
        For "prices": the item.

    Returns
    -------
    plotly.graph_objects.Figure

    Examples
    --------
    >>> import osmt
    >>> figure = osmt.plot(osmt.simulate(osmt.sample("shop"), "attn3", exact=True), "safe")
    >>> figure.layout.xaxis.title.text
    'Round (t)'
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
    """Return, by name, a function that draws each view of a subject."""
    if isinstance(subject, Instance):
        return {
            "graph": lambda: program.edges(subject),
            "plan": lambda: program.plan(solve(subject)),
            "prices": lambda: price_chart.chart(subject, item),
        }
    if isinstance(subject, Chances):
        views = {
            "safe": lambda: safe_items(subject),
            "edges": lambda: _edges_of([subject], limit),
            "star": lambda: edge_charts.star_bars(profile_of(subject), subject.solution.find_edge(edge)),
        }
        return views if edge is None else {"star": views["star"]} | views
    if isinstance(subject, Sequence) and subject and all(isinstance(each, Chances) for each in subject):
        return {"edges": lambda: _edges_of(subject, limit)}
    if isinstance(subject, Solution):
        return {
            "plan": lambda: program.plan(subject),
            "constraints": lambda: program.constraint_bars(subject),
        }
    if isinstance(subject, pd.DataFrame):
        return {"sweep": lambda: import_module("osmt.features.lab.charts").chart_of(subject)}
    results = _comparable(subject)
    return {
        **{name: partial(_compared, results, view, limit) for name, view in VIEWS.items()},
        "edges": lambda: edge_charts.edge_shares([profile_behind(result) for result in results], limit),
        "proof": lambda: slides.of_edge(results, edge),
        "two-sided": lambda: slides.of_edge(results, edge, "two-sided"),
        "two-sided-tight": lambda: slides.of_edge(results, edge, "two-sided-tight"),
    }


def _comparable(subject: Any) -> list[Result]:
    """Return a subject as a list of results that can share a chart, or say why it is none."""
    results = list(subject) if isinstance(subject, Sequence) else [subject]
    if not results or not all(isinstance(result, Result) for result in results):
        raise InstanceError(
            f"osmt.plot takes a result or a list of them, chances, an instance, a solution, a sweep's table "
            f"or a black box, not {quoted(subject)}."
        )
    _require_one_instance(results)
    for result in results:
        if result.method == "none":
            raise InstanceError(result.warnings[0])
    return results


def _require_one_instance(subjects: Sequence[Result | Chances]) -> None:
    """Refuse results that cannot share a chart, or that have nothing to show."""
    if len({each.solution.instance.digest for each in subjects}) > 1:
        raise InstanceError("These results are of different instances. Use osmt.sweep to compare over those.")
    if subjects[0].solution.value == 0:
        raise InstanceError("Nothing can be earned on this instance, so there is nothing to draw.")


def _edges_of(found: Sequence[Chances], limit: bool) -> Chart:
    _require_one_instance(found)
    return edge_charts.edge_shares([profile_of(each) for each in found], limit)


def _compared(results: list[Result], view: View, limit: bool) -> Chart:
    for result in results:
        if reason := view.obstacle(result):
            raise InstanceError(f"The view '{view.name}' cannot show {result.about.label}: it {reason}.")
    return view.chart(results, limit)
