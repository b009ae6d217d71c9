"""The charts of a sweep. Each point's `customdata` holds its row of the table."""

from typing import Any

import numpy as np
import pandas as pd

from osmt.evaluation.catalogue import POLICIES, policy_colour
from osmt.features.lab.plans import with_underscores
from osmt.features.lab.summaries import Mean, Summary, label_of, name_of_theory
from osmt.figures.theme import Chart, EndLabel, Spec, as_label, band, faded, measured_line, theory_line
from osmt.support.errors import InstanceError
from osmt.support.palette import NEUTRAL
from osmt.support.wording import counted, number

SETTING_TITLES = {
    "rounds": "Rounds (n)",
    "patience": "Every buyer's patience",
    "item_timeout": "Every item's timeout",
    "items": "Items",
    "types": "Buyer types",
    "density": "Density of edges",
    "rate_spread": "Spread of rates",
    "p": "Range of chances (p)",
    "w": "Range of rewards (w)",
    "probability": "Probability scale (p stops at 1)",
    "scale": "Scale (copies and rounds together)",
    "copies": "Copies of each item",
    "periods": "Periods",
    "calibration": "Calibration runs",
}
_SYMBOLS = ("circle", "square", "diamond", "triangle-up", "x", "triangle-down", "cross", "star", "hexagon")
_MOST_DOTS, _MOST_TICKS, _MOST_NUMBERED_CELLS = 40, 12, 100


def chart_of(table: pd.DataFrame) -> Chart:
    """Draw a sweep: curves for one varied setting, and for two a map of one policy's lead over another."""
    summary = Summary(table)
    chart = _map(summary) if len(summary.varied) == 2 else _curves(summary)
    # A saved figure leaves the page's notes behind.
    doubts = "Some values are unreliable." if summary.has_warnings else ""
    chart.caption = " ".join(filter(None, (chart.caption, caption_of(summary), doubts)))
    return chart


def title_of(setting: str) -> str:
    """Return the title of a setting's axis."""
    return SETTING_TITLES.get(with_underscores(setting)) or as_label(setting)


def value_in_words(setting: str, value: Any) -> str:
    """Write a setting's value as an axis shows it."""
    if value is None:
        return "one per type" if setting == "rounds" else "no limit"
    return "–".join(map(number, value)) if isinstance(value, tuple) else number(value, 4)


class _Axis:
    """The axis of a varied setting.

    Numbers stand at their values, on a log scale where that spaces them better. Others stand in a row.
    """

    def __init__(self, setting: str, values: list[Any]) -> None:
        numeric = all(isinstance(value, int | float) for value in values)
        places = np.array(values if numeric else range(len(values)), dtype=float)
        self.log = len(values) > 2 and numeric and places[0] > 0 and _uneven(np.log(places)) < _uneven(places)
        self._places, scaled = (
            dict(zip(values, places, strict=True)),
            np.log10(places) if self.log else places,
        )
        self._gap = float(np.diff(scaled).min()) if len(values) > 1 else 1.0
        self.spec: Spec = {"title": title_of(setting), "type": "log" if self.log else "linear"}
        self.spec["range"] = [scaled[0] - 0.25 * self._gap, scaled[-1] + 0.25 * self._gap]
        if len(values) <= _MOST_TICKS or not numeric:
            words = [value_in_words(setting, value) if setting else "" for value in values]
            self.spec |= {"tickvals": places.tolist(), "ticktext": words}

    def place(self, mean: Mean, aside: float = 0.0) -> float:
        """Return where a mean stands, moved by `aside` gaps between neighbouring values."""
        place = self._places[mean.setting[0] if mean.setting else None]
        return float(place * 10 ** (aside * self._gap) if self.log else place + aside * self._gap)


def _uneven(places: np.ndarray) -> float:
    """Measure how unevenly some places are spaced; 0 is evenly."""
    gaps = np.diff(places)
    return float(gaps.std() / gaps.mean())


