"""The charts that compare policies on one instance."""

from collections.abc import Sequence

import numpy as np

from osmt.evaluation.catalogue import policy_colour
from osmt.evaluation.chances import drawn_items, drawn_rounds, safe_behind
from osmt.evaluation.export import safety_bound
from osmt.evaluation.formulas import formulas_of
from osmt.evaluation.result import Z_95, Result
from osmt.evaluation.studies import Point
from osmt.evaluation.verdicts import guarantee, guarantee_curve, standing
from osmt.figures import captions
from osmt.figures.theme import (
    Chart,
    EndLabel,
    Spec,
    as_formula,
    as_label,
    band,
    faded,
    item_lines,
    line_key,
    measured_line,
    named_rows,
    theory_line,
)
from osmt.model import theory
from osmt.support.palette import NEUTRAL

VALUE_PARTS = ("Earned", "Already sold", "Discarded or out of probes", "Round ended first", "Pretend probe")
_PART_LOOKS = (("#5359D1", ""), ("#596070", ""), ("#B8500A", "x"), ("#1F7A85", "\\"), ("#A0578A", "/"))
_LEGEND_WIDTH, _LEGEND_ROW = 0.45, 0.055  # shares of the plot
_BINS = 40
_MOST_ITEM_LINES = 180
_FEW = 4  # with more policies, lines are thinner and the guarantees have no labels of their own


def reward_over_time(results: Sequence[Result], limit: bool = False) -> Chart:
    """Draw the share of the LP that each policy has earned by each round, beside its theory."""
    n = results[0].solution.instance.rounds
    chart = Chart("Reward over time", _rounds_axis(0, n), {"title": "Share of the LP earned"})
    chart.caption, heights = captions.with_doubts(results), [0.1]
    measured_key, theory_key = line_key(_measured(results), _theory_key(results, limit))
    chart.traces.append(measured_key)
    promising = [result for result in results if result.guarantee is not None]
    if any(result.holds_throughout for result in promising):
        chart.traces.append(theory_key)
    for result in results:
        label, colour = _look(result)
        earned, stderr = (np.append(0, values) / result.lp_value for values in result.measurement.earned)
        chart.traces += _estimate(np.arange(n + 1), earned, stderr, result, len(results))
        chart.end_labels.append(EndLabel(earned[-1], f"{label} {earned[-1]:.3f}", colour))
        heights.append(earned[-1])
        if (curve := guarantee_curve(result, limit)) is not None:
            line = theory_line(np.linspace(0, n, len(curve)), curve, colour, _theory_label(result, limit))
            if not result.holds_throughout:
                marker = {"symbol": "diamond-open", "size": 11, "color": colour, "line": {"width": 2}}
                line |= {"x": [n], "y": curve[-1:], "mode": "markers", "marker": marker, "cliponaxis": False}
            chart.traces.append(line | {"showlegend": len(promising) <= _FEW})
            heights.append(curve[-1])
    chart.y["range"] = [0, 1.06 * max(heights)]
    highest = max(
        _at_legends_end(np.append(0, result.measurement.earned[0])) / result.lp_value for result in results
    )
    if _has_room_for_legend(chart, 1 - highest / chart.y["range"][1]):
        chart.legend_height = 1
    return chart


