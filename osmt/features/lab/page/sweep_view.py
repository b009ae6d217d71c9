"""The lab's first view: who wins where."""

from functools import partial
from typing import Any

import streamlit as st

from osmt.features.lab import downloads, plans, recipes, sweeps
from osmt.features.lab.charts import caption_of, chart_of
from osmt.features.lab.form import NOTHING, Form, TooLargeError, affordable, sentences_on
from osmt.features.lab.page.points import open_point
from osmt.features.lab.page.work import SoFar, Work, live_chart, shared
from osmt.features.lab.plans import Plan
from osmt.features.lab.summaries import Summary, is_proved
from osmt.figures.theme import Chart
from osmt.formats.samples import name_of_sample
from osmt.shell import as_python, controls, elements, scripts
from osmt.shell.gap_link import link_to_gap
from osmt.shell.visit import Visit
from osmt.support.errors import InstanceError

_QUICK_SECONDS = 5


def draw(visit: Visit, toolbar: Any) -> None:
    """Draw the controls of a sweep, and its picture as the results come in."""
    side, picture = st.container(key="lab-columns").columns([2, 7], gap="medium")
    form = Form(visit.instance, visit.settings)
    _draw_controls(visit, form, side, toolbar)
    asked = form.plan()
    is_family = isinstance(asked.source, str)
    source = str(asked.source) if is_family else name_of_sample(visit.instance)
    command = recipes.sweep_command(asked, source or f"{elements.file_name(visit.instance.name)}.json")
    with picture:
        if not asked.policies:
            elements.note("Choose at least one policy.")
            return
        try:
            plan, work = shared((command, is_family or visit.instance.digest), lambda: _begin(asked))
        except TooLargeError as error:
            elements.note(f"{error} Ask for less under Settings, or run this command on your own computer.")
            st.code(command, language=None, wrap_lines=True)
            if source is None:
                elements.instance_file(visit.instance, "The instance, to keep beside it")
            return
        except InstanceError as error:
            elements.note(str(error), "error")
            return
    shown = work.so_far(visit.settings.stopped)
    if not shown.running:
        plan = plans.cut_short(plan, len(shown.results))
        shown = shown._replace(results=shown.results[: plan.task_count])
        with side:
            elements.text(caption_of(Summary(sweeps.table_of(plan, _rows(shown.results)))), kind="soft")
        with toolbar:
            _downloads(visit, plan, _rows(shown.results), source or elements.file_name(visit.instance.name))
    with picture:
        _picture(visit, plan, work, shown)


def _downloads(visit: Visit, plan: Plan, rows: list[sweeps.Row], source: str) -> None:
    """Draw the buttons for the sweep's script and CSV."""
    lines = recipes.sweep_lines(plan)
    if isinstance(plan.source, str):
        elements.python(as_python.script(*lines), f"sweep-{source}")
    else:
        scripts.show_as_python(visit.instance, "sweep", lines)
    elements.download("CSV", lambda: downloads.sweep_csv(plan, rows), f"sweep-{source}.csv")


def _draw_controls(visit: Visit, form: Form, side: Any, toolbar: Any) -> None:
    """Draw the controls of what a sweep varies and fixes."""
    with side:
        controls.setting(visit, "family")
        controls.setting(visit, f"{form.prefix}x", options=form.titles)
        controls.setting(visit, f"{form.prefix}y", options={NOTHING: "Nothing"} | form.titles)
        if len(form.varied) == 1:
            controls.policies(visit, "lineup")
        else:
            controls.setting(visit, "first")
            controls.setting(visit, "second")
    with toolbar, st.popover("Settings", icon=":material/tune:"), st.container(key="lab-settings"):
        for name in form.varied:
            key, label = f"{form.prefix}{name}-values", f"{form.titles[name]}: values"
            controls.setting(visit, key, form.usual_text(name), label=label, max_chars=200)
        with st.container(key="lab-numbers"):
            if not form.is_on_instance:
                controls.setting(visit, "instances")
            for key in (*(f"fixed-{name}" for name in form.fixed), "seed"):
                controls.setting(visit, key)
            controls.setting(visit, "runs", placeholder=f"{plans.DEFAULT_RUNS}")
        controls.setting(visit, "yardstick")
        controls.setting(visit, "exact", label_visibility="collapsed")
        controls.setting(visit, "box", label_visibility="collapsed")


def _begin(asked: Plan) -> tuple[Plan, Work[list[sweeps.Row]]]:
    """Check a request, and return its plan with the work that carries it out."""
    plan, seconds = affordable(asked)
    return plan, Work(map(sweeps.measure, plan.tasks()), plan.task_count, seconds <= _QUICK_SECONDS)


def _rows(batches: list[list[sweeps.Row]]) -> list[sweeps.Row]:
    return [row for batch in batches for row in batch]


def _picture(visit: Visit, plan: Plan, work: Work[list[sweeps.Row]], shown: SoFar[list[sweeps.Row]]) -> None:
    """Draw the chart, and once the sweep is finished, what to see in it."""

    def chart(batches: list[list[sweeps.Row]]) -> Chart:
        return chart_of(sweeps.table_of(plan, _rows(batches)))

    summary, is_map = Summary(sweeps.table_of(plan, _rows(shown.results))), len(plan.vary) == 2
    remarks = list(summary.remarks()) if shown.finished else []
    live_chart(visit, work, shown, chart, 205 + 75 * len(remarks), partial(open_point, visit, plan))
    if not shown.finished:
        return
    hint = "a cell to open a typical instance" if is_map else "a point to open its instance"
    elements.caption(f"{sentences_on(plan, summary)} Click {hint}.")
    if not is_map and not all(map(is_proved, plan.policies)):
        link_to_gap(visit)
    for remark in remarks:
        elements.note(remark)
