"""The charts that compare policies on one instance."""

from collections.abc import Sequence

import numpy as np

from osmt.blackbox.base import BlackBox
from osmt.figures.theme import (
    Chart,
    EndLabel,
    Spec,
    as_label,
    band,
    faded,
    line_key,
    measured_line,
    named_rows,
    theory_line,
)
from osmt.model import theory
from osmt.simulation.catalogue import POLICIES
from osmt.simulation.result import Result
from osmt.simulation.studies import Point
from osmt.simulation.verdicts import Z_95, edge_shares, guarantee_curve
from osmt.support.palette import ACCENT, NEUTRAL, policy_colour

NAMED_EDGES = 20
VALUE_PARTS = ("Earned", "Already sold", "Discarded or out of probes", "Round ended first", "Pretend probe")
_PART_LOOKS = ((ACCENT, ""), ("#596070", ""), ("#B8500A", "x"), ("#1F7A85", "\\"), ("#A0578A", "/"))
_SYMBOLS = ("circle", "square", "diamond", "x", "triangle-up", "triangle-down", "cross", "star")
_BINS = 40


def reward_over_time(results: Sequence[Result], box: BlackBox, limit: bool) -> Chart:
    n = results[0].solution.instance.rounds
    chart = Chart("Reward over time", _rounds_axis(0, n), {"title": "Share of the LP earned"})
    chart.traces += line_key(
        _measured(results), "guarantee as n → ∞" if limit else f"guarantee for n = {n:,}"
    )
    for result in results:
        label, colour = _look(result.policy)
        earned, stderr = (
            np.append(0, values) / (result.lp_value or 1) for values in result.measurement.earned
        )
        _add_estimate(chart, np.arange(n + 1), earned, stderr, result.policy)
        chart.end_labels.append(EndLabel(earned[-1], f"{label} {earned[-1]:.3f}", colour))
        if (curve := guarantee_curve(result, box, limit)) is not None:
            chart.traces.append(
                theory_line(np.linspace(0, n, len(curve)), curve, colour, f"{label} guarantee")
            )
            chart.end_labels.append(
                EndLabel(curve[-1], f"{label} theory {curve[-1]:.3f}", colour, bold=False)
            )
    chart.y["range"] = [0, 1.06 * max(0.1, *(label.y for label in chart.end_labels))]
    return chart


def safe_over_time(results: Sequence[Result], box: BlackBox, limit: bool) -> Chart:
    n = results[0].solution.instance.rounds
    y = {"title": "Share of items safe as the round starts", "range": [0, 1.03]}
    chart = Chart("Safe items over time", _rounds_axis(1, n), y)
    chart.traces += line_key(_measured(results), "target: e<sup>−x</sup> or h(x)" if limit else "target")
    for result in results:
        label, colour = _look(result.policy)
        _add_estimate(chart, np.arange(1, n + 1), *result.measurement.safe, result.policy)
        chart.end_labels.append(EndLabel(result.safe[-1], f"{label} {result.safe[-1]:.3f}", colour))
        if target := result.about.safe_target:
            rounds = None if limit else n
            chart.traces.append(theory_line(1 + theory.times(rounds) * n, target(box, rounds), colour, label))
    return chart


def edge_levels(results: Sequence[Result]) -> Chart:
    edges = edge_shares(results[0])[0]
    return _each_edge(results, edges) if len(edges) <= NAMED_EDGES else _ranked_edges(results)


def _each_edge(results: Sequence[Result], edges: np.ndarray) -> Chart:
    ends = (results[0].solution.instance.edges[e] for e in edges)
    rows = named_rows([f"{as_label(edge.online, 14)} – {as_label(edge.offline, 14)}" for edge in ends])
    x = {"title": "Real probes ÷ the LP's plan f (dashed: guarantee)", "rangemode": "tozero"}
    chart = Chart("Every edge", x, rows | {"showgrid": True})
    for place, result in enumerate(results):
        (label, colour), shares = _look(result.policy), edge_shares(result)[1]
        if floor := _edge_guarantee(result):
            chart.traces.append(
                theory_line([floor] * 2, rows["range"], colour, label) | {"hoverinfo": "skip"}
            )
        heights = np.arange(len(edges)) + (place - (len(results) - 1) / 2) * 0.4 / len(results)
        chart.traces.append(
            {"x": shares.mean, "y": heights, "mode": "markers", "name": label, "showlegend": True}
            | {"marker": _marker(result.policy), "hovertemplate": "%{x:.4f}"}
            | {"error_x": _error_bars(shares.stderr, colour)}
        )
    return chart


def _ranked_edges(results: Sequence[Result]) -> Chart:
    x = {"title": "The LP's edges, from worst served to best", "tickformat": ".0%", "range": [0, 1]}
    chart = Chart("Every edge", x, {"title": "Real probes ÷ the LP's plan f"})
    chart.traces += line_key(_measured(results), "guarantee")
    for result in results:
        (label, colour), shares = _look(result.policy), np.sort(edge_shares(result)[1].mean)
        chart.traces.append(measured_line(np.linspace(0, 1, len(shares)), shares, colour, label))
        chart.end_labels.append(EndLabel(float(np.quantile(shares, 0.95)), label, colour))
        if floor := _edge_guarantee(result):
            chart.traces.append(theory_line([0, 1], [floor] * 2, colour, f"{label} guarantee"))
    chart.y["range"] = [0, 1.15 * max(0.6, *(label.y for label in chart.end_labels))]
    return chart