def safe_over_time(results: Sequence[Result], limit: bool = False) -> Chart:
    """Draw the share of items safe in each round, each item's own chance, and the discards' target."""
    instance = results[0].solution.instance
    n, rounds = instance.rounds, None if limit else instance.rounds
    times = 1 + theory.times(rounds) * n
    y = {"title": "Share of items safe as the round starts", "range": [0, 1.03]}
    chart = Chart("Safe items over time", _rounds_axis(1, n), y)
    chart.caption = captions.with_doubts(results)
    items = drawn_items(instance, _MOST_ITEM_LINES // len(results))
    names = [as_label(instance.offline[u].id) for u in items]
    which = "each item" if len(items) == len(instance.offline) else f"each of {len(items)} random items"
    chart.traces.append(line_key(_measured(results), "")[0])
    chart.traces.append(measured_line([None], [None], NEUTRAL, which, 1.2) | {"showlegend": True})
    for result in results:
        label, colour = _look(result)
        chart.traces += item_lines(drawn_rounds(instance), safe_behind(result)[:, items], names, colour, 0.6)
        chart.traces += _estimate(np.arange(1, n + 1), *result.measurement.safe, result, len(results))
        chart.end_labels.append(EndLabel(result.safe[-1], f"{label} {result.safe[-1]:.3f}", colour))
        if target := result.about.safe_target:
            name = f"{label}'s target γ"
            if formula := formulas_of(result.policy, instance).safe:
                name += f" {'=' if limit else '→'} {as_formula(formula)}"
            chart.traces.append(
                theory_line(times, target(result.box, rounds), colour, name) | {"showlegend": True}
            )
        if (bound := safety_bound(result, rounds)) is not None:
            line = theory_line(times, bound, colour, f"{label}'s two-sided bound", 3)
            chart.traces.append(line | {"line": line["line"] | {"dash": "dot"}, "showlegend": True})
    if _has_room_for_legend(chart, min(_at_legends_end(result.safe) for result in results)):
        chart.legend_height = 0
    return chart


def _at_legends_end(curve: np.ndarray) -> float:
    """Return a curve's height where a legend in a left corner would end."""
    return float(np.interp(_LEGEND_WIDTH, np.linspace(0, 1, len(curve)), curve))


def _has_room_for_legend(chart: Chart, free: float) -> bool:
    """Say whether the legend fits in this share of the plot's height. Otherwise it goes above the plot."""
    rows = sum(trace.get("showlegend", False) for trace in chart.traces)
    return _LEGEND_ROW * (rows + 1) <= free


def value_breakdown(results: Sequence[Result]) -> Chart:
    """Draw each policy's earnings and its four kinds of loss, as one bar."""
    x = {"title": "Share of the LP's value", "tickformat": ".0%", "range": [0, 1]}
    rows = named_rows([_look(result)[0] for result in results])
    chart = Chart("Where the value went", x, rows, layout={"barmode": "stack"})
    chart.caption = captions.with_doubts(results, intervals=False)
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
    """Draw a histogram of each policy's runs, on shared bins and a shared scale."""
    lp_value = results[0].lp_value
    top = max(lp_value, *(result.rewards.max() for result in results)) or 1.0
    # With whole weights, bins that held unequal numbers of whole values would look like a comb.
    whole = not (results[0].solution.instance.arrays.w % 1).any()
    width = float(np.ceil(top / _BINS)) if whole else max(top / _BINS, 1e-300)
    bins = np.arange(int(top / width) + 3) * width - width / 2
    shares = [np.histogram(result.rewards, bins)[0] / result.runs for result in results]
    rows = named_rows([_look(result)[0] for result in results])
    chart = Chart("Spread of rewards", {"title": "Reward of one run"}, rows, layout={"barmode": "overlay"})
    chart.caption = captions.with_doubts(results, intervals=False)
    for row, (result, share) in enumerate(zip(results, shares, strict=True)):
        label, colour = _look(result)
        chart.traces.append(
            {"type": "bar", "x": bins[:-1] + width / 2, "y": -0.8 * share / np.max(shares), "base": row + 0.4}
            | {"width": 0.92 * width, "marker": {"color": colour}, "name": label, "customdata": share}
            | {"hovertemplate": "%{customdata:.2%} of runs near %{x:.4~g}"}
        )
    means = {"x": [result.mean for result in results], "y": np.arange(len(results)) + 0.46, "name": "mean"}
    marker = {"symbol": "triangle-up", "size": 14, "color": NEUTRAL}
    chart.traces += [
        means
        | {"mode": "markers", "marker": marker, "showlegend": True, "hovertemplate": "%{x:.4~g}"}
        | {"cliponaxis": False},
        theory_line([lp_value] * 2, rows["range"], NEUTRAL, "the LP's value") | {"showlegend": True},
    ]
    return chart


def measured_points(points: Sequence[Point], colour: str, name: str) -> Spec:
    """Return the trace of some measured ratios, joined by a line, with their errors."""
    line = measured_line([point.x for point in points], [point.ratio for point in points], colour, name)
    errors = _error_bars(np.array([point.stderr for point in points]), colour)
    return line | {"mode": "lines+markers", "marker": {"size": 11, "color": colour}, "error_y": errors}


def _estimate(x: np.ndarray, mean: np.ndarray, stderr: np.ndarray, result: Result, among: int) -> list[Spec]:
    """Return the traces of a measured curve, with its 95% band if it was sampled."""
    label, colour = _look(result)
    line = measured_line(x, mean, colour, label, _width(among))
    if len(x) == 1:
        line |= {"mode": "markers", "marker": {"color": colour, "size": 12}}
    return [band(x, mean - Z_95 * stderr, mean + Z_95 * stderr, colour), line] if stderr.any() else [line]


def _look(result: Result) -> tuple[str, str]:
    """Return a result's label and colour."""
    return as_label(result.about.label), policy_colour(result.policy)


def _theory_name(result: Result) -> str:
    label = _look(result)[0]
    return f"{label} guarantee" if result.about.proved else f"{label} paper's ratio"


def _theory_key(results: Sequence[Result], limit: bool) -> str:
    """Say what the dashed lines are, for the legend."""
    proved = {result.about.proved for result in results if result.guarantee is not None}
    kinds = [
        name for name, is_proved in (("guarantee", True), ("paper's ratio", False)) if is_proved in proved
    ]
    horizon = "as n → ∞" if limit else f"for n = {results[0].solution.instance.rounds:,}"
    return f"{' or '.join(kinds)} {horizon}"


def _theory_label(result: Result, limit: bool) -> str:
    """Label a dashed line with its value, the formula that it equals or tends to, and how far the mean is."""
    theory = f"{guarantee(result, limit):.3f}"
    if formula := as_formula(formulas_of(result.policy, result.solution.instance).ratio):
        theory = f"{formula} = {theory}" if limit else f"{theory} → {formula}"
    return f"{_theory_name(result)} {theory}; mean {standing(result, limit)}"


def _width(policies: int) -> float:
    return 7 if policies <= _FEW else 4


def _error_bars(stderr: np.ndarray, colour: str) -> Spec:
    return {"array": Z_95 * stderr, "color": faded(colour, 0.7), "width": 0, "visible": bool(stderr.any())}


def _measured(results: Sequence[Result]) -> str:
    """Say what the solid lines are, for the legend."""
    exact = [result.exact for result in results]
    return "exact mean" if all(exact) else "mean" if any(exact) else "simulated mean"


def _rounds_axis(first: int, n: int) -> Spec:
    span = [first, n] if n > first else [first - 0.5, n + 0.5]
    return {"title": "Round (t)", "range": span, "dtick": 1 if n <= 12 else None}
