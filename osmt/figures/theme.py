"""The one look of every chart. Measured is solid, theory is dashed, and lines are named where they end."""

import html
import re
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
import pandas  # noqa: F401  Plotly uses it if it is in sys.modules, even half imported by another thread
import plotly.graph_objects as go
from plotly.colors import hex_to_rgb

from osmt.figures.screen import Screen
from osmt.support.palette import NEUTRAL
from osmt.support.wording import shortened

Spec = dict[str, Any]
# All text is in ink, since several of the lines' colours are too pale to read. The app's style sheet
# turns exactly this colour into the theme's own.
INK = "#1d2130"
_MOST_POINTS = 400
_LEADER = 30  # pixels from the end of a line to its label
_PHONE_ROOM = 100
_GRID = "rgba(133,139,152,0.2)"


class EndLabel(NamedTuple):
    """The name of a line, to stand beside its right end at height y."""

    y: float
    text: str
    colour: str
    bold: bool = True


@dataclass
class Chart:
    """A figure as plain Plotly options, before it is sized for a screen or for paper."""

    title: str
    x: Spec
    y: Spec
    traces: list[Spec] = field(default_factory=list)
    notes: list[Spec] = field(default_factory=list)  # Plotly's annotations
    end_labels: list[EndLabel] = field(default_factory=list)  # these need a range on y
    layout: Spec = field(default_factory=dict)
    right_axis: Spec | None = None
    legend_height: float | None = (
        None  # 0 or 1 puts the legend in that left corner of the plot, if it is empty
    )
    caption: str = ""  # the settings behind the numbers, as plain text, for a figure that leaves the app
    for_phone: "Chart | None" = None  # drawn in its place on a narrow screen, and never saved

    def figure(self, screen: Screen, height: int) -> go.Figure:
        """Return the chart as a Plotly figure, for this screen."""
        # Validating would take longer than the rest of drawing a page, so the tests do that.
        return go.Figure(self.spec(screen, height), _validate=False)

    def spec(self, screen: Screen, height: int) -> Spec:
        """Return the chart's traces and layout, with the theme applied and sizes scaled to the screen."""
        if screen.narrow and self.for_phone:
            return self.for_phone.spec(screen, height)
        size = 12 if screen.narrow else 16
        font = {"size": size, "color": INK}
        labels, leaders, room = self._named_ends(size, height - 100)
        keys = []
        if screen.narrow and room > _PHONE_ROOM:  # the labels would leave the curves a third of a phone
            labels, leaders, room, keys = [], [], 0, self._keys()
            height += 18 * len(keys)
        margin = {"l": 8, "r": 16 + room, "t": 56 if screen.narrow else 34, "b": 30}
        layout: Spec = {
            "height": round(height * screen.scale),
            "font": font,
            "margin": {side: pixels * screen.scale for side, pixels in margin.items()},
            # A title, if only a blank one, keeps the corner clear for the download buttons.
            "xaxis": _axis(self.x | {"title": self.x.get("title") or " "}, font),
            "yaxis": _axis(self.y, font),
            "annotations": [{"showarrow": False} | note for note in self.notes + labels],
            "showlegend": any(trace.get("showlegend") for trace in self.traces + keys),
            "legend": {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom", "font": font}
            | {"traceorder": "normal", "itemclick": False, "itemdoubleclick": False},
            "hoverlabel": {"font": {"size": size}, "namelength": -1},
            "dragmode": False,
        }
        if screen.narrow:
            # A long entry then has the whole width. With x alone so, Plotly would make room at the left.
            layout["legend"] |= {"xref": "container", "yref": "container", "yanchor": "top"}
            if layout["showlegend"]:
                layout["margin"]["t"] = 12 * screen.scale  # Plotly adds the legend's height to it
        elif self.legend_height is not None:
            corner = {
                "x": 0.01,
                "y": self.legend_height,
                "yanchor": "top" if self.legend_height else "bottom",
            }
            layout["legend"] |= corner | {"orientation": "v", "bgcolor": "rgba(0,0,0,0)"}
            layout["margin"]["t"] = 8 * screen.scale
        if self.right_axis:
            layout["yaxis2"] = _axis(self.right_axis | {"overlaying": "y", "side": "right"}, font)
        layout |= self.layout | {"shapes": [*self.layout.get("shapes", ()), *leaders]}
        traces = [{"type": "scatter", "showlegend": False} | trace for trace in self.traces + keys]
        return _scaled({"data": traces, "layout": layout}, screen.scale)

    def _keys(self) -> list[Spec]:
        """Turn the end labels into a legend, from the highest line down."""
        return [
            (measured_line if label.bold else theory_line)([None], [None], label.colour, label.text)
            | {"showlegend": True}
            for label in sorted(self.end_labels, key=lambda label: -label.y)
        ]

    def _named_ends(self, size: float, height: int) -> tuple[list[Spec], list[Spec], float]:
        """Return the end labels, the leaders that tie each to its line, and the width that they need."""
        if not self.end_labels:
            return [], [], 0
        low, high = self.y["range"]
        labels = sorted(self.end_labels, key=lambda label: label.y)
        size = min(size, height / len(labels) / 1.15)
        ends = [min(max((label.y - low) / (high - low), 0), 1) for label in labels]
        texts, leaders = [], []
        for label, end, y in zip(labels, ends, spread_apart(ends, size * 1.2 / height), strict=True):
            texts.append(
                {"xref": "paper", "yref": "paper", "x": 1, "y": y, "xanchor": "left", "yanchor": "middle"}
                | {"text": f"<b>{label.text}</b>" if label.bold else label.text, "xshift": _LEADER}
                | {"font": {"size": size}}
            )
            beside = {"type": "line", "xref": "paper", "yref": "paper", "xsizemode": "pixel", "xanchor": 1}
            for x0, x1, y0, width in ((1, _LEADER - 10, end, 1.3), (_LEADER - 10, _LEADER - 1, y, 8)):
                line = {"color": label.colour, "width": width if label.bold else min(width, 2.5)}
                leaders.append(beside | {"x0": x0, "x1": x1, "y0": y0, "y1": y, "line": line})
        longest = max(_letters_in(label.text) * (0.54 if label.bold else 0.48) for label in labels)
        return texts, leaders, _LEADER + size * longest


def spread_apart(wanted: list[float], gap: float) -> list[float]:
    """Return the nearest places in [0, 1] to the rising `wanted` that are at least `gap` apart."""
    from scipy.optimize import isotonic_regression

    steps = min(gap, 1 / max(len(wanted) - 1, 1)) * np.arange(len(wanted))
    bases = isotonic_regression(np.array(wanted) - steps).x
    return (np.clip(bases, 0, max(1 - steps[-1], 0)) + steps).tolist()


def as_label(name: str, length: int = 22) -> str:
    """Shorten and escape a user's name for a chart."""
    return as_text(shortened(name, length))


def as_text(words: str) -> str:
    """Escape a user's words for a chart, where Plotly would otherwise read tags, `$…$` and `%{…}`."""
    return html.escape(words, quote=False).replace("$", "&#36;").replace("%", "&#37;")


def as_formula(formula: str) -> str:
    """Raise the `^{...}` in one of our own formulas, for a chart."""
    return re.sub(r"\^\{(.*?)\}", r"<sup>\1</sup>", formula)


def _letters_in(text: str) -> int:
    return len(html.unescape(re.sub("<.*?>", "", text)))


def faded(colour: str, opacity: float) -> str:
    """Return a colour such as #2B83CB with this opacity."""
    return "rgba({},{},{},{})".format(*hex_to_rgb(colour), opacity)


def measured_line(x: Any, y: Any, colour: str, name: str, width: float = 7) -> Spec:
    """Return the trace of a solid line, for what was measured."""
    # Wide and translucent, so that a dashed line that coincides with it still shows.
    return _line(x, y, name, {"color": faded(colour, 0.6), "width": width})


def theory_line(x: Any, y: Any, colour: str, name: str, width: float = 2.5) -> Spec:
    """Return the trace of a dashed line, for what a formula gives."""
    return _line(x, y, name, {"color": colour, "width": width, "dash": "dash"})


def item_lines(x: Any, shares: np.ndarray, names: list[str], colour: str, opacity: float) -> list[Spec]:
    """Return a thin solid line for each column of `shares`."""
    style = {"color": faded(colour, opacity), "width": 1.2}
    return [_line(x, own, name, style) for own, name in zip(shares.T, names, strict=True)]


def band(x: Any, low: Any, high: Any, colour: str) -> Spec:
    """Return the trace of the area between two curves."""
    x, low, high = map(_thinned, (x, low, high))
    outline = {"x": x + x[::-1], "y": high + low[::-1], "mode": "none", "hoverinfo": "skip"}
    return outline | {"fill": "toself", "fillcolor": faded(colour, 0.22)}


def line_key(measured: str, theory: str) -> list[Spec]:
    """Return the legend's entries that say what solid and dashed mean."""
    lines = (measured_line([None], [None], NEUTRAL, measured), theory_line([None], [None], NEUTRAL, theory))
    return [line | {"showlegend": True} for line in lines]


def named_rows(names: list[str]) -> Spec:
    """Return a y axis with row 0 on top. Rows are numbers, since two names may shorten to one label."""
    rows = {"tickvals": list(range(len(names))), "ticktext": names, "ticklabelstandoff": 8}
    return rows | {"range": [len(names) - 0.5, -0.5], "showgrid": False}


def _line(x: Any, y: Any, name: str, style: Spec) -> Spec:
    hover = {"name": name, "hovertemplate": "%{y:.4f} at %{x:.4~g}"}
    return {"x": _thinned(x), "y": _thinned(y), "mode": "lines", "line": style} | hover


def _thinned(values: Any) -> list[Any]:
    """Keep a few hundred evenly spaced values of a curve."""
    kept = np.linspace(0, len(values) - 1, min(len(values), _MOST_POINTS)).round().astype(int)
    return np.asarray(values)[kept].tolist()


def _axis(options: Spec, font: Spec) -> Spec:
    look = {"tickfont": font, "ticklabelstandoff": 4, "gridcolor": _GRID, "zeroline": False, "showgrid": True}
    title = {"title": {"text": options.get("title"), "font": font, "standoff": 14}}
    return look | {"ticks": "", "automargin": True, "fixedrange": True} | options | title


def _scaled(spec: Any, scale: float) -> Any:
    """Multiply the size of every font, marker and line."""
    if isinstance(spec, list) and spec and isinstance(spec[0], dict):
        return [_scaled(part, scale) for part in spec]
    if not isinstance(spec, dict):
        return spec
    # A bar's width is in the axis's units, and so are the ends of most shapes.
    sizes = ("x0", "x1") if spec.get("xsizemode") == "pixel" else ("size", "width", "xshift")
    is_bar = spec.get("type") == "bar"
    return {
        key: np.multiply(value, scale).tolist() if key in sizes and not is_bar else _scaled(value, scale)
        for key, value in spec.items()
    }