def _curves(summary: Summary) -> Chart:
    """Draw each policy's mean ratio against the varied setting."""
    axis = _Axis(summary.varied[0], summary.values[0]) if summary.varied else _Axis("", [None])
    least = ", at least" if summary.has_bounds else ""
    chart = Chart("Sweep", axis.spec, {"title": f"Share of {summary.yardstick} earned{least}"})
    curves = {policy: means for policy in summary.policies if (means := summary.ratios(policy))}
    _require_something(summary, curves)
    heights: list[float] = []
    for place, (policy, means) in enumerate(curves.items()):
        label, colour = as_label(label_of(policy)), policy_colour(policy)
        aside = (place - (len(curves) - 1) / 2) * min(0.07, 0.4 / len(curves)) if summary.is_family else 0
        x = [axis.place(mean, aside) for mean in means]
        if summary.instances > 1:
            chart.traces += _spread(x, means, colour, label)
        symbol = _SYMBOLS[place % len(_SYMBOLS)]
        symbols = [f"{symbol}-open" if mean.unsure else symbol for mean in means]
        marker = {"color": colour, "size": 12, "symbol": symbols}
        errors = {"array": [mean.margin for mean in means], "color": colour, "width": 5}
        chart.traces.append(
            measured_line(x, [mean.value for mean in means], colour, label)
            | {"mode": "lines+markers", "marker": marker, "customdata": [[m.typical_row] for m in means]}
            | {"error_y": errors | {"visible": any(mean.margin for mean in means)}}
            | {"hovertemplate": "mean %{y:.4f}"}
        )
        chart.end_labels.append(EndLabel(means[-1].value, label, colour))
        if summary.has_bounds:
            heights += (tops := [summary.most(mean) for mean in means])
            chart.traces.append(_upper_bounds(x, tops, colour) | {"name": label})
        floors = [mean.guarantee for mean in means]
        if promised := [floor for floor in floors if floor is not None]:
            line = theory_line(x, floors, colour, f"{label} {name_of_theory([policy])}") | {
                "hoverinfo": "skip"
            }
            alone = {"mode": "markers", "marker": {"symbol": "line-ew-open", "size": 24, "color": colour}}
            chart.traces.insert(0, line | {"hovertemplate": None} | (alone if len(promised) == 1 else {}))
        heights += [*promised, *(height for mean in means for height in _reach(mean))]
    fullest = max(curves, key=lambda policy: len(curves[policy]))
    if ceilings := summary.ceilings(fullest):
        x, name = [axis.place(mean) for mean in curves[fullest]], "Sequence LP's bound"
        line = theory_line(x, ceilings, NEUTRAL, name)
        chart.traces.insert(0, line | {"line": line["line"] | {"dash": "dot"}})
        chart.end_labels.append(EndLabel(ceilings[-1], name, NEUTRAL, bold=False))
        heights += ceilings
    chart.traces += _curve_key(summary, curves)
    chart.y["range"] = [max(min(heights) - 0.04, 0), max(heights) + 0.03]
    return chart


def _upper_bounds(x: list[Any], y: list[Any], colour: str) -> Spec:
    """Draw the triangles that mark the most that each mean can be."""
    marker = {"color": colour, "size": 11, "symbol": "triangle-down-open", "line": {"width": 2}}
    return {"x": x, "y": y, "mode": "markers", "marker": marker, "hovertemplate": "at most %{y:.4f}"}


def _reach(mean: Mean) -> tuple[float, float]:
    """Return the lowest and the highest that is drawn of a mean. A very wide bar may be cut off."""
    margin = min(mean.margin, 0.1)
    return min(mean.each[0], mean.value - margin), max(mean.each[-1], mean.value + margin)


