"""The views of the LP page: the LP itself, and the prices of copies."""

from functools import partial
from typing import Any

import streamlit as st

from osmt.evaluation import budget
from osmt.evaluation.catalogue import POLICIES
from osmt.features.lp import price_chart
from osmt.features.lp.page import downloads
from osmt.features.lp.scene import scene
from osmt.shell import components, controls, elements, workload
from osmt.shell.settings import KEYS
from osmt.shell.visit import Visit


def choose_view(visit: Visit) -> str:
    """Draw the choice of views, and return the chosen one. Prices need copies or periods, or a link."""
    if visit.instance.copies or visit.instance.periods or visit.settings.view == "prices":
        return controls.view(visit, {"solution": "The plan", "prices": "Prices"})
    return "solution"


def draw_program(visit: Visit, toolbar: Any) -> None:
    """Draw the LP beside its graph."""
    instance, solution = visit.instance, workload.solved(visit.instance)
    seconds = min(budget.lp_seconds(instance), workload.MOST_SECONDS)  # to price a row, it is solved again
    with workload.admitted(seconds, "Use 'osmt solve' on a changed file."):
        shown = scene(instance, visit.settings)
    components.mount(
        "program",
        "features/lp/web/component.js",
        shown,
        about=lambda: visit.instance.digest,
        acts=components.settings_of(visit),
    )
    with toolbar:
        st.space("stretch")
        downloads.of_program(solution, shown["priced"] and shown["priced"]["place"])


def draw_prices(visit: Visit, toolbar: Any) -> None:
    """Draw the prices of the chosen item."""
    solution = workload.solved(visit.instance)
    instance, item = visit.instance, price_chart.item_at(visit.instance, visit.settings.item)
    with toolbar:
        _item_menu(visit)
        st.space("stretch")
        downloads.of_prices(solution, item)
    seconds = budget.prepare_seconds(solution, POLICIES["priced"], "uniform")
    with workload.admitted(seconds, "Use osmt.prices in Python."):
        (chart,), sentences, *_ = price_chart.exhibit(instance, item)
    elements.chart(visit, chart, reserve=215)
    elements.caption(sentences)


def _item_menu(visit: Visit) -> None:
    """Draw the menu of items whose prices can be shown."""
    names = {place: item.id for place, item in enumerate(visit.instance.offline, 1)}
    place = list(names.values()).index(price_chart.item_at(visit.instance, visit.settings.item)) + 1
    shown = controls.bind("item", place, partial(controls.change_setting, visit, "item"), names)
    look: dict[str, Any] = {"label_visibility": "collapsed", "width": 170, "filter_mode": "fuzzy"}
    controls.select(KEYS["item"].label, names, **look, **shown)


VIEWS = {"solution": draw_program, "prices": draw_prices}