def value_breakdown(results: Sequence[Result]) -> Chart:
    x = {"title": "Share of the LP's value", "tickformat": ".0%", "range": [0, 1]}
    rows = named_rows([result.about.label for result in results])
    chart = Chart("Where the value went", x, rows, layout={"barmode": "stack"})
    shares = np.array([np.array(result.breakdown) / result.lp_value for result in results])
    for name, (colour, shape), column in zip(VALUE_PARTS, _PART_LOOKS, shares.T, strict=True):
        pattern = {"shape": shape, "fillmode": "overlay", "fgcolor": "white", "fgopacity": 0.18}
        chart.traces.append(
            {"type": "bar", "orientation": "h", "x": column, "y": rows["tickvals"], "width": 0.62}
            | {"name": name, "showlegend": True, "hovertemplate": "%{x:.2%}"}
            | {"marker": {"color": colour, "pattern": pattern, "line": {"color": "white", "width": 1}}}
            | {"text": [f"<b>{share:.1%}</b>" if share >= 0.04 else "" for share in column]}
            | {"textposition": "inside", "insidetextanchor": "middle", "textfont": {"color": "white"}}
        )
    return chart


def reward_spread(results: Sequence[Result]) -> Chart:
    """One histogram for each policy, on shared bins and a shared scale."""
    lp_value = results[0].lp_value
    top = max(lp_value, *(result.rewards.max() for result in results)) or 1.0
    # With whole weights, bins that held unequal numbers of whole values would look like a comb.
    whole = not (results[0].solution.instance.arrays.w % 1).any()
    width = float(np.ceil(top / _BINS)) if whole else max(top / _BINS, 1e-300)
    bins = np.arange(int(top / width) + 3) * width - width / 2
    shares = [np.histogram(result.rewards, bins)[0] / result.runs for result in results]
    rows = named_rows([result.about.label for result in results])
    chart = Chart("Spread of rewards", {"title": "Reward of one run"}, rows, layout={"barmode": "overlay"})
    for row, (result, share) in enumerate(zip(results, shares, strict=True)):
        label, colour = _look(result.policy)
        chart.traces.append(
            {"type": "bar", "x": bins[:-1] + width / 2, "y": -0.8 * share / np.max(shares), "base": row + 0.4}
            | {"width": 0.92 * width, "marker": {"color": colour}, "name": label, "customdata": share}
            | {"hovertemplate": "%{customdata:.2%} of runs near %{x:.4~g}"}
        )
    means = {"x": [result.mean for result in results], "y": np.arange(len(results)) + 0.46, "name": "mean"}
    marker = {"symbol": "triangle-up", "size": 14, "color": NEUTRAL}
    chart.traces += [
        means | {"mode": "markers", "marker": marker, "showlegend": True, "hovertemplate": "%{x:.4~g}"},
        theory_line([lp_value] * 2, rows["range"], NEUTRAL, "the LP's value") | {"showlegend": True},
    ]
    return chart


def sweep_lines(points: dict[str, list[Point]], label: str, logarithmic: bool) -> Chart:
    ticks = sorted({point.x for own in points.values() for point in own})
    x = {"title": label, "tickvals": ticks, "type": "log" if logarithmic else "linear"}
    chart = Chart("Sweep", x, {"title": "Share of the LP earned"}, line_key("measured", "guarantee"))
    heights = [0.1]
    for policy, own in points.items():
        name, colour = _look(policy)
        chart.traces.append(measured_points(own, colour, name) | {"marker": _marker(policy)})
        chart.end_labels.append(EndLabel(own[-1].ratio, name, colour))
        floors = {point.x: point.guarantee for point in own if point.guarantee is not None}
        chart.traces.append(theory_line(list(floors), list(floors.values()), colour, f"{name} guarantee"))
        heights += [*floors.values(), *(point.ratio for point in own)]
    chart.y["range"] = [max(min(heights[1:], default=0) - 0.1, 0), max(heights) + 0.04]
    return chart


def measured_points(points: Sequence[Point], colour: str, name: str) -> Spec:
    line = measured_line([point.x for point in points], [point.ratio for point in points], colour, name)
    errors = _error_bars(np.array([point.stderr for point in points]), colour)
    return line | {"mode": "lines+markers", "marker": {"size": 11, "color": colour}, "error_y": errors}


def _add_estimate(chart: Chart, x: np.ndarray, mean: np.ndarray, stderr: np.ndarray, policy: str) -> None:
    label, colour = _look(policy)
    if stderr.any():
        chart.traces.append(band(x, mean - Z_95 * stderr, mean + Z_95 * stderr, colour))
    line = measured_line(x, mean, colour, label)
    chart.traces.append(line if len(x) > 1 else line | {"mode": "markers", "marker": _marker(policy)})


def _look(policy: str) -> tuple[str, str]:
    return POLICIES[policy].label, policy_colour(policy)


def _marker(policy: str) -> Spec:
    symbol = _SYMBOLS[list(POLICIES).index(policy) % len(_SYMBOLS)]
    return {"color": policy_colour(policy), "size": 12, "symbol": symbol}


def _error_bars(stderr: np.ndarray, colour: str) -> Spec:
    return {"array": Z_95 * stderr, "color": faded(colour, 0.7), "width": 0, "visible": bool(stderr.any())}


def _edge_guarantee(result: Result) -> float | None:
    """Only the frameworks' theorems hold edge by edge."""
    return result.guarantee if result.about.uses_box else None


def _measured(results: Sequence[Result]) -> str:
    return "exact mean" if results[0].exact else "simulated mean"


def _rounds_axis(first: int, n: int) -> Spec:
    span = [first, n] if n > first else [first - 0.5, n + 0.5]
    return {"title": "Round (t)", "range": span, "dtick": 1 if n <= 12 else None}
