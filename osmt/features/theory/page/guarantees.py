"""The views of the theory page."""

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from osmt.evaluation import studies
from osmt.features.theory import charts, exhibits, recipes
from osmt.features.theory.claims import Claim
from osmt.features.theory.exhibits import describe, doubts_about
from osmt.features.theory.page.claim_controls import choose_claim
from osmt.shell import controls, elements, scripts
from osmt.shell.settings import KEYS, ROUND_COUNTS
from osmt.shell.visit import Visit


def _guarantees(visit: Visit, toolbar: Any) -> None:
    side, picture = st.container(key="theory-columns").columns([1, 3], gap="medium")
    rounds, change = visit.settings.n, partial(controls.change_setting, visit)
    with side, st.container(key="theory-claim"):
        claim = choose_claim(visit, picture)
        counts = {str(n or "∞"): n for n in ROUND_COUNTS}
        shown = controls.bind("n", str(rounds or "∞"), lambda text: change("n", counts[text]))
        st.select_slider(KEYS["n"].label, list(counts), **shown)
        elements.chart(
            visit, replace(charts.box_functions(claim.R), caption=describe(claim)), 470, "functions"
        )
    with picture:
        curves = st.container(gap="xsmall")
        fold = controls.bind("sample-size", visit.settings["sample-size"], partial(change, "sample-size"))
        with st.expander(KEYS["sample-size"].label, fold["value"], key=fold["key"], on_change="rerun"):
            if fold["value"]:
                return _sample_size(visit, toolbar)
    with curves:
        (chart,), sentences, *_ = exhibits.guarantees(claim, rounds, visit.settings.ladder)
        elements.chart(visit, chart, _height_around_curves(claim))
        with controls.row("under-curves"):
            elements.caption(sentences)
            label = "The gap in the proof, and a repair →"
            controls.button(visit, label, partial(_open_the_gap, visit), type="tertiary")
    with toolbar:
        controls.setting(visit, "ladder", label_visibility="collapsed")
        elements.python(recipes.guarantees(claim, rounds), "guarantees")


def _open_the_gap(visit: Visit) -> None:
    visit.settings.view, visit.settings.proof = "proofs", "attn3"


def _height_around_curves(claim: Claim) -> int:
    """Return the pixels that the rest of the page takes from the chart."""
    height = 235
    if claim.heights:
        height += 90  # for R's sliders
    if doubts_about(claim):
        height += 75
    return height


def _hard_instance(visit: Visit, toolbar: Any) -> None:
    points = studies.hard_instance_points()
    (chart,), sentences, *_ = exhibits.hard_instance(points)
    elements.chart(visit, chart, reserve=240)
    elements.caption(sentences)
    with toolbar:
        elements.python(recipes.hard_instance(points, exhibits.HARD_RUNS), "hard instance")


def _sample_size(visit: Visit, toolbar: Any) -> None:
    instance, ((chart,), sentences, *_) = exhibits.sample_size(visit.instance)
    elements.chart(visit, chart, reserve=335)
    elements.caption(sentences)
    with toolbar:
        scripts.show_as_python(instance, "sample size", recipes.sample_size(exhibits.POPULATIONS))


VIEWS = {"": _guarantees, "hard": _hard_instance}
