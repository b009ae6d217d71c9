"""The lab's first view: who wins where."""

import math
from functools import partial
from typing import Any

import streamlit as st

from osmt.evaluation.studies import SWEEPS
from osmt.features.lab import commentary, downloads, plans, recipes, sweeps
from osmt.features.lab.charts import SETTING_TITLES, caption_of, chart_of
from osmt.features.lab.page.points import open_point
from osmt.features.lab.page.work import SoFar, Work, live_chart, shared
from osmt.features.lab.plans import Plan
from osmt.features.lab.summaries import Summary, is_proved
from osmt.figures.theme import Chart
from osmt.formats.samples import name_of_sample
from osmt.model.instance import Instance
from osmt.shell import as_python, controls, elements, scripts, workload
from osmt.shell.gap_link import link_to_gap
from osmt.shell.settings import KEYS
from osmt.shell.visit import Visit
from osmt.support.errors import InstanceError

_OWN, _NOTHING = "instance", "none"
_FAMILY_VALUES: dict[str, list[Any]] = {
    "rounds": [2, 4, 8, 16, 32],
    "patience": [1, 2, 3, 4],
    "item_timeout": [1, 2, 3, None],
    "items": [2, 4, 6, 8],
    "types": [2, 4, 8, 16],
    "density": [0.2, 0.4, 0.6, 0.8, 1],
    "rate_spread": [0, 0.5, 1],
    "p": [(0.05, 0.2), (0.2, 0.5), (0.5, 0.8), (0.8, 1)],
    "w": [(1, 1), (1, 3), (1, 10), (1, 100)],
    "copies": [1, 2, 4, 8],
    "periods": [1, 2, 3, 4],
    "scale": [1, 2, 4, 8, 16],
}
_STOCK = ("copies", "periods")  # named in captions and commands only where they are in use
_MOST_VALUES = 12
# The work takes turns in short turns, so it may last longer than a job that holds its turn.
_MOST_SECONDS, _MOST_TASK_SECONDS, _MOST_ROWS = 90, 6, 20_000
_QUICK_SECONDS = 5
_MOST_PAIRS = 400_000  # over all settings; beyond this, even the estimate would take too long


class _TooLargeError(Exception):
    """The sweep is sound, but is more than the app will do."""

    pass


def draw(visit: Visit, toolbar: Any) -> None:
    """Draw the controls of a sweep, and its picture as the results come in."""
    side, picture = st.container(key="lab-columns").columns([2, 7], gap="medium")
    asked = _asked(visit, side, toolbar)
    is_family = isinstance(asked.source, str)
    source = str(asked.source) if is_family else name_of_sample(visit.instance)
    command = recipes.sweep_command(asked, source or f"{elements.file_name(visit.instance.name)}.json")
    with picture:
        if not asked.policies:
            elements.note("Choose at least one policy.")
            return
        try:
            plan, work = shared((command, is_family or visit.instance.digest), lambda: _begin(asked))
        except _TooLargeError as error:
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


def _asked(visit: Visit, side: Any, toolbar: Any) -> Plan:
    """Draw the controls, and return what they ask for."""
    settings, usual = visit.settings, _FAMILY_VALUES
    own = "own-" if settings.family == _OWN else ""  # the start of its keys
    if own:
        usual = {plans.with_underscores(name): sweep.values(visit.instance) for name, sweep in SWEEPS.items()}
    titles = {name: SETTING_TITLES[name].split(" (p stops")[0] for name in usual}
    varied = [name for name in dict.fromkeys((settings[f"{own}x"], settings[f"{own}y"])) if name != _NOTHING]
    policies = (
        settings.lineup if len(varied) == 1 else tuple(dict.fromkeys((settings.first, settings.second)))
    )
    with side:
        controls.setting(visit, "family")
        controls.setting(visit, f"{own}x", options=titles)
        controls.setting(visit, f"{own}y", options={_NOTHING: "Nothing"} | titles)
        if len(varied) == 1:
            controls.policies(visit, "lineup")
        else:
            controls.setting(visit, "first")
            controls.setting(visit, "second")
    fixed = [name for name in _FAMILY_VALUES if f"fixed-{name}" in KEYS and name not in varied and not own]
    vary = {}
    with toolbar, st.popover("Settings", icon=":material/tune:"), st.container(key="lab-settings"):
        for name in varied:
            key, default = f"{own}{name}-values", ", ".join(map(plans.as_text, usual[name]))
            controls.setting(visit, key, default, label=f"{titles[name]}: values", max_chars=200)
            vary[name] = settings[key].strip() or default
        with st.container(key="lab-numbers"):
            if not own:
                controls.setting(visit, "instances")
            for key in (*(f"fixed-{name}" for name in fixed), "seed"):
                controls.setting(visit, key)
            controls.setting(visit, "runs", placeholder=f"{plans.DEFAULT_RUNS}")
        controls.setting(visit, "yardstick")
        controls.setting(visit, "exact", label_visibility="collapsed")
        controls.setting(visit, "box", label_visibility="collapsed")
    options = {name: settings[f"fixed-{name}"] for name in fixed}
    options = {name: value for name, value in options.items() if value != 1 or name not in _STOCK}
    return Plan(
        visit.instance if own else settings.family,
        policies,
        {name: _values(titles[name], text) for name, text in vary.items()},
        1 if own else settings.instances,
        settings.method(settings.runs or plans.DEFAULT_RUNS),
        {name: value for name, value in options.items() if value is not None or name == "patience"},
        None if settings.yardstick == "lp" else settings.yardstick,
    )


def _values(title: str, text: str) -> list[Any]:
    """Read the typed values of a varied setting."""
    try:
        return [plans.from_text(part) for part in text.split(",") if part.strip()]
    except InstanceError as error:
        raise InstanceError(f"Under Settings, in the values of “{title}”: {error}") from None


def _begin(asked: Plan) -> tuple[Plan, Work[list[sweeps.Row]]]:
    """Check a request, and return its plan with the work that carries it out."""
    cells = math.prod(map(len, asked.vary.values()))
    if max(map(len, asked.vary.values())) > _MOST_VALUES:
        raise _TooLargeError(f"The app draws at most {_MOST_VALUES} values of a setting.")
    if cells * _largest_size(asked) > _MOST_PAIRS or asked.task_count * len(asked.policies) > _MOST_ROWS:
        raise _TooLargeError("This sweep is too large for the app.")
    plan = plans.checked(asked)
    seconds = plan.seconds()
    if seconds > min(_MOST_SECONDS, _MOST_TASK_SECONDS * plan.task_count):
        raise _TooLargeError(workload.too_long(seconds))
    return plan, Work(map(sweeps.measure, plan.tasks()), plan.task_count, seconds <= _QUICK_SECONDS)


def _largest_size(plan: Plan) -> float:
    """Return the most edges that an instance of the sweep can have."""
    if isinstance(plan.source, Instance):
        return len(plan.source.edges)
    sides = (plan.vary.get(name) or [plan.options.get(name)] for name in ("items", "types"))
    return math.prod(max((x for x in side if isinstance(x, int)), default=1) for side in sides)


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
    sentences = ""
    if not is_map:
        sentences = commentary.curves(summary) if summary.is_family else commentary.one_instance(summary)
    elif len(plan.policies) == 2:
        sentences = commentary.difference_map(summary)
    hint = "a cell to open a typical instance" if is_map else "a point to open its instance"
    elements.caption(f"{sentences} Click {hint}.")
    if not is_map and not all(map(is_proved, plan.policies)):
        link_to_gap(visit)
    for remark in remarks:
        elements.note(remark)