def _spread(x: list[float], means: list[Mean], colour: str, label: str) -> list[Spec]:
    """Draw a policy's single instances as dots, and the middle 80% of them as a band."""
    low, high = np.array([mean.band for mean in means]).T
    dots = [
        (place, float(mean.each[k]), [int(mean.rows[k])])
        for place, mean in zip(x, means, strict=True)
        # Evenly by rank, so the best and the worst instance are always among them.
        for k in np.linspace(0, len(mean.each) - 1, min(len(mean.each), _MOST_DOTS)).round().astype(int)
    ]
    return [
        band(x, low, high, colour) | {"fillcolor": faded(colour, 0.12)},
        dict(zip(("x", "y", "customdata"), map(list, zip(*dots, strict=True)), strict=True))
        | {"mode": "markers", "marker": {"color": faded(colour, 0.55), "size": 6}}
        | {"name": label, "hovertemplate": "%{y:.4f} on this instance"},
    ]


def _curve_key(summary: Summary, curves: dict[str, list[Mean]]) -> list[Spec]:
    """Draw the legend's entries for the kinds of mark that are in use."""
    means, nowhere = [mean for own in curves.values() for mean in own], [None]
    bars = any(mean.margin for mean in means)
    key = [measured_line(nowhere, nowhere, NEUTRAL, "mean, with 95% interval" if bars else "exact mean")]
    dot = {"x": nowhere, "y": nowhere, "mode": "markers"}
    if summary.instances > 1:
        key += [
            dot | {"marker": {"color": NEUTRAL, "size": 6}, "name": "one instance"},
            dot
            | {"marker": {"color": faded(NEUTRAL, 0.3), "size": 16, "symbol": "square"}}
            | {"name": "middle 80%"},
        ]
    if summary.has_bounds:
        key.append(_upper_bounds(nowhere, nowhere, NEUTRAL) | {"name": "mean, at most"})
    if any(mean.unsure for mean in means):
        hollow = {"color": NEUTRAL, "size": 12, "symbol": "circle-open"}
        key.append(dot | {"marker": hollow, "name": "unreliable"})
    if dashed := [
        policy for policy, own in curves.items() if any(mean.guarantee is not None for mean in own)
    ]:
        key.append(theory_line(nowhere, nowhere, NEUTRAL, name_of_theory(dashed)))
    return [entry | {"showlegend": True} for entry in key]


def _map(summary: Summary) -> Chart:
    """Draw a cell for each pair of settings. A policy that has no rival is mapped by its own ratio."""
    first, *rest = summary.policies[:2]
    cells = summary.differences(first, rest[0]) if rest else summary.ratios(first)
    _require_something(summary, cells)
    axes = [
        {"title": title_of(name), "showgrid": False, "range": [-0.5, len(values) - 0.5]}
        | {"tickvals": list(range(len(values))), "ticktext": [value_in_words(name, x) for x in values]}
        for name, values in zip(summary.varied, summary.values, strict=True)
    ]
    chart = Chart("Who wins where", axes[0], axes[1], layout={"barmode": "overlay"})
    label = as_label(label_of(first))
    kinds = [(f"{label}'s {_share(summary)}", policy_colour(first), cells)]
    if rest:
        chart.caption = cell_meaning(summary)
        clear, rival = [cell for cell in cells if not cell.within_noise], as_label(label_of(rest[0]))
        kinds = [
            (f"{label} ahead", policy_colour(first), [cell for cell in clear if cell.value > 0]),
            (f"{rival} ahead", policy_colour(rest[0]), [cell for cell in clear if cell.value < 0]),
            ("within noise", NEUTRAL, [cell for cell in cells if cell.within_noise]),
        ]
    largest = max(abs(cell.value) for cell in cells) or 1.0
    for place, (name, colour, own) in enumerate(kinds):
        hatched = place == 2
        look: Spec = {"color": faded(colour, 0.7)}
        if hatched:
            stripes = {
                "shape": "/",
                "fillmode": "overlay",
                "fgcolor": colour,
                "fgopacity": 0.35,
                "solidity": 0.12,
            }
            look = {"color": faded(colour, 0.04), "pattern": stripes, "line": {"color": colour, "width": 1}}
        chart.traces.append(
            {"type": "bar", "x": [None], "y": [None], "marker": look, "name": name, "showlegend": True}
        )
        shades = {"color": [faded(colour, round(0.2 + 0.5 * abs(c.value) / largest, 3)) for c in own]}
        spots = [[*map(list.index, summary.values, cell.setting)] for cell in own]
        chart.traces.append(
            {"type": "bar", "x": [x for x, _ in spots], "y": [0.94] * len(own), "width": 0.97, "name": name}
            | {"base": [y - 0.47 for _, y in spots], "marker": look if hatched else shades}
            | {"customdata": [[cell.typical_row] for cell in own], "hovertemplate": "%{hovertext}"}
            | {"hovertext": [_cell_with_margin(cell, bool(rest)) for cell in own]}
        )
        for (x, y), cell in zip(spots, own, strict=True) if len(cells) <= _MOST_NUMBERED_CELLS else ():
            text = _cell_value(cell, bool(rest))
            chart.notes.append({"x": x, "y": y, "text": f"({text})" if hatched else f"<b>{text}</b>"})
    return chart


