"""The app's charts as data for web/scene_chart.js, sized for a wide screen, a narrow one and paper."""

import json
from collections.abc import Sequence
from typing import Any

from plotly.io.json import to_json_plotly

from osmt.figures import paper
from osmt.figures.exhibit import Exhibit
from osmt.figures.screen import Screen
from osmt.figures.theme import Chart, Spec
from osmt.support.wording import unbroken

Json = dict[str, Any]

_HEIGHT = 400  # a higher frame stretches a figure, and a lower one shrinks it


def chart_scene(exhibits: Sequence[Exhibit], sliders: Sequence[Json] = ()) -> Json:
    """Describe an exhibit for each setting of the sliders, running through the last slider first.

    Most traces and settings recur from figure to figure. So each is kept once in `pieces`, and a figure
    holds their places there.
    """
    places: dict[str, int] = {}

    def place_of(piece: Any) -> int:
        return places.setdefault(to_json_plotly([piece]), len(places))

    def figure(spec: Spec) -> Json:
        layout = {key: place_of(value) for key, value in spec["layout"].items()}
        return {"data": [place_of(trace) for trace in spec["data"]], "layout": layout}

    def sized(chart: Chart) -> Json:
        return {
            "title": chart.title,
            "wide": figure(chart.spec(Screen(), _HEIGHT)),
            "narrow": figure(chart.spec(Screen(narrow=True), _HEIGHT)),
            "paper": figure(paper.spec(chart)),
        }

    cells = [
        {
            "charts": [sized(chart) for chart in exhibit.charts],
            "sentences": unbroken(exhibit.sentences),
            "notes": list(exhibit.notes),
            "table": [list(row) for row in exhibit.table],
        }
        for exhibit in exhibits
    ]
    return {"sliders": list(sliders), "cells": cells, "pieces": [json.loads(text)[0] for text in places]}
