"""A chart for use outside the app: light, of a fixed size, and with its settings in a caption."""

import textwrap

from plotly.io.json import to_json_plotly

from osmt.figures.screen import Screen
from osmt.figures.theme import Chart, Spec, as_text

WIDTH, HEIGHT = 900, 520
# The app's own font is on no other machine, and text that was measured in it would be cut.
_FONT = "Helvetica, Arial, 'Liberation Sans', sans-serif"
_WIDER = 1.12  # than the app's font
_CAPTION_SIZE, _CAPTION_LINE, _CAPTION_LETTERS = 12, 16, 140


def spec(chart: Chart) -> Spec:
    """Return a chart's traces and layout for paper, with its caption beneath."""
    figure = chart.spec(Screen(), HEIGHT)
    lines = textwrap.wrap(f"{chart.title}. {chart.caption}", _CAPTION_LETTERS)
    room = _CAPTION_LINE * len(lines) + 12
    layout, height = figure["layout"], HEIGHT + room
    layout |= {"width": WIDTH, "height": height, "paper_bgcolor": "white", "plot_bgcolor": "white"}
    layout["template"] = {"layout": {"hovermode": "closest"}}  # Streamlit and notebooks each bring their own
    layout["font"] = layout["font"] | {"family": _FONT}
    margin = layout["margin"]
    layout["margin"] = margin | {
        "l": 80 if layout["yaxis"]["title"]["text"] else 16,
        "r": margin["r"] * _WIDER + 10,
        "b": _axis_room(layout["xaxis"]) + room,
    }
    layout["title"] = {
        "text": "<br>".join(map(as_text, lines)),
        "font": {"size": _CAPTION_SIZE, "color": "#555b6b"},
        "x": 12 / WIDTH,
        "y": (room - 8) / height,
        "yanchor": "top",
    }
    return figure


def as_json(chart: Chart) -> str:
    """Write a chart for paper as JSON, for a browser to save."""
    return to_json_plotly(spec(chart))


def _axis_room(axis: Spec) -> int:
    """Count the pixels that the x axis needs, which Plotly would otherwise take from the caption."""
    tick_lines = max((str(text).count("<br>") for text in axis.get("ticktext", ())), default=0) + 1
    return 50 + 21 * tick_lines if axis.get("visible", True) else 8