def cell_meaning(summary: Summary) -> str:
    """Say what the number in a cell of the map is."""
    first, second = map(label_of, summary.policies[:2])
    return f"A cell is {first}'s {_share(summary)} less {second}'s, on the same instances."


def _share(summary: Summary) -> str:
    if summary.has_bounds:
        return f"share of the upper bound on {summary.yardstick}"
    return f"share of {summary.yardstick}"


def _cell_value(cell: Mean, signed: bool, digits: int = 3) -> str:
    sign = "+" if signed else ""
    return f"{cell.value:{sign}z.{digits}f}".replace("-", "−")


def _cell_with_margin(cell: Mean, signed: bool) -> str:
    margin = f"± {cell.margin:.4f}" if cell.has_margin else "(too little to judge by)"
    return f"{_cell_value(cell, signed, 4)} {margin}"


def _require_something(summary: Summary, drawn: Any) -> None:
    """Raise an error that gives the reasons, if nothing is left to draw."""
    if not drawn:
        raise InstanceError(" ".join(["There is nothing to draw.", *summary.remarks()]))


def caption_of(summary: Summary) -> str:
    """Say what was swept, with which box and seed, and how the values were found."""
    table, first = summary.table, summary.table.iloc[0]
    source = str(first["instance"])
    if summary.is_family:
        options = first["options"].split() if isinstance(first["options"], str) else []
        words = ", ".join(option.replace("=", " ").replace("_", " ") for option in options)
        source = f"{counted(summary.instances, 'instance')} of the family {source}"
        if words:
            source += f" ({words})"
    low, high = (number(value, 4) for value in (table["lp_value"].min(), table["lp_value"].max()))
    lp_values = f"LP value {low}" if low == high else f"LP values {low} to {high}"
    uses_box = any(POLICIES[name].uses_box for name in summary.policies if name in POLICIES)
    box = f"the {first['black_box']} black box and " if uses_box else ""
    return f"{source}, with {box}seed {first['seed']}. {_method_in_words(summary)}. {lp_values}."


def _method_in_words(summary: Summary) -> str:
    """Say where a sweep's values come from."""
    is_exact = summary.are_exact()
    if is_exact.empty:
        return "No policy has a result"
    if is_exact.all():
        return "Exact values"
    measured = summary.table.loc[is_exact.index]
    words = f"Means of {counted(int(measured['runs'].max()), 'simulated run')}"
    if is_exact.any():
        words += ", or exact where quick"
    if "method" in measured and not measured["method"].isin(["runs", "exact"]).all():
        words += "; where runs could miss a rare sale, the table names another method"
    return words
